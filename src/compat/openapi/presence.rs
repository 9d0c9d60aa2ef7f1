//! Which properties may stand together: `required`, and `anyOf`, `oneOf` and `not` over bare `required` lists.

use super::Direction;
use super::shape::Variant;
use crate::json_schema::keywords::is_annotation;
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;

const MAX_CONDITION_NODES: usize = 5000;
const MAX_SEARCH_WORK: usize = 2_000_000;

#[derive(Clone, PartialEq)]
pub(super) enum Formula<'a> {
    Has(&'a str),
    All(Vec<Formula<'a>>),
    Any(Vec<Formula<'a>>),
    One(Vec<Formula<'a>>),
    Not(Box<Formula<'a>>),
}

pub(super) enum Solution<'a> {
    /// The properties that are present; all others are absent.
    Found(Vec<&'a str>),
    Impossible,
    TooHard,
}

pub(super) fn is_condition<'a>(api: &OpenApi<'a>, keyword: Node<'a>) -> bool {
    of_keyword(api, keyword, &mut MAX_CONDITION_NODES.clone())
        .is_some_and(|formula| !formula.names().is_empty())
}

/// `None` for a keyword that says more than which properties are present.
fn of_keyword<'a>(api: &OpenApi<'a>, keyword: Node<'a>, budget: &mut usize) -> Option<Formula<'a>> {
    // Each level costs more than a node does, which bounds the depth too.
    *budget = budget.checked_sub(10)?;
    let mut members = || {
        keyword
            .children()
            .map(|member| of_schema(api, member, budget))
            .collect::<Option<Vec<_>>>()
    };
    Some(match keyword.key() {
        "required" => Formula::All(
            keyword
                .children()
                .map(|name| Formula::Has(name.text()))
                .collect(),
        ),
        "allOf" => Formula::All(members()?),
        "anyOf" => Formula::Any(members()?),
        "oneOf" => Formula::One(members()?),
        "not" => of_schema(api, keyword, budget)?.negated(),
        _ => return None,
    })
}

fn of_schema<'a>(api: &OpenApi<'a>, site: Node<'a>, budget: &mut usize) -> Option<Formula<'a>> {
    let schema = api.resolve(site).filter(|schema| schema.is_map())?;
    let is_idle = |field: &Node| {
        is_annotation(field.key())
            || field.key() == "type" && field.text() == "object" && schema.get("required").is_some()
    };
    schema
        .children()
        .filter(|field| !is_idle(field))
        .map(|field| of_keyword(api, field, budget))
        .collect::<Option<_>>()
        .map(Formula::All)
}

/// Each demand of a variant, with the node that makes it. A property that this direction leaves out cannot be demanded.
pub(super) fn demands<'a>(
    api: &OpenApi<'a>,
    variant: &Variant<'a>,
    direction: Option<Direction>,
) -> Vec<(Node<'a>, Formula<'a>)> {
    let is_sent =
        |name: &Node| direction.is_none_or(|direction| !variant.hides(api, name.text(), direction));
    let required = variant
        .keywords("required")
        .flat_map(Node::children)
        .filter(is_sent)
        .map(|name| (name, Formula::Has(name.text())));
    let conditions = variant.conditions.iter().filter_map(|&keyword| {
        Some((
            keyword,
            of_keyword(api, keyword, &mut MAX_CONDITION_NODES.clone())?,
        ))
    });
    let dependent = variant
        .keywords("dependentRequired")
        .flat_map(Node::children)
        .map(|entry| {
            let needed = Formula::All(
                entry
                    .children()
                    .map(|name| Formula::Has(name.text()))
                    .collect(),
            );
            (
                entry,
                Formula::Any(vec![Formula::Has(entry.key()).negated(), needed]),
            )
        });
    required.chain(conditions).chain(dependent).collect()
}

impl<'a> Formula<'a> {
    pub fn negated(self) -> Self {
        Formula::Not(Box::new(self))
    }

    pub fn names(&self) -> Vec<&'a str> {
        match self {
            Formula::Has(name) => vec![name],
            Formula::Not(inner) => inner.names(),
            Formula::All(members) | Formula::Any(members) | Formula::One(members) => {
                members.iter().flat_map(Formula::names).collect()
            }
        }
    }

    /// `None` while it hangs on a name that is not yet decided.
    fn holds(&self, decided: &rustc_hash::FxHashMap<&str, bool>, work: &mut usize) -> Option<bool> {
        *work += 1;
        let members = match self {
            Formula::Has(name) => return decided.get(name).copied(),
            Formula::Not(inner) => return inner.holds(decided, work).map(|holds| !holds),
            Formula::All(members) | Formula::Any(members) | Formula::One(members) => members,
        };
        let (mut surely, mut possibly) = (0, 0);
        for verdict in members.iter().map(|member| member.holds(decided, work)) {
            surely += usize::from(verdict == Some(true));
            possibly += usize::from(verdict != Some(false));
        }
        let (least, most) = match self {
            Formula::All(_) => (members.len(), members.len()),
            Formula::Any(_) => (1, members.len()),
            _ => (1, 1),
        };
        if possibly < least || surely > most {
            Some(false)
        } else {
            (surely >= least && possibly <= most).then_some(true)
        }
    }
}

/// Finds few properties that satisfy all formulas.
pub(super) fn solve<'a>(formulas: Vec<Formula<'a>>) -> Solution<'a> {
    let mut decided = rustc_hash::FxHashMap::default();
    for formula in &formulas {
        match formula {
            Formula::Has(name) => drop(decided.insert(*name, true)),
            Formula::Not(inner) if let Formula::Has(name) = **inner => {
                decided.insert(name, false);
            }
            _ => {}
        }
    }
    let whole = Formula::All(formulas);
    let mut seen = rustc_hash::FxHashSet::default();
    let names: Vec<&str> = whole
        .names()
        .into_iter()
        .filter(|name| seen.insert(*name))
        .collect();
    // Later names are given up first, so the first that the author listed is the one that stays.
    let open: Vec<&str> = names
        .iter()
        .rev()
        .copied()
        .filter(|name| !decided.contains_key(name))
        .collect();
    let (mut depth, mut work) = (0, 0);
    while work < MAX_SEARCH_WORK {
        match whole.holds(&decided, &mut work) {
            Some(true) => {
                return Solution::Found(
                    names
                        .into_iter()
                        .filter(|name| decided.get(name) == Some(&true))
                        .collect(),
                );
            }
            None => {
                decided.insert(open[depth], false);
                depth += 1;
            }
            Some(false) => {
                while depth > 0 && decided[open[depth - 1]] {
                    depth -= 1;
                    decided.remove(open[depth]);
                }
                let Some(last) = depth.checked_sub(1) else {
                    return Solution::Impossible;
                };
                decided.insert(open[last], true);
            }
        }
    }
    Solution::TooHard
}
