//! Dates, times and durations as numbers of seconds, so that ranges of them are number sets.

use super::number::{self, Number};

/// Seconds since a fixed day. A missing time zone counts as UTC; `None` is a day or time that does not exist.
///
/// The text must already have the lexical form of a `dateTime`, a `date`, or a `time`.
pub fn instant(text: &str) -> Option<Number> {
    let (local, offset_minutes) = split_zone(text)?;
    let (date, time) = match local.split_once(['T', 't']) {
        Some(both) => both,
        None if local.contains(':') => ("2000-01-01", local),
        None => (local, "00:00:00"),
    };
    let mut fields = date.rsplitn(3, '-').map(str::parse::<i32>);
    let (day, month, year) = (
        fields.next()?.ok()?,
        fields.next()?.ok()?,
        i64::from(fields.next()?.ok()?),
    );
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [
        31,
        28 + i32::from(is_leap),
        31,
        30,
        31,
        30,
        31,
        31,
        30,
        31,
        30,
        31,
    ];
    let month = usize::try_from(month - 1).ok()?;
    (1..=*lengths.get(month)?).contains(&day).then_some(())?;
    let leap_days =
        (year - 1).div_euclid(4) - (year - 1).div_euclid(100) + (year - 1).div_euclid(400);
    let days = year * 365 + leap_days + i64::from(lengths[..month].iter().sum::<i32>() + day);
    let mut clock = time.split(':');
    let (hours, minutes) = (
        clock.next()?.parse::<u8>().ok()?,
        clock.next()?.parse::<u8>().ok()?,
    );
    let minutes = (days * 24 + i64::from(hours)) * 60 + i64::from(minutes) - offset_minutes;
    Some(Number::from(minutes * 60) + number::parse(clock.next()?)?)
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
    let (date, time) = text
        .trim_start_matches(['-', 'P'])
        .split_once('T')
        .unwrap_or((text.trim_start_matches(['-', 'P']), ""));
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
