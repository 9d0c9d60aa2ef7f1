//! The operations that the API calls and a client serves: callbacks and webhooks.

use super::matching::{Matching, match_up};
use super::walk::Edition;
use crate::model::openapi::Operation;
use crate::syntax::tree::Node;

pub(super) struct Notification<'a> {
    /// The name of the callback, which is not on the wire. `None` for a webhook.
    callback: Option<&'a str>,
    pub operation: Operation<'a>,
}

impl Notification<'_> {
    /// `caller` is the operation that has the callback.
    pub fn name(&self, caller: &str) -> String {
        match self.callback {
            Some(callback) => format!("{caller} callback {callback}"),
            None => format!("webhook {}", self.operation.name()),
        }
    }

    /// A callback is known by its name even if its URL changes. A webhook has only a name.
    fn key(&self) -> &str {
        self.callback.unwrap_or(self.operation.path.key())
    }

    /// Whether one of the references stands where this would.
    pub fn may_be_behind(&self, references: &[Node]) -> bool {
        let mut keys = references.iter().map(|site| site.key());
        keys.any(|key| key == self.key() || key == self.operation.path.key())
    }
}

/// The callbacks of an operation, or the webhooks of a document.
pub(super) struct Notifications<'a> {
    pub all: Vec<Notification<'a>>,
    /// The callbacks and path items as they are written, perhaps as references.
    pub sites: Vec<Node<'a>>,
    /// The mapping that holds them, or else what would hold that.
    pub owner: Node<'a>,
}

impl<'a> Notifications<'a> {
    pub fn callbacks(edition: Edition<'_, 'a>, caller: &Operation<'a>) -> Self {
        let mut found = Notifications::within(caller.node, "callbacks");
        for (name, path) in edition.model.callback_paths(caller) {
            found.sites.push(path);
            found.add(edition, Some(name), path);
        }
        found
    }

    pub fn webhooks(edition: Edition<'_, 'a>) -> Self {
        let root = edition.document.root;
        let mut found = Notifications::within(root, "webhooks");
        for path in root.each("webhooks") {
            found.add(edition, None, path);
        }
        found
    }

    fn within(object: Node<'a>, key: &str) -> Self {
        Notifications {
            all: Vec::new(),
            sites: object.each(key).collect(),
            owner: object.get(key).unwrap_or(object),
        }
    }

    fn add(&mut self, edition: Edition<'_, 'a>, callback: Option<&'a str>, path: Node<'a>) {
        for operation in edition.operations_at(path) {
            self.all.push(Notification {
                callback,
                operation,
            });
        }
    }

    pub fn match_with<'t>(&'t self, new: &'t Self) -> Matching<'t, Notification<'a>> {
        match_up(
            &self.all,
            &new.all,
            &[
                &|it| format!("{} {}", it.key(), it.operation.name()),
                &|it| it.operation.name(),
                &|it| format!("{} {}", it.key(), it.operation.method),
            ],
        )
    }
}
