//! Differences in the values that a schema allows, and in how they are written.

use serde_json::Value;

use super::difference::Shift::{Narrowed, Widened};
use super::difference::{Difference, SCHEMA};
use super::revision::Revision;
use crate::diagnostic::{Rule, list};
use crate::json_schema::compare::channel::Direction::{Request, Response};
use crate::json_schema::compare::enumerations::EXTENSIBLE_ENUM;
use crate::json_schema::compare::gap::{Enumeration, Keywords};
use crate::json_schema::compare::variant::MAP_KEYWORDS;
use crate::json_schema::keywords::Types;
use crate::json_schema::vocabulary;
use crate::syntax::tree::Node;

const UNJUDGED: &str = "changed in a way that cannot be judged";

pub(super) fn limit_changed<'a>(revision: &Revision<'_, 'a>, keywords: Keywords) -> Difference<'a> {
    Difference {
        rule: revision.rule(Rule::ValuesNarrowed),
        ..revision.keywords(keywords, revision.consequence())
    }
}

pub(super) fn constraint_changed<'a>(
    revision: &Revision<'_, 'a>,
    keywords: Keywords,
    expectation: Option<&str>,
) -> Difference<'a> {
    let mut difference = limit_changed(revision, keywords);
    if let Some(expectation) = expectation {
        difference.message += &match revision.shift {
            Narrowed => format!(", and now wants {expectation}"),
            Widened => format!(", and no longer wants {expectation}"),
        };
    }
    difference
}

pub(super) fn undecided<'a>(revision: &Revision<'_, 'a>, keywords: Keywords) -> Difference<'a> {
    match (revision.shift, revision.direction) {
        (Narrowed, Request) | (Widened, Response) => Difference {
            rule: Some(Rule::CompatUndecided),
            ..revision.keywords(keywords, UNJUDGED)
        },
        (Narrowed, Response) | (Widened, Request) => revision.keywords(keywords, "changed"),
    }
}

pub(super) fn wire_format_changed<'a>(
    revision: &Revision<'_, 'a>,
    keywords: Keywords,
) -> Difference<'a> {
    Difference {
        rule: Some(Rule::WireFormatChanged),
        ..revision.keywords(keywords, "changed")
    }
}

/// A peer that leaves a value out, and knew what that meant, is now misunderstood.
pub(super) fn default_changed<'a>(revision: &Revision<'_, 'a>) -> Difference<'a> {
    let host = revision.sides.host;
    let is_relied_on =
        |default| revision.direction == Request || host.keeps_response_defaults(default);
    if revision.old.has("default") && revision.new.keyword("default").is_some_and(is_relied_on) {
        wire_format_changed(revision, &["default"])
    } else {
        revision.keywords(&["default"], "changed")
    }
}

pub(super) fn type_changed<'a>(
    revision: &Revision<'_, 'a>,
    sent: Types,
    received: Types,
) -> Difference<'a> {
    let (before, after) = revision.old_and_new(sent, received);
    let mut difference = limit_changed(revision, &["type", "nullable"]);
    difference.aspect = "type".to_owned();
    if before.or(Types::NULL) == after.or(Types::NULL) {
        difference.message = match revision.shift {
            Narrowed => format!("{SCHEMA} is no longer nullable"),
            Widened => format!("{SCHEMA} is now nullable"),
        };
        return difference;
    }
    difference.message = format!(
        "the type of {SCHEMA} changed from {} to {}",
        before.described(),
        after.described()
    );
    // The types are those of all branches together, so no one branch is at fault.
    if !revision.new.branches.is_empty() {
        difference.place = revision.new.parts.first().copied();
    }
    difference
}

pub(super) fn enumeration_changed<'a>(
    revision: &Revision<'_, 'a>,
    values: &[Value],
    enumeration: Enumeration,
) -> Difference<'a> {
    let rule = match (revision.shift, revision.direction) {
        (Narrowed, Request) => Some(Rule::EnumValueRemoved),
        (Widened, Response)
            if matches!(
                enumeration,
                Enumeration::Disjoint | Enumeration::OpenAndDisjoint
            ) =>
        {
            return values_replaced(revision, values);
        }
        (Widened, Response) if enumeration == Enumeration::Closed => Some(Rule::ClosedEnumExtended),
        _ => None,
    };
    let verb = revision.shift.verb();
    let names = list(values.iter().map(unquoted));
    Difference {
        rule,
        aspect: format!("enum {verb}"),
        message: format!("the enumeration of {SCHEMA} {verb} {names}"),
        ..revision.keywords(&["enum", "const", EXTENSIBLE_ENUM], "")
    }
}

/// A new value in a response may never be sent. But if no old one is left, it always is.
fn values_replaced<'a>(revision: &Revision<'_, 'a>, values: &[Value]) -> Difference<'a> {
    let names = list(values.iter().map(unquoted));
    let mut difference = revision.keywords(&["enum", "const", EXTENSIBLE_ENUM], "");
    difference.rule = Some(Rule::ResponseWidened);
    difference.aspect = "enum gained".to_owned();
    difference.message = format!("{SCHEMA} now has {names}, and no value that clients know");
    difference.was_reported_as(Rule::ClosedEnumExtended);
    difference
}

pub(super) fn property_forbidden<'a>(revision: &Revision<'_, 'a>, name: &str) -> Difference<'a> {
    let mut difference = limit_changed(revision, MAP_KEYWORDS);
    let (forbidding, _) = revision.old_and_new(revision.new, revision.old);
    if forbidding.declares(name) {
        let tense = match revision.shift {
            Narrowed => "now",
            Widened => "no longer",
        };
        let consequence = revision.consequence();
        difference.message =
            format!("{SCHEMA} {consequence}: its property `{name}` is {tense} ruled out");
    } else if (revision.shift, revision.direction) == (Widened, Response) {
        difference.excuse = Some("this breaks no client that ignores the names it does not know");
    }
    difference
}

/// `keyword` is unread, and not written alike on the other side.
pub(super) fn unread<'a>(revision: &Revision<'_, 'a>, keyword: Node<'a>) -> Option<Difference<'a>> {
    let key = keyword.key();
    if revision.shift == Widened {
        // One that was edited is found both ways. One that is gone, and was no keyword that a
        // validator could have used, promised nothing.
        let was_valid = key.starts_with('$') && vocabulary::is_known(key);
        if revision.new.has(key) || !was_valid {
            return None;
        }
    }
    Some(Difference {
        rule: Some(Rule::CompatUndecided),
        ..revision.keywords(&[key], UNJUDGED)
    })
}

pub(super) fn encoding_changed<'a>(
    revision: &Revision<'_, 'a>,
    keywords: Keywords,
) -> Difference<'a> {
    let mut difference = wire_format_changed(revision, keywords);
    if keywords.contains(&"format") {
        difference.was_reported_as(Rule::ValuesNarrowed);
        difference.was_reported_as(Rule::ResponseWidened);
    }
    difference
}

fn unquoted(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

pub(super) fn branches_overlap<'a>(
    revision: &Revision<'_, 'a>,
    choice: Node<'a>,
) -> Difference<'a> {
    let (age, place) = match revision.shift {
        Narrowed => ("new", Some(choice)),
        Widened => ("old", revision.place_of_missing(choice)),
    };
    let consequence = revision.consequence();
    Difference {
        rule: revision.rule(Rule::ValuesNarrowed),
        place,
        aspect: "oneOf".to_owned(),
        message: format!(
            "{SCHEMA} {consequence}: some values fit two branches of the {age} `oneOf`"
        ),
        ..Difference::default()
    }
}
