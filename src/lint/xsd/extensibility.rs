//! Room for later versions: wildcards and open enumerations.

use super::edits;
use crate::diagnostic::{Fix, Rule};
use crate::lint::Context;
use crate::model::xsd::{
    ComplexType, Compositor, Document, Particle, Place, Primitive, SchemaSet, SimpleType, Variety,
    parts,
};
use crate::syntax::xml::Element;

const EXTENSION_POINT: &str =
    r###"any namespace="##other" processContents="lax" minOccurs="0" maxOccurs="unbounded""###;

pub(super) fn check_wildcards(context: &mut Context, document: &Document) {
    let mut pending = vec![document.element];
    while let Some(group) = pending.pop() {
        pending.extend(parts(group));
        for any in parts(group).filter(|part| part.name == "any") {
            check_wildcard(context, document.place().at(any), group);
        }
    }
}

fn check_wildcard(context: &mut Context, any: Place, group: &Element) {
    let mut problems = Vec::new();
    let mut wanted = Vec::new();
    if let None | Some("strict") = any.element.value("processContents") {
        problems.push("strict");
        wanted.push(("processContents", "lax"));
    }
    if is_mandatory(any.element, group) {
        problems.push("mandatory");
        wanted.push(("minOccurs", "0"));
    }
    if problems.is_empty() {
        return;
    }
    let mut fix = Fix {
        edits: Vec::new(),
        changes_wire: false,
    };
    let mut attributes = Vec::new();
    for (name, value) in wanted {
        fix.edits
            .extend(edits::set_attribute(any, name, value).edits);
        attributes.push(format!("{name}=\"{value}\""));
    }
    let label = any.label(context.model.snapshot);
    let message = format!("the wildcard in `{label}` is {}", problems.join(" and "));
    let finding = context.at(Rule::WildcardNotLax, any, any.span(), message);
    let help = format!("set {}", attributes.join(" and "));
    context.report(finding.help(help).fix(fix));
}

/// The only content of an optional group, or one branch of a choice, is not mandatory.
fn is_mandatory(any: &Element, group: &Element) -> bool {
    let is_optional = |particle: &Element| particle.value("minOccurs") == Some("0");
    if is_optional(any) {
        false
    } else if parts(group).count() == 1 {
        !is_optional(group)
    } else {
        group.name != "choice"
    }
}

/// A complex type of the API, all of whose parts are known.
struct OwnType<'s, 'a> {
    label: &'a str,
    place: Place<'a>,
    complex: &'s ComplexType<'a>,
    /// Something derives from it.
    is_base: bool,
}

impl<'a> OwnType<'_, 'a> {
    /// The element that holds its particles and attributes. `None` for a restriction, which cannot
    /// allow what its base does not.
    fn extensible_body(&self) -> Option<Place<'a>> {
        let definition = self.place.element;
        let content = parts(definition).find(|part| part.name.ends_with("Content"));
        let derivation = content.and_then(|content| parts(content).next());
        let body = derivation.unwrap_or(definition);
        (body.name != "restriction").then_some(self.place.at(body))
    }
}

pub(super) fn check_types(context: &mut Context, set: &SchemaSet) {
    let mut is_root = vec![false; set.types.len()];
    for element in &set.elements {
        is_root[element.type_id] |= element.is_global && element.is_own && !element.is_abstract;
    }
    let mut is_base = vec![false; set.types.len()];
    for base in set.types.iter().filter_map(|derived| derived.base) {
        is_base[base] = true;
    }
    for (id, definition) in set.types.iter().enumerate() {
        let (Some(complex), Some(place)) = (definition.complex(), definition.place) else {
            continue;
        };
        if !definition.is_own || !complex.unknown_parts.is_empty() {
            continue;
        }
        let own = OwnType {
            label: definition.label,
            place,
            complex,
            is_base: is_base[id],
        };
        if is_root[id] || context.settings.options.wildcards_in_all_types {
            check_extension_point(context, set, &own);
        }
        if is_root[id] || context.settings.options.any_attribute_in_all_types {
            check_any_attribute(context, &own);
        }
    }
    if context.wants(Rule::EnumClosed) {
        check_enumerations(context, set);
    }
}

fn check_any_attribute(context: &mut Context, own: &OwnType) {
    if own.complex.any_attribute.is_some() {
        return;
    }
    let message = format!("`{}` has no `anyAttribute`", own.label);
    let span = own.place.span();
    let mut finding = context.at(Rule::AnyAttributeMissing, own.place, span, message);
    if let Some(body) = own.extensible_body() {
        let markup = r#"anyAttribute processContents="lax""#;
        finding.fix = Some(edits::append_child(context, body, markup));
    }
    context.report(finding);
}

/// An optional element that holds nothing but wildcards, such as `extensions`.
fn is_wrapper(set: &SchemaSet, leaf: &Particle) -> bool {
    let is_written_wildcard =
        |inner: &&Particle| inner.wildcard().is_some() && inner.place.is_some();
    if leaf.min == 0
        && let Some(element) = leaf.element()
        && let Some(complex) = set.types[set.elements[element].type_id].complex()
        && let Some(content) = &complex.particle
    {
        let leaves = content.leaves();
        return !leaves.is_empty() && leaves.iter().all(is_written_wildcard);
    }
    false
}

fn check_extension_point(context: &mut Context, set: &SchemaSet, own: &OwnType) {
    let Some(particle) = &own.complex.particle else {
        return;
    };
    let leaves = particle.leaves();
    let mut unjudged = own.complex.unjudged.iter();
    let has_open_content = unjudged.any(|part| part.element.name != "assert");
    let is_extension_point = |leaf: &&Particle| leaf.wildcard().is_some() || is_wrapper(set, leaf);
    if leaves.is_empty() || has_open_content || leaves.iter().any(is_extension_point) {
        return;
    }
    let message = format!("`{}` has no extension point", own.label);
    let mut finding = context.at(Rule::WildcardMissing, own.place, own.place.span(), message);
    match particle.compositor() {
        Some(Compositor::All) => {
            finding.message += ", and its `all` cannot be extended";
            finding = finding.help("make it a sequence that ends in a wildcard");
        }
        Some(Compositor::Choice) => {
            finding.message += ", and its `choice` cannot be extended";
            finding = finding.help("put the choice into a sequence that ends in a wildcard");
        }
        Some(Compositor::Sequence) | None => {}
    }
    // A wildcard would compete with what derived types add, and with elements of other namespaces.
    if !own.is_base
        && !has_foreign_element(set, &leaves)
        && let Some(body) = own.extensible_body()
        && let Some(sequence) = parts(body.element).find(|part| part.name == "sequence")
    {
        let sequence = body.at(sequence);
        finding.fix = Some(edits::append_child(context, sequence, EXTENSION_POINT));
    }
    context.report(finding);
}

fn has_foreign_element(set: &SchemaSet, leaves: &[&Particle]) -> bool {
    let heads = leaves.iter().filter_map(|leaf| leaf.element());
    heads.flat_map(|head| set.substitutes(head)).any(|element| {
        let namespace = set.elements[element].name.namespace;
        !namespace.is_empty() && namespace != set.namespace
    })
}

/// Looks at the types where they are used, since a union may open a closed enumeration.
fn check_enumerations(context: &mut Context, set: &SchemaSet) {
    for element in set.elements.iter().filter(|element| element.is_own) {
        if let Some(text) = set.types[element.type_id].text() {
            check_enumeration(context, text);
        }
    }
    let own_types = set.types.iter().filter(|definition| definition.is_own);
    for complex in own_types.filter_map(|definition| definition.complex()) {
        for attribute in &complex.attributes {
            check_enumeration(context, &attribute.value_type);
        }
    }
}

fn check_enumeration(context: &mut Context, used: &SimpleType) {
    let alternatives = match &used.variety {
        Variety::List(item) => item.alternatives(),
        _ => used.alternatives(),
    };
    let is_open_string = |member: &&SimpleType| {
        member.enumeration.is_none() && member.primitive() == Some(Primitive::String)
    };
    if alternatives.iter().any(is_open_string) {
        return;
    }
    for member in alternatives {
        if member.enumeration.is_some()
            && let Some(place) = member.place
        {
            let label = place.label(context.model.snapshot);
            let message =
                format!("the enumeration `{label}` is used without a union with `string`");
            context.report(context.at(Rule::EnumClosed, place, place.span(), message));
        }
    }
}
