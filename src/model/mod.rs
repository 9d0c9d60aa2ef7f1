//! Loads a snapshot, and builds the linked models over its files.

mod examples;
mod kind;
mod load;
pub mod openapi;
pub mod wsdl;
pub mod xsd;

pub use examples::{ExampleFile, is_oma_namespace};
pub use kind::SpecKind;
pub use load::{LoadRequest, holds_spec, load, references_in, replace_text};

use crate::diagnostic::{FileId, Profile};
use crate::snapshot::{File, Snapshot};

pub struct Model<'a> {
    pub snapshot: &'a Snapshot,
    pub openapi: openapi::OpenApi<'a>,
    pub xsd: xsd::Schemas<'a>,
    pub wsdl: wsdl::WsdlDocuments<'a>,
    pub examples: Vec<ExampleFile<'a>>,
    /// Per file: its profile, if it is part of a spec.
    profiles: Vec<Option<Profile>>,
}

impl<'a> Model<'a> {
    /// `chosen` gives the profile that the user set for a file.
    pub fn new(snapshot: &'a Snapshot, chosen: &dyn Fn(&File) -> Option<Profile>) -> Self {
        let (openapi, xsd) = rayon::join(
            || openapi::OpenApi::new(snapshot),
            || xsd::Schemas::new(snapshot),
        );
        let wsdl = wsdl::WsdlDocuments::new(snapshot, &xsd);
        let examples = examples::find(snapshot, &xsd);
        let mut profiles = vec![None; snapshot.files.len()];
        let mut assign = |file: FileId, detected| {
            profiles[file.index as usize] = chosen(snapshot.file(file)).or(Some(detected))
        };
        snapshot
            .files
            .iter()
            .filter(|file| file.is_broken_spec() || file.is_misnamed_schema())
            .for_each(|file| assign(file.id, Profile::Generic));
        openapi
            .files()
            .for_each(|(file, document)| assign(file, document.profile));
        xsd.documents
            .iter()
            .for_each(|document| assign(document.file, document.profile()));
        for document in &wsdl.all {
            assign(document.root.file, document.profile(&xsd));
        }
        examples
            .iter()
            .for_each(|example| assign(example.file.id, example.profile));
        Model {
            snapshot,
            openapi,
            xsd,
            wsdl,
            examples,
            profiles,
        }
    }

    pub fn profile(&self, file: FileId) -> Profile {
        self.profiles[file.index as usize].unwrap_or(Profile::Generic)
    }

    pub fn is_spec(&self, file: FileId) -> bool {
        self.profiles[file.index as usize].is_some()
    }

    /// The specs that the user asked about.
    pub fn checked_files(&self) -> impl Iterator<Item = &'a File> {
        self.snapshot
            .files
            .iter()
            .filter(|file| file.is_named && self.is_spec(file.id))
    }
}

/// The models of all the snapshots that one analysis looks at.
pub struct Models<'a> {
    pub head: Model<'a>,
    pub base: Option<Model<'a>>,
    /// One for each 3GPP Release of the config, or none.
    pub releases: Vec<Model<'a>>,
}

impl<'a> Models<'a> {
    /// The snapshot numbers in a [`FileId`].
    pub const HEAD: u32 = 0;
    pub const BASE: u32 = 1;
    pub const FIRST_RELEASE: u32 = 2;

    /// The model that a file belongs to.
    pub fn of(&self, file: FileId) -> &Model<'a> {
        match (file.snapshot, &self.base) {
            (Self::BASE, Some(base)) => base,
            (number @ Self::FIRST_RELEASE.., _) => {
                &self.releases[(number - Self::FIRST_RELEASE) as usize]
            }
            _ => &self.head,
        }
    }

    pub fn file(&self, file: FileId) -> &'a File {
        self.of(file).snapshot.file(file)
    }
}
