//! The pairs of schemas that differ, each decided once, and the ways that lead to them.
//!
//! The graph starts at the places where schemas are used and follows the edges of each pair. If a
//! hundred operations use a changed `Address`, its two versions are still one vertex.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::channel::{Carrier, Channel, Direction};
use super::comparer::Comparer;
use super::gap::{Edge, Inclusion, Pair};
use crate::syntax::tree::Node;

/// A place where a schema is used, such as the body of an operation.
#[derive(Clone, Copy)]
pub struct Usage<'a> {
    pub direction: Direction,
    pub carrier: Carrier,
    /// Old and new. A missing schema allows anything.
    pub schemas: [Option<Node<'a>>; 2],
    /// Old and new: where to report that the usage leads to another schema than before.
    pub places: [Node<'a>; 2],
}

pub(super) struct Graph<'c, 'a> {
    pub comparer: &'c Comparer<'c, 'a>,
    pub usages: &'c [Usage<'a>],
    pub vertices: Vec<Vertex<'a>>,
    ids: FxHashMap<Pair<'a>, usize>,
}

pub(super) struct Vertex<'a> {
    pub pair: Pair<'a>,
    pub inclusion: Rc<Inclusion<'a>>,
    /// The edges that lead here.
    pub parents: Vec<Parent>,
    /// The positions of the usages that start here.
    pub usages: Vec<usize>,
    is_retargeted: OnceCell<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub vertex: usize,
    /// The position among the edges of that vertex.
    edge: usize,
}

impl<'a> Vertex<'a> {
    pub fn old_schemas(&self) -> &[Node<'a>] {
        let pair = &self.pair;
        pair.channel
            .direction
            .old_and_new(&pair.sender, &pair.receiver)
            .0
    }

    /// The outermost of the new schemas.
    pub fn new_schema(&self) -> Option<Node<'a>> {
        let pair = &self.pair;
        let (_, new) = pair
            .channel
            .direction
            .old_and_new(&pair.sender, &pair.receiver);
        new.first().copied()
    }
}

impl<'c, 'a> Graph<'c, 'a> {
    pub fn explore(comparer: &'c Comparer<'c, 'a>, usages: &'c [Usage<'a>]) -> Self {
        let mut graph = Graph {
            comparer,
            usages,
            vertices: Vec::new(),
            ids: FxHashMap::default(),
        };
        for (position, usage) in usages.iter().enumerate() {
            let [old, new] = &usage.schemas;
            let (sender, receiver) = usage.direction.sender_and_receiver(old, new);
            let channel = Channel::new(usage.direction, usage.carrier);
            if let Some(pair) = comparer.pair(sender.as_slice(), receiver.as_slice(), channel) {
                graph.vertex_for(pair).usages.push(position);
            }
        }
        // The list of vertices grows while it is worked through.
        let mut next = 0;
        while next < graph.vertices.len() {
            graph.follow_edges(next);
            next += 1;
        }
        graph
    }

    fn follow_edges(&mut self, id: usize) {
        let inclusion = self.vertices[id].inclusion.clone();
        for (position, edge) in inclusion.edges.iter().enumerate() {
            if let Some(pair) = self
                .comparer
                .pair(&edge.sender, &edge.receiver, edge.channel)
            {
                self.vertex_for(pair).parents.push(Parent {
                    vertex: id,
                    edge: position,
                });
            }
        }
    }

    fn vertex_for(&mut self, pair: Pair<'a>) -> &mut Vertex<'a> {
        let id = *self.ids.entry(pair).or_insert_with_key(|pair| {
            self.vertices.push(Vertex {
                pair: pair.clone(),
                inclusion: self.comparer.inclusion(pair),
                parents: Vec::new(),
                usages: Vec::new(),
                is_retargeted: OnceCell::new(),
            });
            self.vertices.len() - 1
        });
        &mut self.vertices[id]
    }

    pub fn edge(&self, parent: Parent) -> &Edge<'a> {
        &self.vertices[parent.vertex].inclusion.edges[parent.edge]
    }

    /// Whether the new schema is missing, or is another one that the base had too. Then the schema
    /// did not change: the reference to it did.
    pub fn is_retargeted(&self, id: usize) -> bool {
        let sides = self.comparer.sides;
        let vertex = &self.vertices[id];
        *vertex.is_retargeted.get_or_init(|| {
            let Some(new) = vertex.new_schema() else {
                return true;
            };
            let Some(earlier) = sides.earlier(new) else {
                return false;
            };
            let was_definition = sides.old.resolve(earlier) == Some(earlier);
            was_definition && !vertex.old_schemas().contains(&earlier)
        })
    }
}
