//! Slips in a regular expression that can be seen without compiling it.

use std::ops::{Range, RangeInclusive};

use regex_syntax::hir::Look;

use crate::values::{Flavour, Pattern};

/// A part that is legal but plainly not meant, and the pattern with all such parts mended.
///
/// A brace that starts no count is an ordinary character, so `a{2-3}` matches the text `a{2-3}`.
pub fn repair(pattern: &str) -> Option<(&str, String)> {
    if let Some(inner) = without_slashes(pattern) {
        return Some(("/", inner.to_owned()));
    }
    let mut first = None;
    let mut mended = String::new();
    let mut copied = 0;
    for braces in brace_groups(pattern) {
        if let Some(count) = meant_count(&pattern[braces.start + 1..braces.end - 1]) {
            first.get_or_insert(&pattern[braces.clone()]);
            mended.push_str(&pattern[copied..braces.start]);
            mended.push_str(&count);
            copied = braces.end;
        }
    }
    Some((first?, mended + &pattern[copied..]))
}

/// `/^a+$/` is how JavaScript writes a pattern. With the slashes it matches nothing.
fn without_slashes(pattern: &str) -> Option<&str> {
    let inner = pattern.strip_prefix('/')?.strip_suffix('/')?;
    let is_anchored = inner.starts_with('^') || inner.ends_with('$') && !inner.ends_with("\\$");
    is_anchored.then_some(inner)
}

/// `2-3`, `2, 3`, `2..3` and `,3` between braces.
fn meant_count(written: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let after_min = written.trim_start().trim_start_matches(is_digit);
    let min = written[..written.len() - after_min.len()].trim_start();
    let separator = after_min.trim_end().trim_end_matches(is_digit);
    let max = after_min[separator.len()..].trim_end();
    let count = match (min, separator.trim(), max) {
        ("", _, "") => return None,
        ("", ",", _) => format!("0,{max}"),
        ("", _, _) => return None,
        (_, "", "") => min.to_owned(),
        (_, ",", _) => format!("{min},{max}"),
        (_, _, "") => return None,
        (_, "-" | ".." | "." | ";" | ":", _) => format!("{min},{max}"),
        _ => return None,
    };
    (count != written).then(|| format!("{{{count}}}"))
}

/// Why no implementation would accept the pattern.
pub fn fault(pattern: &str) -> Option<&'static str> {
    if let Some(reason) = Pattern::fault(pattern, Flavour::Ecma) {
        return Some(reason);
    }
    for braces in brace_groups(pattern) {
        if let Some((min, max)) = pattern[braces.start + 1..braces.end - 1].split_once(',')
            && let (Ok(min), Ok(max)) = (min.parse::<u64>(), max.parse::<u64>())
            && min > max
        {
            return Some("a count runs backwards");
        }
    }
    let bytes = pattern.as_bytes();
    let mut previous = b'|';
    let mut range_end = None;
    for token in tokens(pattern) {
        let Token::Plain { at, is_in_class } = token else {
            previous = b'\\';
            continue;
        };
        if !is_in_class && matches!(bytes[at], b'*' | b'+') && b"|(^".contains(&previous) {
            return Some("a `*` or `+` has nothing to repeat");
        }
        // In `[a-f-0]` the second dash is a member, since `f` already ends a range.
        if is_in_class && bytes[at] == b'-' && range_end != Some(at - 1) {
            range_end = Some(at + 1);
            let last = bytes.get(at + 1).copied().unwrap_or(b']');
            if previous.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() && previous > last {
                return Some("a range of characters runs backwards");
            }
        }
        previous = bytes[at];
    }
    None
}

/// The lengths of the shortest and the longest text that the pattern matches.
pub fn lengths(pattern: &str) -> Option<RangeInclusive<u64>> {
    // Without these, the parser reads the pattern as ECMA-262 does, and a byte is a character.
    let differences = [
        "[]", "[^]", "[[", "\\u", "\\x", "\\<", "\\>", "\\A", "\\z", "&&", "--", "~~",
    ];
    if !pattern.is_ascii() || differences.iter().any(|part| pattern.contains(part)) {
        return None;
    }
    let mut parser = regex_syntax::ParserBuilder::new()
        .unicode(false)
        .utf8(false)
        .build();
    let parsed = parser.parse(pattern).ok()?;
    let facts = parsed.properties();
    let is_anchored = facts.look_set_prefix().contains(Look::Start)
        && facts.look_set_suffix().contains(Look::End);
    let longest = match facts.maximum_len() {
        Some(longest) if is_anchored => longest as u64,
        _ => u64::MAX,
    };
    Some(facts.minimum_len()? as u64..=longest)
}

enum Token {
    /// The byte at this position, which no backslash escapes.
    Plain {
        at: usize,
        is_in_class: bool,
    },
    Escape,
}

fn tokens(pattern: &str) -> impl Iterator<Item = Token> {
    let bytes = pattern.as_bytes();
    let mut next = 0;
    let mut is_in_class = false;
    std::iter::from_fn(move || {
        let at = next;
        next += 1;
        match bytes.get(at)? {
            b'\\' => {
                next += match bytes.get(next) {
                    Some(b'x') => "xHH".len(),
                    Some(b'u') => "uHHHH".len(),
                    _ => 1,
                };
                return Some(Token::Escape);
            }
            b'[' => is_in_class = true,
            b']' => is_in_class = false,
            _ => {}
        }
        Some(Token::Plain { at, is_in_class })
    })
}

/// Each `{…}` that follows something which it could count.
fn brace_groups(pattern: &str) -> impl Iterator<Item = Range<usize>> {
    const LONGEST_COUNT: usize = 24;
    let bytes = pattern.as_bytes();
    tokens(pattern).filter_map(move |token| match token {
        Token::Plain { at, is_in_class } if !is_in_class && at > 0 && bytes[at] == b'{' => {
            let mut rest = bytes[at..].iter().take(LONGEST_COUNT);
            Some(at..at + rest.position(|&byte| byte == b'}')? + 1)
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mistyped_counts_are_mended_and_other_braces_kept() {
        for (pattern, meant) in [
            ("^[0-9]{2-3}x{1, 2}$", Some("^[0-9]{2,3}x{1,2}$")),
            ("é{,3}", Some("é{0,3}")),
            (r"\d{1..4}", Some(r"\d{1,4}")),
            ("a{ 2 }", Some("a{2}")),
            ("/^a+$/", Some("^a+$")),
            ("/a/", None),
            ("a{2,3}b{4}c{5,}", None),
            (r"a\{2-3}", None),
            ("[{2-3}]", None),
            (r"\p{L}/{id}/{}", None),
        ] {
            let mended = repair(pattern).map(|(_, mended)| mended);
            assert_eq!(mended.as_deref(), meant, "{pattern}");
        }
    }

    #[test]
    fn only_a_pattern_that_is_anchored_throughout_has_a_longest_match() {
        assert_eq!(lengths(r"^\d{2,3}(-[^a])?$"), Some(2..=5));
        assert_eq!(lengths("^ab|c$"), Some(1..=u64::MAX));
        assert_eq!(lengths("a{4}"), Some(4..=u64::MAX));
        assert_eq!(lengths("^é$"), None);
    }

    #[test]
    fn only_what_every_engine_refuses_is_a_fault() {
        for pattern in ["a{3,2}", "[z-a]", "*.txt", "(+1)", "a|*", "(a"] {
            assert!(fault(pattern).is_some(), "{pattern}");
        }
        for pattern in [
            r"[a-f-0]",
            r"[\x7a-\x7f]",
            r"[\w-a]",
            r"\(*",
            "[(*]",
            "[^+]",
            "[z-]",
        ] {
            assert_eq!(fault(pattern), None, "{pattern}");
        }
    }
}
