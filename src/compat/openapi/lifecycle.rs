//! The marks with which a spec says how long a part will stay: `deprecated`, `x-sunset` and
//! `x-stability-level`.
//!
//! A mark holds for all that is written inside the marked object, up to the next such mark. One in
//! `info` holds for the whole file.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::diagnostic::Rule;
use crate::json_schema::compare::Remark;
use crate::syntax::tree::Node;
use crate::values::{Number, calendar};

const DEPRECATED: &str = "deprecated";
const SUNSET: &str = "x-sunset";
pub(super) const STABILITY: &str = "x-stability-level";
const SECONDS_PER_DAY: u64 = 24 * 60 * 60;

/// A property or header may have the name of a mark, but its value is then a mapping.
fn own_mark<'a>(object: Node<'a>, key: &str) -> Option<Node<'a>> {
    object.get(key).filter(|mark| !mark.text().is_empty())
}

fn mark_that_holds<'a>(node: Node<'a>, key: &str) -> Option<Node<'a>> {
    let mut holders = node.ancestors().chain(node.at(0).get("info"));
    holders.find_map(|holder| own_mark(holder, key))
}

/// Whether a sunset or a stability level holds for the node.
pub(super) fn is_marked(node: Node) -> bool {
    mark_that_holds(node, SUNSET).is_some() || mark_that_holds(node, STABILITY).is_some()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stability {
    Draft,
    Stable,
}

/// `None` if no mark holds for the node. `beta` already promises not to break.
pub(super) fn stability(node: Node) -> Option<Stability> {
    let level = mark_that_holds(node, STABILITY)?.text().to_lowercase();
    Some(match level.as_str() {
        "draft" | "alpha" => Stability::Draft,
        _ => Stability::Stable,
    })
}

/// The date of the node's sunset as it is written, if that day is over.
pub(super) fn past_sunset(node: Node<'_>) -> Option<&str> {
    let sunset = mark_that_holds(node, SUNSET)?;
    (day_of(sunset)? < today()).then_some(sunset.text())
}

/// The start of the day that a date, or a date with a time, names.
fn day_of(sunset: Node) -> Option<Number> {
    let (date, time) = sunset.text().split_at_checked("2000-12-31".len())?;
    let has_dashes = date.as_bytes()[4] == b'-' && date.as_bytes()[7] == b'-';
    if !has_dashes || !(time.is_empty() || time.starts_with(['T', 't', ' '])) {
        return None;
    }
    calendar::instant(date)
}

/// The start of this day in UTC. `SOURCE_DATE_EPOCH` sets the time, so that a run can be repeated.
fn today() -> Number {
    let chosen = std::env::var("SOURCE_DATE_EPOCH").unwrap_or_default();
    let now = chosen.trim().parse().unwrap_or_else(|_| {
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
        elapsed.unwrap_or_default().as_secs()
    });
    let epoch = calendar::instant("1970-01-01").expect("a constant date");
    epoch + Number::from(now - now % SECONDS_PER_DAY)
}

/// How the marks of an object changed.
pub(super) fn remarks<'a>(old: Node<'a>, new: Node<'a>) -> Vec<Remark<'a>> {
    let mut remarks = Vec::new();
    let mut add = |key: &'static str, (rule, words): (Option<Rule>, String)| {
        remarks.push(Remark {
            rule,
            key,
            place: own_mark(new, key).unwrap_or(new),
            was: own_mark(old, key),
            words,
        });
    };
    let differs = |key| own_mark(old, key).map(Node::text) != own_mark(new, key).map(Node::text);
    match (old.flag(DEPRECATED), new.flag(DEPRECATED)) {
        (false, true) => add(DEPRECATED, (None, "is now deprecated".to_owned())),
        (true, false) => add(DEPRECATED, (None, "is no longer deprecated".to_owned())),
        _ => {}
    }
    if differs(SUNSET) {
        add(SUNSET, judge_sunset(old, new));
    }
    if differs(STABILITY) {
        add(STABILITY, judge_stability(old, new));
    }
    remarks
}

fn judge_sunset(old: Node, new: Node) -> (Option<Rule>, String) {
    let Some(sunset) = own_mark(new, SUNSET) else {
        return (None, "no longer has a sunset".to_owned());
    };
    let date = sunset.text();
    let Some(day) = day_of(sunset) else {
        let words = format!("has the sunset `{date}`, which is no date of the form YYYY-MM-DD");
        return (Some(Rule::CompatUndecided), words);
    };
    let announced = mark_that_holds(old, SUNSET).and_then(|was| Some((was.text(), day_of(was)?)));
    match announced {
        Some((before, old_day)) if day < old_day => {
            let words = format!("has its sunset brought forward from {before} to {date}");
            (Some(Rule::SunsetTooEarly), words)
        }
        None if day < today() => {
            let words = format!("gets the sunset {date}, which is already past");
            (Some(Rule::SunsetTooEarly), words)
        }
        _ => (None, format!("now has the sunset {date}")),
    }
}

fn judge_stability(old: Node, new: Node) -> (Option<Rule>, String) {
    let level = mark_that_holds(new, STABILITY).map_or("stable", Node::text);
    let is_draft = |node| stability(node) == Some(Stability::Draft);
    if is_draft(new) && !is_draft(old) {
        let words = format!("was promised to stay, and is now marked `{level}`");
        (Some(Rule::StabilityLowered), words)
    } else {
        (None, format!("now has the stability level `{level}`"))
    }
}
