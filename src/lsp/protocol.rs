//! The parts of the protocol's messages that the server reads.

use lsp_server::ErrorCode;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::client::Refusal;
use super::positions::{Position, TextRange};

pub(super) fn read<T: DeserializeOwned>(parameters: Value) -> Result<T, Refusal> {
    serde_json::from_value(parameters)
        .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Initialize {
    pub root_uri: Option<String>,
    pub workspace_folders: Option<Vec<Named>>,
    #[serde(default)]
    pub capabilities: Value,
    #[serde(default)]
    pub initialization_options: Value,
}

/// A folder or a document.
#[derive(Deserialize)]
pub(super) struct Named {
    pub uri: String,
}

#[derive(Deserialize)]
pub(super) struct FoldersChanged {
    pub event: FolderChanges,
}

#[derive(Deserialize)]
pub(super) struct FolderChanges {
    pub added: Vec<Named>,
    pub removed: Vec<Named>,
}

/// The parameters of `didOpen`, `didChange` and `didClose`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DocumentEvent {
    pub text_document: Document,
    #[serde(default)]
    pub content_changes: Vec<Change>,
}

#[derive(Deserialize)]
pub(super) struct Document {
    pub uri: String,
    pub version: Option<i64>,
    #[serde(default)]
    pub text: String,
}

#[derive(Deserialize)]
pub(super) struct Change {
    /// `None` for the whole text.
    pub range: Option<TextRange>,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct AtCursor {
    pub text_document: Named,
    pub position: Position,
    #[serde(default)]
    pub context: Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct AtSelection {
    pub text_document: Named,
    pub range: TextRange,
}
