//! Where a complaint is written, given its path in the document that the rule saw.
//!
//! As in Spectral, a path that leads through a `$ref` ends in the target, and one that leads to
//! something absent ends at the nearest node that exists.

use super::complaint::Document;
use super::documents::View;
use crate::diagnostic::Span;
use crate::source::paths;
use crate::syntax::tree::Node;

/// Ends a ring of references.
const MAX_HOPS: usize = 100;

pub struct Place<'a> {
    pub node: Node<'a>,
    /// The rest of the path, which does not exist.
    pub missing: Vec<String>,
    /// Where the path really ends, if Spectral stops short of that.
    pub exact: Option<Node<'a>>,
    document: Document<'a>,
}

impl<'a> Place<'a> {
    pub fn find(document: Document<'a>, view: View<'a>, path: &[String]) -> Self {
        // A reference of a cycle inside one file stays as it is written, and so do its findings.
        let target = |holder: &Node<'a>| match view {
            View::Resolved(documents) => documents
                .target(*holder)
                .filter(|target| target.file != holder.file || documents.is_followed(*holder)),
            View::AsWritten => None,
        };
        let chain = |start| std::iter::successors(Some(start), target).take(MAX_HOPS);
        let mut seen = view.follow(document.root);
        let mut written = document.root;
        let mut missing = path;
        let mut is_behind_reference = false;
        // After the last reference, Spectral gets no further than a key that a URI would encode.
        let mut before_odd_key = None;
        while let [key, rest @ ..] = missing
            && let Some(child) = seen.child(key)
        {
            if is_behind_reference && before_odd_key.is_none() && needs_encoding(key) {
                before_odd_key = Some(seen);
            }
            // The rule sees nothing of what stands beside a `$ref`, but a finding is placed there.
            written = chain(written)
                .find_map(|node| node.child(key))
                .unwrap_or(child);
            seen = view.follow(child);
            missing = rest;
            if target(&child).is_some() {
                is_behind_reference = true;
                before_odd_key = None;
            }
        }
        let is_only_reference =
            |node: &Node<'a>| target(node).is_some() && node.subtree().len() == 2;
        let end = chain(written)
            .find(|node| !is_only_reference(node))
            .unwrap_or(written);
        Place {
            node: before_odd_key.unwrap_or(end),
            missing: missing.to_vec(),
            exact: before_odd_key.and(Some(end)),
            document,
        }
    }

    /// The nodes from the root of the document or file down to the place, without that root.
    fn steps(&self) -> Vec<Node<'a>> {
        let mut steps = self.node.path();
        steps.retain(|step| !step.contains(self.document.root));
        steps
    }

    pub fn keys(&self) -> Vec<String> {
        self.steps().into_iter().map(Node::segment).collect()
    }

    /// The last key and what is missing below it, such as `info.contact`. Empty for the root.
    pub fn property(&self) -> String {
        let mut keys = Vec::from_iter(self.steps().pop().map(Node::segment));
        keys.extend(self.missing.iter().cloned());
        keys.join(".")
    }

    /// Like [`Place::property`], but an item is named after its list: `tags[0].name`.
    pub fn name(&self) -> String {
        match self.steps()[..] {
            [.., list, item] if list.is_list() => {
                let item = format!("{}[{}]", list.key(), item.segment());
                Vec::from_iter([item].into_iter().chain(self.missing.iter().cloned())).join(".")
            }
            _ => self.property(),
        }
    }

    /// A path in which a list item goes by its `name`, so that it outlives an insertion.
    pub fn subject(&self) -> String {
        let mut parts = Vec::new();
        for step in self.steps() {
            let is_item = step.parent().is_some_and(Node::is_list);
            let own_name = if step.is_map() {
                step.text_of("name")
            } else {
                step.text()
            };
            parts.push(if is_item && !own_name.is_empty() {
                own_name.to_owned()
            } else {
                step.segment()
            });
        }
        parts.extend(self.missing.iter().cloned());
        if parts.is_empty() {
            "document".to_owned()
        } else {
            parts.join("/")
        }
    }

    /// The key with its value, unless the value starts on another line: Spectral reports that one.
    pub fn span(&self) -> Span {
        let documents = self.document.documents;
        let text = documents.text(self.node);
        let (entry, value) = (self.node.entry_span(), self.node.span());
        // Spectral counts a `---` in the first line as the start of the document.
        let before = text.get(..value.start as usize);
        if self.node.parent().is_none() && matches!(before, Some("---\n" | "---\r\n")) {
            return Span {
                start: 0,
                end: 3,
                ..value
            };
        }
        let between = entry.start.min(value.start) as usize..entry.start.max(value.start) as usize;
        if !text.get(between).is_some_and(|gap| gap.contains('\n')) {
            return entry;
        }
        let written = text.get(value.range()).unwrap_or_default();
        if !self.node.is_map() && !self.node.is_list() {
            let is_block = text[entry.range()]
                .lines()
                .next()
                .is_some_and(starts_block_scalar);
            return if is_block || value.start < entry.start || written.is_empty() {
                entry
            } else {
                value
            };
        }
        let is_json = paths::extension(documents.path(self.node)) == "json";
        if written.starts_with(['{', '[']) && (is_json || self.node.key().is_empty()) {
            return Span {
                end: value.start + 1,
                ..value
            };
        }
        entry
    }
}

fn needs_encoding(key: &str) -> bool {
    !key.chars()
        .all(|next| next.is_ascii_alphanumeric() || "/%-_.!~*'()".contains(next))
}

/// Whether a line ends in `|` or `>`, perhaps with their indicators.
fn starts_block_scalar(line: &str) -> bool {
    let is_indicator = |character: char| character.is_ascii_digit() || "+- \r".contains(character);
    line.trim_end_matches(is_indicator).ends_with(['|', '>'])
}
