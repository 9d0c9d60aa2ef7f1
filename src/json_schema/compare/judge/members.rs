//! Differences in what a schema names: its properties, their presence, and its alternatives.

use std::collections::BTreeSet;

use super::difference::Shift::{self, Narrowed, Widened};
use super::difference::{Difference, FormerName, SCHEMA};
use super::revision::Revision;
use crate::diagnostic::{Rule, list, nearest};
use crate::json_schema::compare::channel::Direction::{Request, Response};
use crate::json_schema::compare::sides::Sides;
use crate::json_schema::compare::tags::{innermost_parts, pinned_tag};
use crate::json_schema::compare::variant::Variant;
use crate::syntax::tree::Node;

/// A break in both directions: a client can no longer send it, or no longer gets it.
pub(super) fn property_removed<'a>(
    revision: &Revision<'_, 'a>,
    property: Node<'a>,
) -> Difference<'a> {
    let Revision { old, new, .. } = *revision;
    let name = property.key();
    let fate = if new.declares(name) {
        format!("is now `{}`", revision.direction.hiding_flag())
    } else {
        "is gone".to_owned()
    };
    let added = new.property_names().filter(|added| !old.declares(added));
    let help = match nearest(name, added) {
        // The difference may be a character that cannot be seen.
        Some(similar) => format!(
            "keep it as `deprecated` beside the new `{}`",
            similar.escape_debug()
        ),
        None => "mark it `deprecated` instead of removing it".to_owned(),
    };
    Difference {
        rule: Some(Rule::MemberRemoved),
        place: revision.place_of_missing(property),
        was: Some(property),
        aspect: name.to_owned(),
        message: format!("property `{name}` of {SCHEMA} {fate}"),
        help: Some(help),
        ..Difference::default()
    }
}

pub(super) fn property_added<'a>(
    revision: &Revision<'_, 'a>,
    property: Node<'a>,
) -> Option<Difference<'a>> {
    let is_required = revision.new.requires(property.key());
    // A new required property of a request is reported with its `required` entry.
    if is_required && revision.direction == Request {
        return None;
    }
    let presence = if is_required { "required" } else { "optional" };
    Some(Difference {
        place: Some(property),
        message: format!("added the {presence} property {SCHEMA}"),
        ..Difference::default()
    })
}

pub(super) fn now_required<'a>(
    revision: &Revision<'_, 'a>,
    entry: Node<'a>,
) -> Option<Difference<'a>> {
    let name = entry.text();
    let mut difference = Difference {
        place: Some(entry),
        was: revision.old.declaration(name),
        aspect: name.to_owned(),
        ..Difference::default()
    };
    if difference.was.is_some() {
        difference.rule = revision.rule(Rule::BecameRequired);
        difference.message = format!("property `{name}` of {SCHEMA} is now required");
        return Some(difference);
    }
    // A new required property of a response is listed with its declaration.
    if revision.direction == Response && revision.new.declares(name) {
        return None;
    }
    difference.rule = revision.rule(Rule::RequiredAdded);
    difference.message = format!("new property `{name}` of {SCHEMA} is required");
    difference.help = Some(format!("take `{name}` out of `required`"));
    Some(difference)
}

pub(super) fn no_longer_required<'a>(
    revision: &Revision<'_, 'a>,
    entry: Node<'a>,
) -> Option<Difference<'a>> {
    let name = entry.text();
    // A property that is gone is reported as that.
    if revision.old.may_declare(name) && !revision.new.may_declare(name) {
        return None;
    }
    Some(Difference {
        rule: revision.rule(Rule::BecameRequired),
        place: revision.place_of_missing(entry),
        was: Some(entry),
        aspect: name.to_owned(),
        message: format!("property `{name}` of {SCHEMA} is no longer required"),
        ..Difference::default()
    })
}

pub(super) fn condition_tightened<'a>(
    revision: &Revision<'_, 'a>,
    new_condition: Node<'a>,
) -> Difference<'a> {
    Difference {
        place: Some(new_condition),
        was: revision.old.conditions.first().copied(),
        ..condition_changed(revision, new_condition, "stricter")
    }
}

pub(super) fn condition_loosened<'a>(
    revision: &Revision<'_, 'a>,
    old_condition: Node<'a>,
) -> Difference<'a> {
    let new_condition = revision.new.conditions.first().copied();
    Difference {
        place: new_condition.or_else(|| revision.place_of_missing(old_condition)),
        was: Some(old_condition),
        ..condition_changed(revision, old_condition, "looser")
    }
}

fn condition_changed<'a>(
    revision: &Revision<'_, 'a>,
    condition: Node<'a>,
    comparative: &str,
) -> Difference<'a> {
    let names = list(names_in_condition(condition));
    Difference {
        rule: revision.rule(Rule::BecameRequired),
        aspect: "presence".to_owned(),
        message: format!("{SCHEMA} has a {comparative} condition on the presence of {names}"),
        ..Difference::default()
    }
}

fn names_in_condition(condition: Node<'_>) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for node in condition.descendants() {
        // An entry of `dependentRequired` is itself a list of names.
        if node.key() == "required" || node == condition {
            names.extend(node.children().map(Node::text));
        }
    }
    names.remove("");
    names
}

pub(super) fn alternative_changed<'a>(
    revision: &Revision<'_, 'a>,
    variant: &Variant<'a>,
) -> Option<Difference<'a>> {
    let branch = *variant.branches.last()?;
    let plain_name = plain_name(variant, branch);
    let name = telling_name(revision.sides, variant, branch).unwrap_or(plain_name.clone());
    let mut difference = Difference {
        rule: revision.rule(Rule::MemberRemoved),
        message: describe_alternatives(&[&name], revision.shift),
        aspect: name,
        ..Difference::default()
    };
    match revision.shift {
        Narrowed => {
            // It is the choice that misses it, not whichever branch took its position.
            difference.place = revision.place_of_missing(branch.parent()?);
            difference.was = Some(branch);
        }
        Widened => difference.place = Some(branch),
    }
    if difference.aspect != plain_name {
        difference.former_names.push(FormerName {
            rule: None,
            place: difference.place,
            aspect: plain_name,
        });
    }
    Some(difference)
}

/// The name of the type that a branch refers to, or else its title, or else its JSON type.
fn plain_name(variant: &Variant, branch: Node) -> String {
    let referred = branch.text_of("$ref").rsplit('/').next().unwrap_or("");
    let title = branch.text_of("title");
    if !referred.is_empty() {
        referred.to_owned()
    } else if !title.is_empty() {
        title.to_owned()
    } else {
        variant.intended_types().described()
    }
}

/// For an object that is written out and has no title: its tag, or else the type that it wraps.
fn telling_name<'a>(
    sides: &Sides<'_, 'a>,
    variant: &Variant<'a>,
    branch: Node<'a>,
) -> Option<String> {
    if branch.get("$ref").or(branch.get("title")).is_some() {
        return None;
    }
    let mut own = innermost_parts(sides, variant)
        .iter()
        .flat_map(|it| it.each("properties"));
    let tag = own.find_map(|property| {
        let name = property.key();
        Some(format!("{name}: {}", pinned_tag(sides, variant, name)?))
    });
    let wrapped = branch.each("allOf").find(|it| it.get("$ref").is_some());
    tag.or(wrapped.map(|reference| plain_name(variant, reference)))
}

fn describe_alternatives(names: &[&str], shift: Shift) -> String {
    let plural = if names.len() == 1 { "" } else { "s" };
    let verb = shift.verb();
    format!("{SCHEMA} {verb} the alternative{plural} {}", list(names))
}

/// One difference for all the alternatives that a schema lost, or gained. `first` is one of them.
pub fn merge_alternatives<'a>(
    first: &Difference<'a>,
    names: &[&str],
    shift: Shift,
) -> Difference<'a> {
    Difference {
        aspect: format!("alternatives {}", shift.verb()),
        message: describe_alternatives(names, shift),
        ..first.clone()
    }
}
