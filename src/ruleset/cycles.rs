//! Chooses the references that the resolved view leaves as they are written, so that it is finite.
//!
//! As in Spectral, every reference of a cycle inside one file stays: with `A → B → A`, a rule
//! sees `$ref` in both `A` and `B`. Of a cycle through several files only the reference that
//! closes it stays, so that each file is still reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::documents::NodeId;

/// How many levels the resolved view may have above a reference, which bounds all recursion.
pub const MAX_HEIGHT: usize = 600;

/// A reference at or below some node.
#[derive(Clone, Copy)]
pub struct Edge {
    pub holder: NodeId,
    pub target: NodeId,
    /// How many levels below that node the holder is.
    pub depth: usize,
}

#[derive(Default)]
pub struct Cuts {
    pub circular: FxHashSet<NodeId>,
    pub too_deep: Vec<NodeId>,
}

/// The vertices are the roots and the targets of references.
type Graph = FxHashMap<NodeId, Vec<Edge>>;

pub fn cut(roots: &[NodeId], edges_below: &dyn Fn(NodeId) -> Vec<Edge>) -> Cuts {
    let mut graph = Graph::default();
    let mut vertices = Vec::new();
    let mut pending = roots.to_vec();
    while let Some(vertex) = pending.pop() {
        graph.entry(vertex).or_insert_with(|| {
            let edges = edges_below(vertex);
            pending.extend(edges.iter().map(|edge| edge.target));
            vertices.push(vertex);
            edges
        });
    }
    let mut cuts = Cuts::default();
    cut_cycles_inside_files(&graph, &vertices, &mut cuts);
    cut_closing_references(&graph, roots, &mut cuts);
    cuts
}

/// Kosaraju's algorithm: a reference is on a cycle if both its ends are in one component.
fn cut_cycles_inside_files(graph: &Graph, vertices: &[NodeId], cuts: &mut Cuts) {
    let is_local = |edge: &Edge| edge.holder.file == edge.target.file;
    let mut referrers: FxHashMap<NodeId, Vec<(NodeId, NodeId)>> = FxHashMap::default();
    for (&vertex, edges) in graph {
        for edge in edges.iter().filter(|edge| is_local(edge)) {
            let known = referrers.entry(edge.target).or_default();
            known.push((vertex, edge.holder));
        }
    }
    let mut components: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    for leader in finishing_order(graph, vertices, &is_local)
        .into_iter()
        .rev()
    {
        if components.contains_key(&leader) {
            continue;
        }
        components.insert(leader, leader);
        let mut pending = vec![leader];
        while let Some(member) = pending.pop() {
            for &(referrer, holder) in referrers.get(&member).into_iter().flatten() {
                let component = components.entry(referrer).or_insert_with(|| {
                    pending.push(referrer);
                    leader
                });
                if *component == leader {
                    cuts.circular.insert(holder);
                }
            }
        }
    }
}

/// A search finishes a target before its referrer, unless the reference closes a cycle.
fn cut_closing_references(graph: &Graph, roots: &[NodeId], cuts: &mut Cuts) {
    let order = finishing_order(graph, roots, &|edge| !cuts.circular.contains(&edge.holder));
    let mut heights: FxHashMap<NodeId, usize> = FxHashMap::default();
    for vertex in order {
        let mut height = 0;
        for edge in &graph[&vertex] {
            if cuts.circular.contains(&edge.holder) {
                continue;
            }
            match heights.get(&edge.target) {
                None => _ = cuts.circular.insert(edge.holder),
                Some(below) if below + edge.depth > MAX_HEIGHT => cuts.too_deep.push(edge.holder),
                Some(below) => height = height.max(below + edge.depth),
            }
        }
        heights.insert(vertex, height);
    }
}

/// The order in which a depth-first search leaves the vertices.
fn finishing_order(
    graph: &Graph,
    starts: &[NodeId],
    is_used: &dyn Fn(&Edge) -> bool,
) -> Vec<NodeId> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    for &start in starts {
        if !seen.insert(start) {
            continue;
        }
        let mut open = vec![(start, graph[&start].iter())];
        while let Some((vertex, edges)) = open.last_mut() {
            match edges.find(|edge| is_used(edge) && seen.insert(edge.target)) {
                Some(edge) => open.push((edge.target, graph[&edge.target].iter())),
                None => {
                    order.push(*vertex);
                    open.pop();
                }
            }
        }
    }
    order
}
