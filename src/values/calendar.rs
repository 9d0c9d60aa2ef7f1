//! Dates, times and durations as numbers of seconds, so that ranges of them are number sets.

use super::number::{self, Number};

/// Seconds since a fixed day, or `None` for a day that does not exist. No time zone counts as UTC.
///
/// The text must already have the lexical form of a `dateTime`, a `date`, or a `time`.
pub fn instant(text: &str) -> Option<Number> {
    let (local, offset_minutes) = split_zone(text)?;
    let (date, time) = match local.split_once(['T', 't']) {
        Some(both) => both,
        None if local.contains(':') => ("2000-01-01", local),
        None => (local, "00:00:00"),
    };
    let mut clock = time.split(':');
    let hours: u8 = clock.next()?.parse().ok()?;
    let minutes: u8 = clock.next()?.parse().ok()?;
    let seconds = number::parse(clock.next()?)?;
    let total_hours = day_number(date)? * 24 + i64::from(hours);
    let total_minutes = total_hours * 60 + i64::from(minutes) - offset_minutes;
    Some(Number::from(total_minutes * 60) + seconds)
}

/// Days since the year 0, in the Gregorian calendar.
fn day_number(date: &str) -> Option<i64> {
    // From the right, since the year may have a minus sign.
    let mut fields = date.rsplitn(3, '-');
    let mut field = || Some(i64::from(fields.next()?.parse::<i32>().ok()?));
    let day = field()?;
    let month = field()?;
    let year = field()?;

    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days_in = |month: i64| match month {
        2 if is_leap => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    if !(1..=12).contains(&month) || !(1..=days_in(month)).contains(&day) {
        return None;
    }
    let past = year - 1;
    let leap_days = past.div_euclid(4) - past.div_euclid(100) + past.div_euclid(400);
    let days_before_month: i64 = (1..month).map(days_in).sum();
    Some(year * 365 + leap_days + days_before_month + day)
}

/// The text without its time zone, and the zone in minutes.
pub fn split_zone(text: &str) -> Option<(&str, i64)> {
    let (local, zone) = text.split_at_checked(text.len().saturating_sub(6))?;
    match zone.as_bytes() {
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let minutes = zone[1..3].parse::<i64>().ok()? * 60 + zone[4..].parse::<i64>().ok()?;
            Some((local, if *sign == b'-' { -minutes } else { minutes }))
        }
        _ => Some((text.trim_end_matches(['Z', 'z']), 0)),
    }
}

/// Years and months count at their mean length.
pub fn duration(text: &str) -> Option<Number> {
    let amounts = text.trim_start_matches(['-', 'P']);
    let (date, time) = amounts.split_once('T').unwrap_or((amounts, ""));
    let mut total = Number::from(0);
    let parts = [
        (date, ['Y', 'M', 'D'], [31_556_952, 2_629_746, 86_400]),
        (time, ['H', 'M', 'S'], [3600, 60, 1]),
    ];
    for (mut rest, units, seconds) in parts {
        for (unit, seconds) in units.into_iter().zip(seconds) {
            if let Some((amount, after)) = rest.split_once(unit) {
                total += number::parse(amount)? * Number::from(seconds);
                rest = after;
            }
        }
    }
    Some(if text.starts_with('-') { -total } else { total })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instants_respect_zones_and_leap_years() {
        assert_eq!(
            instant("2024-03-01T01:00:00+02:00"),
            instant("2024-02-29T23:00:00Z")
        );
        assert!(instant("2024-02-29").is_some() && instant("2023-02-29").is_none());
        assert_eq!(duration("P1DT1M"), duration("PT24H60S"));
    }
}
