//! The grammar of schema documents, as a table. It covers XSD 1.0 and 1.1 together.
//!
//! A tag means different things in different parents: a global `element` has no `minOccurs`, and a
//! local one no `final`. So the table is looked up by both. Lists are words with spaces between.

use crate::model::xsd::parts;
use crate::syntax::xml::Element;

pub const FACETS: &str = "minExclusive minInclusive maxExclusive maxInclusive totalDigits \
    fractionDigits length minLength maxLength enumeration whiteSpace pattern assertion \
    explicitTimezone minScale maxScale";
const DEFINITIONS: &str = "simpleType complexType group attributeGroup element attribute notation";

/// What one kind of schema element may hold. Every kind may also have an `id` and an `annotation`.
#[derive(Clone, Copy)]
pub struct Production {
    /// Says which kind it is, where the tag has several: "global `element`".
    pub adjective: &'static str,
    pub required: &'static str,
    pub optional: &'static str,
    /// In the order in which they must come.
    pub children: &'static [ChildSlot],
}

#[derive(Clone, Copy)]
pub struct ChildSlot {
    pub names: &'static str,
    pub is_required: bool,
    pub repeats: bool,
}

const fn optional(names: &'static str) -> ChildSlot {
    ChildSlot {
        names,
        is_required: false,
        repeats: false,
    }
}

const fn one(names: &'static str) -> ChildSlot {
    ChildSlot {
        is_required: true,
        ..optional(names)
    }
}

const fn any_number(names: &'static str) -> ChildSlot {
    ChildSlot {
        repeats: true,
        ..optional(names)
    }
}

const fn one_or_more(names: &'static str) -> ChildSlot {
    ChildSlot {
        repeats: true,
        ..one(names)
    }
}

const ATTRIBUTES: ChildSlot = any_number("attribute attributeGroup");
const ANY_ATTRIBUTE: ChildSlot = optional("anyAttribute");
const ASSERTS: ChildSlot = any_number("assert");
const SIMPLE_TYPE: ChildSlot = optional("simpleType");
const TYPE: ChildSlot = optional("simpleType complexType");

const SCHEMA_BODY: &[ChildSlot] = &[
    any_number("include import redefine override"),
    optional("defaultOpenContent"),
    any_number(DEFINITIONS),
];
const ELEMENT_BODY: &[ChildSlot] = &[
    TYPE,
    any_number("alternative"),
    any_number("unique key keyref"),
];
const COMPLEX_BODY: &[ChildSlot] = &[
    optional("openContent"),
    optional("group all choice sequence"),
    ATTRIBUTES,
    ANY_ATTRIBUTE,
    ASSERTS,
];
const DERIVED_BODY: &[ChildSlot] = &[one("simpleContent complexContent")];
const DERIVATION: &[ChildSlot] = &[one("restriction extension")];
const SIMPLE_BODY: &[ChildSlot] = &[one("restriction list union")];
const SIMPLE_RESTRICTION: &[ChildSlot] = &[SIMPLE_TYPE, any_number(FACETS)];
const TEXT_RESTRICTION: &[ChildSlot] = &[
    SIMPLE_TYPE,
    any_number(FACETS),
    ATTRIBUTES,
    ANY_ATTRIBUTE,
    ASSERTS,
];
const PARTICLES: &[ChildSlot] = &[any_number("element group choice sequence any")];
const ALL_PARTICLES: &[ChildSlot] = &[any_number("element group any")];
const GROUP_BODY: &[ChildSlot] = &[one("all choice sequence")];
const UNION_BODY: &[ChildSlot] = &[any_number("simpleType")];
const KEY_BODY: &[ChildSlot] = &[one("selector"), one_or_more("field")];
const REDEFINITIONS: &[ChildSlot] = &[any_number("simpleType complexType group attributeGroup")];
const OVERRIDES: &[ChildSlot] = &[any_number(DEFINITIONS)];
const OPEN_CONTENT: &[ChildSlot] = &[optional("any")];

const OCCURS: &str = "minOccurs maxOccurs";

fn form(
    required: &'static str,
    optional: &'static str,
    children: &'static [ChildSlot],
) -> Production {
    Production {
        adjective: "",
        required,
        optional,
        children,
    }
}

/// `parent` is the tag around `element`, which must allow it.
pub fn production(element: &Element, parent: &str) -> Production {
    let is_global = matches!(parent, "schema" | "redefine" | "override");
    let has_ref = element.attribute("ref").is_some();
    let (adjective, found) = if is_global {
        ("global ", global(element))
    } else if has_ref {
        ("referring ", reference(element))
    } else {
        ("local ", local(element))
    };
    match found {
        Some(production) => Production {
            adjective,
            ..production
        },
        None => other(element, parent),
    }
}

fn global(element: &Element) -> Option<Production> {
    Some(match element.name.as_str() {
        "element" => form(
            "name",
            "type default fixed nillable abstract substitutionGroup final block",
            ELEMENT_BODY,
        ),
        "attribute" => form("name", "type default fixed inheritable", &[SIMPLE_TYPE]),
        "complexType" => form(
            "name",
            "mixed abstract final block defaultAttributesApply",
            complex_body(element),
        ),
        "simpleType" => form("name", "final", SIMPLE_BODY),
        "group" => form("name", "", GROUP_BODY),
        "attributeGroup" => form("name", "", &[ATTRIBUTES, ANY_ATTRIBUTE]),
        _ => return None,
    })
}

fn reference(element: &Element) -> Option<Production> {
    Some(match element.name.as_str() {
        "element" | "group" => form("ref", OCCURS, &[]),
        "attribute" => form("ref", "use default fixed inheritable", &[]),
        "attributeGroup" | "unique" | "key" | "keyref" => form("ref", "", &[]),
        _ => return local(element),
    })
}

fn local(element: &Element) -> Option<Production> {
    Some(match element.name.as_str() {
        "element" => form(
            "name",
            "type minOccurs maxOccurs default fixed nillable block form targetNamespace",
            ELEMENT_BODY,
        ),
        "attribute" => form(
            "name",
            "type use default fixed form targetNamespace inheritable",
            &[SIMPLE_TYPE],
        ),
        "complexType" => form("", "mixed defaultAttributesApply", complex_body(element)),
        "simpleType" => form("", "", SIMPLE_BODY),
        "group" => form("ref", OCCURS, &[]),
        "attributeGroup" => form("ref", "", &[]),
        _ => return None,
    })
}

fn complex_body(definition: &Element) -> &'static [ChildSlot] {
    let is_content = |part: &Element| matches!(&*part.name, "simpleContent" | "complexContent");
    if parts(definition).any(is_content) {
        DERIVED_BODY
    } else {
        COMPLEX_BODY
    }
}

fn other(element: &Element, parent: &str) -> Production {
    match (element.name.as_str(), parent) {
        ("schema", _) => form(
            "",
            "targetNamespace version finalDefault blockDefault attributeFormDefault \
             elementFormDefault defaultAttributes xpathDefaultNamespace",
            SCHEMA_BODY,
        ),
        ("include", _) => form("schemaLocation", "", &[]),
        ("import", _) => form("", "namespace schemaLocation", &[]),
        ("redefine", _) => form("schemaLocation", "", REDEFINITIONS),
        ("override", _) => form("schemaLocation", "", OVERRIDES),
        ("notation", _) => form("name", "public system", &[]),

        ("simpleContent", _) => form("", "", DERIVATION),
        ("complexContent", _) => form("", "mixed", DERIVATION),
        ("restriction", "simpleType") => form("", "base", SIMPLE_RESTRICTION),
        ("restriction", "simpleContent") => form("base", "", TEXT_RESTRICTION),
        ("extension", "simpleContent") => form("base", "", &[ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS]),
        ("restriction" | "extension", _) => form("base", "", COMPLEX_BODY),
        ("list", _) => form("", "itemType", &[SIMPLE_TYPE]),
        ("union", _) => form("", "memberTypes", UNION_BODY),

        // How often a named group occurs is said where it is used.
        ("sequence" | "choice", "group") => form("", "", PARTICLES),
        ("all", "group") => form("", "", ALL_PARTICLES),
        ("sequence" | "choice", _) => form("", OCCURS, PARTICLES),
        ("all", _) => form("", OCCURS, ALL_PARTICLES),
        ("any", _) => form(
            "",
            "namespace notNamespace notQName processContents minOccurs maxOccurs",
            &[],
        ),
        ("anyAttribute", _) => form("", "namespace notNamespace notQName processContents", &[]),
        ("openContent" | "defaultOpenContent", _) => form("", "mode appliesToEmpty", OPEN_CONTENT),

        ("unique" | "key", _) => form("name", "", KEY_BODY),
        ("keyref", _) => form("name refer", "", KEY_BODY),
        ("selector" | "field", _) => form("xpath", "xpathDefaultNamespace", &[]),
        ("assert" | "assertion", _) => form("", "test xpathDefaultNamespace", &[]),
        ("alternative", _) => form("", "test type xpathDefaultNamespace", &[TYPE]),

        ("annotation", _) => form("", "", &[]),
        ("appinfo" | "documentation", _) => form("", "source", &[]),
        ("pattern" | "enumeration", _) => form("value", "", &[]),
        _ => form("value", "fixed", &[]),
    }
}
