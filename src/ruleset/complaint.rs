//! What a function gets besides the value, and what it gives back.

use super::documents::Documents;
use super::formats::Formats;
use super::regex::GaveUp;
use crate::diagnostic::{FileId, Finding};
use crate::syntax::tree::Node;

/// Stands in a message for the name of what is complained about, followed by a space.
pub const PROPERTY: &str = r#"#{{print("property")}}"#;

#[derive(Debug, PartialEq, serde::Deserialize, serde::Serialize)]
pub struct Complaint {
    /// From the value that the function got. It may end in keys that do not exist.
    pub path: Vec<String>,
    pub message: String,
}

pub type Complaints = Result<Vec<Complaint>, GaveUp>;

impl Complaint {
    pub fn new(message: impl Into<String>) -> Self {
        Complaint {
            path: Vec::new(),
            message: message.into(),
        }
    }

    /// `predicate` continues a sentence that starts with the name of the value.
    pub fn that_it(predicate: impl AsRef<str>) -> Self {
        Complaint::new(format!("{PROPERTY}{}", predicate.as_ref()))
    }

    pub fn predicate(&self) -> &str {
        self.message.strip_prefix(PROPERTY).unwrap_or(&self.message)
    }

    /// Puts keys before the path so far.
    pub fn below(mut self, keys: &[&dyn ToString]) -> Self {
        self.path
            .splice(0..0, keys.iter().map(|key| key.to_string()));
        self
    }
}

/// Lists where a file breaks the grammar of OpenAPI.
pub type GrammarFaults<'a> = &'a (dyn Fn(FileId) -> Vec<Finding> + Sync);

/// The document that is being checked.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub documents: &'a Documents,
    pub root: Node<'a>,
    pub formats: Formats,
    pub grammar_faults: GrammarFaults<'a>,
}
