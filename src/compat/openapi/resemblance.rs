//! How alike two alternatives look, to tell a renamed or edited one from a different one.

use super::inclusion::Comparer;
use super::is_old;
use super::shape::{self, Variant};
use crate::syntax::tree::Node;

const SAME: usize = 1000;
/// A property that has the same name and another schema.
const EDITED: usize = 750;

/// In thousandths. Properties that both inherit from one place say nothing, and are left out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Resemblance {
    of_all_properties: usize,
    of_the_smaller: usize,
}

impl Resemblance {
    /// Whether it outweighs a different name.
    pub fn is_strong(self) -> bool {
        self.of_the_smaller > SAME / 2
    }
}

impl<'a> Comparer<'_, 'a> {
    pub(super) fn resemblance(&self, a: &Variant<'a>, b: &Variant<'a>) -> Resemblance {
        self.resemblance_within(a, b, 1)
    }

    fn resemblance_within(&self, a: &Variant<'a>, b: &Variant<'a>, levels: usize) -> Resemblance {
        let (own, others) = (a.properties(), b.properties());
        let (mut inherited, mut shared, mut score) = (0, 0, 0);
        for (property, other) in own
            .iter()
            .filter_map(|&own| Some((own, b.declarations(own.key()).next()?)))
        {
            let (old, new) = if is_old(property) {
                (property, other)
            } else {
                (other, property)
            };
            if self.sides.earlier(new) == Some(old) && !a.is_inside_last_branch(property) {
                inherited += 1;
            } else {
                shared += 1;
                score += self.property_score(property, other, levels);
            }
        }
        let counts = [own.len() - inherited, others.len() - inherited];
        let share = |count: usize| score.checked_div(count).unwrap_or(SAME);
        Resemblance {
            of_all_properties: share(counts[0] + counts[1] - shared),
            of_the_smaller: share(counts[0].min(counts[1])),
        }
    }

    fn property_score(&self, a: Node<'a>, b: Node<'a>, levels: usize) -> usize {
        if self.is_same(a, b) {
            return SAME;
        }
        let object = |site: Node<'a>| {
            let variant = shape::without_choices(self.sides.of(site), &[site])?;
            variant.keyword("properties").map(|_| variant)
        };
        match (levels > 0).then(|| object(a).zip(object(b))).flatten() {
            Some((a, b)) => self
                .resemblance_within(&a, &b, levels - 1)
                .of_the_smaller
                .min(EDITED),
            None => EDITED,
        }
    }
}
