//! The operations of an API in all its files, and their ids.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Rule, list};
use crate::lint::Context;
use crate::model::openapi::grammar::METHODS;
use crate::model::openapi::{Document, OpenApi};
use crate::syntax::tree::Node;

/// The operations under paths, webhooks and callbacks, each once.
pub(super) struct AllOperations<'a> {
    /// Each with the path item that holds it. Those of the document's own paths come first.
    pub found: Vec<(Node<'a>, Node<'a>)>,
    /// False if a reference leads nowhere, so that there may be more.
    pub is_complete: bool,
}

impl<'a> AllOperations<'a> {
    pub fn of(api: &OpenApi<'a>, document: &Document<'a>) -> Self {
        let mut all = AllOperations {
            found: Vec::new(),
            is_complete: true,
        };
        let mut items = Vec::new();
        for key in ["paths", "webhooks"] {
            all.add_items(api, document.root.get(key), &mut items);
        }
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if !seen.insert(item) {
                continue;
            }
            if api.link(item).is_some() {
                all.is_complete &= api.target(item).is_some();
                items.extend(api.target(item));
            }
            let methods = item
                .children()
                .filter(|field| METHODS.contains(&field.key()));
            for entry in methods.chain(item.each("additionalOperations")) {
                let Some(operation) = api.resolve_object(entry) else {
                    all.is_complete = false;
                    continue;
                };
                all.found.push((operation, item));
                for callback in operation.each("callbacks") {
                    all.add_items(api, Some(callback), &mut items);
                }
            }
        }
        all
    }

    fn add_items(&mut self, api: &OpenApi<'a>, map: Option<Node<'a>>, items: &mut Vec<Node<'a>>) {
        match map.map(|map| api.resolve_object(map)) {
            Some(Some(map)) => {
                items.extend(map.children().filter(|item| !item.key().starts_with("x-")));
            }
            Some(None) => self.is_complete = false,
            None => {}
        }
    }
}

pub(super) fn check_ids<'a>(context: &mut Context<'_, 'a>, document: &Document<'a>) {
    let mut ids: FxHashMap<&str, Node> = FxHashMap::default();
    for (operation, _) in AllOperations::of(&context.model.openapi, document).found {
        // An alias repeats an operation with its place.
        if let Some(id) = operation.get("operationId")
            && let Some(earlier) = ids.insert(id.text(), id)
            && earlier.span() != id.span()
        {
            let message = format!("the operationId {} is used twice", list([id.text()]));
            let finding = context
                .at_entry(Rule::InvalidStructure, id, message)
                .related(earlier.entry_span(), "also used here")
                .help("give each operation its own id");
            context.report(finding);
        }
    }
}
