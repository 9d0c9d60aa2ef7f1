//! The parts of a body, a header or a fault.
//!
//! What a part is called on the wire depends on the style. In RPC style it is the name of the part.
//! In document style it is the name of its element, and the part may be renamed freely.

use super::comparer::WsdlComparer;
use super::pairs::Counterparts;
use super::unread;
use crate::compat::xsd::{self, UsedDefinition, ValueLoss};
use crate::diagnostic::{Rule, abbreviate};
use crate::model::wsdl::{Description, MessagePart, PartContent, SoapStyle, name_of, written_name};
use crate::model::xsd::{Name, Place, Type, XSD_NAMESPACE, builtin};
use crate::syntax::url;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sender {
    Client,
    Service,
}

#[derive(Clone, Copy)]
pub(super) enum PartRole {
    /// The style is `None` outside SOAP, and where there is no binding.
    Body(Option<SoapStyle>),
    Header,
    Fault,
}

impl PartRole {
    fn sends_part_name(self, part: &MessagePart) -> bool {
        match self {
            PartRole::Body(Some(style)) => style == SoapStyle::Rpc,
            _ => !matches!(part.content, PartContent::Element(_)),
        }
    }

    /// `None` for a type in document style, whose content goes into the body without a wrapper.
    fn name_on_wire<'a>(self, part: &MessagePart<'a>) -> Option<Name<'a>> {
        match part.content {
            _ if self.sends_part_name(part) => Some(Name::new("", part.name)),
            PartContent::Element(name) => Some(name),
            PartContent::Type(_) | PartContent::Unknown => None,
        }
    }

    pub fn wire_name(self, part: &MessagePart) -> String {
        let name = self.name_on_wire(part);
        name.map_or(String::new(), |name| {
            format!("{} {}", name.namespace, name.local)
        })
    }

    /// The same in every version of the namespace.
    pub fn wire_family(self, part: &MessagePart) -> String {
        let name = self.name_on_wire(part);
        name.map_or(String::new(), |name| {
            format!("{} {}", url::without_version(name.namespace), name.local)
        })
    }

    pub fn shown<'a>(self, part: &MessagePart<'a>) -> &'a str {
        self.name_on_wire(part).map_or(part.name, |name| name.local)
    }
}

/// The parts that an input, an output or a fault sends.
pub(super) struct PartList<'a> {
    /// The element that refers to the message.
    pub user: Place<'a>,
    /// Both are `None` if the message is not known.
    pub message: Option<Place<'a>>,
    pub parts: Option<Vec<MessagePart<'a>>>,
}

impl<'a> PartList<'a> {
    pub fn of_message(description: &Description<'_, 'a>, user: Place<'a>) -> Self {
        PartList {
            user,
            message: description.message(user),
            parts: description.parts(user),
        }
    }

    pub fn wire_names(&self, role: PartRole) -> String {
        self.parts
            .iter()
            .flatten()
            .map(|part| role.wire_name(part))
            .collect()
    }
}

pub(super) fn compare<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: PartList<'a>,
    new: PartList<'a>,
    role: PartRole,
    sender: Sender,
) {
    let (Some(was), Some(now), Some(olds), Some(news)) =
        (old.message, new.message, old.parts, new.parts)
    else {
        let is_same_unknown = old.message.is_none()
            && new.message.is_none()
            && written_name(old.user, "message") == written_name(new.user, "message");
        if !is_same_unknown {
            record_unknown(comparer, old.user, new.user, "message");
        }
        return;
    };
    unread::compare(comparer, was, now);
    // If the operation now uses another message, the edit was made there.
    let is_other_message = name_of(was) != name_of(now);
    let place_for = |own: Place<'a>| if is_other_message { new.user } else { own };
    let message = name_of(now);

    let mut parts = Counterparts::of(olds, news)
        .by(|part| role.wire_name(part))
        .by(|part| role.wire_family(part))
        .by(|part| part.name)
        .by_elimination();
    parts.pairs.sort_by_key(|(old, _)| old.place.span());
    if !parts.pairs.is_sorted_by_key(|(_, new)| new.place.span()) {
        let text = format!("the parts of the message `{message}` are in another order");
        let finding = comparer.finding(Rule::ContentModelChanged, place_for(now), "parts", text);
        comparer.record_change(finding, was);
    }
    for (old, new) in parts.pairs {
        compare_pair(comparer, old, new, role, place_for(new.place));
    }
    for part in parts.gone {
        let text = format!(
            "the part `{}` of the message `{}` is no longer sent",
            part.name,
            name_of(was)
        );
        let finding = comparer.finding(Rule::MemberRemoved, place_for(now), part.name, text);
        comparer.record_removal(finding, part.place);
    }
    for part in parts.added {
        let place = place_for(part.place);
        if sender == Sender::Client {
            let text = format!("the message `{message}` needs the new part `{}`", part.name);
            let aspect = if is_other_message { part.name } else { "part" };
            let finding = comparer.finding(Rule::RequiredAdded, place, aspect, text);
            comparer.record(
                finding.help(
                    "a part cannot be optional; add an optional element, or another operation",
                ),
            );
        } else {
            comparer.record_compatible(
                place,
                format!("added the part `{}` to the message `{message}`", part.name),
            );
        }
    }
}

/// A change is reported at `place`.
pub(super) fn compare_pair<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: MessagePart<'a>,
    new: MessagePart<'a>,
    role: PartRole,
    place: Place<'a>,
) {
    unread::compare(comparer, old.place, new.place);
    let parts = PartPair { old, new, place };
    if role.sends_part_name(&old) && role.sends_part_name(&new) && old.name != new.name {
        let change = format!("was called `{}`, and its name is on the wire", old.name);
        parts.record(comparer, Rule::WireFormatChanged, "name", &change);
    }
    match (old.content, new.content) {
        (PartContent::Element(before), PartContent::Element(now)) => {
            parts.compare_elements(comparer, before, now);
        }
        (PartContent::Type(before), PartContent::Type(now)) => {
            parts.compare_types(comparer, before, now);
        }
        (PartContent::Unknown, PartContent::Unknown) => {}
        (PartContent::Unknown, _) | (_, PartContent::Unknown) => {
            record_unknown(comparer, old.place, new.place, "content");
        }
        (before, now) => parts.record_other_content(comparer, before, now),
    }
}

fn record_unknown(comparer: &mut WsdlComparer, was: Place, place: Place, what: &str) {
    let label = comparer.label(place);
    let message = format!(
        "the {what} of `{label}` changed, and is missing on one side or both, so it cannot be judged"
    );
    let finding = comparer.finding(Rule::CompatUndecided, place, what, message);
    comparer.record_change(finding, was);
}

struct PartPair<'a> {
    old: MessagePart<'a>,
    new: MessagePart<'a>,
    /// Where a change is reported.
    place: Place<'a>,
}

impl<'a> PartPair<'a> {
    fn record(&self, comparer: &mut WsdlComparer, rule: Rule, aspect: &str, change: &str) {
        let message = format!("the part `{}` {change}", comparer.label(self.new.place));
        let mut aspect = aspect.to_owned();
        if self.place != self.new.place {
            aspect = format!("{}/{aspect}", self.new.name);
        }
        let finding = comparer.finding(rule, self.place, &aspect, message);
        comparer.record_change(finding, self.old.place);
    }

    fn record_other_content(
        &self,
        comparer: &mut WsdlComparer,
        before: PartContent,
        now: PartContent,
    ) {
        let change = format!(
            "now carries {}, not {}",
            shown(now, before),
            shown(before, now)
        );
        self.record(comparer, Rule::WireFormatChanged, "content", &change);
    }

    fn compare_elements(
        &self,
        comparer: &mut WsdlComparer<'_, '_, 'a>,
        before: Name<'a>,
        now: Name<'a>,
    ) {
        let declarations = (comparer.old.element(before), comparer.new.element(now));
        // A schema whose whole namespace has another name gets one finding of its own.
        let mut new_sets = comparer.new.schema_sets.iter();
        let is_schema_renamed = new_sets.all(|set| set.namespace != before.namespace)
            && matches!(declarations, (Some((old, _)), Some((new, _)))
                if old.namespace == before.namespace && new.namespace == now.namespace);
        let has_same_namespace =
            is_schema_renamed || comparer.is_as_before(before.namespace, now.namespace);
        if before.local != now.local || !has_same_namespace {
            return self.record_other_content(comparer, self.old.content, self.new.content);
        }
        match declarations {
            (Some((old_set, old)), Some((new_set, new))) => {
                comparer.leave_to_schemas(old_set, new_set, UsedDefinition::Element { old, new });
            }
            (None, None) => {}
            _ => record_unknown(comparer, self.old.place, self.place, "element"),
        }
    }

    fn compare_types(
        &self,
        comparer: &mut WsdlComparer<'_, '_, 'a>,
        before: Name<'a>,
        now: Name<'a>,
    ) {
        let definitions = (
            comparer.old.schema_type(before),
            comparer.new.schema_type(now),
        );
        if let (Some((old_set, old)), Some((new_set, new))) = definitions {
            let user = self.place;
            return comparer.leave_to_schemas(
                old_set,
                new_set,
                UsedDefinition::Type { old, new, user },
            );
        }
        if before == now && matches!(definitions, (None, None)) {
            return;
        }
        let old_type = definitions.0.map(|(set, id)| &set.types[id]);
        let new_type = definitions.1.map(|(set, id)| &set.types[id]);
        let is_known = |name: Name, defined: Option<&Type>| {
            defined.is_some() || name.namespace == XSD_NAMESPACE
        };
        if !is_known(before, old_type) || !is_known(now, new_type) {
            return record_unknown(comparer, self.old.place, self.place, "type");
        }
        self.compare_with_built_in(comparer, (before, old_type), (now, new_type));
    }

    /// At least one of the two types is built in, and so has no definition.
    fn compare_with_built_in(
        &self,
        comparer: &mut WsdlComparer,
        (before, old_type): (Name, Option<&Type<'a>>),
        (now, new_type): (Name, Option<&Type<'a>>),
    ) {
        let simple = |name: Name, defined: Option<&Type<'a>>| match defined {
            Some(defined) if defined.complex().is_some() => None,
            Some(defined) => defined.text().cloned(),
            None => builtin::get(name.local),
        };
        let became = format!("`{}` became `{}`", before.local, now.local);
        let loss = match (simple(before, old_type), simple(now, new_type)) {
            _ if now == Name::new(XSD_NAMESPACE, "anyType") => ValueLoss::None,
            (Some(old), Some(new)) => match xsd::value_loss(&old, &new, &[]) {
                ValueLoss::None if xsd::value_loss(&new, &old, &[]).is_none() => return,
                loss => loss,
            },
            _ => return self.record_other_content(comparer, self.old.content, self.new.content),
        };
        match loss {
            ValueLoss::None => {
                let label = comparer.label(self.new.place);
                comparer.record_compatible(
                    self.place,
                    format!("the part `{label}` accepts more: {became}"),
                );
            }
            ValueLoss::Certain(value) => {
                let example = value.map_or(String::new(), |value| {
                    format!(", which rejects `{}`", abbreviate(&value, 60))
                });
                self.record(
                    comparer,
                    Rule::ValuesNarrowed,
                    "values",
                    &format!("accepts less: {became}{example}"),
                );
            }
            ValueLoss::Undecided => {
                let change = format!("changed in a way that cannot be judged: {became}");
                self.record(comparer, Rule::CompatUndecided, "values", &change);
            }
        }
    }
}

/// With its namespace only if nothing else tells it from `other`.
fn shown(content: PartContent, other: PartContent) -> String {
    match (content, other) {
        (PartContent::Element(name), PartContent::Element(other)) if name.local == other.local => {
            format!("the element `{}` of `{}`", name.local, name.namespace)
        }
        (PartContent::Element(name), _) => format!("the element `{}`", name.local),
        (PartContent::Type(name), _) => format!("the type `{}`", name.local),
        (PartContent::Unknown, _) => "nothing".to_owned(),
    }
}
