//! The queue of type pairs, and the routes by which a document gets to each.
//!
//! A type that a hundred elements use is compared once. Its routes tell afterwards which root
//! elements reach a change in it, and what a witness must put around that change.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::xsd::{ElementId, Place, TypeId};
use crate::syntax::MAX_DEPTH;

pub(super) type PairId = usize;

/// The last step on the way to an element of the old schema.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Root(ElementId),
    /// A child in the old type of this pair.
    Child(PairId, ElementId),
    /// Through `xsi:type`, in place of the old type of this pair.
    Subtype(PairId),
    Unreached,
}

/// Where in a document the comparison stands.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub route: Route,
    pub old_type: TypeId,
    /// Set while a pair of types is compared, and not while a declaration is.
    pub pair: Option<PairId>,
    /// A declaration on the way that now names another type, which was there before. That type
    /// did not change, so whatever differs inside it is reported at the declaration.
    pub retyped: Option<Place<'a>>,
}

impl<'a> Position<'a> {
    /// Outside any document, so there is no witness.
    pub const UNREACHED: Self = Position {
        route: Route::Unreached,
        old_type: 0,
        pair: None,
        retyped: None,
    };

    pub fn at_root(element: ElementId, old_type: TypeId) -> Self {
        Position {
            route: Route::Root(element),
            old_type,
            ..Position::UNREACHED
        }
    }

    pub fn at_child(self, element: ElementId, old_type: TypeId) -> Self {
        let route = match self.pair {
            Some(pair) => Route::Child(pair, element),
            None => Route::Unreached,
        };
        Position {
            route,
            old_type,
            pair: None,
            retyped: self.retyped,
        }
    }
}

struct TypePair<'a> {
    old: TypeId,
    new: TypeId,
    retyped: Option<Place<'a>>,
    /// Never empty. The first is the shortest.
    routes: Vec<Route>,
}

#[derive(Default)]
pub(super) struct TypePairs<'a> {
    pairs: Vec<TypePair<'a>>,
    ids: FxHashMap<(TypeId, TypeId, Option<Place<'a>>), PairId>,
    /// How many have been handed out for comparison.
    taken: usize,
}

impl<'a> TypePairs<'a> {
    pub fn add(&mut self, old: TypeId, new: TypeId, retyped: Option<Place<'a>>, route: Route) {
        let id = *self.ids.entry((old, new, retyped)).or_insert_with(|| {
            self.pairs.push(TypePair {
                old,
                new,
                retyped,
                routes: Vec::new(),
            });
            self.pairs.len() - 1
        });
        self.pairs[id].routes.push(route);
    }

    /// The position of the next old type to compare, and the new type.
    pub fn take_next(&mut self) -> Option<(Position<'a>, TypeId)> {
        let pair = self.pairs.get(self.taken)?;
        let position = Position {
            route: pair.routes[0],
            old_type: pair.old,
            pair: Some(self.taken),
            retyped: pair.retyped,
        };
        self.taken += 1;
        Some((position, pair.new))
    }

    pub fn old_types(&self) -> impl Iterator<Item = TypeId> {
        self.pairs.iter().map(|pair| pair.old)
    }

    /// The root elements whose documents can get to a position.
    pub fn roots(&self, at: Position) -> BTreeSet<ElementId> {
        let mut pending = match at.pair {
            Some(pair) => self.pairs[pair].routes.clone(),
            None => vec![at.route],
        };
        let mut seen = FxHashSet::default();
        let mut roots = BTreeSet::new();
        while let Some(route) = pending.pop() {
            match route {
                Route::Root(element) => {
                    roots.insert(element);
                }
                Route::Child(parent, _) | Route::Subtype(parent) => {
                    if seen.insert(parent) {
                        pending.extend(&self.pairs[parent].routes);
                    }
                }
                Route::Unreached => {}
            }
        }
        roots
    }

    /// The elements from a position up to the nearest root, each with the type that it has there.
    pub fn path_to_root(&self, at: Position) -> Option<Vec<(ElementId, TypeId)>> {
        let mut path = Vec::new();
        let mut route = at.route;
        let mut old_type = at.old_type;
        for _ in 0..MAX_DEPTH {
            match route {
                Route::Root(element) => {
                    path.push((element, old_type));
                    return Some(path);
                }
                Route::Child(parent, element) => {
                    path.push((element, old_type));
                    route = self.pairs[parent].routes[0];
                    old_type = self.pairs[parent].old;
                }
                Route::Subtype(base) => route = self.pairs[base].routes[0],
                Route::Unreached => return None,
            }
        }
        None
    }
}
