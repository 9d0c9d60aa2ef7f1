//! Attributes: each by itself, together in one type, and against those of a base type.

use rustc_hash::FxHashSet;

use super::derivation::simple_derives;
use super::restriction::check_processing;
use super::values::{check_notation_is_enumerated, check_preset, keeps_fixed, preset_attribute};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked, OR_USE_1_1};
use crate::model::xsd::{AttributeUse, ComplexType, Place, SchemaSet, Wildcard};

pub fn check(context: &mut Context, set: &SchemaSet) {
    let own_types = set.types.iter().filter(|definition| definition.is_own);
    let own_groups = set.groups.iter().filter(|group| group.is_own);
    let owners = own_types
        .filter_map(|definition| definition.complex())
        .chain(own_groups.map(|group| &group.content));
    let mut attributes: Vec<&AttributeUse> = set.global_attributes.values().collect();
    for owner in owners {
        attributes.extend(&owner.attributes);
        if !set.is_version_1_1 {
            context.report_breach(check_single_id(owner));
            context.report_breach(check_expressible(owner));
        }
    }
    // Each type holds the attributes of its base and its groups once more.
    let mut seen = FxHashSet::default();
    for attribute in attributes {
        if seen.insert(attribute.place) {
            context.report_breach(check_declaration(set, attribute));
        }
    }
}

fn check_declaration<'a>(set: &SchemaSet<'a>, attribute: &AttributeUse<'a>) -> Checked<'a> {
    let place = attribute.place;
    check_preset(set, place, &attribute.value_type)?;
    if place.element.attribute("ref").is_none() {
        return check_notation_is_enumerated(place, &attribute.value_type);
    }
    // `au-props-correct`
    if let Some(preset) = preset_attribute(place)
        && let Some(global) = set.global_attributes.get(&attribute.name)
        && let Some(fixed) = global.fixed
        && !keeps_fixed(Some(&global.value_type), place.untrimmed("fixed"), fixed)
    {
        let message = format!("`{}` is fixed at `{fixed}`", attribute.name.local);
        return Breach::new(place, message, format!("remove `{preset}`"))
            .at_attribute(preset)
            .related(global.place, "fixed here")
            .fail();
    }
    Ok(())
}

/// `ct-props-correct`, `ag-props-correct`.
fn check_single_id<'a>(owner: &ComplexType<'a>) -> Checked<'a> {
    let attributes = owner.attributes.iter();
    let mut ids = attributes.filter(|attribute| attribute.value_type.built_in == "ID");
    let (Some(first), Some(second)) = (ids.next(), ids.next()) else {
        return Ok(());
    };
    let message = format!(
        "in XSD 1.0 an element has one ID, but `{}` and `{}` are both IDs",
        first.name.local, second.name.local
    );
    let help = format!("give one of them the type `NCName`, {OR_USE_1_1}");
    let breach = Breach::new(second.place, message, help);
    breach.related(first.place, "the other ID").fail()
}

/// XSD 1.0 can exclude one namespace, and only together with no namespace (`cos-aw-union`,
/// `cos-aw-intersect`).
fn check_expressible<'a>(owner: &ComplexType<'a>) -> Checked<'a> {
    let Some(Wildcard {
        is_negated: true,
        namespaces,
        place: Some(place),
        ..
    }) = &owner.any_attribute
    else {
        return Ok(());
    };
    let named = namespaces.iter().filter(|name| !name.is_empty()).count();
    if named == 0 || named == 1 && namespaces.contains(&"") {
        return Ok(());
    }
    let message = "XSD 1.0 cannot combine this wildcard with that of a base type or a group";
    let help = format!("list the namespaces in place of `##other`, {OR_USE_1_1}");
    Breach::new(*place, message, help).fail()
}

/// The attributes that a derived type declares itself, each with that of the base that it replaces.
fn declared<'s, 'a>(
    own: &'s ComplexType<'a>,
    base: &'s ComplexType<'a>,
) -> impl Iterator<Item = (&'s AttributeUse<'a>, Option<&'s AttributeUse<'a>>)> {
    let attributes = own.attributes.iter();
    attributes
        .map(|attribute| (attribute, base.attribute(attribute.name)))
        .filter(|(own, inherited)| inherited.is_none_or(|it| it.place != own.place))
}

pub fn check_extension<'a>(context: &mut Context, own: &ComplexType<'a>, base: &ComplexType<'a>) {
    for (attribute, inherited) in declared(own, base) {
        if let Some(inherited) = inherited {
            let message = format!("the base type has `{}` already", attribute.name.local);
            let help = "remove it here; only a restriction can declare it again";
            let breach = Breach::new(attribute.place, message, help);
            context.report_breach(breach.related(inherited.place, "in the base").fail());
        }
    }
}

/// `derivation-ok-restriction`, clauses 2 to 4.
pub fn check_restriction<'a>(
    context: &mut Context,
    set: &SchemaSet<'a>,
    restriction: Place<'a>,
    own: &ComplexType<'a>,
    base: &ComplexType<'a>,
    base_name: &str,
) {
    for (attribute, inherited) in declared(own, base) {
        context.report_breach(match inherited {
            Some(inherited) => check_narrows(set, attribute, inherited, base_name),
            None => check_wildcard_allows(attribute, base, base_name),
        });
    }
    for inherited in base.attributes.iter().filter(|it| it.required) {
        if own.attribute(inherited.name).is_none() {
            let name = inherited.name.local;
            let message = format!("`{name}` is required in `{base_name}`, and cannot be left out");
            let breach = Breach::new(restriction, message, "keep it, as a required attribute");
            context.report_breach(breach.related(inherited.place, "required here").fail());
        }
    }
    if let Some(wildcard) = &own.any_attribute {
        context.report_breach(check_wildcard_narrows(wildcard, base, base_name));
    }
}

fn check_narrows<'a>(
    set: &SchemaSet,
    own: &AttributeUse<'a>,
    base: &AttributeUse,
    base_name: &str,
) -> Checked<'a> {
    let (problem, help) = if base.required && !own.required {
        (
            "is optional, but required",
            "add use=\"required\"".to_owned(),
        )
    } else if !simple_derives(set, &own.value_type, &base.value_type) {
        let help = match (base.value_type.name, base.value_type.place) {
            ("", Some(_)) => "give the type in the base a name, and use or restrict it".to_owned(),
            _ => format!("use `{}` or a restriction of it", base.value_type.label()),
        };
        ("has a type that does not restrict the one", help)
    } else if let Some(fixed) = base.fixed
        && !keeps_fixed(Some(&base.value_type), own.fixed, fixed)
    {
        (
            "does not keep the value that is fixed",
            format!("write fixed=\"{fixed}\""),
        )
    } else {
        return Ok(());
    };
    let message = format!(
        "the attribute `{}` {problem} in `{base_name}`",
        own.name.local
    );
    let breach = Breach::new(own.place, message, help);
    breach.related(base.place, "in the base").fail()
}

fn check_wildcard_allows<'a>(
    added: &AttributeUse<'a>,
    base: &ComplexType,
    base_name: &str,
) -> Checked<'a> {
    let wildcard = base.any_attribute.as_ref();
    if wildcard.is_some_and(|wildcard| wildcard.allows(added.name.namespace)) {
        return Ok(());
    }
    let message = format!(
        "this restriction adds the attribute `{}`, which `{base_name}` does not allow",
        added.name.local
    );
    let help = "remove it or add it to the base; only an extension can add attributes";
    Breach::new(added.place, message, help).fail()
}

fn check_wildcard_narrows<'a>(
    own: &Wildcard<'a>,
    base: &ComplexType<'a>,
    base_name: &str,
) -> Checked<'a> {
    let Some(place) = own.place else {
        return Ok(());
    };
    let Some(inherited) = &base.any_attribute else {
        let message = format!("`{base_name}` has no `anyAttribute`, so its restriction has none");
        return Breach::new(place, message, "remove it, or add one to the base").fail();
    };
    if !own.is_within(inherited) {
        let message = format!("this wildcard allows namespaces that `{base_name}` does not");
        let breach = Breach::new(place, message, "allow only namespaces that the base allows");
        return breach.related(inherited.place, "in the base").fail();
    }
    check_processing(own, inherited, base_name)
}
