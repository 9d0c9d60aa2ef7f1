//! Exact decimal numbers, and ranges of them with steps.

use bigdecimal::{BigDecimal, RoundingMode, Zero};

pub type Number = BigDecimal;

/// Arithmetic on `1e999999999` would never end; a double needs no more than this.
const MAX_DIGITS: i64 = 400;

pub fn parse(text: &str) -> Option<Number> {
    if text.len() as i64 > MAX_DIGITS || text.contains('_') {
        return None;
    }
    let number: Number = text.parse().ok()?;
    (number.fractional_digit_count().abs() <= MAX_DIGITS).then_some(number)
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
        if step <= Number::zero() {
            return;
        }
        self.step = Some(match self.step.take() {
            Some(known) => least_common_multiple(known, step),
            None => step,
        });
    }

    pub fn contains(&self, number: &Number) -> bool {
        let is_above = |min: &Bound| *number > min.value || !min.exclusive && *number == min.value;
        let is_below = |max: &Bound| *number < max.value || !max.exclusive && *number == max.value;
        let is_multiple = |step: &Number| (number % step).is_zero();
        let has_few_digits = |most| total_digits(number) <= most;
        self.min.as_ref().is_none_or(is_above)
            && self.max.as_ref().is_none_or(is_below)
            && self.step.as_ref().is_none_or(is_multiple)
            && self.total_digits.is_none_or(has_few_digits)
    }

    /// Members of this set that none of `others` holds, simplest first; empty only if there is no
    /// such member.
    ///
    /// Between two neighbouring bounds only the steps tell members apart, so it is enough to look a
    /// few strides to each side of each bound. For the integers 0 to 100 against 0 to 99, that is
    /// -2 to 3 and 97 to 103, and it finds 100.
    pub fn outside(&self, others: &[NumberSet]) -> Vec<Number> {
        let sets: Vec<&NumberSet> = others.iter().chain([self]).collect();
        let anchors = anchors(&sets);
        // Several other sets can cover the nearest numbers between them, each with its own step.
        let reach = if others.len() > 1 { 16 } else { 2 };
        let mut found = Vec::new();
        for stride in &self.strides(&sets) {
            for anchor in &anchors {
                let near = (anchor / stride).with_scale_round(0, RoundingMode::Floor);
                for offset in -reach..=reach + 1 {
                    let number = (&near + Number::from(offset)) * stride;
                    if self.contains(&number) && !others.iter().any(|set| set.contains(&number)) {
                        found.push(number);
                    }
                }
            }
        }
        found.sort_by_cached_key(|number| (!number.is_integer(), show(number).len(), number.abs()));
        found.dedup();
        found
    }

    /// The distances at which to look for members: 1, 0.1 and so on, to one place more than any
    /// of `sets` can tell apart.
    fn strides(&self, sets: &[&NumberSet]) -> Vec<Number> {
        const MAX_PLACES: i64 = 40;
        let mut places = 0;
        for set in sets {
            for number in set.bounds().chain(&set.step) {
                places = places.max(number.normalized().fractional_digit_count());
            }
            places = places.max(set.digit_limit().unwrap_or(0));
        }
        let scales = 0..=places.min(MAX_PLACES) + 1;
        let mut strides: Vec<Number> = scales.map(|scale| power_of_ten(-scale)).collect();
        if let Some(step) = &self.step {
            // With a step, a coarser stride matters only because it needs fewer digits.
            let counts_digits = sets.iter().any(|set| set.total_digits.is_some());
            strides.retain(|stride| counts_digits && (stride % step).is_zero());
            strides.push(step.clone());
        }
        strides
    }

    fn bounds(&self) -> impl Iterator<Item = &Number> {
        self.min.iter().chain(&self.max).map(|bound| &bound.value)
    }

    fn digit_limit(&self) -> Option<i64> {
        Some(self.total_digits?.min(MAX_DIGITS as u64) as i64)
    }
}

/// Zero, and the numbers at which one of the sets begins or ends.
fn anchors(sets: &[&NumberSet]) -> Vec<Number> {
    let mut anchors = vec![Number::zero()];
    anchors.extend(sets.iter().flat_map(|set| set.bounds()).cloned());
    for digits in sets.iter().filter_map(|set| set.digit_limit()) {
        anchors.extend([power_of_ten(digits), -power_of_ten(digits)]);
    }
    anchors.sort();
    anchors.dedup();
    anchors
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
    let mut divisor = a.clone();
    let mut rest = b.clone();
    while !rest.is_zero() {
        let remainder = divisor % &rest;
        divisor = rest;
        rest = remainder;
    }
    a / divisor * b
}
