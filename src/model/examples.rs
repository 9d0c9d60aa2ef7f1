//! Decides which XML, Markdown and text files hold examples of the repository's APIs.

use super::xsd::{self, Schemas};
use crate::diagnostic::Profile;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::syntax::prose::{Body, Payload};
use crate::syntax::{url, xml};

pub struct ExampleFile<'a> {
    pub file: &'a File,
    pub profile: Profile,
    /// The bodies in a prose file that are examples.
    pub bodies: Vec<&'a Body>,
}

pub fn is_oma_namespace(namespace: &str) -> bool {
    namespace.starts_with("urn:oma:xml:rest:") || namespace.starts_with("urn:oma:xsd:rest:")
}

pub(super) fn mentions_oma(text: &str) -> bool {
    ["urn:oma:xml:rest:", "urn:oma:xsd:rest:", "{serverRoot}"]
        .iter()
        .any(|sign| memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some())
}

pub(super) fn find<'a>(snapshot: &'a Snapshot, schemas: &Schemas) -> Vec<ExampleFile<'a>> {
    let families: rustc_hash::FxHashSet<String> = schemas
        .documents
        .iter()
        .map(|d| url::without_version(d.namespace))
        .collect();
    let is_own = |namespace: &str| {
        !namespace.is_empty() && families.contains(&url::without_version(namespace))
    };
    let is_declared = |root: &xml::Element| {
        schemas
            .sets
            .iter()
            .any(|set| set.global_element(xsd::Name::of(root)).is_some())
    };
    let is_instance = |root: &xml::Element| is_own(&root.namespace) || is_declared(root);
    let starts_as_instance = |text: &str| {
        xml::tags(text)
            .next()
            .is_some_and(|(tag, _)| text[tag].split(['"', '\'']).any(is_own))
    };
    let example = |file: &'a File| {
        let mut bodies = Vec::new();
        let has_examples = match file.parsed() {
            Parsed::Xml(root) => xsd::schema_elements(root).is_empty() && is_instance(root),
            Parsed::Broken { .. } => {
                !file.is_broken_spec()
                    && file.text().trim_start().starts_with('<')
                    && starts_as_instance(file.text())
            }
            Parsed::Prose(prose) => {
                let describes_api = !prose.messages.is_empty()
                    || prose
                        .templates
                        .iter()
                        .any(|t| file.text()[t.clone()].contains("Root"));
                let is_example = |body: &&Body| match &body.payload {
                    _ if describes_api => true,
                    Payload::Xml(root) => is_instance(root) || is_oma_namespace(&root.namespace),
                    Payload::Malformed {
                        language: "XML", ..
                    } => starts_as_instance(&file.text()[body.range.clone()]),
                    _ => !is_about_the_project(file),
                };
                bodies.extend(prose.all_bodies().into_iter().filter(is_example));
                describes_api || !bodies.is_empty()
            }
            Parsed::Tree { .. } => false,
        };
        has_examples.then(|| ExampleFile {
            file,
            profile: if mentions_oma(file.text()) {
                Profile::Oma
            } else {
                Profile::Generic
            },
            bodies,
        })
    };
    snapshot
        .files
        .iter()
        .filter(|file| file.is_named)
        .filter_map(example)
        .collect()
}

/// The JSON in such files is mostly the configuration of some tool.
fn is_about_the_project(file: &File) -> bool {
    let name = file.name().to_uppercase();
    file.key
        .split('/')
        .any(|part| part.starts_with('.') && part != "..")
        || ["README", "CHANGELOG", "CONTRIBUTING", "SECURITY"]
            .iter()
            .any(|known| name.starts_with(known))
}
