//! Lists the specs of one side, each with the clues by which it can be known on the other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::api::{DeclaredVersion, Spec};
use super::wsdl;
use crate::diagnostic::{FileId, Side, Span};
use crate::model::openapi::{Document, DocumentKind};
use crate::model::wsdl::Description;
use crate::model::xsd::SchemaSet;
use crate::model::{Model, SpecKind};
use crate::snapshot::{File, Parsed};
use crate::syntax::url;

/// Which files take part in a comparison.
#[derive(Clone, Copy, Default)]
pub struct Scope<'s> {
    /// Only the head's files below this folder take part, and it is left out of their keys.
    pub head_folder: &'s str,
    /// The user named one file on each side.
    pub is_single_pair: bool,
}

impl Scope<'_> {
    /// The path that a file has on both sides; `None` if it does not take part.
    fn shared_path<'f>(&self, file: &'f File) -> Option<&'f str> {
        match file.id.side() {
            Side::Head => file.key.strip_prefix(self.head_folder),
            Side::Base => Some(&file.key),
        }
    }
}

/// What a comparer needs of a spec.
#[derive(Clone, Copy)]
pub(super) enum SpecModel<'m, 'a> {
    /// Also a JSON schema on its own.
    OpenApi(&'m Document<'a>),
    XmlSchema(&'m SchemaSet<'a>),
    Wsdl(&'m Description<'m, 'a>),
    Unreadable,
}

impl SpecModel<'_, '_> {
    fn kind(self) -> Option<SpecKind> {
        match self {
            SpecModel::OpenApi(document) => Some(match document.kind {
                DocumentKind::Api | DocumentKind::Components => SpecKind::OpenApi,
                DocumentKind::Schema => SpecKind::JsonSchema,
            }),
            SpecModel::XmlSchema(_) => Some(SpecKind::XmlSchema),
            SpecModel::Wsdl(_) => Some(SpecKind::Wsdl),
            SpecModel::Unreadable => None,
        }
    }
}

/// Something that a spec of the base and one of the head may have in common.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clue {
    PathAndFamily,
    Path,
    /// An XML schema's namespace, an OpenAPI document's base path, or a JSON schema's `$id`.
    Address,
    /// The address without its version: `/loans/v1` and `/loans/v2` are one family.
    Family,
    Title,
    NameWithoutDigits,
}

impl Clue {
    pub const SUREST_FIRST: [Clue; 6] = [
        Clue::PathAndFamily,
        Clue::Path,
        Clue::Address,
        Clue::Family,
        Clue::Title,
        Clue::NameWithoutDigits,
    ];
}

pub(super) struct Candidate<'m, 'a> {
    pub spec: Spec,
    pub model: SpecModel<'m, 'a>,
    pub file: &'a File,
    /// In the order of [`Clue::SUREST_FIRST`].
    clues: [String; 6],
}

impl Candidate<'_, '_> {
    /// Empty if the spec does not give this clue.
    pub fn clue(&self, clue: Clue) -> &str {
        &self.clues[clue as usize]
    }

    pub fn is_unreadable_spec(&self) -> bool {
        match self.file.parsed() {
            Parsed::Broken {
                looks_like_spec, ..
            } => *looks_like_spec,
            _ => false,
        }
    }

    /// A broken file that nothing shows to be an API.
    pub fn is_noise(&self) -> bool {
        self.spec.kind.is_none() && !self.is_unreadable_spec()
    }

    /// A file that could not be read may be of any kind.
    pub fn may_become(&self, other: &Candidate) -> bool {
        match (self.spec.kind, other.spec.kind) {
            (Some(own), Some(other)) => own == other,
            _ => true,
        }
    }

    /// Whether the two files differ in nothing but the version and their line ends.
    pub fn has_text_of(&self, other: &Candidate) -> bool {
        let mut pieces = std::iter::zip(self.text_around_version(), other.text_around_version());
        pieces.all(|(own, other)| own == other || own.lines().eq(other.lines()))
    }

    fn text_around_version(&self) -> [&str; 2] {
        let text = self.file.text();
        let version = match &self.spec.version {
            Some(version) => version.value_span.range(),
            None => 0..0,
        };
        [&text[..version.start], &text[version.end..]]
    }
}

/// Files that are part of another spec on their own side, and must still be compared by themselves:
/// they stand alone on the other side, or the user named them alone.
pub(super) struct Parts<'a> {
    xml_schemas: Vec<SchemaSet<'a>>,
    schema_files: Vec<Document<'a>>,
}

impl<'a> Parts<'a> {
    pub fn new(own: &Model<'a>, other: &Model<'a>, scope: Scope) -> Self {
        Parts {
            xml_schemas: included_schemas(own, other, scope),
            schema_files: referred_schema_files(own, other, scope),
        }
    }
}

fn referred_schema_files<'a>(
    own: &Model<'a>,
    other: &Model<'a>,
    scope: Scope,
) -> Vec<Document<'a>> {
    let mut alone_on_other_side = FxHashMap::default();
    for document in &other.openapi.schema_files {
        let path = scope.shared_path(other.snapshot.file(document.file));
        alone_on_other_side.extend(path.map(|path| (path, document)));
    }

    let mut documents = Vec::new();
    for (file, owner) in own.openapi.files() {
        if owner.file != file
            && let Some(path) = scope.shared_path(own.snapshot.file(file))
            && let Some(namesake) = alone_on_other_side.get(path)
            && let Some(root) = own.openapi.root(file)
        {
            documents.push(Document {
                file,
                root,
                ..**namesake
            });
        }
    }
    documents
}

fn included_schemas<'a>(own: &Model<'a>, other: &Model<'a>, scope: Scope) -> Vec<SchemaSet<'a>> {
    let own_roots: FxHashSet<FileId> = own.xsd.sets.iter().map(|set| set.root.file).collect();
    let mut alone_on_other_side = FxHashSet::default();
    for set in &other.xsd.sets {
        alone_on_other_side.extend(scope.shared_path(other.snapshot.file(set.root.file)));
    }

    let mut sets = Vec::new();
    for (index, document) in own.xsd.documents.iter().enumerate() {
        let file = own.snapshot.file(document.file);
        if !file.is_named || own_roots.contains(&file.id) {
            continue;
        }
        let path = scope.shared_path(file);
        if scope.is_single_pair || path.is_some_and(|path| alone_on_other_side.contains(path)) {
            sets.push(own.xsd.compile(index));
        }
    }
    sets
}

/// The specs of one side that the user asked about.
pub(super) fn list<'m, 'a>(
    model: &'m Model<'a>,
    parts: &'m Parts<'a>,
    descriptions: &'m [Description<'m, 'a>],
    scope: Scope,
) -> Vec<Candidate<'m, 'a>> {
    let is_named = |file: FileId| model.snapshot.file(file).is_named;
    let mut outlines = Vec::new();
    let schema_files = model.openapi.schema_files.iter().chain(&parts.schema_files);
    for document in model.openapi.documents.iter().chain(schema_files) {
        if is_named(document.file) {
            outlines.push(Outline::of_document(document));
        }
    }
    // Before the schemas inside them, so that a file which cannot be read is paired with the whole.
    for description in descriptions {
        outlines.push(Outline::of_description(model, description));
    }
    for set in model.xsd.sets.iter().chain(&parts.xml_schemas) {
        if wsdl::only_imports(model, set) {
            continue;
        }
        let mut members = set.own_documents.iter();
        let has_named_part = members.any(|&part| is_named(model.xsd.documents[part].file));
        if is_named(set.root.file) || has_named_part && !scope.is_single_pair {
            outlines.push(Outline::of_schema_set(set));
        }
    }
    for file in &model.snapshot.files {
        if file.is_named && (file.is_broken() || file.is_misnamed_schema()) {
            outlines.push(Outline::of_unreadable(file));
        }
    }
    outlines
        .into_iter()
        .filter_map(|outline| outline.into_candidate(model, scope))
        .collect()
}

/// What a spec says about itself, in the same terms for every kind.
struct Outline<'m, 'a> {
    model: SpecModel<'m, 'a>,
    span: Span,
    version: Option<DeclaredVersion>,
    /// See [`Clue::Address`].
    address: String,
    title: &'a str,
}

impl<'m, 'a> Outline<'m, 'a> {
    fn of_document(document: &'m Document<'a>) -> Self {
        let version = document.version().map(|node| DeclaredVersion {
            text: node.text().to_owned(),
            span: node.entry_span(),
            value_span: node.span(),
            is_in_namespace: false,
        });
        let root = document.root;
        let (address, title) = if document.kind == DocumentKind::Schema {
            let id = root.get("$id").or(root.get("id"));
            (id.map(|id| id.text().to_owned()), root.text_of("title"))
        } else {
            let base_path = document.servers().first().map(|server| server.base_path());
            (base_path, document.title())
        };
        Outline {
            model: SpecModel::OpenApi(document),
            span: document.root.name_span(),
            version,
            address: address.unwrap_or_default(),
            title,
        }
    }

    fn of_schema_set(set: &'m SchemaSet<'a>) -> Self {
        Outline {
            model: SpecModel::XmlSchema(set),
            span: set.root.span(),
            version: DeclaredVersion::of_schema(set.root),
            address: set.namespace.to_owned(),
            title: "",
        }
    }

    fn of_description(model: &Model, description: &'m Description<'m, 'a>) -> Self {
        let document = description.root();
        Outline {
            model: SpecModel::Wsdl(description),
            span: document.root.span(),
            version: wsdl::declared_version(model, document),
            address: document.namespace.to_owned(),
            title: "",
        }
    }

    fn of_unreadable(file: &File) -> Self {
        Outline {
            model: SpecModel::Unreadable,
            span: file.id.span(0..0),
            version: None,
            address: String::new(),
            title: "",
        }
    }

    /// `None` for a spec outside the scope.
    fn into_candidate(self, model: &Model<'a>, scope: Scope) -> Option<Candidate<'m, 'a>> {
        let file = model.snapshot.file(self.span.file);
        let path = scope.shared_path(file)?;
        // Two files that the user named are a pair, as if they had one path.
        let path = if scope.is_single_pair { "named" } else { path };
        let family = url::without_version(&self.address);
        let clues = Clue::SUREST_FIRST.map(|clue| match clue {
            Clue::PathAndFamily => format!("{path} {family}"),
            Clue::Path => path.to_owned(),
            Clue::Address if !family.is_empty() => self.address.clone(),
            Clue::Family => family.clone(),
            Clue::Title => self.title.to_owned(),
            // An `$id` mostly ends in the file name, with the version inside that.
            Clue::NameWithoutDigits
                if family.is_empty() || self.model.kind() == Some(SpecKind::JsonSchema) =>
            {
                without_digits(file.name())
            }
            // An address such as `/v1` tells nothing, and a real one tells more than a file name.
            Clue::Address | Clue::NameWithoutDigits => String::new(),
        });
        let namespace = match self.model {
            SpecModel::XmlSchema(_) => Some(self.address),
            SpecModel::Wsdl(it) => Some(wsdl::versioned_namespace(model, it.root()).to_owned()),
            _ => None,
        };
        let spec = Spec {
            kind: self.model.kind(),
            file: file.id,
            span: self.span,
            profile: model.profile(file.id),
            version: self.version,
            namespace,
        };
        Some(Candidate {
            spec,
            model: self.model,
            file,
            clues,
        })
    }
}

fn without_digits(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit() || "_-.".contains(c), "")
}
