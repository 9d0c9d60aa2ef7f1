//! How alike two alternatives look, to tell a renamed or edited one from a different one.
//!
//! Each property that both have scores points, and the sum is divided by the number of properties.
//! `{isbn, title}` and `{isbn, title, pages}` score 2/3 of all properties, and 2/2 of the smaller.

use std::rc::Rc;

use super::alternatives::common_part;
use super::comparer::Comparer;
use super::sides::by_age;
use super::variant::Variant;
use crate::syntax::tree::Node;

/// The score of a property that has the same name and schema.
const SAME: usize = 1000;
/// The score of a property that has the same name and another schema.
const EDITED: usize = 750;
/// How far to look into properties that are objects themselves.
const LEVELS: usize = 1;

/// In thousandths.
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

    /// Whether it outweighs a different tag: the two have much the same properties.
    pub fn is_close(self) -> bool {
        self.of_all_properties >= EDITED
    }
}

pub(super) fn shared_properties(a: &Variant, b: &Variant) -> usize {
    a.property_names().filter(|name| b.declares(name)).count()
}

pub(super) fn resemblance<'a>(
    comparer: &Comparer<'_, 'a>,
    a: &Variant<'a>,
    b: &Variant<'a>,
) -> Resemblance {
    resemblance_down_to(comparer, a, b, LEVELS)
}

fn resemblance_down_to<'a>(
    comparer: &Comparer<'_, 'a>,
    a: &Variant<'a>,
    b: &Variant<'a>,
    levels: usize,
) -> Resemblance {
    // Properties that both inherit from one place say nothing, and are left out.
    let mut inherited = 0;
    let mut shared = 0;
    let mut score = 0;
    for &property in a.properties() {
        let Some(other) = b.declaration(property.key()) else {
            continue;
        };
        let (old, new) = by_age(property, other);
        let is_written_in_branch = a.branches.last().is_some_and(|it| it.contains(property));
        if comparer.sides.earlier(new) == Some(old) && !is_written_in_branch {
            inherited += 1;
        } else {
            shared += 1;
            score += property_score(comparer, property, other, levels);
        }
    }
    let in_a = a.properties().len() - inherited;
    let in_b = b.properties().len() - inherited;
    let per = |count: usize| score.checked_div(count).unwrap_or(SAME);
    Resemblance {
        of_all_properties: per(in_a + in_b - shared),
        of_the_smaller: per(in_a.min(in_b)),
    }
}

fn property_score<'a>(
    comparer: &Comparer<'_, 'a>,
    a: Node<'a>,
    b: Node<'a>,
    levels: usize,
) -> usize {
    if comparer.is_same(a, b) {
        return SAME;
    }
    if levels > 0
        && let Some(a) = as_object(comparer, a)
        && let Some(b) = as_object(comparer, b)
    {
        let inner = resemblance_down_to(comparer, &a, &b, levels - 1);
        return inner.of_the_smaller.min(EDITED);
    }
    EDITED
}

fn as_object<'a>(comparer: &Comparer<'_, 'a>, schema: Node<'a>) -> Option<Rc<Variant<'a>>> {
    let variant = common_part(comparer.sides.of(schema), &[schema]);
    variant.filter(|variant| variant.has("properties"))
}
