//! Turns a gap into a change: which rule it breaks, where, and in what words.

use serde_json::Value;

use super::gap::{Gap, Kind};
use super::shape::{Variant, is_named};
use super::{Direction, Sides};
use crate::diagnostic::{Rule, abbreviate, list, nearest};
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

#[derive(Clone)]
pub(super) struct Verdict<'a> {
    /// `None` for a compatible change.
    pub rule: Option<Rule>,
    /// The node of the head that changed, if the head has a schema here at all.
    pub place: Option<Node<'a>>,
    pub was: Option<Node<'a>>,
    /// The property or keyword; part of the subject.
    pub aspect: String,
    /// Holds [`OWNER`] where the name of the schema goes.
    pub message: String,
    pub help: Option<String>,
}

pub(super) const OWNER: &str = "\0";

struct Change<'c, 'a> {
    sides: &'c Sides<'c, 'a>,
    old: &'c Variant<'a>,
    new: &'c Variant<'a>,
}

/// `is_loss` says that the gap runs from the old schema to the new. `None` for what another gap tells better.
pub(super) fn judge<'a>(
    sides: &Sides<'_, 'a>,
    gap: &Gap<'a>,
    is_loss: bool,
    direction: Direction,
) -> Option<Verdict<'a>> {
    let (old, new) = if is_loss {
        (&*gap.from, &*gap.to)
    } else {
        (&*gap.to, &*gap.from)
    };
    let change = Change { sides, old, new };
    let hurts = is_loss == (direction == Direction::Request);
    let narrowed = hurts.then_some(if is_loss {
        Rule::ValuesNarrowed
    } else {
        Rule::ResponseWidened
    });
    let consequence = match (hurts, is_loss) {
        (true, true) => "accepts less",
        (true, false) => "may hold more than clients expect",
        (false, true) => "is narrower",
        (false, false) => "is wider",
    };
    Some(match &gap.kind {
        Kind::Type(from, to) => {
            let (before, after) = if is_loss { (*from, *to) } else { (*to, *from) };
            let is_about_null = before.or(Types::NULL) == after.or(Types::NULL);
            let message = match (is_about_null, is_loss) {
                (true, true) => format!("{OWNER} is no longer nullable"),
                (true, false) => format!("{OWNER} is now nullable"),
                _ => format!(
                    "the type of {OWNER} changed from {} to {}",
                    before.described(),
                    after.described()
                ),
            };
            let mut verdict = change.keywords(&["type", "nullable"], narrowed, "");
            // The types are those of all branches together, so no one branch is at fault.
            if !new.branches.is_empty() && !is_about_null {
                verdict.place = new.parts.first().copied();
            }
            Verdict {
                aspect: "type".to_owned(),
                message,
                ..verdict
            }
        }
        Kind::Keywords(keys) => change.keywords(keys, narrowed, consequence),
        Kind::Undecided(keys) => change.keywords(
            keys,
            hurts.then_some(Rule::CompatUndecided),
            if hurts {
                "changed in a way that cannot be judged"
            } else {
                "changed"
            },
        ),
        Kind::Wire(keys) => {
            let is_broken = match keys[0] {
                "default" => {
                    direction == Direction::Request
                        && old.keyword("default").is_some()
                        && new.keyword("default").is_some()
                }
                _ => true,
            };
            // Both ways of looking find a changed default or `xml`, and only the old side can lose a discriminator.
            (is_loss || keys[0] == "discriminator").then_some(())?;
            change.keywords(
                keys,
                (is_loss && is_broken).then_some(Rule::WireFormatChanged),
                "changed",
            )
        }
        Kind::Alternative => change.alternative(&gap.from, is_loss, hurts)?,
        Kind::Listed {
            values,
            is_rejected,
        } => {
            let rule = match (hurts, is_loss) {
                (true, true) => Some(Rule::EnumValueRemoved),
                (true, false) if *is_rejected => Some(Rule::ClosedEnumExtended),
                _ => None,
            };
            let names = list(values.iter().map(|value| {
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned)
            }));
            let verb = if is_loss { "lost" } else { "gained" };
            let message = format!("the enumeration of {OWNER} {verb} {names}");
            Verdict {
                aspect: format!("enum {verb}"),
                message,
                ..change.keywords(&["enum", "const"], rule, "")
            }
        }
        Kind::Member(property) if is_loss => {
            let name = property.key();
            let kept = new.declarations(name).next();
            let fate = if kept.is_some() {
                format!("is now `{}`", direction.hidden_flag()[0])
            } else {
                "is gone".to_owned()
            };
            let message = format!("property `{name}` of {OWNER} {fate}");
            let added = new
                .properties()
                .into_iter()
                .map(Node::key)
                .filter(|added| !old.declares(added));
            let help = Some(match nearest(name, added) {
                // The difference may be a character that cannot be seen.
                Some(near) => format!(
                    "keep it beside the new `{}`, and mark it `deprecated`",
                    near.escape_debug()
                ),
                None => "keep it, and mark it `deprecated`".to_owned(),
            });
            Verdict {
                rule: Some(Rule::MemberRemoved),
                place: change.owner_of(*property),
                was: Some(*property),
                aspect: name.to_owned(),
                message,
                help,
            }
        }
        Kind::Member(property) => {
            let is_required = new.requires(property.key());
            (!is_required || direction == Direction::Response).then_some(())?;
            let message = format!(
                "added the {} property {OWNER}",
                if is_required { "required" } else { "optional" }
            );
            Verdict {
                rule: None,
                place: Some(*property),
                was: None,
                aspect: String::new(),
                message,
                help: None,
            }
        }
        Kind::Required(entry) => change.required(*entry, is_loss, hurts)?,
        Kind::Condition(keyword) => {
            let rule = narrowed.map(|rule| if is_loss { Rule::BecameRequired } else { rule });
            let names = list(
                keyword
                    .descendants()
                    .filter(|node| {
                        node.parent()
                            .is_some_and(|list| list.key() == "required" || list == *keyword)
                    })
                    .map(Node::text)
                    .filter(|name| !name.is_empty())
                    .collect::<std::collections::BTreeSet<_>>(),
            );
            let message = format!(
                "{OWNER} has a {} condition on the presence of {names}",
                if is_loss { "stricter" } else { "looser" }
            );
            let (place, was) = if is_loss {
                (Some(*keyword), old.conditions.first().copied())
            } else {
                (
                    new.conditions
                        .first()
                        .copied()
                        .or(change.owner_of(*keyword)),
                    Some(*keyword),
                )
            };
            Verdict {
                rule,
                place,
                was,
                aspect: "presence".to_owned(),
                message,
                help: None,
            }
        }
        Kind::Overlap(choice) => {
            let message = format!(
                "{OWNER} {consequence}: some values fit two branches of the {} `oneOf`",
                if is_loss { "new" } else { "old" }
            );
            let place = if is_loss {
                Some(*choice)
            } else {
                change.owner_of(*choice)
            };
            Verdict {
                rule: narrowed,
                place,
                was: None,
                aspect: "oneOf".to_owned(),
                message,
                help: None,
            }
        }
    })
}

fn alternative_name(variant: &Variant) -> String {
    let text_of = |key| {
        variant
            .branches
            .last()
            .map_or("", |branch| branch.text_of(key))
    };
    match (text_of("$ref").rsplit('/').next(), text_of("title")) {
        (Some(name), _) if !name.is_empty() => name.to_owned(),
        (_, "") => variant.intended_types().described(),
        (_, title) => title.to_owned(),
    }
}

/// One verdict for all the alternatives that a schema lost, or gained.
pub(super) fn merge_alternatives<'a>(
    verdict: &Verdict<'a>,
    names: &[&str],
    is_loss: bool,
) -> Verdict<'a> {
    let aspect = if is_loss {
        "alternatives lost"
    } else {
        "alternatives gained"
    }
    .to_owned();
    Verdict {
        aspect,
        message: about_alternatives(names, is_loss),
        ..verdict.clone()
    }
}

fn about_alternatives(names: &[&str], is_loss: bool) -> String {
    let (verb, plural) = (
        if is_loss { "lost" } else { "gained" },
        if names.len() == 1 { "" } else { "s" },
    );
    format!("{OWNER} {verb} the alternative{plural} {}", list(names))
}

impl<'a> Change<'_, 'a> {
    /// The part of the new schema that stands where the part with an old node stood.
    fn owner_of(&self, was: Node<'a>) -> Option<Node<'a>> {
        let holder = |node: Node<'a>| {
            node.ancestors()
                .skip(1)
                .find(|outer| self.old.parts.contains(outer))
        };
        // Where a whole part is gone, what changed is the schema that included it.
        let includer = |&part: &Node<'a>| {
            let refers = |site: Node<'a>| self.sides.old.resolve(site) == Some(part);
            let includes = |outer: &&Node<'a>| outer.each("allOf").any(refers);
            self.old
                .parts
                .iter()
                .take_while(|outer| **outer != part)
                .find(includes)
                .copied()
        };
        let counterpart = |old: Node<'a>| {
            self.new
                .parts
                .iter()
                .copied()
                .find(|&part| self.sides.earlier(part) == Some(old))
        };
        let renamed_branch = || {
            let branch = self.sides.new.resolve(*self.new.branches.last()?)?;
            let old_branch = self.sides.old.resolve(*self.old.branches.last()?)?;
            (is_named(branch) && old_branch.contains(was)).then_some(branch)
        };
        std::iter::successors(holder(was), includer)
            .find_map(counterpart)
            .or_else(renamed_branch)
            .or(self.new.parts.first().copied())
    }

    fn keywords(&self, keys: &[&str], rule: Option<Rule>, consequence: &str) -> Verdict<'a> {
        let (mut place, mut was, mut told, mut aspect) = (None, None, Vec::new(), None);
        for key in keys {
            let only = |own: &Variant<'a>, other: &Variant<'a>| {
                own.keywords(key).find(|keyword| {
                    other
                        .keywords(key)
                        .all(|known| known.to_json() != keyword.to_json())
                })
            };
            let (before, after) = (only(self.old, self.new), only(self.new, self.old));
            let shown = |keyword: Node| match keyword.to_json() {
                Value::String(text) => Some(format!("`{}`", abbreviate(&text, 80))),
                Value::Object(_) | Value::Array(_) => None,
                scalar => Some(scalar.to_string()),
            };
            told.push(match (before.map(shown), after.map(shown)) {
                (None, None) => continue,
                (Some(Some(before)), Some(Some(after))) => {
                    format!("`{key}` went from {before} to {after}")
                }
                (None, Some(Some(after))) => format!("`{key}` is now {after}"),
                (None, Some(None)) => format!("`{key}` is new"),
                (Some(_), None) => format!("`{key}` is gone"),
                _ => format!("`{key}` differs"),
            });
            (place, was, aspect) = (place.or(after), was.or(before), aspect.or(Some(key)));
        }
        let kept = || keys.iter().find_map(|key| self.new.keyword(key));
        let place = place
            .or_else(|| self.owner_of(was?))
            .or_else(kept)
            .or(self.new.parts.first().copied())
            .or(self.new.unresolved.first().copied());
        let details = if told.is_empty() {
            format!(
                "the difference lies in or behind {}",
                list(
                    keys.iter()
                        .filter(|key| self.new.keyword(key).is_some())
                        .chain(keys.first().filter(|_| kept().is_none()))
                )
            )
        } else {
            told.join(", ")
        };
        Verdict {
            rule,
            place,
            was,
            aspect: (*aspect.unwrap_or(&keys[0])).to_owned(),
            message: format!("{OWNER} {consequence}: {details}"),
            help: None,
        }
    }

    fn alternative(
        &self,
        variant: &Variant<'a>,
        is_loss: bool,
        hurts: bool,
    ) -> Option<Verdict<'a>> {
        let (branch, name) = (*variant.branches.last()?, alternative_name(variant));
        let rule = hurts.then_some(if is_loss {
            Rule::MemberRemoved
        } else {
            Rule::ResponseWidened
        });
        let message = about_alternatives(&[&name], is_loss);
        // Inside a branch of its own the choice would be blamed on that branch.
        let (place, was) = if is_loss {
            (self.owner_of(branch.parent()?), Some(branch))
        } else {
            (Some(branch), None)
        };
        Some(Verdict {
            rule,
            place,
            was,
            aspect: name,
            message,
            help: None,
        })
    }

    fn required(&self, entry: Node<'a>, is_loss: bool, hurts: bool) -> Option<Verdict<'a>> {
        let name = entry.text();
        let verdict = |rule: Rule, place, was, message| Verdict {
            rule: hurts.then_some(rule),
            place,
            was,
            aspect: name.to_owned(),
            message,
            help: None,
        };
        let earlier = self.old.declarations(name).next();
        if !is_loss {
            (earlier.is_none() || self.new.declares(name)).then_some(())?;
            let message = format!("property `{name}` of {OWNER} is no longer required");
            Some(verdict(
                Rule::ResponseWidened,
                self.owner_of(entry),
                Some(entry),
                message,
            ))
        } else if earlier.is_some() {
            Some(verdict(
                Rule::BecameRequired,
                Some(entry),
                earlier,
                format!("property `{name}` of {OWNER} is now required"),
            ))
        } else {
            (hurts || !self.new.declares(name)).then_some(())?;
            let added = verdict(
                Rule::RequiredAdded,
                Some(entry),
                None,
                format!("new property `{name}` of {OWNER} is required"),
            );
            Some(Verdict {
                help: Some(format!("take `{name}` out of `required`")),
                ..added
            })
        }
    }
}
