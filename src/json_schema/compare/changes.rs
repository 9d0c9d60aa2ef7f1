//! From usages to changes: explores the graph, then judges, places and proves each gap in it.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::attribution::{Attribution, Users, attributions};
use super::channel::Direction;
use super::comparer::Comparer;
use super::gap::{Cause, Gap};
use super::graph::{Graph, Usage, Vertex};
use super::judge::{Difference, SCHEMA, Shift, judge, merge_alternatives};
use super::sides::Sides;
use super::witness::witness;
use crate::diagnostic::{Finding, Rule, Span, Witness};
use crate::syntax::tree::Node;

/// A change as it is seen from some usages. Two with the same `origin` and `aspect` are one change
/// that was reached in two ways.
pub struct SchemaChange<'a> {
    pub span: Span,
    pub message: String,
    /// `None` for a compatible change.
    pub finding: Option<Finding>,
    /// Of several ways to one change, only the first that can be proved has a witness.
    pub witness: Option<Witness>,
    pub origin: Span,
    pub aspect: String,
    pub users: Rc<Users<'a>>,
    /// The node of the head at which it is reported.
    pub place: Node<'a>,
    /// The node of the base that changed or went.
    pub was: Option<Node<'a>>,
    /// The outermost old and new schema of the pair in which it lies.
    pub schemas: [Option<Node<'a>>; 2],
}

pub fn changes<'a>(comparer: &Comparer<'_, 'a>, usages: &[Usage<'a>]) -> Vec<SchemaChange<'a>> {
    let graph = Graph::explore(comparer, usages);
    let mut reporter = Reporter {
        graph: &graph,
        changes: Vec::new(),
        proved: FxHashSet::default(),
    };
    for id in 0..graph.vertices.len() {
        reporter.report_vertex(id);
    }
    reporter.changes
}

struct Reporter<'g, 'a> {
    graph: &'g Graph<'g, 'a>,
    changes: Vec<SchemaChange<'a>>,
    /// The rule, origin and aspect of each change that has its witness.
    proved: FxHashSet<(Rule, Span, String)>,
}

/// A difference, with the gap that shows it unless it is about a mark.
struct Judged<'g, 'a> {
    gap: Option<&'g Gap<'a>>,
    shift: Shift,
    difference: Difference<'a>,
}

impl<'a> Reporter<'_, 'a> {
    fn report_vertex(&mut self, id: usize) {
        let graph = self.graph;
        let sides = graph.comparer.sides;
        let vertex = &graph.vertices[id];
        let direction = vertex.pair.channel.direction;
        let reverse = graph.comparer.inclusion(&vertex.pair.reversed());
        let (harmful, harmless) = match direction {
            Direction::Request => (Shift::Narrowed, Shift::Widened),
            Direction::Response => (Shift::Widened, Shift::Narrowed),
        };

        let mut all_judged = Vec::new();
        for (inclusion, shift) in [(&vertex.inclusion, harmful), (&reverse, harmless)] {
            for gap in &inclusion.gaps {
                if let Some(difference) = judge(sides, gap, shift, direction) {
                    all_judged.push(Judged {
                        gap: Some(gap),
                        shift,
                        difference,
                    });
                }
            }
        }
        for &[sent, received] in &vertex.inclusion.marked {
            let (old, new) = direction.old_and_new(sent, received);
            for remark in sides.host.remarks(old, new) {
                all_judged.push(Judged {
                    gap: None,
                    shift: harmful,
                    difference: remark.into(),
                });
            }
        }
        if all_judged.is_empty() {
            return;
        }

        let attributions = attributions(graph, id);
        for judged in &all_judged {
            for attribution in &attributions {
                let own_place = judged.difference.place;
                let Some(place) = attribution.place(sides, vertex.new_schema(), own_place) else {
                    continue;
                };
                let difference = as_seen_at(place, judged, &all_judged);
                let mut change = placed(sides, vertex, &difference, place, attribution);
                // A witness is a value of the sender, so only its gaps can have one.
                if judged.shift == harmful
                    && let Some(gap) = judged.gap
                {
                    self.prove(&mut change, id, gap);
                }
                self.changes.push(change);
            }
        }
    }

    fn prove(&mut self, change: &mut SchemaChange, id: usize, gap: &Gap<'a>) {
        let Some(finding) = &change.finding else {
            return;
        };
        let identity = (finding.rule, change.origin, change.aspect.clone());
        if !finding.rule.is_breaking() || self.proved.contains(&identity) {
            return;
        }
        change.witness = witness(self.graph, id, gap);
        if change.witness.is_some() {
            self.proved.insert(identity);
        }
    }
}

/// One reference that brings in or takes away a whole choice is one change, however many
/// alternatives that choice has.
fn as_seen_at<'a>(
    place: Node<'a>,
    judged: &Judged<'_, 'a>,
    all_judged: &[Judged<'_, 'a>],
) -> Difference<'a> {
    let is_alternative = |it: &Judged| {
        it.gap
            .is_some_and(|gap| matches!(gap.cause, Cause::Alternative))
    };
    let mut names = BTreeSet::new();
    if is_alternative(judged) && judged.difference.place != Some(place) {
        for other in all_judged {
            if is_alternative(other) && other.shift == judged.shift {
                names.insert(other.difference.aspect.as_str());
            }
        }
    }
    if names.len() > 1 {
        merge_alternatives(&judged.difference, &Vec::from_iter(names), judged.shift)
    } else {
        judged.difference.clone()
    }
}

/// Writes out a difference for `place`, which may be a reference that leads to it.
fn placed<'a>(
    sides: &Sides<'_, 'a>,
    vertex: &Vertex<'a>,
    difference: &Difference<'a>,
    place: Node<'a>,
    attribution: &Attribution<'a>,
) -> SchemaChange<'a> {
    let is_at_own_place = difference.place == Some(place);
    let label_of = |place| sides.host.label(place) + &attribution.label_suffix;
    let label = label_of(place);
    let full_label = sides.host.full_label(place) + &attribution.label_suffix;
    let mut name = format!("`{full_label}`");
    let mut aspect = difference.aspect.clone();
    if !is_at_own_place && let Some(own_place) = difference.place {
        let own_label = sides.host.full_label(own_place);
        if own_label != full_label {
            name = format!("`{full_label}` (now `{own_label}`)");
        }
        // Added properties have no aspect, and would otherwise pass for one change.
        if aspect.is_empty() {
            aspect = own_place.key().to_owned();
            name = format!("`{own_label}` to `{full_label}`");
        }
    }
    let message = difference.message.replace(SCHEMA, &name);
    let span = span_of(place);

    let finding = difference.rule.map(|rule| {
        let subject = format!("{label}/{}", difference.aspect);
        let mut finding = Finding::new(rule, span, subject, &message);
        if let Some(was) = difference.was {
            finding = finding.related(was.entry_span(), "before");
        }
        if is_at_own_place {
            finding.help = difference.help.clone();
        }
        if let Some(excuse) = difference.excuse {
            finding = finding.excused(excuse);
        }
        for former in &difference.former_names {
            let Some(place) = attribution.place(sides, vertex.new_schema(), former.place) else {
                continue;
            };
            let subject = format!("{}/{}", label_of(place), former.aspect);
            finding = finding.formerly(former.rule.unwrap_or(rule), span_of(place), subject);
        }
        finding
    });
    // A removal is the same change from wherever it is seen, so its old place identifies it.
    let origin = match (difference.rule, difference.was) {
        (Some(Rule::MemberRemoved), Some(was)) if is_at_own_place => was.name_span(),
        _ => span,
    };
    SchemaChange {
        span,
        message,
        finding,
        witness: None,
        origin,
        aspect: aspect + &attribution.label_suffix,
        users: attribution.users.clone(),
        place,
        was: difference.was,
        schemas: [vertex.old_schemas().first().copied(), vertex.new_schema()],
    }
}

fn span_of(place: Node) -> Span {
    let is_list_item = place.parent().is_some_and(Node::is_list);
    if is_list_item && !place.is_map() {
        place.span()
    } else {
        place.entry_span()
    }
}
