//! Whether a schema document follows the grammar of XML Schema.

use crate::diagnostic::{Rule, Span, abbreviate, did_you_mean};
use crate::lint::Context;
use crate::model::xsd::{Document, Place, XSD_NAMESPACE, builtin, parts};
use crate::syntax::xml::Element;
use crate::validate::simple;
use crate::values::{Flavour, Pattern, number};

const FACETS: &str = "minExclusive minInclusive maxExclusive maxInclusive totalDigits fractionDigits length minLength maxLength \
    enumeration whiteSpace pattern assertion explicitTimezone minScale maxScale";
const DEFINITIONS: &str = "simpleType complexType group attributeGroup element attribute notation";
const MODEL: &str = "group all choice sequence";
const ATTRIBUTES: &str = "attribute attributeGroup";

/// The attributes of an element, and its children: a list of steps in order, each with whether it may repeat.
fn grammar(name: &str) -> (&'static str, &'static [(&'static str, bool)]) {
    match name {
        "schema" => (
            "targetNamespace version finalDefault blockDefault attributeFormDefault elementFormDefault defaultAttributes xpathDefaultNamespace",
            &[
                ("include import redefine override", true),
                ("defaultOpenContent", false),
                (DEFINITIONS, true),
            ],
        ),
        "include" => ("schemaLocation", &[]),
        "import" => ("namespace schemaLocation", &[]),
        "redefine" | "override" => ("schemaLocation", &[(DEFINITIONS, true)]),
        "element" => (
            "name ref type minOccurs maxOccurs default fixed nillable abstract substitutionGroup final block form targetNamespace",
            &[
                ("simpleType complexType", false),
                ("alternative", true),
                ("unique key keyref", true),
            ],
        ),
        "attribute" => (
            "name ref type use default fixed form targetNamespace inheritable",
            &[("simpleType", false)],
        ),
        "complexType" => (
            "name mixed abstract final block defaultAttributesApply",
            &[
                ("simpleContent complexContent openContent", false),
                (MODEL, false),
                (ATTRIBUTES, true),
                ("anyAttribute", false),
                ("assert", true),
            ],
        ),
        "simpleContent" | "complexContent" => ("mixed", &[("restriction extension", false)]),
        "restriction" | "extension" => (
            "base",
            &[
                ("simpleType openContent", false),
                (MODEL, false),
                (FACETS, true),
                (ATTRIBUTES, true),
                ("anyAttribute", false),
                ("assert", true),
            ],
        ),
        "simpleType" => ("name final", &[("restriction list union", false)]),
        "list" => ("itemType", &[("simpleType", false)]),
        "union" => ("memberTypes", &[("simpleType", true)]),
        "group" => (
            "name ref minOccurs maxOccurs",
            &[("all choice sequence", false)],
        ),
        "attributeGroup" => ("name ref", &[(ATTRIBUTES, true), ("anyAttribute", false)]),
        "sequence" | "choice" => (
            "minOccurs maxOccurs",
            &[("element group choice sequence any", true)],
        ),
        "all" => ("minOccurs maxOccurs", &[("element group any", true)]),
        "any" => (
            "namespace notNamespace notQName processContents minOccurs maxOccurs",
            &[],
        ),
        "anyAttribute" => ("namespace notNamespace notQName processContents", &[]),
        "unique" | "key" | "keyref" => ("name ref refer", &[("selector", false), ("field", true)]),
        "selector" | "field" => ("xpath xpathDefaultNamespace", &[]),
        "assert" | "assertion" => ("test xpathDefaultNamespace", &[]),
        "alternative" => (
            "test type xpathDefaultNamespace",
            &[("simpleType complexType", false)],
        ),
        "openContent" | "defaultOpenContent" => ("mode appliesToEmpty", &[("any", false)]),
        "notation" => ("name public system", &[]),
        _ => ("value fixed", &[]),
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

pub(super) fn check(context: &mut Context, document: &Document) {
    let mut pending = vec![(document.element, false)];
    while let Some((element, is_global)) = pending.pop() {
        let place = document.place().at(element);
        let mut problems = attribute_problems(place);
        problems.extend(
            combination_problem(element, is_global).map(|message| (place.span(), message, None)),
        );
        let steps = grammar(&element.name).1;
        let mut next = 0;
        for child in parts(element) {
            let position = steps
                .iter()
                .position(|(names, _)| is_among(&child.name, names));
            let problem = match position {
                Some(position) if position >= next => {
                    next = position + usize::from(!steps[position].1);
                    None
                }
                Some(_) => Some((
                    format!(
                        "`{}` is out of order in `{}`, or one too many",
                        child.name, element.name
                    ),
                    None,
                )),
                None => Some((
                    format!("`{}` is not allowed in `{}`", child.name, element.name),
                    did_you_mean(&child.name, steps.iter().flat_map(|step| step.0.split(' '))),
                )),
            };
            problems.extend(problem.map(|(message, help)| (place.at(child).span(), message, help)));
            pending.extend(position.map(|_| {
                (
                    child,
                    matches!(element.name.as_str(), "schema" | "redefine" | "override")
                        && is_among(&child.name, DEFINITIONS),
                )
            }));
        }
        // XSD 1.1 leaves room for the facets of other vocabularies.
        for foreign in element
            .children
            .iter()
            .filter(|child| &*child.namespace != XSD_NAMESPACE && element.name != "restriction")
        {
            problems.push((
                place.at(foreign).span(),
                format!("`{}` is not in the namespace of XML Schema", foreign.name),
                None,
            ));
        }
        for (span, message, help) in problems {
            let mut finding = context.at(Rule::InvalidStructure, place, span, message);
            finding.help = help;
            context.report(finding);
        }
    }
}

fn attribute_problems(place: Place) -> Vec<(Span, String, Option<String>)> {
    let (element, allowed) = (place.element, grammar(&place.element.name).0);
    let mut problems = Vec::new();
    for attribute in element
        .attributes
        .iter()
        .filter(|attribute| attribute.namespace.is_empty() && attribute.name != "id")
    {
        let (name, span) = (
            attribute.name.as_str(),
            place.attribute_span(&attribute.name),
        );
        if !is_among(name, allowed) {
            problems.push((
                span,
                format!("`{}` has no attribute `{name}`", element.name),
                did_you_mean(name, allowed.split(' ')),
            ));
        } else if let Some(expected) = value_problem(&element.name, name, &attribute.value) {
            problems.push((
                span,
                format!("`{}` is not {expected}", abbreviate(&attribute.value, 60)),
                None,
            ));
        }
    }
    problems
}

/// What the value should have been.
fn value_problem(element: &str, attribute: &str, raw: &str) -> Option<String> {
    let value = raw.trim();
    let one_of = |words: &str| {
        (!is_among(value, words)).then(|| format!("one of {}", words.replace(' ', ", ")))
    };
    let count = || {
        let digits = value.strip_prefix('+').unwrap_or(value);
        (value != "-0" && (digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit())))
            .then(|| "a whole number, zero or more".to_owned())
    };
    match (element, attribute) {
        (_, "maxOccurs") if value == "unbounded" => None,
        (_, "minOccurs" | "maxOccurs")
        | ("length" | "minLength" | "maxLength" | "totalDigits" | "fractionDigits", "value") => {
            count()
        }
        (_, "nillable" | "abstract" | "mixed") => one_of("true false 1 0"),
        (_, "form" | "elementFormDefault" | "attributeFormDefault") => {
            one_of("qualified unqualified")
        }
        (_, "use") => one_of("optional required prohibited"),
        (_, "processContents") => one_of("strict lax skip"),
        ("whiteSpace", "value") => one_of("preserve replace collapse"),
        ("pattern", "value") => Pattern::fault(raw, Flavour::Xsd)
            .map(|reason| format!("a regular expression: {reason}")),
        (_, "name")
            if value.is_ascii()
                && value.starts_with(|first: char| first.is_ascii_alphabetic())
                && value.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
        {
            None
        }
        (_, "name") => builtin::get("NCName")
            .filter(|name| simple::check(name, value).is_invalid())
            .map(|_| "an XML name without a colon".to_owned()),
        _ => None,
    }
}

fn combination_problem(element: &Element, is_global: bool) -> Option<String> {
    let (name, has) = (element.name.as_str(), |attribute| {
        element.attribute(attribute).is_some()
    });
    let has_inline_type = parts(element).any(|part| part.name.ends_with("Type"));
    let amount = |holder: &Element, attribute| number::parse(holder.value(attribute)?);
    let facet = |facet: &str| amount(parts(element).find(|part| part.name == facet)?, "value");
    let is_crossed = |low: &str, high: &str| {
        facet(low)
            .zip(facet(high))
            .is_some_and(|(low, high)| low > high)
    };
    let bound = |attribute| {
        if has(attribute) {
            amount(element, attribute)
        } else {
            Some(1.into())
        }
    };
    let is_declaration = matches!(name, "element" | "attribute");
    Some(match name {
        _ if is_global && !has("name") => format!("a global `{name}` needs a `name`"),
        _ if is_global && (has("minOccurs") || has("maxOccurs") || has("use") || has("form")) => {
            format!("a global `{name}` has no occurrence, use or form")
        }
        _ if has("name") && has("ref") => format!("`{name}` has both `name` and `ref`"),
        _ if is_declaration && !has("name") && !has("ref") => {
            format!("`{name}` needs `name` or `ref`")
        }
        _ if is_declaration
            && [has("type"), has("ref"), has_inline_type]
                .iter()
                .filter(|given| **given)
                .count()
                > 1 =>
        {
            format!("`{name}` is given its type twice")
        }
        _ if is_declaration && has("default") && has("fixed") => {
            format!("`{name}` has both `default` and `fixed`")
        }
        "attribute" if has("default") && element.value("use") == Some("required") => {
            "a required attribute cannot have a default".to_owned()
        }
        "simpleType" | "complexType" if !is_global && has("name") => {
            format!("a local `{name}` cannot have a `name`")
        }
        "group" | "attributeGroup" if !is_global && !has("ref") => {
            format!("a local `{name}` needs `ref`")
        }
        "simpleType" | "simpleContent" | "complexContent" if parts(element).next().is_none() => {
            format!("`{name}` is empty")
        }
        "restriction" | "extension" if !has("base") && !has_inline_type => {
            format!("`{name}` needs a `base`")
        }
        "include" | "redefine" | "override" if !has("schemaLocation") => {
            format!("`{name}` needs a `schemaLocation`")
        }
        "restriction"
            if is_crossed("minLength", "maxLength")
                || is_crossed("minInclusive", "maxInclusive")
                || is_crossed("fractionDigits", "totalDigits") =>
        {
            "the lower bound is above the upper one".to_owned()
        }
        _ if name != "assertion" && is_among(name, FACETS) && !has("value") => {
            format!("`{name}` needs a `value`")
        }
        _ if has("minOccurs") || has("maxOccurs") => {
            let (min, max) = bound("minOccurs")
                .zip(bound("maxOccurs"))
                .filter(|(min, max)| min > max)?;
            format!("minOccurs {min} is above maxOccurs {max}")
        }
        _ => return None,
    })
}
