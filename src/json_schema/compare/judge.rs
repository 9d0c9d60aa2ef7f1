//! Turns a gap into a difference: which rule it breaks, at which node, and in what words.
//!
//! The rule follows from the cause of the gap, the shift and the direction. A narrowed request and
//! a widened response harm peers; a widened request and a narrowed response are only listed.

use std::collections::BTreeSet;

use serde_json::Value;

use super::difference::Shift::{self, Narrowed, Widened};
use super::difference::{Difference, SCHEMA};
use super::direction::Direction::{self, Request, Response};
use super::enumerations::ENUM_KEYWORDS;
use super::gap::{Cause, Gap, Keywords};
use super::revision::Revision;
use super::sides::Sides;
use super::variant::Variant;
use crate::diagnostic::{Rule, list, nearest};
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

/// `None` for a gap that another one tells better.
pub(super) fn judge<'a>(
    sides: &Sides<'_, 'a>,
    gap: &Gap<'a>,
    shift: Shift,
    direction: Direction,
) -> Option<Difference<'a>> {
    let (old, new) = match shift {
        Narrowed => (&gap.sender, &gap.receiver),
        Widened => (&gap.receiver, &gap.sender),
    };
    let judge = Judge {
        revision: Revision { sides, old, new },
        shift,
        direction,
    };
    match (&gap.cause, shift) {
        (&Cause::Type { sent, received }, Narrowed) => Some(judge.type_changed(sent, received)),
        (&Cause::Type { sent, received }, Widened) => Some(judge.type_changed(received, sent)),
        (&Cause::Stricter(keywords), _) => Some(judge.limit_changed(keywords)),
        (&Cause::Undecided(keywords), _) => Some(judge.undecided(keywords)),
        (Cause::Alternative, _) => judge.alternative_changed(&gap.sender),
        (
            Cause::Unlisted {
                values,
                is_rejected,
            },
            _,
        ) => Some(judge.enumeration_changed(values, *is_rejected)),
        (&Cause::Undeclared(property), Narrowed) => Some(judge.property_removed(property)),
        (&Cause::Undeclared(property), Widened) => judge.property_added(property),
        (&Cause::Required(entry), Narrowed) => judge.now_required(entry),
        (&Cause::Required(entry), Widened) => judge.no_longer_required(entry),
        (&Cause::Condition(keyword), Narrowed) => Some(judge.condition_tightened(keyword)),
        (&Cause::Condition(keyword), Widened) => Some(judge.condition_loosened(keyword)),
        (&Cause::Overlap(choice), _) => Some(judge.branches_overlap(choice)),
        (Cause::Default, Narrowed) => Some(judge.default_changed()),
        (Cause::Xml, Narrowed) => Some(judge.wire_format_changed(&["xml"])),
        // Each of these is found both ways, and told once.
        (Cause::Default | Cause::Xml, Widened) => None,
        (Cause::Discriminator, Narrowed) => Some(judge.wire_format_changed(&["discriminator"])),
        (Cause::Discriminator, Widened) => {
            Some(judge.revision.keywords(&["discriminator"], "changed"))
        }
    }
}

struct Judge<'j, 'a> {
    revision: Revision<'j, 'a>,
    shift: Shift,
    direction: Direction,
}

impl<'a> Judge<'_, 'a> {
    /// The rule for this gap: `narrowed` in a request, and `response-widened` in a response.
    fn rule(&self, narrowed: Rule) -> Option<Rule> {
        match (self.shift, self.direction) {
            (Narrowed, Request) => Some(narrowed),
            (Widened, Response) => Some(Rule::ResponseWidened),
            (Narrowed, Response) | (Widened, Request) => None,
        }
    }

    fn consequence(&self) -> &'static str {
        match (self.shift, self.direction) {
            (Narrowed, Request) => "accepts less",
            (Widened, Response) => "may hold more than clients expect",
            (Narrowed, Response) => "is narrower",
            (Widened, Request) => "is wider",
        }
    }

    fn limit_changed(&self, keywords: Keywords) -> Difference<'a> {
        Difference {
            rule: self.rule(Rule::ValuesNarrowed),
            ..self.revision.keywords(keywords, self.consequence())
        }
    }

    fn undecided(&self, keywords: Keywords) -> Difference<'a> {
        match (self.shift, self.direction) {
            (Narrowed, Request) | (Widened, Response) => {
                let consequence = "changed in a way that cannot be judged";
                Difference {
                    rule: Some(Rule::CompatUndecided),
                    ..self.revision.keywords(keywords, consequence)
                }
            }
            (Narrowed, Response) | (Widened, Request) => {
                self.revision.keywords(keywords, "changed")
            }
        }
    }

    fn wire_format_changed(&self, keywords: Keywords) -> Difference<'a> {
        Difference {
            rule: Some(Rule::WireFormatChanged),
            ..self.revision.keywords(keywords, "changed")
        }
    }

    /// Only a client that leaves a value out, and knew what that meant, is misunderstood.
    fn default_changed(&self) -> Difference<'a> {
        let Revision { old, new, .. } = self.revision;
        if self.direction == Request && old.has("default") && new.has("default") {
            self.wire_format_changed(&["default"])
        } else {
            self.revision.keywords(&["default"], "changed")
        }
    }

    fn type_changed(&self, before: Types, after: Types) -> Difference<'a> {
        let mut difference = self.limit_changed(&["type", "nullable"]);
        difference.aspect = "type".to_owned();
        if before.or(Types::NULL) == after.or(Types::NULL) {
            difference.message = match self.shift {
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
        if !self.revision.new.branches.is_empty() {
            difference.place = self.revision.new.parts.first().copied();
        }
        difference
    }

    fn enumeration_changed(&self, values: &[Value], is_rejected: bool) -> Difference<'a> {
        let rule = match (self.shift, self.direction) {
            (Narrowed, Request) => Some(Rule::EnumValueRemoved),
            (Widened, Response) if is_rejected => Some(Rule::ClosedEnumExtended),
            _ => None,
        };
        let verb = self.shift.verb();
        let names = list(values.iter().map(unquoted));
        Difference {
            rule,
            aspect: format!("enum {verb}"),
            message: format!("the enumeration of {SCHEMA} {verb} {names}"),
            ..self.revision.keywords(ENUM_KEYWORDS, "")
        }
    }

    fn alternative_changed(&self, variant: &Variant<'a>) -> Option<Difference<'a>> {
        let branch = *variant.branches.last()?;
        let name = alternative_name(variant, branch);
        let mut difference = Difference {
            rule: self.rule(Rule::MemberRemoved),
            message: describe_alternatives(&[&name], self.shift),
            aspect: name,
            ..Difference::default()
        };
        match self.shift {
            Narrowed => {
                // It is the choice that misses it, not whichever branch took its position.
                difference.place = self.revision.place_of_missing(branch.parent()?);
                difference.was = Some(branch);
            }
            Widened => difference.place = Some(branch),
        }
        Some(difference)
    }

    /// A break in both directions: a client can no longer send it, or no longer gets it.
    fn property_removed(&self, property: Node<'a>) -> Difference<'a> {
        let Revision { old, new, .. } = self.revision;
        let name = property.key();
        let fate = if new.declares(name) {
            format!("is now `{}`", self.direction.hiding_flag())
        } else {
            "is gone".to_owned()
        };
        let added = new.property_names().filter(|added| !old.declares(added));
        let help = match nearest(name, added) {
            // The difference may be a character that cannot be seen.
            Some(similar) => format!(
                "keep it beside the new `{}`, and mark it `deprecated`",
                similar.escape_debug()
            ),
            None => "keep it, and mark it `deprecated`".to_owned(),
        };
        Difference {
            rule: Some(Rule::MemberRemoved),
            place: self.revision.place_of_missing(property),
            was: Some(property),
            aspect: name.to_owned(),
            message: format!("property `{name}` of {SCHEMA} {fate}"),
            help: Some(help),
        }
    }

    fn property_added(&self, property: Node<'a>) -> Option<Difference<'a>> {
        let is_required = self.revision.new.requires(property.key());
        // A new required property of a request is reported with its `required` entry.
        if is_required && self.direction == Request {
            return None;
        }
        let presence = if is_required { "required" } else { "optional" };
        Some(Difference {
            place: Some(property),
            message: format!("added the {presence} property {SCHEMA}"),
            ..Difference::default()
        })
    }

    fn now_required(&self, entry: Node<'a>) -> Option<Difference<'a>> {
        let name = entry.text();
        let mut difference = Difference {
            place: Some(entry),
            was: self.revision.old.declaration(name),
            aspect: name.to_owned(),
            ..Difference::default()
        };
        if difference.was.is_some() {
            difference.rule = self.rule(Rule::BecameRequired);
            difference.message = format!("property `{name}` of {SCHEMA} is now required");
            return Some(difference);
        }
        // A new required property of a response is listed with its declaration.
        if self.direction == Response && self.revision.new.declares(name) {
            return None;
        }
        difference.rule = self.rule(Rule::RequiredAdded);
        difference.message = format!("new property `{name}` of {SCHEMA} is required");
        difference.help = Some(format!("take `{name}` out of `required`"));
        Some(difference)
    }

    fn no_longer_required(&self, entry: Node<'a>) -> Option<Difference<'a>> {
        let name = entry.text();
        // A property that is gone is reported as that.
        if self.revision.old.declares(name) && !self.revision.new.declares(name) {
            return None;
        }
        Some(Difference {
            rule: self.rule(Rule::BecameRequired),
            place: self.revision.place_of_missing(entry),
            was: Some(entry),
            aspect: name.to_owned(),
            message: format!("property `{name}` of {SCHEMA} is no longer required"),
            help: None,
        })
    }

    fn condition_tightened(&self, new_condition: Node<'a>) -> Difference<'a> {
        Difference {
            place: Some(new_condition),
            was: self.revision.old.conditions.first().copied(),
            ..self.condition_changed(new_condition, "stricter")
        }
    }

    fn condition_loosened(&self, old_condition: Node<'a>) -> Difference<'a> {
        let new_condition = self.revision.new.conditions.first().copied();
        Difference {
            place: new_condition.or_else(|| self.revision.place_of_missing(old_condition)),
            was: Some(old_condition),
            ..self.condition_changed(old_condition, "looser")
        }
    }

    fn condition_changed(&self, condition: Node<'a>, comparative: &str) -> Difference<'a> {
        let names = list(names_in_condition(condition));
        Difference {
            rule: self.rule(Rule::BecameRequired),
            aspect: "presence".to_owned(),
            message: format!("{SCHEMA} has a {comparative} condition on the presence of {names}"),
            ..Difference::default()
        }
    }

    fn branches_overlap(&self, choice: Node<'a>) -> Difference<'a> {
        let (age, place) = match self.shift {
            Narrowed => ("new", Some(choice)),
            Widened => ("old", self.revision.place_of_missing(choice)),
        };
        let consequence = self.consequence();
        Difference {
            rule: self.rule(Rule::ValuesNarrowed),
            place,
            aspect: "oneOf".to_owned(),
            message: format!(
                "{SCHEMA} {consequence}: some values fit two branches of the {age} `oneOf`"
            ),
            ..Difference::default()
        }
    }
}

fn unquoted(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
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

/// The name of the type that a branch refers to, or else its title, or else its JSON type.
fn alternative_name(variant: &Variant, branch: Node) -> String {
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

fn describe_alternatives(names: &[&str], shift: Shift) -> String {
    let plural = if names.len() == 1 { "" } else { "s" };
    let verb = shift.verb();
    format!("{SCHEMA} {verb} the alternative{plural} {}", list(names))
}

/// One difference for all the alternatives that a schema lost, or gained. `first` is one of them.
pub(super) fn merge_alternatives<'a>(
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
