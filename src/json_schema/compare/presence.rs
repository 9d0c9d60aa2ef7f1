//! Which properties may stand together, as formulas of logic.
//!
//! `anyOf: [{required: [a]}, {required: [b]}]` is no choice between types but the formula
//! "a or b". To learn whether one schema keeps to the formula of another, [`solve`] looks for a
//! set of properties that satisfies the first and the negation of the second.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::json_schema::Resolver;
use crate::json_schema::keywords::is_annotation;
use crate::syntax::tree::Node;

/// Also bounds the depth of a condition that refers to itself.
const MAX_CONDITION_KEYWORDS: usize = 500;
const MAX_SEARCH_WORK: usize = 2_000_000;

#[derive(Clone, PartialEq)]
pub(super) enum Formula<'a> {
    Has(&'a str),
    All(Vec<Formula<'a>>),
    Any(Vec<Formula<'a>>),
    One(Vec<Formula<'a>>),
    Not(Box<Formula<'a>>),
}

/// A formula with the node that states it: an entry of `required`, or a whole condition.
pub(super) struct Demand<'a> {
    pub node: Node<'a>,
    pub formula: Formula<'a>,
}

pub(super) enum Solution<'a> {
    /// The properties that are present; all others are absent.
    Found(Vec<&'a str>),
    Impossible,
    TooHard,
}

/// The formula of a keyword that says which properties are present, and nothing else.
pub(super) fn condition<'a>(resolver: &Resolver<'a>, keyword: Node<'a>) -> Option<Formula<'a>> {
    let formula = ConditionReader::new(resolver).keyword(keyword)?;
    if formula.names().is_empty() {
        return None;
    }
    Some(formula)
}

/// The formula of a schema that says which properties are present, and nothing else.
pub(super) fn of_schema<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Formula<'a>> {
    ConditionReader::new(resolver).schema(schema)
}

/// A formula that every object of the schema satisfies.
pub(super) fn implied_by<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Formula<'a> {
    let parts = resolver.conjuncts(schema).schemas;
    let keywords = parts.into_iter().flat_map(Node::children);
    Formula::All(keywords.filter_map(|it| condition(resolver, it)).collect())
}

/// The formula of an entry of `dependentRequired`, such as `card: [pin]`.
pub(super) fn dependency(entry: Node) -> Formula {
    Formula::Any(vec![Formula::lacks(entry.key()), Formula::has_all(entry)])
}

struct ConditionReader<'r, 'a> {
    resolver: &'r Resolver<'a>,
    keywords_left: usize,
}

impl<'r, 'a> ConditionReader<'r, 'a> {
    fn new(resolver: &'r Resolver<'a>) -> Self {
        ConditionReader {
            resolver,
            keywords_left: MAX_CONDITION_KEYWORDS,
        }
    }

    fn keyword(&mut self, keyword: Node<'a>) -> Option<Formula<'a>> {
        self.keywords_left = self.keywords_left.checked_sub(1)?;
        match keyword.key() {
            "required" => Some(Formula::has_all(keyword)),
            "allOf" => self.members(keyword).map(Formula::All),
            "anyOf" => self.members(keyword).map(Formula::Any),
            "oneOf" => self.members(keyword).map(Formula::One),
            "not" => self.schema(keyword).map(Formula::negated),
            _ => None,
        }
    }

    fn members(&mut self, list: Node<'a>) -> Option<Vec<Formula<'a>>> {
        list.children().map(|member| self.schema(member)).collect()
    }

    fn schema(&mut self, schema: Node<'a>) -> Option<Formula<'a>> {
        let schema = self.resolver.resolve(schema)?;
        if !schema.is_map() {
            return None;
        }
        let mut formulas = Vec::new();
        for field in schema.children() {
            let is_object_type = field.key() == "type" && field.text() == "object";
            let says_nothing_more = is_object_type && schema.get("required").is_some();
            if !says_nothing_more && !is_annotation(field.key()) {
                formulas.push(self.keyword(field)?);
            }
        }
        Some(Formula::All(formulas))
    }
}

/// For each property that has been decided, whether it is present.
type Assignment<'a> = FxHashMap<&'a str, bool>;

impl<'a> Formula<'a> {
    pub fn lacks(name: &'a str) -> Self {
        Formula::Has(name).negated()
    }

    fn has_all(names: Node<'a>) -> Self {
        let each = names.children().map(|name| Formula::Has(name.text()));
        Formula::All(each.collect())
    }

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

    /// `None` while it hangs on a property that is not yet decided.
    fn holds(&self, assignment: &Assignment, work: &mut usize) -> Option<bool> {
        *work += 1;
        let (members, needed) = match self {
            Formula::Has(name) => return assignment.get(name).copied(),
            Formula::Not(inner) => return inner.holds(assignment, work).map(|holds| !holds),
            Formula::All(members) => (members, members.len()..=members.len()),
            Formula::Any(members) => (members, 1..=members.len()),
            Formula::One(members) => (members, 1..=1),
        };
        let mut surely = 0;
        let mut possibly = 0;
        for member in members {
            let holds = member.holds(assignment, work);
            surely += usize::from(holds == Some(true));
            possibly += usize::from(holds != Some(false));
        }
        if possibly < *needed.start() || surely > *needed.end() {
            Some(false)
        } else if needed.contains(&surely) && needed.contains(&possibly) {
            Some(true)
        } else {
            None
        }
    }
}

/// Finds few properties that satisfy all formulas, by trying each as absent before present.
pub(super) fn solve<'a>(formulas: Vec<Formula<'a>>) -> Solution<'a> {
    let mut assignment = stated_outright(&formulas);
    let whole = Formula::All(formulas);
    let mut names = whole.names();
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(*name));

    // Later names are given up first, so the first that the author listed is the one that stays.
    let mut open: Vec<&str> = names.iter().rev().copied().collect();
    open.retain(|name| !assignment.contains_key(name));

    // The names `open[..depth]` are assigned.
    let mut depth = 0;
    let mut work = 0;
    while work < MAX_SEARCH_WORK {
        match whole.holds(&assignment, &mut work) {
            Some(true) => {
                names.retain(|name| assignment.get(name) == Some(&true));
                return Solution::Found(names);
            }
            None => {
                assignment.insert(open[depth], false);
                depth += 1;
            }
            Some(false) => {
                // Go back to the last name that has not been tried as present.
                while depth > 0 && assignment[open[depth - 1]] {
                    depth -= 1;
                    assignment.remove(open[depth]);
                }
                if depth == 0 {
                    return Solution::Impossible;
                }
                assignment.insert(open[depth - 1], true);
            }
        }
    }
    Solution::TooHard
}

/// The properties that a formula of their own makes present or absent, which need no search.
fn stated_outright<'a>(formulas: &[Formula<'a>]) -> Assignment<'a> {
    let mut assignment = Assignment::default();
    for formula in formulas {
        match formula {
            Formula::Has(name) => assignment.insert(name, true),
            Formula::Not(inner) if let Formula::Has(name) = **inner => {
                assignment.insert(name, false)
            }
            _ => continue,
        };
    }
    assignment
}
