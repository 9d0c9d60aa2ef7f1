//! Room for later versions: wildcards and open enumerations.

use super::edits;
use crate::diagnostic::{Fix, Rule};
use crate::lint::Context;
use crate::model::xsd::{
    ComplexType, Compositor, Document, Particle, Place, Primitive, SchemaSet, SimpleType, Term,
    TypeId, Variety, XSD_NAMESPACE, parts,
};

const EXTENSION_POINT: &str =
    r###"any namespace="##other" processContents="lax" minOccurs="0" maxOccurs="unbounded""###;

pub(super) fn check_wildcards(context: &mut Context, document: &Document) {
    let mut pending = vec![document.element];
    while let Some(element) = pending.pop() {
        pending.extend(parts(element));
        let is_optional =
            |particle: &crate::syntax::xml::Element| particle.value("minOccurs") == Some("0");
        // The only content of an optional group, or one branch of a choice, is not mandatory.
        let is_excused = element.name == "choice"
            && (parts(element).count() > 1 || is_optional(element))
            || is_optional(element) && parts(element).count() == 1;
        for any in
            parts(element).filter(|part| part.name == "any" && &*part.namespace == XSD_NAMESPACE)
        {
            let place = document.place().at(any);
            let strict = (any.value("processContents").unwrap_or("strict") == "strict")
                .then_some(("processContents", "lax"));
            let mandatory = (!is_optional(any) && !is_excused).then_some(("minOccurs", "0"));
            let problem = match (strict, mandatory) {
                (None, None) => continue,
                (Some(_), None) => "strict",
                (None, Some(_)) => "mandatory",
                _ => "strict and mandatory",
            };
            let wanted = || strict.into_iter().chain(mandatory);
            let fix = Fix {
                edits: wanted()
                    .flat_map(|(name, value)| edits::set_attribute(place, name, value).edits)
                    .collect(),
                changes_wire: false,
            };
            let help = wanted()
                .map(|(name, value)| format!("{name}=\"{value}\""))
                .collect::<Vec<_>>()
                .join(" and ");
            let message = format!(
                "the wildcard in `{}` is {problem}",
                place.label(context.model.snapshot)
            );
            context.report(
                context
                    .at(Rule::WildcardNotLax, place, place.span(), message)
                    .help(format!("set {help}"))
                    .fix(fix),
            );
        }
    }
}

pub(super) fn check_types(context: &mut Context, set: &SchemaSet) {
    let (mut is_root, mut is_base) = (vec![false; set.types.len()], vec![false; set.types.len()]);
    set.elements
        .iter()
        .filter(|element| element.is_global && element.is_own && !element.is_abstract)
        .for_each(|element| is_root[element.type_id] = true);
    set.types
        .iter()
        .filter_map(|derived| derived.base)
        .for_each(|base| is_base[base] = true);
    for (id, definition) in set
        .types
        .iter()
        .enumerate()
        .filter(|(_, definition)| definition.is_own)
    {
        let (Some(complex), Some(place)) = (
            definition
                .complex()
                .filter(|complex| complex.unknown_parts.is_empty()),
            definition.place,
        ) else {
            continue;
        };
        let options = &context.settings.options;
        let (needs_any, needs_any_attribute) = (
            is_root[id] || options.wildcards_in_all_types,
            is_root[id] || options.any_attribute_in_all_types,
        );
        let body = parts(place.element)
            .find(|part| part.name.ends_with("Content"))
            .and_then(|content| parts(content).next())
            .unwrap_or(place.element);
        // A restriction cannot allow what its base does not.
        let body = (body.name != "restriction").then_some(place.at(body));
        if needs_any {
            check_extension_point(context, set, id, body.filter(|_| !is_base[id]));
        }
        if needs_any_attribute && complex.any_attribute.is_none() {
            let finding = context.at(
                Rule::AnyAttributeMissing,
                place,
                place.span(),
                format!("`{}` has no `anyAttribute`", definition.label),
            );
            context.report(finding.fix(body.map(|body| {
                edits::append_child(context, body, "anyAttribute processContents=\"lax\"")
            })));
        }
    }
    if context.wants(Rule::EnumClosed) {
        let of_elements = set
            .elements
            .iter()
            .filter(|element| element.is_own)
            .filter_map(|element| set.types[element.type_id].text());
        let attributes = set
            .types
            .iter()
            .filter(|own| own.is_own)
            .filter_map(|own| own.complex())
            .flat_map(|complex| &complex.attributes);
        of_elements
            .chain(attributes.map(|attribute| &attribute.value_type))
            .for_each(|used| check_enumeration(context, used));
    }
}

fn is_wrapper(set: &SchemaSet, leaf: &Particle) -> bool {
    let content = leaf
        .element()
        .and_then(|element| set.types[set.elements[element].type_id].complex())
        .and_then(|complex| complex.particle.as_ref());
    let leaves = content.map_or(Vec::new(), |particle| particle.leaves());
    leaf.min == 0
        && !leaves.is_empty()
        && leaves
            .iter()
            .all(|inner| inner.wildcard().is_some() && inner.place.is_some())
}

/// `body` is where a wildcard could be added without harm to derived types.
fn check_extension_point(context: &mut Context, set: &SchemaSet, id: TypeId, body: Option<Place>) {
    let definition = &set.types[id];
    let (
        Some(ComplexType {
            particle: Some(particle),
            unjudged,
            ..
        }),
        Some(place),
    ) = (definition.complex(), definition.place)
    else {
        return;
    };
    let leaves = particle.leaves();
    let has_open_content = unjudged.iter().any(|part| part.element.name != "assert");
    if leaves.is_empty()
        || has_open_content
        || leaves
            .iter()
            .any(|leaf| leaf.wildcard().is_some() || is_wrapper(set, leaf))
    {
        return;
    }
    let mut finding = context.at(
        Rule::WildcardMissing,
        place,
        place.span(),
        format!("`{}` has no extension point", definition.label),
    );
    if let Term::Group(compositor @ (Compositor::Choice | Compositor::All), _) = particle.term {
        let name = if compositor == Compositor::All {
            "all"
        } else {
            "choice"
        };
        finding.message += &format!(", and its `{name}` cannot be extended");
        finding.help = Some(
            if name == "all" {
                "make it a sequence that ends in a wildcard"
            } else {
                "put the choice into a sequence that ends in a wildcard"
            }
            .to_owned(),
        );
    }
    // `##other` would compete with an element of another namespace.
    let mut declared = leaves
        .iter()
        .filter_map(|leaf| leaf.element())
        .flat_map(|head| set.substitutes(head));
    let stays_deterministic =
        declared.all(|element| ["", set.namespace].contains(&set.elements[element].name.namespace));
    let sequence = body
        .and_then(|body| Some(body.at(parts(body.element).find(|part| part.name == "sequence")?)));
    context.report(
        finding.fix(
            sequence
                .filter(|_| stays_deterministic)
                .map(|sequence| edits::append_child(context, sequence, EXTENSION_POINT)),
        ),
    );
}

fn check_enumeration(context: &mut Context, used: &SimpleType) {
    let alternatives = match &used.variety {
        Variety::List(item) => item.alternatives(),
        _ => used.alternatives(),
    };
    if alternatives
        .iter()
        .any(|member| member.enumeration.is_none() && member.primitive() == Some(Primitive::String))
    {
        return;
    }
    for place in alternatives
        .iter()
        .filter(|member| member.enumeration.is_some())
        .filter_map(|member| member.place)
    {
        let message = format!(
            "the enumeration `{}` is used without a union with `string`",
            place.label(context.model.snapshot)
        );
        context.report(context.at(Rule::EnumClosed, place, place.span(), message));
    }
}
