//! The documents that serve as witnesses: what is asked of one, and how it is written.

use crate::model::xsd::{ElementDecl, ElementId, Name, SchemaSet, XSI_NAMESPACE};
use crate::syntax::xml::{XML_NAMESPACE, escape};

/// A namespace and a local name that no schema is expected to declare.
pub(super) const FOREIGN_NAMESPACE: &str = "urn:example:other";
pub(super) const UNDECLARED_NAME: &str = "x";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Child<'a> {
    Declared(ElementId),
    /// An element of this namespace that only a wildcard admits.
    Unknown(&'a str),
}

impl Child<'_> {
    /// The first global element of a namespace that can be sent.
    pub fn declared_in(set: &SchemaSet, namespace: &str) -> Option<Self> {
        let is_fit = |element: &ElementDecl| {
            element.is_global && !element.is_abstract && element.name.namespace == namespace
        };
        set.elements.iter().position(is_fit).map(Child::Declared)
    }
}

/// How the element that shows a break differs from the smallest one of its type.
#[derive(Clone)]
pub(super) enum Variation<'a> {
    Smallest,
    /// The smallest, and it must be rejected without renaming its namespace.
    OldNamespace,
    Nil,
    Text(String),
    /// With this value, or with any that is valid.
    Attribute(Name<'a>, Option<String>),
    /// With this child, and whatever else is mandatory.
    Holding(Child<'a>),
    Children(Vec<Child<'a>>),
}

/// Where an element carries a value.
#[derive(Clone, Copy)]
pub(super) enum Holder<'a> {
    Text,
    Attribute(Name<'a>),
}

impl<'a> Holder<'a> {
    pub fn with(self, value: String) -> Variation<'a> {
        match self {
            Holder::Text => Variation::Text(value),
            Holder::Attribute(name) => Variation::Attribute(name, Some(value)),
        }
    }
}

/// The text of an element, or the value of an attribute.
pub(super) enum InstanceValue<'a> {
    Text(String),
    /// A QName, which gets its prefix when the document is written.
    Name(Name<'a>),
}

pub(super) struct Instance<'a> {
    pub name: Name<'a>,
    pub attributes: Vec<(Name<'a>, InstanceValue<'a>)>,
    pub text: InstanceValue<'a>,
    pub children: Vec<Instance<'a>>,
}

pub(super) fn xsi(local: &'static str) -> Name<'static> {
    Name::new(XSI_NAMESPACE, local)
}

impl<'a> Instance<'a> {
    pub fn empty(name: Name<'a>) -> Self {
        Instance {
            name,

            attributes: Vec::new(),
            text: InstanceValue::Text(String::new()),
            children: Vec::new(),
        }
    }

    /// On one line, with each namespace passed through `rename` and declared at the root.
    pub fn to_xml(&self, rename: &dyn Fn(&'a str) -> &'a str) -> String {
        let mut writer = InstanceWriter {
            rename,
            namespaces: Vec::new(),
            xml: String::new(),
        };
        writer.element(self);
        let mut declarations = String::new();
        for (index, namespace) in writer.namespaces.iter().enumerate() {
            let prefix = prefix(index, namespace);
            declarations += &format!(" xmlns:{prefix}=\"{}\"", escape(namespace));
        }
        let end_of_root_name = writer.xml.find([' ', '>', '/']).unwrap_or(0);
        writer.xml.insert_str(end_of_root_name, &declarations);
        writer.xml
    }
}

struct InstanceWriter<'r, 'a> {
    rename: &'r dyn Fn(&'a str) -> &'a str,
    /// In the order of first use, which gives each its prefix.
    namespaces: Vec<&'a str>,
    xml: String,
}

impl<'a> InstanceWriter<'_, 'a> {
    fn element(&mut self, instance: &Instance<'a>) {
        let tag = self.qualified(instance.name);
        self.xml += &format!("<{tag}");
        for (name, value) in &instance.attributes {
            let value = self.escaped(value);
            let name = self.qualified(*name);
            self.xml += &format!(" {name}=\"{value}\"");
        }
        let text = self.escaped(&instance.text);
        if text.is_empty() && instance.children.is_empty() {
            self.xml += "/>";
            return;
        }
        self.xml += &format!(">{text}");
        for child in &instance.children {
            self.element(child);
        }
        self.xml += &format!("</{tag}>");
    }

    fn escaped(&mut self, value: &InstanceValue<'a>) -> String {
        match value {
            InstanceValue::Text(text) => escape(text),
            InstanceValue::Name(name) => self.qualified(*name),
        }
    }

    fn qualified(&mut self, name: Name<'a>) -> String {
        let namespace = match (self.rename)(name.namespace) {
            "" => return name.local.to_owned(),
            XML_NAMESPACE => return format!("xml:{}", name.local),
            namespace => namespace,
        };
        let known = self.namespaces.iter().position(|it| *it == namespace);
        let index = known.unwrap_or_else(|| {
            self.namespaces.push(namespace);
            self.namespaces.len() - 1
        });
        format!("{}:{}", prefix(index, namespace), name.local)
    }
}

fn prefix(index: usize, namespace: &str) -> String {
    match index {
        _ if namespace == XSI_NAMESPACE => "xsi".to_owned(),
        0 => "n".to_owned(),
        _ => format!("n{index}"),
    }
}
