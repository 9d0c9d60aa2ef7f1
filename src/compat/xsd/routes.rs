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

    /// The same element, with a subtype that `xsi:type` names.
    pub fn with_type(self, old_type: TypeId) -> Self {
        Position { old_type, ..self }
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

/// What an element's declarations say of its text, beyond its types.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct TextUse<'a> {
    /// The only value that was ever sent.
    pub fixed: Option<&'a str>,
    pub has_default_now: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct QueuedTypes<'a> {
    pub old: TypeId,
    pub new: TypeId,
    /// See [`Position::retyped`].
    pub retyped: Option<Place<'a>>,
    pub text_use: TextUse<'a>,
}

impl QueuedTypes<'_> {
    pub fn new(old: TypeId, new: TypeId) -> Self {
        QueuedTypes {
            old,
            new,
            retyped: None,
            text_use: TextUse::default(),
        }
    }
}

struct TypePair<'a> {
    types: QueuedTypes<'a>,
    /// Never empty. The first is the plainest.
    routes: Vec<Route>,
}

#[derive(Default)]
pub(super) struct TypePairs<'a> {
    pairs: Vec<TypePair<'a>>,
    ids: FxHashMap<QueuedTypes<'a>, PairId>,
    /// How many have been handed out for comparison.
    taken: usize,
    waiting_subtypes: Vec<(QueuedTypes<'a>, Route)>,
}

impl<'a> TypePairs<'a> {
    pub fn add(&mut self, types: QueuedTypes<'a>, route: Route) {
        let id = *self.ids.entry(types).or_insert_with(|| {
            let routes = Vec::new();
            self.pairs.push(TypePair { types, routes });
            self.pairs.len() - 1
        });
        self.pairs[id].routes.push(route);
    }

    /// They wait until the queue is empty, so that a witness uses `xsi:type` only where it must.
    pub fn add_subtypes(&mut self, types: QueuedTypes<'a>, route: Route) {
        self.waiting_subtypes.push((types, route));
    }

    /// The next types to compare, and the position of the old one.
    pub fn take_next(&mut self) -> Option<(Position<'a>, QueuedTypes<'a>)> {
        if self.taken == self.pairs.len() {
            for (types, route) in std::mem::take(&mut self.waiting_subtypes) {
                self.add(types, route);
            }
        }
        let pair = self.pairs.get(self.taken)?;
        let position = Position {
            route: pair.routes[0],
            old_type: pair.types.old,
            pair: Some(self.taken),
            retyped: pair.types.retyped,
        };
        self.taken += 1;
        Some((position, pair.types))
    }

    pub fn old_types(&self) -> impl Iterator<Item = TypeId> {
        self.pairs.iter().map(|pair| pair.types.old)
    }

    fn routes(&self, at: Position) -> Vec<Route> {
        match at.pair {
            Some(pair) => self.pairs[pair].routes.clone(),
            None => vec![at.route],
        }
    }

    /// The elements that are known so far to have the type at a position.
    pub fn elements_at(&self, at: Position) -> Vec<ElementId> {
        let element = |route| match route {
            Route::Root(element) | Route::Child(_, element) => Some(element),
            Route::Unreached => None,
        };
        self.routes(at).into_iter().filter_map(element).collect()
    }

    /// The root elements whose documents can get to a position.
    pub fn roots(&self, at: Position) -> BTreeSet<ElementId> {
        let mut pending = self.routes(at);
        let mut seen = FxHashSet::default();
        let mut roots = BTreeSet::new();
        while let Some(route) = pending.pop() {
            match route {
                Route::Root(element) => {
                    roots.insert(element);
                }
                Route::Child(parent, _) => {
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
                    old_type = self.pairs[parent].types.old;
                }

                Route::Unreached => return None,
            }
        }
        None
    }
}
