//! Decides where a difference is reported, and whom it concerns.
//!
//! Mostly that is the schema that changed, and everyone who uses it. But if `Loan/shelf` referred
//! to `Text` and now refers to `Code`, neither of those changed. Their differences are then
//! reported at the reference, and concern only the users of `Loan`.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::graph::{Graph, Parent};
use super::recipe::Step;
use super::sides::Sides;
use crate::diagnostic::FileId;
use crate::syntax::MAX_DEPTH;
use crate::syntax::tree::Node;

/// Who is concerned by a change.
#[derive(Default)]
pub struct Users<'a> {
    /// The positions of the usages that lead to it.
    pub usages: Vec<usize>,
    /// The files of the head whose own schemas lead to it.
    pub files: BTreeSet<FileId>,
    /// The properties and items of the head that are, or refer to, the schema that changed.
    pub holders: Vec<Node<'a>>,
}

/// One place at which the differences of a vertex are reported.
pub(super) struct Attribution<'a> {
    /// The reference that changed. `None` if the schema itself did.
    pub reference: Option<Node<'a>>,
    /// Where the head has no schema left for a property or item: its name, as the end of a label.
    pub label_suffix: String,
    pub users: Rc<Users<'a>>,
}

pub(super) fn attributions<'a>(graph: &Graph<'_, 'a>, id: usize) -> Vec<Attribution<'a>> {
    if !graph.is_retargeted(id) {
        return vec![Attribution {
            reference: None,
            label_suffix: String::new(),
            users: users_of(graph, id).into(),
        }];
    }
    // Climb to the nearest schemas that are still themselves, or else to the usages.
    let mut attributions = Vec::new();
    let mut pending = vec![id];
    let mut seen = FxHashSet::from_iter([id]);
    while let Some(id) = pending.pop() {
        for &usage in &graph.vertices[id].usages {
            attributions.push(to_usage(graph, usage));
        }
        for &parent in &graph.vertices[id].parents {
            if !graph.is_retargeted(parent.vertex) {
                attributions.push(to_parent(graph, parent));
            } else if seen.insert(parent.vertex) {
                pending.push(parent.vertex);
            }
        }
    }
    attributions
}

fn to_usage<'a>(graph: &Graph<'_, 'a>, usage: usize) -> Attribution<'a> {
    let [old, new] = graph.usages[usage].places;
    let users = Users {
        usages: vec![usage],
        ..Users::default()
    };
    Attribution {
        reference: Some(changed_reference(graph.comparer.sides, old, new)),
        label_suffix: String::new(),
        users: users.into(),
    }
}

fn to_parent<'a>(graph: &Graph<'_, 'a>, parent: Parent) -> Attribution<'a> {
    let vertex = &graph.vertices[parent.vertex];
    let edge = graph.edge(parent);
    let direction = vertex.pair.channel.direction;
    let (old, new) = direction.old_and_new(&edge.sender, &edge.receiver);
    let reference = match (old.first(), new.first()) {
        (Some(&old), Some(&new)) => Some(changed_reference(graph.comparer.sides, old, new)),
        (None, Some(&new)) => Some(new),
        (_, None) => vertex.new_schema(),
    };
    let label_suffix = match &edge.step {
        _ if !new.is_empty() => String::new(),
        Step::Property(name) if edge.owner.declares(name) || edge.owner.requires(name) => {
            format!("/{name}")
        }
        Step::Item(_) => "[]".to_owned(),
        _ => String::new(),
    };
    Attribution {
        reference,
        label_suffix,
        users: users_of(graph, parent.vertex).into(),
    }
}

/// Follows references for as long as both sides name the same place, since the one that changed
/// may be an alias further on.
fn changed_reference<'a>(sides: &Sides<'_, 'a>, mut old: Node<'a>, mut new: Node<'a>) -> Node<'a> {
    for _ in 0..MAX_DEPTH {
        match (sides.old.target(old), sides.new.target(new)) {
            (Some(before), Some(after)) if sides.earlier(after) == Some(before) => {
                old = before;
                new = after;
            }
            _ => break,
        }
    }
    new
}

pub(super) fn users_of<'a>(graph: &Graph<'_, 'a>, start: usize) -> Users<'a> {
    let mut users = Users::default();
    let direction = graph.vertices[start].pair.channel.direction;
    for &parent in &graph.vertices[start].parents {
        let edge = graph.edge(parent);
        let (_, new) = direction.old_and_new(&edge.sender, &edge.receiver);
        if matches!(edge.step, Step::Property(_) | Step::Item(_)) {
            users.holders.extend(new.first());
        }
    }
    let mut pending = vec![start];
    let mut seen = FxHashSet::from_iter([start]);
    while let Some(id) = pending.pop() {
        let vertex = &graph.vertices[id];
        users.usages.extend(&vertex.usages);
        if let Some(schema) = vertex.new_schema()
            && !graph.is_retargeted(id)
        {
            users.files.insert(schema.file);
        }
        for parent in &vertex.parents {
            if seen.insert(parent.vertex) {
                pending.push(parent.vertex);
            }
        }
    }
    users
}

impl<'a> Attribution<'a> {
    /// Where to report a difference at `node` of a vertex whose new schema is `schema`.
    pub fn place(
        &self,
        sides: &Sides<'_, 'a>,
        schema: Option<Node<'a>>,
        node: Option<Node<'a>>,
    ) -> Option<Node<'a>> {
        if self.reference.is_some() {
            return self.reference;
        }
        let (Some(schema), Some(node)) = (schema, node) else {
            return node.or(schema);
        };
        // A part that a changed `allOf` or choice brought in is not itself at fault.
        let is_brought_in =
            !schema.contains(node) && !is_untouched(sides, schema) && is_untouched(sides, node);
        Some(if is_brought_in { schema } else { node })
    }
}

fn is_untouched<'a>(sides: &Sides<'_, 'a>, node: Node<'a>) -> bool {
    let earlier = sides.earlier(node);
    earlier.is_some_and(|old| old.is_shared_with(node) || old.to_json() == node.to_json())
}
