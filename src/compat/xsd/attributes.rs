//! The attributes of a pair of types.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::{Holder, Variation};
use super::presets::{self, Presets};
use super::routes::Position;
use super::wildcards::{self, WildcardKind};
use super::{members, simple};
use crate::diagnostic::Rule;
use crate::model::xsd::{AttributeUse, Name, Processing};

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    let olds = &types.old.attributes;
    let news = &types.new.attributes;
    let mut added: Vec<&AttributeUse> = news.iter().collect();
    added.retain(|new| {
        olds.iter()
            .all(|old| comparer.name_now(old.name) != new.name)
    });

    for old in olds {
        let name = comparer.name_now(old.name);
        if let Some(new) = types.new.attribute(name) {
            compare_declarations(comparer, at, old, new);
        } else if let Some(index) = added
            .iter()
            .position(|new| differ_in_form(old.name, new.name))
        {
            let new = added.remove(index);
            let default = "attributeFormDefault";
            let difference =
                members::form_change(comparer, old.place, new.place, new.name, default);
            comparer.record(
                at,
                difference.shown_by([Variation::Attribute(old.name, None)]),
            );
        } else {
            comparer.record(at, removal(comparer, types, old));
        }
    }
    for new in added {
        comparer.record(at, addition(comparer, new));
    }
    wildcards::compare(comparer, at, types, WildcardKind::Attribute);
}

fn differ_in_form(old: Name, new: Name) -> bool {
    old.local == new.local && (old.namespace.is_empty() || new.namespace.is_empty())
}

fn removal<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedTypes<'_, 'a>,
    old: &AttributeUse<'a>,
) -> Difference<'a> {
    let name = old.name.local;
    let owner = comparer.owner_label(old.place);
    let place = members::owner_now(comparer, old.place, types);
    let message = format!("attribute `{name}` of `{owner}` is gone");
    let difference = Difference::new(Rule::MemberRemoved, place, name, message).was(old.place);
    let is_absorbed = types.new.any_attribute.as_ref().is_some_and(|wildcard| {
        wildcard.allows(old.name.namespace) && wildcard.processing != Processing::Strict
    });
    if is_absorbed {
        return difference;
    }
    difference.shown_by([Variation::Attribute(old.name, None)])
}

fn addition<'a>(comparer: &Comparer<'_, 'a>, new: &AttributeUse<'a>) -> Difference<'a> {
    let name = new.name.local;
    let owner = comparer.owner_label(new.place);
    if !new.required {
        let message = format!("added the optional attribute `{name}` to `{owner}`");
        return Difference::compatible(new.place, "", message);
    }
    let message = format!("new attribute `{name}` in `{owner}` is required");
    Difference::new(Rule::RequiredAdded, new.place, "", message)
        .help("remove use=\"required\"")
        .shown_by([Variation::Smallest])
}

pub(super) fn compare_declarations<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &AttributeUse<'a>,
    new: &AttributeUse<'a>,
) {
    if old.required != new.required {
        let owner = comparer.owner_label(new.place);
        let message = |state| format!("attribute `{}` in `{owner}` is now {state}", new.name.local);
        let difference = if new.required {
            Difference::new(Rule::BecameRequired, new.place, "use", message("required"))
                .was(old.place)
                .shown_by([Variation::Smallest])
        } else {
            Difference::compatible(new.place, "use", message("optional"))
        };
        comparer.record(at, difference);
    }

    let holder = Holder::Attribute(old.name);
    let (before, now) = (Presets::of_attribute(old), Presets::of_attribute(new));
    presets::compare(comparer, at, before, now, holder);
    let values = simple::ComparedValues {
        old: &old.value_type,
        new: &new.value_type,
        declaration: new.place,
        holder,
        fixed: old.fixed,
    };
    simple::compare(comparer, at, &values);
}
