//! The documents that serve as witnesses: what is asked of one, and how it is written.

use crate::model::xsd::{ElementId, Name, XSI_NAMESPACE};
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

pub(super) struct Instance<'a> {
    pub name: Name<'a>,
    pub xsi_type: Option<Name<'a>>,
    pub attributes: Vec<(Name<'a>, String)>,
    pub text: String,
    pub children: Vec<Instance<'a>>,
}

pub(super) fn xsi(local: &'static str) -> Name<'static> {
    let namespace = XSI_NAMESPACE;
    Name { namespace, local }
}

impl<'a> Instance<'a> {
    pub fn empty(name: Name<'a>) -> Self {
        Instance {
            name,
            xsi_type: None,
            attributes: Vec::new(),
            text: String::new(),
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
        if let Some(name) = instance.xsi_type {
            let value = self.qualified(name);
            self.attribute(xsi("type"), &value);
        }
        for (name, value) in &instance.attributes {
            self.attribute(*name, value);
        }
        if instance.text.is_empty() && instance.children.is_empty() {
            self.xml += "/>";
            return;
        }
        self.xml += &format!(">{}", escape(&instance.text));
        for child in &instance.children {
            self.element(child);
        }
        self.xml += &format!("</{tag}>");
    }

    fn attribute(&mut self, name: Name<'a>, value: &str) {
        let name = self.qualified(name);
        self.xml += &format!(" {name}=\"{}\"", escape(value));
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
