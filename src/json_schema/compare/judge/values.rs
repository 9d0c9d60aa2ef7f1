//! Differences in the values that a schema allows, and in how they are written.

use serde_json::Value;

use super::difference::Shift::{Narrowed, Widened};
use super::difference::{Difference, SCHEMA};
use super::revision::Revision;
use crate::diagnostic::{Rule, list};
use crate::json_schema::compare::channel::Direction::{Request, Response};
use crate::json_schema::compare::enumerations::ENUM_KEYWORDS;
use crate::json_schema::compare::gap::Keywords;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

pub(super) fn limit_changed<'a>(revision: &Revision<'_, 'a>, keywords: Keywords) -> Difference<'a> {
    Difference {
        rule: revision.rule(Rule::ValuesNarrowed),
        ..revision.keywords(keywords, revision.consequence())
    }
}

pub(super) fn undecided<'a>(revision: &Revision<'_, 'a>, keywords: Keywords) -> Difference<'a> {
    match (revision.shift, revision.direction) {
        (Narrowed, Request) | (Widened, Response) => {
            let consequence = "changed in a way that cannot be judged";
            Difference {
                rule: Some(Rule::CompatUndecided),
                ..revision.keywords(keywords, consequence)
            }
        }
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
    is_rejected: bool,
) -> Difference<'a> {
    let rule = match (revision.shift, revision.direction) {
        (Narrowed, Request) => Some(Rule::EnumValueRemoved),
        (Widened, Response) if is_rejected => Some(Rule::ClosedEnumExtended),
        _ => None,
    };
    let verb = revision.shift.verb();
    let names = list(values.iter().map(unquoted));
    Difference {
        rule,
        aspect: format!("enum {verb}"),
        message: format!("the enumeration of {SCHEMA} {verb} {names}"),
        ..revision.keywords(ENUM_KEYWORDS, "")
    }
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
