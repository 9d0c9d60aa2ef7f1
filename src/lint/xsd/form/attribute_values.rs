//! The values of the attributes in a schema document.

use super::xpath;
use crate::diagnostic::abbreviate;
use crate::lint::xsd::breach::{Breach, Checked, OR_USE_1_1, alternatives, is_among};
use crate::model::xsd::{Place, builtin};
use crate::syntax::xml::{Attribute, XML_NAMESPACE};
use crate::validate::simple;
use crate::values::xsd_syntax;

/// What a value must be.
#[derive(Clone, Copy)]
enum ValueSyntax {
    OneOf(&'static str),
    /// `#all`, or any of these words.
    Methods(&'static str),
    Count,
    CountOrUnbounded,
    PositiveCount,
    PlainName,
    QualifiedName,
    Namespace,
    WildcardNamespaces,
}

const BOOLEAN: ValueSyntax = ValueSyntax::OneOf("true false 1 0");

pub fn check<'a>(place: Place<'a>, attribute: &Attribute, is_version_1_1: bool) -> Checked<'a> {
    let tag = place.element.name.as_str();
    let name = attribute.name.as_str();
    let value = attribute.value.trim();
    match (attribute.namespace.as_str(), tag, name) {
        (XML_NAMESPACE, _, "lang") => check_language(place, attribute),
        ("", "pattern", "value") => check_pattern(place, &attribute.value, is_version_1_1),
        ("", "selector" | "field", "xpath") => xpath::check(place, value),
        ("", "element", "substitutionGroup") => check_heads(place, value, is_version_1_1),
        ("", _, _) => match syntax_of(tag, name) {
            Some(syntax) if !syntax.allows(value) => {
                let what = if name == "value" { tag } else { name };
                let message = format!("`{}` is not a value for `{what}`", abbreviate(value, 60));
                let breach = Breach::new(place, message, syntax.advice());
                breach.at_attribute(name).fail()
            }
            _ => Ok(()),
        },
        _ => Ok(()),
    }
}

fn syntax_of(tag: &str, attribute: &str) -> Option<ValueSyntax> {
    use ValueSyntax::{Count, Methods, OneOf};
    Some(match (tag, attribute) {
        (_, "name" | "id") => ValueSyntax::PlainName,
        (_, "refer") => ValueSyntax::QualifiedName,
        (_, "maxOccurs") => ValueSyntax::CountOrUnbounded,
        (_, "minOccurs") => Count,
        ("length" | "minLength" | "maxLength" | "fractionDigits", "value") => Count,
        ("totalDigits", "value") => ValueSyntax::PositiveCount,
        ("whiteSpace", "value") => OneOf("preserve replace collapse"),
        ("explicitTimezone", "value") => OneOf("optional required prohibited"),
        ("element" | "attribute", "fixed") => return None,
        (_, "fixed" | "nillable" | "abstract" | "mixed" | "inheritable") => BOOLEAN,
        (_, "appliesToEmpty" | "defaultAttributesApply") => BOOLEAN,
        (_, "form" | "elementFormDefault" | "attributeFormDefault") => {
            OneOf("qualified unqualified")
        }
        (_, "use") => OneOf("optional required prohibited"),
        (_, "processContents") => OneOf("strict lax skip"),
        (_, "mode") => OneOf("none interleave suffix"),
        ("element", "block") | (_, "blockDefault") => Methods("extension restriction substitution"),
        ("simpleType", "final") | (_, "finalDefault") => {
            Methods("extension restriction list union")
        }
        (_, "block" | "final") => Methods("extension restriction"),
        ("schema", "targetNamespace") | ("import", "namespace") => ValueSyntax::Namespace,
        ("any" | "anyAttribute", "namespace") => ValueSyntax::WildcardNamespaces,
        _ => return None,
    })
}

impl ValueSyntax {
    fn allows(self, value: &str) -> bool {
        let mut words = value.split_whitespace();
        match self {
            ValueSyntax::OneOf(known) => is_among(value, known),
            ValueSyntax::Methods(known) => value == "#all" || words.all(|it| is_among(it, known)),
            ValueSyntax::Count => is_count(value),
            ValueSyntax::CountOrUnbounded => value == "unbounded" || is_count(value),
            ValueSyntax::PositiveCount => is_count(value) && value.contains(|c| c > '0'),
            ValueSyntax::PlainName => xpath::is_plain_name(value),
            ValueSyntax::QualifiedName => value.splitn(2, ':').all(xpath::is_plain_name),
            ValueSyntax::Namespace => !value.is_empty(),
            ValueSyntax::WildcardNamespaces => {
                let is_listed = |word: &str| {
                    matches!(word, "##targetNamespace" | "##local") || !word.contains("##")
                };
                matches!(value, "##any" | "##other") || words.all(is_listed)
            }
        }
    }

    fn advice(self) -> String {
        let wanted = match self {
            ValueSyntax::OneOf(known) => &alternatives(known),
            ValueSyntax::Methods(known) => &format!("`#all`, or any of {}", alternatives(known)),
            ValueSyntax::Count => "a whole number, zero or more",
            ValueSyntax::CountOrUnbounded => "`unbounded`, or a whole number, zero or more",
            ValueSyntax::PositiveCount => "a whole number, one or more",
            ValueSyntax::PlainName => {
                "an XML name: a letter or `_` first, and no space or colon in it"
            }
            ValueSyntax::QualifiedName => "a name, with at most one prefix",
            ValueSyntax::Namespace => "a URI, or leave the attribute out for no namespace",
            ValueSyntax::WildcardNamespaces => {
                "`##any` or `##other` alone, or a list of URIs, `##targetNamespace` and `##local`"
            }
        };
        format!("write {wanted}")
    }
}

fn is_count(value: &str) -> bool {
    let digits = value.strip_prefix('+').unwrap_or(value);
    value == "-0" || !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn check_language<'a>(place: Place<'a>, attribute: &Attribute) -> Checked<'a> {
    let value = &attribute.value;
    let language = builtin::get("language");
    if value.is_empty() || language.is_none_or(|tag| simple::check(&tag, value).is_valid()) {
        return Ok(());
    }
    let message = format!("`{}` is not a language tag", abbreviate(value, 60));
    Breach::new(place, message, "write a tag such as `en` or `en-GB`")
        .at_span(place.file.span(attribute.range.clone()))
        .fail()
}

fn check_pattern<'a>(place: Place<'a>, pattern: &str, is_version_1_1: bool) -> Checked<'a> {
    let Err(mistake) = xsd_syntax::check(pattern, is_version_1_1) else {
        return Ok(());
    };
    let message = format!(
        "`{}` is not a regular expression of XML Schema: {}",
        abbreviate(pattern, 60),
        abbreviate(&mistake.problem, 100)
    );
    let breach = Breach::new(place, message, mistake.advice);
    breach.at_attribute("value").fail()
}

fn check_heads<'a>(place: Place<'a>, heads: &str, is_version_1_1: bool) -> Checked<'a> {
    if is_version_1_1 || heads.split_whitespace().count() == 1 {
        return Ok(());
    }
    let message = "in XSD 1.0 a `substitutionGroup` names exactly one element";
    let breach = Breach::new(place, message, format!("name one, {OR_USE_1_1}"));
    breach.at_attribute("substitutionGroup").fail()
}
