//! Lengths, bounds and digits against each other, and against those of the base type.
//!
//! A restriction may only narrow its base, and must leave its lower limit below its upper one:
//! over `maxLength 5`, both `maxLength 9` and `minLength 6` are wrong.

use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Place, SimpleType, builtin};
use crate::values::{Number, number};

/// The facet of this name that is in force in a type.
pub fn inherited_facet<'a>(base: &SimpleType<'a>, name: &str) -> Option<Place<'a>> {
    let mut facets = base.facets.iter().copied();
    facets.rfind(|facet| facet.element.name == name)
}

/// `facets` are those of `restriction` that are sound by themselves.
pub fn check<'a>(
    restriction: Place<'a>,
    facets: &[Place<'a>],
    base: &SimpleType<'a>,
) -> Checked<'a> {
    let limits = FacetLimits {
        restriction,
        facets,
        base,
    };
    limits.refuse_both("minInclusive", "minExclusive")?;
    limits.refuse_both("maxInclusive", "maxExclusive")?;
    for name in [
        "length",
        "minLength",
        "maxLength",
        "totalDigits",
        "fractionDigits",
    ] {
        limits.check_narrows(name)?;
    }
    for (lower, upper, order) in ORDERED_PAIRS {
        limits.check_order(lower, upper, order)?;
    }
    limits.check_length_stands_alone("minLength")?;
    limits.check_length_stands_alone("maxLength")
}

#[derive(Clone, Copy)]
enum LimitOrder {
    AtMost,
    Below,
}

const ORDERED_PAIRS: [(&str, &str, LimitOrder); 8] = [
    ("minLength", "maxLength", LimitOrder::AtMost),
    ("minLength", "length", LimitOrder::AtMost),
    ("length", "maxLength", LimitOrder::AtMost),
    ("fractionDigits", "totalDigits", LimitOrder::AtMost),
    ("minInclusive", "maxInclusive", LimitOrder::AtMost),
    ("minExclusive", "maxExclusive", LimitOrder::AtMost),
    ("minInclusive", "maxExclusive", LimitOrder::Below),
    ("minExclusive", "maxInclusive", LimitOrder::Below),
];

/// The value of one facet.
struct FacetLimit<'a> {
    value: Number,
    written: String,
    /// `None` for a facet of a built-in type.
    place: Option<Place<'a>>,
}

struct FacetLimits<'s, 'a> {
    restriction: Place<'a>,
    facets: &'s [Place<'a>],
    base: &'s SimpleType<'a>,
}

impl<'a> FacetLimits<'_, 'a> {
    fn read(&self, facet: Place<'a>) -> Option<FacetLimit<'a>> {
        let written = facet.element.value("value")?;
        let value = if facet.element.name.ends_with("clusive") {
            self.base.primitive()?.position(written)?
        } else {
            written.parse::<u64>().ok()?.into()
        };
        Some(FacetLimit {
            value,
            written: written.to_owned(),
            place: Some(facet),
        })
    }

    fn own_facet(&self, name: &str) -> Option<Place<'a>> {
        let mut facets = self.facets.iter().copied();
        facets.find(|facet| facet.element.name == name)
    }

    fn own(&self, name: &str) -> Option<FacetLimit<'a>> {
        self.read(self.own_facet(name)?)
    }

    fn inherited(&self, name: &str) -> Option<FacetLimit<'a>> {
        if let Some(facet) = inherited_facet(self.base, name) {
            return self.read(facet);
        }
        let built_in = builtin::get(self.base.built_in)?;
        let value = match name {
            "minInclusive" => built_in.range.min.clone()?.value,
            "maxInclusive" => built_in.range.max.clone()?.value,
            "fractionDigits" if built_in.range.step.is_some() => 0.into(),
            "minLength" if built_in.text.min_length > 0 => built_in.text.min_length.into(),
            _ => return None,
        };
        Some(FacetLimit {
            written: number::show(&value),
            value,
            place: None,
        })
    }

    fn in_force(&self, name: &str) -> Option<FacetLimit<'a>> {
        self.own(name).or_else(|| self.inherited(name))
    }

    fn refuse_both(&self, one: &str, other: &str) -> Checked<'a> {
        let (Some(first), Some(second)) = (self.own_facet(one), self.own_facet(other)) else {
            return Ok(());
        };
        let message = format!("one restriction has both `{one}` and `{other}`");
        let breach = Breach::new(second, message, "keep only one of the two");
        breach.related(first, "the other").fail()
    }

    fn check_narrows(&self, name: &str) -> Checked<'a> {
        let (Some(facet), Some(own), Some(inherited)) =
            (self.own_facet(name), self.own(name), self.inherited(name))
        else {
            return Ok(());
        };
        let (is_allowed, latitude) = match name {
            "length" => (own.value == inherited.value, ""),
            "minLength" => (own.value >= inherited.value, " or more"),
            _ if inherited.value == 0 => (own.value == 0, ""),
            _ => (own.value <= inherited.value, " or less"),
        };
        if is_allowed {
            return Ok(());
        }
        let message = format!(
            "{name} {} allows what `{}` does not, whose {name} is {}",
            own.written,
            self.base.label(),
            inherited.written
        );
        Breach::new(
            facet,
            message,
            format!("write {}{latitude}", inherited.written),
        )
        .related(inherited.place, "the limit of the base type")
        .fail()
    }

    fn check_order(&self, lower_name: &str, upper_name: &str, order: LimitOrder) -> Checked<'a> {
        // Two inherited facets have been checked in the base type.
        let Some(culprit) = self.own_facet(lower_name).or(self.own_facet(upper_name)) else {
            return Ok(());
        };
        let (Some(lower), Some(upper)) = (self.in_force(lower_name), self.in_force(upper_name))
        else {
            return Ok(());
        };
        let (relation, wanted) = match order {
            LimitOrder::AtMost if lower.value > upper.value => ("is above", "at most"),
            LimitOrder::Below if lower.value >= upper.value => ("is not below", "less than"),
            _ => return Ok(()),
        };
        let message = format!(
            "{lower_name} {} {relation} {upper_name} {}",
            lower.written, upper.written
        );
        let other = if lower.place == Some(culprit) {
            upper.place
        } else {
            lower.place
        };
        let help = format!("make {lower_name} {wanted} {upper_name}");
        Breach::new(culprit, message, help)
            .related(other, "the other limit")
            .formerly_at(self.restriction)
            .fail()
    }

    /// Beside a `length`, a range of lengths may only be repeated from the base type.
    fn check_length_stands_alone(&self, name: &str) -> Checked<'a> {
        let (Some(facet), Some(length)) = (self.own_facet(name), self.in_force("length")) else {
            return Ok(());
        };
        let value = |limit: Option<FacetLimit>| limit.map(|limit| limit.value);
        if value(self.own(name)) == value(self.inherited(name)) {
            return Ok(());
        }
        let message = format!("`{name}` cannot be combined with `length`");
        Breach::new(facet, message, format!("remove `{name}`"))
            .related(length.place, "the length")
            .fail()
    }
}
