//! The editor: what it can do, and how to tell it something.

use std::io;
use std::ops::Range;
use std::path::Path;

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use serde_json::{Value, json};

use super::positions::Unit;
use super::uris::Uris;
use crate::snapshot::Content;

pub(super) struct Client {
    pub unit: Unit,
    pub shows_markdown: bool,
    pub uris: Uris,
}

impl Client {
    pub fn new(capabilities: &Value) -> Client {
        let offers = |pointer: &str, wanted: &str| {
            let offered = capabilities.pointer(pointer).and_then(Value::as_array);
            offered.is_some_and(|offered| offered.iter().any(|item| item == wanted))
        };
        Client {
            unit: if offers("/general/positionEncodings", "utf-8") {
                Unit::Utf8
            } else {
                Unit::Utf16
            },
            shows_markdown: offers("/textDocument/hover/contentFormat", "markdown"),
            uris: Uris::default(),
        }
    }

    pub fn location(&self, path: &Path, content: &Content, bytes: Range<usize>) -> Value {
        json!({"uri": self.uris.of(path), "range": self.unit.range(content, bytes)})
    }
}

/// Why a request gets no result.
pub(super) struct Refusal {
    code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        let message = message.into();
        Refusal { code, message }
    }
}

pub(super) fn respond(id: RequestId, answer: Result<Value, Refusal>) {
    send(Message::Response(match answer {
        Ok(result) => Response::new_ok(id, result),
        Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.message),
    }));
}

pub(super) fn notify(method: &str, params: Value) {
    let method = method.to_owned();
    send(Message::Notification(Notification { method, params }));
}

/// Shown to the user.
pub(super) fn warn(message: &str) {
    let message = format!("speclint: {message}");
    notify("window/showMessage", json!({"type": 2, "message": message}));
}

/// Kept in the editor's log.
pub(super) fn log(message: &str) {
    notify("window/logMessage", json!({"type": 2, "message": message}));
}

fn send(message: Message) {
    // If the editor is gone, its end of the input closes too, and that ends the server.
    let _ = message.write(&mut io::stdout().lock());
}
