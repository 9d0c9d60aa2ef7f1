//! The pairs of schemas that differ, each compared once, and the ways that lead to them.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::gap::{Edge, Gap, Inclusion, Kind, Recipe, Step};
use super::inclusion::{Comparer, Key};
use super::verdict::{self, OWNER, Verdict};
use super::{Direction, shape};
use crate::compat::changes::{Effect, Entry};
use crate::diagnostic::{FileId, Finding, Rule, Side, Witness, WitnessSchema};
use crate::syntax::tree::Node;

const MAX_LEVELS_LIFTED: usize = 8;

struct Pair<'a> {
    /// From the sender to the receiver.
    key: Key<'a>,
    inclusion: Rc<Inclusion<'a>>,
    /// The pairs that hold this one, each with the position of its edge.
    parents: Vec<(usize, usize)>,
    roots: Vec<Root<'a>>,
}

/// A place where an operation, or a library of types, uses a schema. A missing schema allows anything.
pub(super) struct Root<'a> {
    pub api: usize,
    pub operation: String,
    pub direction: Direction,
    /// Old and new.
    pub schemas: [Option<Node<'a>>; 2],
    /// The old and new places to blame.
    pub sites: [Node<'a>; 2],
}

/// A change with the APIs and operations that reach it.
pub(super) type Reached = (Entry, BTreeSet<usize>, Vec<String>, Option<Witness>);

struct Graph<'c, 'm, 'a> {
    comparer: &'c Comparer<'m, 'a>,
    pairs: Vec<Pair<'a>>,
    ids: FxHashMap<Key<'a>, usize>,
}

/// Orders a sender and a receiver as old and new.
fn by_age<T>(direction: Direction, from: T, to: T) -> (T, T) {
    if direction == Direction::Request {
        (from, to)
    } else {
        (to, from)
    }
}

/// A place to report at, and the pairs through which it is reached.
struct Blame<'a> {
    site: Option<Node<'a>>,
    /// The step from the site to a value that the head has no schema for, as the end of a label.
    member: String,
    through: Through,
}

#[derive(Clone, Copy)]
enum Through {
    Pair(usize),
    Root(usize, usize),
}

/// The API that a file of the head is. A change also counts for the file that it is in.
pub(super) struct Owner {
    pub api: usize,
    /// A library reaches whatever its types do, whoever uses them.
    pub is_library: bool,
}

pub(super) fn changes<'a>(
    comparer: &Comparer<'_, 'a>,
    roots: Vec<Root<'a>>,
    owners: &FxHashMap<FileId, Owner>,
) -> Vec<Reached> {
    let mut graph = Graph {
        comparer,
        pairs: Vec::new(),
        ids: FxHashMap::default(),
    };
    for root in roots {
        let (from, to) = by_age(root.direction, root.schemas[0], root.schemas[1]);
        if let Some(pair) = graph.pair(from.as_slice(), to.as_slice(), root.direction) {
            pair.roots.push(root);
        }
    }
    graph.explore();
    graph.report(owners)
}

impl<'a> Graph<'_, '_, 'a> {
    fn pair(
        &mut self,
        from: &[Node<'a>],
        to: &[Node<'a>],
        direction: Direction,
    ) -> Option<&mut Pair<'a>> {
        let key = self.comparer.key(from, to, direction)?;
        let id = *self.ids.entry(key).or_insert_with_key(|key| {
            self.pairs.push(Pair {
                key: key.clone(),
                inclusion: self.comparer.inclusion(key),
                parents: Vec::new(),
                roots: Vec::new(),
            });
            self.pairs.len() - 1
        });
        Some(&mut self.pairs[id])
    }

    fn explore(&mut self) {
        let mut parent = 0;
        while let Some(pair) = self.pairs.get(parent) {
            let (inclusion, direction) = (pair.inclusion.clone(), pair.key.2);
            for (position, edge) in inclusion.edges.iter().enumerate() {
                self.pair(&edge.from, &edge.to, direction)
                    .into_iter()
                    .for_each(|child| child.parents.push((parent, position)));
            }
            parent += 1;
        }
    }

    fn edge(&self, (parent, position): (usize, usize)) -> &Edge<'a> {
        &self.pairs[parent].inclusion.edges[position]
    }

    fn report(&self, owners: &FxHashMap<FileId, Owner>) -> Vec<Reached> {
        let (mut reached, mut proved) = (Vec::new(), FxHashSet::default());
        let sides = self.comparer.sides;
        let reaching = self.reaching_apis(owners);
        for (id, pair) in self.pairs.iter().enumerate() {
            let (from, to, direction) = &pair.key;
            let reverse = self
                .comparer
                .inclusion(&(to.clone(), from.clone(), *direction));
            let gaps = pair
                .inclusion
                .gaps
                .iter()
                .map(|gap| (gap, true))
                .chain(reverse.gaps.iter().map(|gap| (gap, false)));
            let judge = |(gap, is_forward): (&'_ Gap<'a>, bool)| {
                verdict::judge(
                    sides,
                    gap,
                    is_forward == (*direction == Direction::Request),
                    *direction,
                )
            };
            let verdicts: Vec<(&Gap, bool, Verdict)> = gaps
                .filter_map(|found| Some((found.0, found.1, judge(found)?)))
                .collect();
            let blames = if verdicts.is_empty() {
                Vec::new()
            } else {
                self.blames(id)
            };
            for (gap, is_forward, verdict) in &verdicts {
                let is_alike = |(other, way, _): &&(&Gap<'a>, bool, Verdict)| {
                    way == is_forward
                        && [gap, other]
                            .iter()
                            .all(|gap| matches!(gap.kind, Kind::Alternative))
                };
                for blame in &blames {
                    let Some(place) = self.place(id, verdict, blame) else {
                        continue;
                    };
                    // One reference that brings in a whole choice is one change.
                    let names: BTreeSet<&str> = if Some(place) == verdict.place {
                        BTreeSet::new()
                    } else {
                        verdicts
                            .iter()
                            .filter(is_alike)
                            .map(|(.., verdict)| verdict.aspect.as_str())
                            .collect()
                    };
                    let is_loss = *is_forward == (*direction == Direction::Request);
                    let merged = (names.len() > 1).then(|| {
                        verdict::merge_alternatives(verdict, &Vec::from_iter(names), is_loss)
                    });
                    let entry = self.entry(merged.as_ref().unwrap_or(verdict), place, blame);
                    let owner = owners.get(&entry.effect.span().file);
                    let apis = match blame.through {
                        Through::Pair(pair) => reaching[pair].clone(),
                        Through::Root(pair, root) => {
                            BTreeSet::from([self.pairs[pair].roots[root].api])
                        }
                    };
                    let operations = if verdict.rule.is_some() {
                        self.operations(blame.through)
                    } else {
                        BTreeSet::new()
                    };
                    let key = (verdict.rule, entry.origin, entry.aspect.clone());
                    let wants_witness = *is_forward
                        && verdict.rule.is_some_and(Rule::is_breaking)
                        && !proved.contains(&key);
                    let witness = wants_witness.then(|| self.witness(id, gap)).flatten();
                    proved.extend(witness.is_some().then_some(key));
                    reached.push((
                        entry,
                        apis.into_iter()
                            .chain(owner.map(|owner| owner.api))
                            .collect(),
                        operations.into_iter().map(str::to_owned).collect(),
                        witness,
                    ));
                }
            }
        }
        reached
    }

    fn reaching_apis(&self, owners: &FxHashMap<FileId, Owner>) -> Vec<BTreeSet<usize>> {
        let mut children = vec![Vec::new(); self.pairs.len()];
        let mut starts = Vec::new();
        for (id, pair) in self.pairs.iter().enumerate() {
            pair.parents
                .iter()
                .for_each(|(parent, _)| children[*parent].push(id));
            starts.extend(pair.roots.iter().map(|root| (root.api, id)));
            let schema = by_age(pair.key.2, &pair.key.0, &pair.key.1).1.first();
            let library = schema
                .and_then(|schema| owners.get(&schema.file))
                .filter(|owner| owner.is_library);
            starts.extend(
                library
                    .filter(|_| !self.is_retargeted(id))
                    .map(|library| (library.api, id)),
            );
        }
        let mut reaching = vec![BTreeSet::new(); self.pairs.len()];
        while let Some((api, id)) = starts.pop() {
            if reaching[id].insert(api) {
                starts.extend(children[id].iter().map(|&child| (api, child)));
            }
        }
        reaching
    }

    fn operations(&self, through: Through) -> BTreeSet<&str> {
        let start = match through {
            Through::Root(pair, root) => {
                return [self.pairs[pair].roots[root].operation.as_str()]
                    .into_iter()
                    .filter(|name| !name.is_empty())
                    .collect();
            }
            Through::Pair(pair) => pair,
        };
        let (mut pending, mut seen, mut names) =
            (vec![start], FxHashSet::from_iter([start]), BTreeSet::new());
        while let Some(id) = pending.pop() {
            names.extend(
                self.pairs[id]
                    .roots
                    .iter()
                    .map(|root| root.operation.as_str())
                    .filter(|name| !name.is_empty()),
            );
            pending.extend(
                self.pairs[id]
                    .parents
                    .iter()
                    .map(|(parent, _)| *parent)
                    .filter(|&parent| seen.insert(parent)),
            );
        }
        names
    }

    /// Whether the new schema is another one that was there before, or none: then what changed is the reference to it.
    fn is_retargeted(&self, id: usize) -> bool {
        let (from, to, direction) = &self.pairs[id].key;
        let (old, new) = by_age(*direction, from, to);
        new.first().is_none_or(|&new| {
            self.comparer.sides.earlier(new).is_some_and(|earlier| {
                !old.contains(&earlier) && self.comparer.sides.old.resolve(earlier) == Some(earlier)
            })
        })
    }

    fn blames(&self, id: usize) -> Vec<Blame<'a>> {
        if !self.is_retargeted(id) {
            return vec![Blame {
                site: None,
                member: String::new(),
                through: Through::Pair(id),
            }];
        }
        let (mut pending, mut seen, mut blames) =
            (vec![id], FxHashSet::from_iter([id]), Vec::new());
        while let Some(id) = pending.pop() {
            let pair = &self.pairs[id];
            blames.extend(pair.roots.iter().enumerate().map(|(index, root)| Blame {
                site: Some(self.last_shared(root.sites)),
                member: String::new(),
                through: Through::Root(id, index),
            }));
            for &(parent, position) in &pair.parents {
                if self.is_retargeted(parent) {
                    pending.extend(seen.insert(parent).then_some(parent));
                    continue;
                }
                let edge = self.edge((parent, position));
                let (old, new) = by_age(pair.key.2, &edge.from, &edge.to);
                let outer = by_age(
                    pair.key.2,
                    &self.pairs[parent].key.0,
                    &self.pairs[parent].key.1,
                )
                .1
                .first();
                let site = old
                    .first()
                    .zip(new.first())
                    .map(|(old, new)| self.last_shared([*old, *new]))
                    .or(new.first().or(outer).copied());
                let member = match &edge.step {
                    Step::Property(name)
                        if new.is_empty()
                            && (edge.owner.declares(name) || edge.owner.requires(name)) =>
                    {
                        format!("/{name}")
                    }
                    Step::Item(_) if new.is_empty() => "[]".to_owned(),
                    _ => String::new(),
                };
                blames.push(Blame {
                    site,
                    member,
                    through: Through::Pair(parent),
                });
            }
        }
        blames
    }

    /// Follows references for as long as both sides name the same place: an alias that changed is the change.
    fn last_shared(&self, [mut old, mut new]: [Node<'a>; 2]) -> Node<'a> {
        let sides = self.comparer.sides;
        for _ in 0..crate::syntax::MAX_DEPTH {
            match sides.old.target(old).zip(sides.new.target(new)) {
                Some((before, after)) if sides.earlier(after) == Some(before) => {
                    (old, new) = (before, after)
                }
                _ => break,
            }
        }
        new
    }

    fn place(&self, id: usize, verdict: &Verdict<'a>, blame: &Blame<'a>) -> Option<Node<'a>> {
        let (sides, (from, to, direction)) = (self.comparer.sides, &self.pairs[id].key);
        let is_untouched = |node: Node<'a>| {
            sides.earlier(node).is_some_and(|earlier| {
                earlier.is_shared_with(node) || earlier.to_json() == node.to_json()
            })
        };
        let outer = by_age(*direction, from, to).1.first().copied();
        // A part that a changed `allOf` or choice brought in is not itself at fault.
        let own = verdict.place.filter(|&place| {
            outer.is_none_or(|outer| outer.contains(place) || is_untouched(outer))
                || !is_untouched(place)
        });
        blame.site.or(own).or(outer)
    }

    fn entry(&self, verdict: &Verdict<'a>, place: Node<'a>, blame: &Blame<'a>) -> Entry {
        let (sides, is_moved) = (self.comparer.sides, Some(place) != verdict.place);
        let label = sides.new.label(place) + &blame.member;
        let inner = verdict
            .place
            .filter(|_| is_moved)
            .map(|inner| sides.new.label(inner))
            .filter(|inner| *inner != label);
        let owner = inner.map_or_else(
            || format!("`{label}`"),
            |inner| format!("`{label}` (now `{inner}`)"),
        );
        let message = verdict.message.replace(OWNER, &owner);
        let span = if place.parent().is_some_and(Node::is_list) && !place.is_map() {
            place.span()
        } else {
            place.entry_span()
        };
        let origin = verdict
            .was
            .filter(|_| verdict.rule == Some(Rule::MemberRemoved) && !is_moved)
            .map_or(span, Node::name_span);
        let effect = match verdict.rule {
            None => Effect::Compatible(span, message),
            Some(rule) => {
                let mut finding =
                    Finding::new(rule, span, format!("{label}/{}", verdict.aspect), message);
                finding.related.extend(
                    verdict
                        .was
                        .map(|was| (was.entry_span(), "before".to_owned())),
                );
                finding.help = verdict.help.clone().filter(|_| !is_moved);
                Effect::Finding(Box::new(finding))
            }
        };
        let aspect = if is_moved && verdict.aspect.is_empty() {
            verdict.place.map_or("", Node::key)
        } else {
            &verdict.aspect
        };
        Entry {
            effect,
            origin,
            aspect: aspect.to_owned() + &blame.member,
        }
    }

    fn witness(&self, id: usize, gap: &Gap<'a>) -> Option<Witness> {
        let (comparer, key) = (self.comparer, &self.pairs[id].key);
        let sampler = comparer.sampler(&key.0, &key.1, key.2);
        let values: Vec<Value> = gap
            .recipes
            .iter()
            .flat_map(|recipe| sampler.make(&gap.from, recipe))
            .collect();
        let plain = values.first()?.clone();
        let isolated = || match comparer.innermost_choice(gap, key) {
            Some(inner) => {
                let value = comparer.separating(&inner, comparer.isolated(gap, &inner, plain))?;
                Some((value, inner.0[0], inner.1[0]))
            }
            None => self.lifted(id, vec![comparer.isolated(gap, key, plain)?]),
        };
        let (value, from, to) = self.lifted(id, values).or_else(isolated)?;
        let (old, new) = by_age(key.2, from, to);
        let schema = |node: Node| WitnessSchema {
            file: node.file,
            pointer: Some(node.pointer()),
        };
        Some(Witness {
            media_type: "application/json",
            body: value.to_string(),
            valid_in: by_age(key.2, Side::Base, Side::Head).0,
            base: schema(old),
            head: schema(new),
        })
    }

    /// One of the values with the sender that accepts it and the receiver that does not, preferably as a whole value
    /// of the named schema around the pair.
    fn lifted(&self, mut id: usize, mut values: Vec<Value>) -> Option<(Value, Node<'a>, Node<'a>)> {
        let (from, to, direction) = &self.pairs[id].key;
        let sampler = self.comparer.sampler(from, to, *direction);
        let mut best = None;
        for _ in 0..MAX_LEVELS_LIFTED {
            let pair = &self.pairs[id];
            values.retain(|value| {
                self.comparer
                    .separating(&pair.key, [value.clone()])
                    .is_some()
            });
            let Some(value) = values.first() else { break };
            if let ([from], [to]) = (&pair.key.0[..], &pair.key.1[..]) {
                best = Some((value.clone(), *from, *to));
                if !pair.roots.is_empty() || shape::is_named(*from) && shape::is_named(*to) {
                    break;
                }
            }
            let Some(&parent) = pair.parents.first() else {
                break;
            };
            let edge = self.edge(parent);
            values = values
                .into_iter()
                .take(3)
                .flat_map(|value| {
                    sampler.make(
                        &edge.owner,
                        &Recipe::Holding(edge.step.clone(), Some(value)),
                    )
                })
                .collect();
            id = parent.0;
        }
        best
    }
}
