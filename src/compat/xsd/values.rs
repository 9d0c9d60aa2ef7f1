//! Simple types as sets of values.

use crate::model::xsd::{Primitive, SimpleType, Variety, Whitespace, builtin};
use crate::validate::simple::{check, same_value};
use crate::values::{Flavour, NumberSet, Pattern, Search, TextSet, number};

const MAX_SPELLED_ITEMS: u64 = 5000;
const MAX_LISTED_NUMBERS: usize = 300;

pub(super) enum Loss {
    None,
    /// With a value that shows it, if one can be written down.
    Certain(Option<String>),
    Undecided,
}

/// What `old` accepts and `new` does not, the `excused` values of enumerations aside.
pub(super) fn loss(old: &SimpleType, new: &SimpleType, excused: &[&str]) -> Loss {
    let receivers = new.alternatives();
    let mut outcome = Loss::None;
    for sender in old
        .alternatives()
        .into_iter()
        .filter(|sender| !receivers.iter().any(|receiver| is_same(sender, receiver)))
    {
        match loss_of_alternative(sender, new, &receivers, excused) {
            Loss::None => {}
            Loss::Undecided => outcome = Loss::Undecided,
            certain => return certain,
        }
    }
    outcome
}

fn is_same(a: &SimpleType, b: &SimpleType) -> bool {
    let has_same_parts = match (&a.variety, &b.variety) {
        (Variety::List(x), Variety::List(y)) => is_same(x, y),
        (Variety::Union(x), Variety::Union(y)) => {
            x.len() == y.len() && x.iter().zip(y).all(|(x, y)| is_same(x, y))
        }
        _ => a.primitive() == b.primitive(),
    };
    let values = |simple: &SimpleType<'_>| {
        simple
            .enumerated()
            .map(|(value, _)| value.to_owned())
            .collect::<Vec<_>>()
    };
    has_same_parts
        && (a.built_in, a.whitespace, &a.text, &a.range)
            == (b.built_in, b.whitespace, &b.text, &b.range)
        && values(a) == values(b)
}

fn loss_of_alternative(
    sender: &SimpleType,
    new: &SimpleType,
    receivers: &[&SimpleType],
    excused: &[&str],
) -> Loss {
    if receivers.iter().any(|receiver| accepts_all(receiver)) {
        return Loss::None;
    }
    let is_lost =
        |value: &String| check(sender, value).is_valid() && check(new, value).is_invalid();
    let (mut suspects, mut verdict) = (Vec::new(), Loss::None);
    if sender.enumeration.is_some() {
        let has_same_base = is_same(&bare(sender), &bare(new));
        let listed: rustc_hash::FxHashSet<&str> = new
            .enumerated()
            .filter(|_| has_same_base)
            .map(|(value, _)| value)
            .collect();
        suspects.extend(
            sender
                .enumerated()
                .map(|(value, _)| value)
                .filter(|value| !listed.contains(value) && !excused.contains(value))
                .map(str::to_owned),
        );
        if suspects
            .iter()
            .any(|value| !check(new, value).is_valid() && !check(sender, value).is_invalid())
        {
            verdict = Loss::Undecided;
        }
    } else {
        verdict = prove(sender, receivers, excused, &mut suspects);
        if !matches!(verdict, Loss::None) {
            suspects.extend(
                receivers
                    .iter()
                    .chain([&sender])
                    .flat_map(|simple| &simple.facets)
                    .filter_map(|facet| facet.element.value("value"))
                    .map(str::to_owned),
            );
            suspects.extend(
                samples(sender)
                    .into_iter()
                    .filter(|value| !value.split(' ').any(|word| excused.contains(&word))),
            );
        }
    }
    if sender.primitive().is_some_and(Primitive::is_ordered)
        && (sender.enumeration.is_some() || !matches!(verdict, Loss::None))
    {
        let plain: Vec<String> = samples(sender)
            .into_iter()
            .filter(|value| !excused.contains(&value.as_str()))
            .collect();
        let respelled: Vec<String> = plain
            .iter()
            .chain(&suspects)
            .take(60)
            .flat_map(|value| neighbours(value))
            .filter(|value| !excused.iter().any(|gone| same_value(sender, gone, value)))
            .collect();
        suspects = [plain, suspects, respelled].concat();
    }
    // Where whitespace is treated differently, the same facets see another text.
    if receivers
        .iter()
        .all(|receiver| receiver.whitespace != sender.whitespace)
    {
        let plain = samples(sender)
            .into_iter()
            .find(|value| !excused.contains(&value.as_str()))
            .unwrap_or_default();
        let longest = sender
            .text
            .max_length
            .and_then(|length| of_length(sender, length))
            .unwrap_or_default();
        suspects.extend(
            [
                format!(" {plain} "),
                format!(" {longest} "),
                " ".repeat(plain.len()),
            ]
            .into_iter()
            .filter(|_| !plain.is_empty()),
        );
    }
    suspects
        .into_iter()
        .find(is_lost)
        .map_or(verdict, |value| Loss::Certain(Some(value)))
}

/// Other spellings of a number, and dates a year away. Those that are not of the type are dropped later.
fn neighbours(value: &str) -> Vec<String> {
    let year = value
        .get(..4)
        .and_then(|year| year.parse::<i32>().ok())
        .into_iter()
        .flat_map(|year| [year - 1, year + 1]);
    let dates = year.map(|year| format!("{year:04}{}", &value[4..]));
    [
        format!("{value}00"),
        format!("{value}.0"),
        format!("{value}.5"),
        format!("+{value}"),
        format!("0{value}"),
    ]
    .into_iter()
    .chain(dates)
    .collect()
}

fn bare<'a>(simple: &SimpleType<'a>) -> SimpleType<'a> {
    let mut bare = simple.clone();
    bare.enumeration = None;
    bare
}

fn accepts_all(simple: &SimpleType) -> bool {
    simple.primitive() == Some(Primitive::String)
        && simple.text == TextSet::default()
        && simple.enumeration.is_none()
}

/// Whether `length` counts something other than characters.
fn has_own_unit(simple: &SimpleType) -> bool {
    !matches!(simple.primitive(), Some(Primitive::String | Primitive::Uri))
}

/// The texts of the type, or more than those where its range or length is not a matter of text.
fn spellings(simple: &SimpleType) -> TextSet {
    let mut set = if has_own_unit(simple) {
        TextSet {
            patterns: simple.text.patterns.clone(),
            ..TextSet::default()
        }
    } else {
        simple.text.clone()
    };
    if simple.enumeration.is_some() && !simple.primitive().is_some_and(Primitive::is_ordered) {
        set.patterns.push(Pattern::literals(
            simple.enumerated().map(|(value, _)| value),
        ));
    }
    set
}

/// Texts that the type surely accepts, whatever type they come from.
fn sure_spellings(simple: &SimpleType) -> Option<TextSet> {
    let mut set = spellings(simple);
    let is_unbounded = simple.range.min.is_none()
        && simple.range.max.is_none()
        && simple.range.total_digits.is_none()
        && simple.range.step.as_ref().is_none_or(|step| *step == 1);
    if let Variety::List(item) = &simple.variety {
        // A single value is a list of one.
        let mut one = sure_spellings(item).filter(|_| simple.text.allows_length(1))?;
        one.patterns.extend(
            set.patterns
                .into_iter()
                .chain([Pattern::new(r"\S+", Flavour::Xsd)]),
        );
        return Some(one);
    }
    match simple.primitive()? {
        _ if simple.enumeration.is_some() => set.patterns.push(Pattern::literals(
            simple.enumerated().map(|(value, _)| value),
        )),
        Primitive::Decimal | Primitive::Float
            if !is_unbounded || simple.range.step.is_some() && simple.built_in == "decimal" =>
        {
            let digits = (1..40)
                .take_while(|&digits| simple.range.contains(&(number::power_of_ten(digits) - 1)))
                .last()?;
            let from = if simple.range.contains(&0.into()) {
                "0-9"
            } else {
                simple.range.contains(&1.into()).then_some("1-9")?
            };
            set.patterns.push(Pattern::new(
                &format!("[{from}][0-9]{{0,{}}}", digits - 1),
                Flavour::Xsd,
            ));
        }
        Primitive::Calendar(..) | Primitive::QName => return None,
        _ if has_own_unit(simple)
            && (!is_unbounded
                || simple.text.min_length > 0
                || simple.text.max_length.is_some()) =>
        {
            return None;
        }
        _ => {}
    }
    Some(set)
}

fn ranges(simple: &SimpleType) -> Vec<NumberSet> {
    let point = |value: &str| {
        let (mut set, position) = (
            simple.range.clone(),
            simple.primitive()?.position(value.trim())?,
        );
        set.at_least(position.clone(), false);
        set.at_most(position, false);
        Some(set)
    };
    if simple.enumeration.is_some() {
        simple
            .enumerated()
            .take(MAX_LISTED_NUMBERS)
            .filter_map(|(value, _)| point(value))
            .collect()
    } else {
        vec![simple.range.clone()]
    }
}

/// Tries to prove that the receivers hold a sender without an enumeration. What stands in the way goes to `suspects`.
fn prove(
    sender: &SimpleType,
    receivers: &[&SimpleType],
    excused: &[&str],
    suspects: &mut Vec<String>,
) -> Loss {
    let mut own = spellings(sender);
    if sender.whitespace == Whitespace::Collapse && sender.primitive() == Some(Primitive::String) {
        own.patterns
            .push(Pattern::new(r"(\S+( \S+)*)?", Flavour::Xsd));
    }
    let mut outside = |others: &[TextSet]| {
        let search = own.outside(others);
        suspects.extend(
            matches!(&search, Search::Found(text) if text.is_empty())
                .then(|| own.sample(others))
                .flatten(),
        );
        suspects.extend(if let Search::Found(text) = &search {
            Some(text.clone())
        } else {
            None
        });
        search
    };
    let is_identifier = |simple: &SimpleType| matches!(simple.built_in, "ID" | "IDREF" | "ENTITY");
    let usable: Vec<&SimpleType> = receivers
        .iter()
        .copied()
        .filter(|receiver| !is_identifier(receiver) || receiver.built_in == sender.built_in)
        .collect();
    let is_kin = |receiver: &&SimpleType| match (&sender.variety, &receiver.variety) {
        (Variety::Atomic(own), Variety::Atomic(other)) => {
            own == other || (*own, *other) == (Primitive::Decimal, Primitive::Float)
        }
        (Variety::List(_), Variety::List(_)) | (Variety::Union(_), Variety::Union(_)) => true,
        _ => false,
    };
    let as_text = outside(
        &usable
            .iter()
            .filter_map(|receiver| sure_spellings(receiver))
            .collect::<Vec<_>>(),
    );
    let kin: Vec<&SimpleType> = usable
        .iter()
        .copied()
        .filter(is_kin)
        .filter(|receiver| {
            has_own_unit(sender) && outside(&[spellings(receiver)]) == Search::Nothing
        })
        .collect();
    match (&sender.variety, as_text) {
        (_, Search::Nothing) => Loss::None,
        (Variety::Atomic(primitive), _) if primitive.is_ordered() && !kin.is_empty() => {
            let lost = sender.range.outside(
                &kin.iter()
                    .flat_map(|receiver| ranges(receiver))
                    .collect::<Vec<_>>(),
            );
            suspects.extend(
                lost.iter()
                    .take(20)
                    .map(number::show)
                    .chain(["NaN".to_owned()]),
            );
            let has_pattern = sender
                .facets
                .iter()
                .any(|facet| facet.element.name == "pattern");
            if lost.is_empty() {
                Loss::None
            } else if has_pattern {
                Loss::Undecided
            } else {
                Loss::Certain(None)
            }
        }
        (Variety::Atomic(_) | Variety::List(_) | Variety::Union(_), _) if !kin.is_empty() => {
            let mut verdicts = kin
                .iter()
                .map(|receiver| prove_in_own_unit(sender, receiver, excused, suspects))
                .collect::<Vec<_>>();
            if verdicts.iter().any(|verdict| matches!(verdict, Loss::None)) {
                Loss::None
            } else {
                verdicts.swap_remove(0)
            }
        }
        (Variety::Atomic(_), _)
            if usable
                .iter()
                .any(|receiver| is_one_item_of(sender, receiver)) =>
        {
            Loss::None
        }
        (_, Search::TooLong) => Loss::Certain(None),
        _ if usable.is_empty() => Loss::Certain(None),
        _ => Loss::Undecided,
    }
}

/// For items with a range, which [`sure_spellings`] cannot put as text.
fn is_one_item_of(sender: &SimpleType, receiver: &SimpleType) -> bool {
    let Variety::List(item) = &receiver.variety else {
        return false;
    };
    receiver.text.patterns.is_empty()
        && receiver.text.allows_length(1)
        && receiver.enumeration.is_none()
        && matches!(loss(sender, item, &[]), Loss::None)
}

/// For lists, unions and binary types, whose patterns are known to agree.
fn prove_in_own_unit(
    sender: &SimpleType,
    receiver: &SimpleType,
    excused: &[&str],
    suspects: &mut Vec<String>,
) -> Loss {
    let (own, other) = (&sender.text, &receiver.text);
    let too_many = other
        .max_length
        .map(|most| own.min_length.max(most.saturating_add(1)))
        .filter(|&length| own.allows_length(length));
    if let Some(length) = (own.min_length < other.min_length)
        .then_some(own.min_length)
        .or(too_many)
    {
        suspects.extend(of_length(sender, length));
        return Loss::Certain(None);
    }
    let inner = match (&sender.variety, &receiver.variety) {
        (Variety::List(own), Variety::List(other)) => loss(own, other, excused),
        (Variety::Union(own), Variety::Union(other))
            if own.iter().all(|member| {
                other
                    .iter()
                    .any(|wider| matches!(loss(member, wider, excused), Loss::None))
            }) =>
        {
            Loss::None
        }
        (Variety::Union(_), _) => Loss::Undecided,
        _ => Loss::None,
    };
    let Loss::Certain(Some(item)) = inner else {
        return inner;
    };
    suspects.push(vec![item; own.min_length.clamp(1, MAX_SPELLED_ITEMS) as usize].join(" "));
    Loss::Undecided
}

fn of_length(simple: &SimpleType, length: u64) -> Option<String> {
    let count = (length <= MAX_SPELLED_ITEMS).then_some(length as usize)?;
    match &simple.variety {
        Variety::List(item) => Some(vec![samples(item).into_iter().next()?; count].join(" ")),
        Variety::Atomic(Primitive::HexBinary) => Some("00".repeat(count)),
        Variety::Atomic(Primitive::Base64Binary) => {
            Some("AAAA".repeat(count / 3) + ["", "AA==", "AAA="][count % 3])
        }
        _ => TextSet {
            min_length: length,
            max_length: Some(length),
            ..simple.text.clone()
        }
        .sample(&[]),
    }
}

/// Valid values, the plainest first.
pub(super) fn samples(simple: &SimpleType) -> Vec<String> {
    let mut values: Vec<String> = simple
        .enumerated()
        .take(50)
        .map(|(value, _)| value.to_owned())
        .collect();
    if values.is_empty() {
        values.extend(
            builtin::samples(simple.built_in)
                .iter()
                .map(|sample| (*sample).to_owned()),
        );
        match &simple.variety {
            Variety::Union(members) => {
                values.extend(members.iter().flat_map(|member| samples(member)))
            }
            Variety::Atomic(Primitive::Decimal | Primitive::Float) => {
                values.extend(simple.range.outside(&[]).iter().take(4).map(number::show))
            }
            Variety::Atomic(Primitive::String | Primitive::Uri | Primitive::QName) => {
                values.extend(["a", "b", "a b"].map(str::to_owned))
            }
            Variety::List(_) | Variety::Atomic(Primitive::HexBinary | Primitive::Base64Binary) => {
                values.extend(
                    [simple.text.min_length.max(1), 2]
                        .into_iter()
                        .filter_map(|length| of_length(simple, length)),
                );
            }
            _ => values.extend(
                simple
                    .facets
                    .iter()
                    .filter_map(|facet| facet.element.value("value"))
                    .map(str::to_owned),
            ),
        }
    }
    values.retain(|value| !check(simple, value).is_invalid());
    if values.is_empty() {
        values.extend(
            spellings(simple)
                .sample(&[])
                .filter(|value| !check(simple, value).is_invalid()),
        );
    }
    values
}
