//! Witnesses for a `oneOf` of open objects, where every plain value fits several branches and so is not valid at all.

use serde_json::{Value, json};

use super::gap::{Gap, Kind};
use super::inclusion::{Comparer, Key};
use super::sample::Sampler;
use super::shape;
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;

const MAX_LEVELS: usize = 2;
const MAX_TRIALS_PER_BRANCH: usize = 64;
const MAX_BRANCHES: usize = 500;

impl<'a> Comparer<'_, 'a> {
    /// The innermost choice around a gap that both sides have by name.
    pub(super) fn innermost_choice(&self, gap: &Gap<'a>, key: &Key<'a>) -> Option<Key<'a>> {
        let others = self.outer_choices(&gap.to);
        self.outer_choices(&gap.from).into_iter().find_map(|own| {
            let other = others
                .iter()
                .find(|&&other| self.is_same_type(own, other))?;
            Some((vec![own], vec![*other], key.2))
        })
    }

    /// `value`, which is of the gap's branch, with members added until no other branch accepts it.
    pub(super) fn isolated(&self, gap: &Gap<'a>, key: &Key<'a>, mut value: Value) -> Option<Value> {
        let own = *gap
            .from
            .branches
            .last()
            .filter(|branch| branch.parent().is_some_and(|it| it.key() == "oneOf"))?;
        let (senders, mut receivers) = self
            .whole_shapes(key)
            .filter(|(senders, _)| senders.len() <= MAX_BRANCHES)?;
        // Any other gap is in the receiver's own branch, and spoiling that would prove something else.
        receivers.retain(|_| matches!(gap.kind, Kind::Alternative));
        let samplers = [
            self.sampler(&key.0, &key.1, key.2),
            self.sampler(&key.1, &key.0, key.2),
        ];
        for (variants, sampler) in [senders, receivers].iter().zip(&samplers) {
            for &rival in variants
                .iter()
                .filter_map(|variant| variant.branches.last())
                .filter(|&&rival| rival != own)
            {
                if sampler.accepts(&[rival], &value) == Some(true) {
                    let mut trials =
                        mistyped(self.sides.of(rival), sampler, &[rival], &value, MAX_LEVELS)
                            .take(MAX_TRIALS_PER_BRANCH);
                    value =
                        trials.find(|trial| samplers[0].accepts(&[own], trial) == Some(true))?;
                }
            }
        }
        Some(value)
    }
}

/// Copies of an object, each with one more member that the schemas reject.
fn mistyped<'s, 'a>(
    api: &'s OpenApi<'a>,
    sampler: &'s Sampler<'_, 'a>,
    schemas: &[Node<'a>],
    object: &Value,
    levels: usize,
) -> Box<dyn Iterator<Item = Value> + 's> {
    let Some(variant) = (levels > 0 && object.is_object())
        .then(|| shape::without_choices(api, schemas))
        .flatten()
    else {
        return Box::new(std::iter::empty());
    };
    let object = object.clone();
    Box::new(variant.properties().into_iter().flat_map(move |property| {
        let (name, schemas, object) = (
            property.key(),
            variant.property_schemas(property.key()),
            object.clone(),
        );
        let is_wrong = |value: &Value| {
            object.get(name).is_none() && sampler.accepts(&schemas, value) == Some(false)
        };
        let wrong = [json!(0), json!("a")].into_iter().find(is_wrong);
        let deeper = mistyped(
            api,
            sampler,
            &schemas,
            object.get(name).unwrap_or(&json!({})),
            levels - 1,
        );
        wrong.into_iter().chain(deeper).map(move |member| {
            let mut copy = object.clone();
            copy[name] = member;
            copy
        })
    }))
}
