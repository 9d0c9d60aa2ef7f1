//! The safety net: whatever no step of the comparison reads is compared as text.
//!
//! That is mostly extensions, such as a security policy, a MIME binding or an action for
//! WS-Addressing. Documentation and hints for code generators are annotations.

use std::collections::BTreeMap;

use super::comparer::WsdlComparer;
use crate::diagnostic::Rule;
use crate::model::wsdl::{Description, Protocol, WSDL_NAMESPACE, children};
use crate::model::xsd::Place;
use crate::syntax::url;
use crate::syntax::xml::{Attribute, Element, XML_NAMESPACE, XSD_NAMESPACE};

const WSDL_TAGS: &[&str] = &[
    "import",
    "types",
    "message",
    "part",
    "portType",
    "operation",
    "input",
    "output",
    "fault",
    "binding",
    "service",
    "port",
];
const EXTENSION_TAGS: &[&str] = &["binding", "operation", "body", "header", "fault", "address"];
/// Those that are read, and those that are not on the wire.
const KNOWN_ATTRIBUTES: &[&str] = &[
    "name",
    "targetNamespace",
    "parameterOrder",
    "message",
    "element",
    "type",
    "binding",
    "style",
    "transport",
    "verb",
    "soapAction",
    "location",
    "use",
    "namespace",
    "encodingStyle",
    "parts",
    "part",
];
/// The starts of namespaces that hold hints for tools.
const ANNOTATION_NAMESPACES: &[&str] = &[
    XML_NAMESPACE,
    "http://www.w3.org/2001/XMLSchema-instance",
    "http://java.sun.com/xml/ns/jax",
    "https://jakarta.ee/xml/ns/jax",
    "http://docs.oasis-open.org/wsbpel/",
    "http://schemas.xmlsoap.org/ws/2003/05/partner-link/",
];

/// By keyword: where it first stands, and the spelling of each use.
type UnreadKeywords<'a> = BTreeMap<&'a str, (Place<'a>, Vec<String>)>;

/// What two paired elements hold directly, and their SOAP elements hold.
pub(super) fn compare<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>, old: Place<'a>, new: Place<'a>) {
    let [olds, news] = [(comparer.old, old), (comparer.new, new)].map(|(description, owner)| {
        let mut found = UnreadKeywords::new();
        collect(description, owner, &mut found);
        found
    });
    record_differences(comparer, olds, news, new);
}

/// Policies and other extensions, in whichever file they stand, and the imports that lead nowhere.
pub(super) fn compare_top_levels<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>) {
    let [olds, news] = [comparer.old, comparer.new].map(|description| {
        let mut found = UnreadKeywords::new();
        for document in &description.documents {
            collect(description, document.root, &mut found);
            for types in children(document.root, "types") {
                collect(description, types, &mut found);
            }
            for (import, _) in document.imports.iter().filter(|(_, it)| !it.is_found()) {
                add_element(&mut found, *import);
            }
        }
        found
    });
    record_differences(comparer, olds, news, comparer.new.root().root);
}

/// Bindings whose port type is not known, and ports whose binding is not.
pub(super) fn compare_unlinked<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>) {
    let [olds, news] = [comparer.old, comparer.new].map(|description| {
        let mut found = UnreadKeywords::new();
        for (_, binding) in description.all("binding") {
            if description.port_type_of(binding).is_none() {
                add_element(&mut found, binding);
            }
        }
        for (_, service) in description.all("service") {
            for port in children(service, "port") {
                if description.binding_of(port).is_none() {
                    add_element(&mut found, port);
                }
            }
        }
        found
    });
    record_differences(comparer, olds, news, comparer.new.root().root);
}

/// For WSDL 2.0, of which only the schemas are read.
pub(super) fn compare_whole_documents<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>) {
    let [old, new] = [comparer.old, comparer.new].map(|description| description.root().root);
    let spellings = |root: Place| {
        let children = root.element.children.iter();
        let outside_schemas = children.filter(|it| it.name != "types" && !is_annotation(it));
        let mut spellings: Vec<String> = outside_schemas.map(spelling).collect();
        spellings.sort();
        spellings
    };
    if spellings(old) != spellings(new) {
        let message = "the description changed outside its schemas, and WSDL 2.0 cannot be judged";
        let finding = comparer.finding(
            Rule::CompatUndecided,
            new,
            "description",
            message.to_owned(),
        );
        comparer.record_change(finding, old);
    }
}

/// Only one side says how something goes over the wire. `owner` has or would have that `tag`.
pub(super) fn record_one_sided(comparer: &mut WsdlComparer, owner: Place, tag: &str) {
    let label = comparer.label(owner);
    let message = format!("the `{tag}` of `{label}` is new or gone, and cannot be judged");
    let finding = comparer.finding(Rule::CompatUndecided, owner, tag, message);
    comparer.record(finding);
}

fn record_differences<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    mut olds: UnreadKeywords<'a>,
    news: UnreadKeywords<'a>,
    owner: Place<'a>,
) {
    let mut changes = Vec::new();
    for (keyword, (place, mut now)) in news {
        let mut before = olds
            .remove(keyword)
            .map_or(Vec::new(), |(_, spellings)| spellings);
        before.sort();
        now.sort();
        if before != now {
            changes.push((keyword, place, "is new or changed"));
        }
    }
    changes.extend(olds.into_keys().map(|keyword| (keyword, owner, "is gone")));
    for (keyword, place, change) in changes {
        let label = comparer.label(owner);
        let message = format!("the `{keyword}` of `{label}` {change}, and cannot be judged");
        let finding = comparer.finding(Rule::CompatUndecided, place, keyword, message);
        let cause = format!("{keyword} {change} in {:?}", place.file);
        comparer.record(finding.same_cause(cause));
    }
}

fn collect<'a>(
    description: &Description<'_, 'a>,
    owner: Place<'a>,
    found: &mut UnreadKeywords<'a>,
) {
    for attribute in &owner.element.attributes {
        let is_known =
            attribute.namespace.is_empty() && KNOWN_ATTRIBUTES.contains(&attribute.name.as_str());
        if !is_known && !is_annotation_namespace(&attribute.namespace) {
            let (_, uses) = found.entry(&attribute.name).or_insert((owner, Vec::new()));
            uses.push(attribute_spelling(owner.element, attribute));
        }
    }
    for child in owner
        .element
        .children
        .iter()
        .filter(|it| !is_annotation(it))
    {
        let tag = child.name.as_str();
        let is_read_elsewhere = match &*child.namespace {
            WSDL_NAMESPACE => WSDL_TAGS.contains(&tag),
            XSD_NAMESPACE => tag == "schema" && owner.element.name == "types",
            _ => false,
        };
        let is_unknown_header =
            tag == "header" && description.header_part(owner.at(child)).is_none();
        if Protocol::of(child) != Protocol::Other
            && EXTENSION_TAGS.contains(&tag)
            && !is_unknown_header
        {
            collect(description, owner.at(child), found);
        } else if !is_read_elsewhere {
            add_element(found, owner.at(child));
        }
    }
}

fn add_element<'a>(found: &mut UnreadKeywords<'a>, place: Place<'a>) {
    let (_, uses) = found
        .entry(&place.element.name)
        .or_insert((place, Vec::new()));
    uses.push(spelling(place.element));
}

fn is_annotation(element: &Element) -> bool {
    element.name == "documentation" || is_annotation_namespace(&element.namespace)
}

fn is_annotation_namespace(namespace: &str) -> bool {
    ANNOTATION_NAMESPACES
        .iter()
        .any(|start| namespace.starts_with(start))
}

/// An element as text, without layout, prefixes and annotations.
fn spelling(element: &Element) -> String {
    let attributes = element.attributes.iter();
    let mut attributes: Vec<String> = attributes
        .map(|it| attribute_spelling(element, it))
        .collect();
    attributes.sort();
    let words: Vec<&str> = element.text.split_whitespace().collect();
    let children = element.children.iter().filter(|it| !is_annotation(it));
    let children: String = children.map(spelling).collect();
    format!(
        "{} {}{attributes:?}{words:?}({children})",
        element.namespace, element.name
    )
}

fn attribute_spelling(owner: &Element, attribute: &Attribute) -> String {
    let value = attribute.value.trim();
    let value = match owner.resolve(value) {
        Some((namespace, local)) if value.contains(':') && !local.contains(['/', ':']) => {
            format!("{} {local}", url::without_version(namespace))
        }
        _ => value.to_owned(),
    };
    format!("{} {}={value}", attribute.namespace, attribute.name)
}
