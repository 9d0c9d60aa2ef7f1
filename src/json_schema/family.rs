//! The schemas that speak of the same value as a given one.
//!
//! In `{properties: {a: …}, oneOf: [{required: [a]}, …]}` the branch names a property that only
//! its parent defines. So a name is undefined only if no member of the family has it.

use rustc_hash::FxHashSet;

use super::keywords;
use super::resolver::Resolver;
use crate::syntax::tree::Node;

/// Beyond this a family counts as not fully known, which keeps a hostile file from taking long.
const MOST_MEMBERS: usize = 1000;
/// Every schema with an `allOf` asks for its conjuncts, so their limit is lower.
const MOST_CONJUNCTS: usize = 100;

pub struct Family<'a> {
    pub schemas: Vec<Node<'a>>,
    /// False if a reference leads nowhere, so that there may be more.
    pub is_complete: bool,
}

impl<'a> Family<'a> {
    /// The entries of all `properties`.
    pub fn properties(&self) -> impl Iterator<Item = Node<'a>> {
        self.schemas
            .iter()
            .flat_map(|schema| schema.each("properties"))
    }

    /// Whether there is sure to be no property of this name.
    pub fn lacks_property(&self, name: &str) -> bool {
        let declares = |&schema: &Node| !keywords::declared_schemas(schema, name).is_empty();
        self.is_complete && !self.schemas.iter().any(declares)
    }
}

/// Which subschemas to gather.
#[derive(Clone, Copy, PartialEq)]
enum Follow {
    /// Those that a value must fit in any case: `allOf` and `$ref`.
    Conjuncts,
    /// Branches and conditions too.
    AllInPlace,
}

impl<'a> Resolver<'a> {
    /// The schemas that a value must all fit in order to fit `schema`.
    pub fn conjuncts(&self, schema: Node<'a>) -> Family<'a> {
        self.gather(vec![schema], Follow::Conjuncts)
    }

    /// The schema, and all that it may apply to the same value.
    pub fn descendants_in_place(&self, schema: Node<'a>) -> Family<'a> {
        self.gather(vec![schema], Follow::AllInPlace)
    }

    /// Also the schemas around this one, and what they say of the same property or item.
    pub fn family(&self, schema: Node<'a>) -> Family<'a> {
        let mut top = schema;
        while let Some(outer) = applier_of(top) {
            top = outer;
        }
        let (owner, is_item) = match top.parent() {
            Some(map) if map.key() == "properties" => (map.parent(), false),
            parent if top.key() == "items" => (parent, true),
            _ => (None, false),
        };
        let Some(owner) = owner else {
            return self.descendants_in_place(top);
        };
        let owners = self.family(owner);
        let mut starts = vec![top];
        for &owner in &owners.schemas {
            if is_item {
                starts.extend(owner.get("items"));
            } else {
                starts.extend(keywords::property(owner, top.key()));
            }
        }
        let mut family = self.gather(starts, Follow::AllInPlace);
        family.is_complete &= owners.is_complete;
        family
    }

    fn gather(&self, mut pending: Vec<Node<'a>>, follow: Follow) -> Family<'a> {
        let mut family = Family {
            schemas: Vec::new(),
            is_complete: true,
        };
        let limit = match follow {
            Follow::Conjuncts => MOST_CONJUNCTS,
            Follow::AllInPlace => MOST_MEMBERS,
        };
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            let Some(schema) = self.resolve(next) else {
                family.is_complete = false;
                continue;
            };
            if !seen.insert(schema) {
                continue;
            }
            family.schemas.push(schema);
            if self.link(schema).is_some() {
                family.is_complete &= self.target(schema).is_some();
                pending.extend(self.target(schema));
            }
            family.is_complete &= schema.get("$dynamicRef").is_none();
            pending.extend(schema.each("allOf").take(limit));
            if follow == Follow::AllInPlace {
                pending.extend(
                    BRANCH_LISTS
                        .iter()
                        .flat_map(|key| schema.each(key).take(limit)),
                );
                pending.extend(CONDITIONS.iter().filter_map(|key| schema.get(key)));
            }
            if seen.len() + pending.len() > limit {
                family.is_complete = false;
                break;
            }
        }
        family
    }
}

const BRANCH_LISTS: [&str; 4] = ["anyOf", "oneOf", "dependentSchemas", "dependencies"];
const CONDITIONS: [&str; 4] = ["not", "if", "then", "else"];

/// The schema that holds this one and applies it to its own value.
pub fn applier_of(schema: Node) -> Option<Node> {
    let parent = schema.parent()?;
    if parent.key() == "allOf" || BRANCH_LISTS.contains(&parent.key()) {
        return parent.parent();
    }
    let is_name = matches!(
        parent.key(),
        "properties" | "schemas" | "definitions" | "$defs"
    );
    if CONDITIONS.contains(&schema.key()) && !is_name {
        return Some(parent);
    }
    None
}
