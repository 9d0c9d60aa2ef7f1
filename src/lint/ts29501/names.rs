//! The case conventions of 5.1.

use super::finding::Convention;
use crate::diagnostic::{Finding, Rule, Span, abbreviate};
use crate::lint::{Context, urls};
use crate::syntax::tree::Node;

#[derive(Clone, Copy)]
enum NameCase {
    LowerWithHyphen,
    UpperWithUnderscore,
    LowerCamel,
    UpperCamel,
}

impl NameCase {
    /// The clause also asks for `Id` in place of `ID`, but where a word ends cannot be told.
    fn fits(self, name: &str) -> bool {
        let mut bytes = name.bytes();
        let first = name.bytes().next().unwrap_or(b'0');
        match self {
            NameCase::LowerWithHyphen => {
                bytes.all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'-'))
            }
            NameCase::UpperWithUnderscore => {
                bytes.all(|b| matches!(b, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
            }
            NameCase::LowerCamel => {
                !first.is_ascii_uppercase() && bytes.all(|b| b.is_ascii_alphanumeric())
            }
            NameCase::UpperCamel => {
                !first.is_ascii_lowercase() && bytes.all(|b| b.is_ascii_alphanumeric())
            }
        }
    }

    fn title(self) -> &'static str {
        match self {
            NameCase::LowerWithHyphen => "lower-with-hyphen",
            NameCase::UpperWithUnderscore => "UPPER_WITH_UNDERSCORE",
            NameCase::LowerCamel => "lowerCamel",
            NameCase::UpperCamel => "UpperCamel",
        }
    }

    fn spell(self, name: &str) -> String {
        let words = urls::words(name);
        let camel = |words: &[String]| words.iter().map(|it| capitalised(it)).collect::<String>();
        match (self, &words[..]) {
            (NameCase::LowerWithHyphen, _) => words.join("-"),
            (NameCase::UpperWithUnderscore, _) => words.join("_").to_uppercase(),
            (NameCase::LowerCamel, [first, rest @ ..]) => format!("{first}{}", camel(rest)),
            (NameCase::LowerCamel | NameCase::UpperCamel, _) => camel(&words),
        }
    }
}

fn capitalised(word: &str) -> String {
    let (first, rest) = word.split_at(word.ceil_char_boundary(1));
    first.to_uppercase() + rest
}

/// A kind of name, and how it is to be written.
#[derive(Clone, Copy)]
pub struct Naming {
    convention: Convention,
    case: NameCase,
}

const fn naming(noun: &'static str, clause: &'static str, case: NameCase) -> Naming {
    Naming {
        convention: Convention::new(Rule::ThreeGppNaming, clause, noun),
        case,
    }
}

pub const API_NAME: Naming = naming("API name", "5.1.2", NameCase::LowerWithHyphen);
pub const PATH_SEGMENT: Naming = naming("path segment", "5.1.3.2", NameCase::LowerWithHyphen);
pub const PATH_VARIABLE: Naming = naming("path variable", "5.1.3.2", NameCase::LowerCamel);
pub const QUERY_NAME: Naming = naming("query parameter", "5.1.3.3", NameCase::LowerWithHyphen);
pub const ATTRIBUTE: Naming = naming("attribute", "5.1.4", NameCase::LowerCamel);
pub const TYPE_NAME: Naming = naming("type", "5.1.4", NameCase::UpperCamel);
pub const ENUM_VALUE: Naming = naming("enumeration value", "5.1.4", NameCase::UpperWithUnderscore);

impl Naming {
    pub fn is_broken_by(self, name: &str) -> bool {
        !self.case.fits(name)
    }

    /// A published name is on the wire, so there is no fix.
    pub fn finding(self, context: &Context, node: Node, span: Span, name: &str) -> Finding {
        let shown = abbreviate(name, 80);
        let problem = format!(
            "the {} `{shown}` is not {}",
            self.convention.tag,
            self.case.title()
        );
        let mut finding = self.convention.broken_at(context, node, span, &problem);
        finding.subject = format!("{} {shown}", finding.subject);
        let wanted = self.case.spell(&shown);
        if !wanted.is_empty() && self.case.fits(&wanted) {
            finding = finding.help(format!("write `{wanted}`, unless it has been published"));
        }
        finding
    }

    /// Shows the names that one decision changes as one finding. `group` tells which those are.
    pub fn report_among(
        self,
        context: &mut Context,
        finding: Finding,
        group: impl std::fmt::Display,
    ) {
        context.report_habit(finding, &format!("{} {group}", self.convention.tag));
    }
}

#[cfg(test)]
mod tests {
    use super::NameCase;

    #[test]
    fn a_name_is_respelt_in_each_case() {
        for (case, written, wanted) in [
            (NameCase::LowerWithHyphen, "deckPlans", "deck-plans"),
            (NameCase::UpperWithUnderscore, "on-board", "ON_BOARD"),
            (NameCase::LowerCamel, "Cabin_id", "cabinId"),
            (NameCase::UpperCamel, "5g_route", "5gRoute"),
        ] {
            assert!(!case.fits(written), "{written}");
            assert_eq!(case.spell(written), wanted);
            assert!(case.fits(wanted), "{wanted}");
        }
    }
}
