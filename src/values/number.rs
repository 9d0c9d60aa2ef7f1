//! Exact decimal numbers, and ranges of them with steps.

use bigdecimal::{BigDecimal, RoundingMode, Zero};

pub type Number = BigDecimal;

/// Arithmetic on `1e999999999` would never end; a double needs no more than this.
const MAX_DIGITS: i64 = 400;

pub fn parse(text: &str) -> Option<Number> {
    let is_plain = text.len() as i64 <= MAX_DIGITS && !text.contains('_');
    is_plain
        .then(|| text.parse::<Number>().ok())?
        .filter(|number| number.fractional_digit_count().abs() <= MAX_DIGITS)
}

pub fn show(number: &Number) -> String {
    if number.is_zero() {
        "0".to_owned()
    } else {
        number.normalized().to_plain_string()
    }
}

/// Ten to the power of `exponent`.
pub fn power_of_ten(exponent: i64) -> Number {
    Number::new(1.into(), -exponent.clamp(-MAX_DIGITS, MAX_DIGITS))
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    pub value: Number,
    pub exclusive: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct NumberSet {
    pub min: Option<Bound>,
    pub max: Option<Bound>,
    /// Every member is a multiple of this.
    pub step: Option<Number>,
    pub total_digits: Option<u64>,
}

impl NumberSet {
    pub fn at_least(&mut self, value: Number, exclusive: bool) {
        if self
            .min
            .as_ref()
            .is_none_or(|min| value > min.value || value == min.value && exclusive)
        {
            self.min = Some(Bound { value, exclusive });
        }
    }

    pub fn at_most(&mut self, value: Number, exclusive: bool) {
        if self
            .max
            .as_ref()
            .is_none_or(|max| value < max.value || value == max.value && exclusive)
        {
            self.max = Some(Bound { value, exclusive });
        }
    }

    pub fn multiple_of(&mut self, step: Number) {
        if step > Number::zero() {
            self.step = Some(
                self.step
                    .take()
                    .map_or(step.clone(), |known| least_common_multiple(known, step)),
            );
        }
    }

    pub fn contains(&self, number: &Number) -> bool {
        self.min
            .as_ref()
            .is_none_or(|min| *number > min.value || !min.exclusive && *number == min.value)
            && self
                .max
                .as_ref()
                .is_none_or(|max| *number < max.value || !max.exclusive && *number == max.value)
            && self
                .step
                .as_ref()
                .is_none_or(|step| (number % step).is_zero())
            && self
                .total_digits
                .is_none_or(|most| total_digits(number) <= most)
    }

    /// Members of this set that none of `others` holds, simplest first; empty only if there is no such member.
    ///
    /// Between two neighbouring bounds only the steps tell members apart, so it is enough to look near each bound.
    pub fn outside(&self, others: &[NumberSet]) -> Vec<Number> {
        let sets = || others.iter().chain([self]);
        let mut anchors = vec![Number::zero()];
        anchors.extend(
            sets()
                .flat_map(|set| set.min.iter().chain(&set.max))
                .map(|bound| bound.value.clone()),
        );
        let digit_limits = || {
            sets()
                .filter_map(|set| set.total_digits)
                .map(|digits| digits.min(MAX_DIGITS as u64) as i64)
        };
        let steps = sets().filter_map(|set| set.step.as_ref());
        let finest = anchors
            .iter()
            .chain(steps)
            .map(|n| n.normalized().fractional_digit_count())
            .chain(digit_limits())
            .max();
        anchors.extend(
            digit_limits().flat_map(|digits| [power_of_ten(digits), -power_of_ten(digits)]),
        );
        anchors.sort();
        anchors.dedup();
        let mut strides: Vec<Number> = (0..=finest.unwrap_or(0).clamp(0, 40) + 1)
            .map(|scale| power_of_ten(-scale))
            .collect();
        if let Some(step) = &self.step {
            strides.retain(|stride| (stride % step).is_zero() && digit_limits().next().is_some());
            strides.push(step.clone());
        }
        let reach = if others.len() > 1 { 16 } else { 2 };
        let mut found = Vec::new();
        for stride in &strides {
            for anchor in &anchors {
                let near = (anchor / stride).with_scale_round(0, RoundingMode::Floor);
                let nearby =
                    (-reach..=reach + 1).map(|offset| (&near + Number::from(offset)) * stride);
                found.extend(
                    nearby.filter(|n| {
                        self.contains(n) && !others.iter().any(|other| other.contains(n))
                    }),
                );
            }
        }
        found.sort_by_cached_key(|number| (!number.is_integer(), show(number).len(), number.abs()));
        found.dedup();
        found
    }
}

fn total_digits(number: &Number) -> u64 {
    let number = number.normalized();
    let scale = number.fractional_digit_count();
    if scale < 0 {
        number.digits() + scale.unsigned_abs()
    } else {
        number.digits().max(scale as u64)
    }
}

fn least_common_multiple(a: Number, b: Number) -> Number {
    let (mut divisor, mut rest) = (a.clone(), b.clone());
    while !rest.is_zero() {
        (divisor, rest) = (rest.clone(), divisor % rest);
    }
    a / divisor * b
}
