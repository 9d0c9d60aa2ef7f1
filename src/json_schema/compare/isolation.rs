//! Makes a value fit only one branch of a `oneOf`.
//!
//! In a `oneOf` of open objects every plain value fits several branches, and so is not valid at
//! all. Between `Book {isbn: string}` and `Film {minutes: integer}`, `{"isbn": "a"}` is both. A
//! mistyped property of the other branch rules that one out: `{"isbn": "a", "minutes": "a"}`.

use serde_json::{Value, json};

use super::alternatives::common_part;
use super::comparer::Comparer;
use super::gap::{Cause, Gap, Pair};
use super::identity::enclosing_types;
use super::sample::Sampler;
use super::sides::Sides;
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;

const MAX_LEVELS: usize = 2;
const MAX_TRIALS_PER_BRANCH: usize = 64;
const MAX_BRANCHES: usize = 500;

/// The innermost choice around a gap that both sides have by name.
pub(super) fn innermost_choice<'a>(
    sides: &Sides<'_, 'a>,
    pair: &Pair<'a>,
    gap: &Gap<'a>,
) -> Option<Pair<'a>> {
    let received_types = enclosing_types(sides, &gap.receiver);
    for sent in enclosing_types(sides, &gap.sender) {
        for &received in &received_types {
            if sides.is_same_type(sent, received) {
                return Some(Pair {
                    sender: vec![sent],
                    receiver: vec![received],
                    ..*pair
                });
            }
        }
    }
    None
}

/// Adds members to `value`, which is of the gap's branch, until no other branch accepts it.
pub(super) fn isolate<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    gap: &Gap<'a>,
    mut value: Value,
) -> Option<Value> {
    let own_branch = *gap.sender.branches.last()?;
    if own_branch.parent()?.key() != "oneOf" {
        return None;
    }
    let mut alternatives = comparer.alternatives(pair)?;
    if alternatives.senders.len() > MAX_BRANCHES {
        return None;
    }
    // Any other gap is in the receiver's own branch, and to spoil that would prove something else.
    if !matches!(gap.cause, Cause::Alternative) {
        alternatives.receivers.clear();
    }

    let sending = comparer.sender_sampler(pair);
    let receiving = comparer.receiver_sampler(pair);
    for (variants, sampler) in [
        (&alternatives.senders, &sending),
        (&alternatives.receivers, &receiving),
    ] {
        for &branch in variants.iter().filter_map(|it| it.branches.last()) {
            if branch == own_branch || sampler.accepts(&[branch], &value) != Some(true) {
                continue;
            }
            let mut spoiler = Spoiler {
                resolver: comparer.sides.of(branch),
                sampler,
                trials_left: MAX_TRIALS_PER_BRANCH,
            };
            let still_fits = |trial: &Value| sending.accepts(&[own_branch], trial) == Some(true);
            value = spoiler.spoil(&[branch], &value, MAX_LEVELS, &still_fits)?;
        }
    }
    Some(value)
}

/// Makes objects that one branch rejects.
struct Spoiler<'s, 'a> {
    resolver: &'s Resolver<'a>,
    sampler: &'s Sampler<'s, 'a>,
    trials_left: usize,
}

impl<'a> Spoiler<'_, 'a> {
    /// The first copy of `object` that `is_usable`, among those that have one more member, up to
    /// `levels` deep, which the schemas reject.
    fn spoil(
        &mut self,
        schemas: &[Node<'a>],
        object: &Value,
        levels: usize,
        is_usable: &dyn Fn(&Value) -> bool,
    ) -> Option<Value> {
        if levels == 0 || !object.is_object() {
            return None;
        }
        let variant = common_part(self.resolver, schemas)?;
        for name in variant.property_names() {
            if self.trials_left == 0 {
                break;
            }
            let member_schemas = variant.property_schemas(name);
            let with_member = |member: &Value| {
                let mut copy = object.clone();
                copy[name] = member.clone();
                copy
            };
            if object.get(name).is_none()
                && let Some(member) = self.mistyped(&member_schemas)
            {
                self.trials_left -= 1;
                let trial = with_member(&member);
                if is_usable(&trial) {
                    return Some(trial);
                }
            }
            let inner = object.get(name).cloned().unwrap_or(json!({}));
            let is_usable_inside = |member: &Value| is_usable(&with_member(member));
            let spoilt = self.spoil(&member_schemas, &inner, levels - 1, &is_usable_inside);
            if let Some(member) = spoilt {
                return Some(with_member(&member));
            }
        }
        None
    }

    fn mistyped(&self, schemas: &[Node<'a>]) -> Option<Value> {
        let mut values = [json!(0), json!("a")].into_iter();
        values.find(|value| self.sampler.accepts(schemas, value) == Some(false))
    }
}
