//! The core function `alphabetical`.

use std::cmp::Ordering;

use crate::ruleset::complaint::Complaint;
use crate::ruleset::value::Value;

/// Punctuation in the order in which Unicode's default collation puts it, before the digits.
const PUNCTUATION: &str = "\t\n\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

/// Checks the items of a list, the keys of a mapping, or one member of each entry.
pub fn check(collection: Value, keyed_by: Option<&str>) -> Option<Complaint> {
    if collection.count() < 2 {
        return None;
    }
    let mut words = Vec::new();
    for (key, entry) in collection.entries() {
        let word = match keyed_by {
            Some(member) => entry.get(member),
            None if collection.is_map() => key.value(),
            None => entry,
        };
        if !matches!(word, Value::Text(_) | Value::Number(_)) {
            return Some(Complaint::that_it(
                "has an entry with no text or number to sort by",
            ));
        }
        words.push((key, word));
    }
    for pair in words.windows(2) {
        let [(key, word), (_, next)] = *pair else {
            continue;
        };
        if compare(word, next).is_gt() {
            let complaint =
                Complaint::new(format!("{} belongs after {}", word.quoted(), next.quoted()));
            return Some(match keyed_by {
                Some(_) => complaint,
                None => complaint.below(&[&key]),
            });
        }
    }
    None
}

fn compare(a: Value, b: Value) -> Ordering {
    let number = |word: Value| word.to_text().parse().ok().filter(|n: &f64| n.is_finite());
    if let (Some(a), Some(b)) = (number(a), number(b)) {
        return a.total_cmp(&b);
    }
    match (a, b) {
        (Value::Text(a), Value::Text(b)) => collation_key(a).cmp(&collation_key(b)),
        _ => Ordering::Equal,
    }
}

/// Letters decide first, and only between equal words the case: `a`, `A`, `b`.
fn collation_key(text: &str) -> (Vec<usize>, Vec<bool>) {
    let rank = |character: char| {
        let after_punctuation = PUNCTUATION.len() + character as usize;
        PUNCTUATION.find(character).unwrap_or(after_punctuation)
    };
    let letters = text.to_lowercase().chars().map(rank).collect();
    (letters, text.chars().map(char::is_uppercase).collect())
}
