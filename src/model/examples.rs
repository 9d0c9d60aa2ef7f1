//! Decides which XML, Markdown and text files hold examples of the repository's APIs.

use rustc_hash::FxHashSet;

pub use super::xsd::is_oma_namespace;
use super::xsd::{self, Schemas};
use crate::diagnostic::Profile;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::syntax::prose::{Body, Payload, Prose};
use crate::syntax::{url, xml};

pub struct ExampleFile<'a> {
    pub file: &'a File,
    pub profile: Profile,
    /// The bodies in a prose file that are examples.
    pub bodies: Vec<&'a Body>,
}

impl<'a> ExampleFile<'a> {
    fn new(file: &'a File, bodies: Vec<&'a Body>) -> Self {
        let profile = if mentions_oma(file.text()) {
            Profile::Oma
        } else {
            Profile::Generic
        };
        ExampleFile {
            file,
            profile,
            bodies,
        }
    }
}

pub(super) fn mentions_oma(text: &str) -> bool {
    ["urn:oma:xml:rest:", "urn:oma:xsd:rest:", "{serverRoot}"]
        .iter()
        .any(|sign| memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some())
}

pub(super) fn find<'a>(snapshot: &'a Snapshot, schemas: &Schemas) -> Vec<ExampleFile<'a>> {
    let namespaces = schemas.documents.iter().map(|schema| schema.namespace);
    let vocabulary = Vocabulary {
        schemas,
        unversioned_namespaces: namespaces.map(url::without_version).collect(),
    };
    let named = snapshot.files.iter().filter(|file| file.is_named);
    named
        .filter_map(|file| vocabulary.examples_in(file))
        .collect()
}

/// The namespaces and root elements that the repository's schemas define.
struct Vocabulary<'s, 'a> {
    schemas: &'s Schemas<'a>,
    /// An example of another version of an API is still an example of that API.
    unversioned_namespaces: FxHashSet<String>,
}

impl Vocabulary<'_, '_> {
    fn examples_in<'f>(&self, file: &'f File) -> Option<ExampleFile<'f>> {
        let is_example = match file.parsed() {
            Parsed::Prose(prose) => return self.examples_in_prose(file, prose),
            Parsed::Xml(root) => xsd::schema_elements(root).is_empty() && self.is_instance(root),
            Parsed::Broken { .. } => {
                !file.is_broken_spec()
                    && file.text().trim_start().starts_with('<')
                    && self.starts_as_instance(file.text())
            }
            Parsed::Tree { .. } => false,
        };
        is_example.then(|| ExampleFile::new(file, Vec::new()))
    }

    fn examples_in_prose<'f>(&self, file: &'f File, prose: &'f Prose) -> Option<ExampleFile<'f>> {
        let mut templates = prose.templates.iter();
        let describes_api = !prose.messages.is_empty()
            || templates.any(|template| file.text()[template.clone()].contains("Root"));
        let mut bodies = prose.all_bodies();
        if !describes_api {
            bodies.retain(|body| self.is_example_alone(file, body));
            if bodies.is_empty() {
                return None;
            }
        }
        Some(ExampleFile::new(file, bodies))
    }

    /// For a body in a text that shows no HTTP message and no URL of an API.
    fn is_example_alone(&self, file: &File, body: &Body) -> bool {
        match &body.payload {
            Payload::Xml(root) => self.is_instance(root) || is_oma_namespace(&root.namespace),
            Payload::Malformed {
                language: "XML", ..
            } => self.starts_as_instance(&file.text()[body.range.clone()]),
            _ => !is_about_the_project(file),
        }
    }

    fn is_instance(&self, root: &xml::Element) -> bool {
        let name = xsd::Name::of(root);
        let mut sets = self.schemas.sets.iter();
        self.has_namespace(name.namespace) || sets.any(|set| set.global_element(name).is_some())
    }

    /// For XML that is not well-formed: whether its first tag names one of the namespaces.
    fn starts_as_instance(&self, text: &str) -> bool {
        let Some((tag, _)) = xml::tags(text).next() else {
            return false;
        };
        let mut quoted = text[tag].split(['"', '\'']);
        quoted.any(|value| self.has_namespace(value))
    }

    fn has_namespace(&self, namespace: &str) -> bool {
        let known = &self.unversioned_namespaces;
        !namespace.is_empty() && known.contains(&url::without_version(namespace))
    }
}

/// The JSON in such files is mostly the configuration of some tool.
fn is_about_the_project(file: &File) -> bool {
    let is_hidden = |part: &str| part.starts_with('.') && part != "..";
    let name = file.name().to_uppercase();
    file.key.split('/').any(is_hidden)
        || ["README", "CHANGELOG", "CONTRIBUTING", "SECURITY"]
            .iter()
            .any(|known| name.starts_with(known))
}
