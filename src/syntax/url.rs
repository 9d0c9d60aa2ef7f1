//! URLs and URL templates as text: their parts, variables and version segments.

use std::ops::Range;

#[derive(Debug, Default, PartialEq)]
pub struct Template {
    /// Each variable's name, without the braces.
    pub variables: Vec<Range<usize>>,
    pub faults: Vec<(Range<usize>, Fault)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Unclosed,
    Unopened,
    Empty,
    Doubled,
    Repeated,
    AngleBrackets,
    Colon,
}

pub fn template(text: &str) -> Template {
    let mut found = Template::default();
    let mut names = rustc_hash::FxHashSet::default();
    let mut at = 0;
    while let Some(distance) = text[at..].find(['{', '}', '<', ':']) {
        let start = at + distance;
        at = start + 1;
        let rest = &text[at..];
        let fault = match text.as_bytes()[start] {
            b'}' => Fault::Unopened,
            b'<' if rest[name_length(rest)..].starts_with('>') => {
                at += name_length(rest) + 1;
                Fault::AngleBrackets
            }
            b':' if text[..start].ends_with('/')
                && rest.starts_with(|c: char| c.is_ascii_alphabetic()) =>
            {
                at += name_length(rest);
                Fault::Colon
            }
            b'{' if rest.starts_with('{') => {
                at += rest.find('/').unwrap_or(rest.len());
                Fault::Doubled
            }
            b'{' => {
                let name = &rest[..rest.find(['{', '}', '/']).unwrap_or(rest.len())];
                let is_closed = rest[name.len()..].starts_with('}');
                at += name.len() + usize::from(is_closed);
                if !is_closed {
                    Fault::Unclosed
                } else if name.trim().is_empty() {
                    Fault::Empty
                } else if !names.insert(name) {
                    Fault::Repeated
                } else {
                    found.variables.push(start + 1..at - 1);
                    continue;
                }
            }
            _ => continue,
        };
        found.faults.push((start..at, fault));
    }
    found
}

/// The length of the letters, digits, `_` and `-` at the start.
pub(super) fn name_length(text: &str) -> usize {
    text.bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte))
        .count()
}

/// The template with every variable written `{}`, so that renaming one changes nothing.
pub fn anonymous(text: &str) -> String {
    let mut parts = text.split('{');
    let mut result = parts.next().unwrap_or("").to_owned();
    for part in parts {
        result.push('{');
        result.push_str(&part[part.find('}').unwrap_or(0)..]);
    }
    result
}

/// Where the path lies: after scheme and host, or after a leading variable that stands for them,
/// and before the query.
pub fn path_range(url: &str) -> Range<usize> {
    let url = &url[..url.find(['?', '#']).unwrap_or(url.len())];
    let end = url.len();
    if let Some(slash) = url.find('/')
        && url[slash..].starts_with("//")
        && (slash == 0 || url[..slash].ends_with(':'))
    {
        let host = slash + "//".len();
        return url[host..].find('/').map_or(end, |length| host + length)..end;
    }
    if url.starts_with('{') {
        return url.find('}').map_or(end, |close| close + 1)..end;
    }
    0..end
}

/// The segments of the path that are not empty, each with its offset.
pub fn segments(url: &str) -> impl Iterator<Item = (usize, &str)> {
    let path = path_range(url);
    pieces(&url[path.clone()], '/').map(move |(at, segment)| (path.start + at, segment))
}

/// The `name=value` pairs of the query, each with its offset.
pub fn query(url: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    let start = url.find('?').map_or(url.len(), |mark| mark + 1);
    form_pairs(url[start..].split('#').next().unwrap_or(""))
        .map(move |(at, name, value)| (start + at, name, value))
}

pub fn form_pairs(text: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    pieces(text, '&').map(|(at, pair)| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        (at, name, value)
    })
}

/// The pieces between separators that are not empty, each with its offset.
fn pieces(text: &str, separator: char) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    let with_offsets = text.split(separator).map(move |piece| {
        let start = next;
        next += piece.len() + 1;
        (start, piece)
    });
    with_offsets.filter(|(_, piece)| !piece.is_empty())
}

/// A path segment or the last part of a namespace that states a version.
#[derive(Debug, PartialEq)]
pub struct VersionSegment<'a> {
    pub has_prefix: bool,
    pub major: &'a str,
    /// What follows the major number: `.2`, `_2`, `rc1`.
    pub rest: &'a str,
}

impl<'a> VersionSegment<'a> {
    pub fn parse(segment: &'a str) -> Option<Self> {
        let unprefixed = segment.strip_prefix(['v', 'V']);
        let number = unprefixed.unwrap_or(segment);
        let (major, rest) = number.split_at(number.bytes().take_while(u8::is_ascii_digit).count());
        let stage = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "._-".contains(c));
        let is_version = match unprefixed {
            Some("wip") => true,
            Some(_) => {
                !major.is_empty()
                    && (stage.is_empty()
                        || ["alpha", "beta", "rc"].iter().any(|s| stage.starts_with(s)))
            }
            // A year, a date or an identifier is not a version.
            None => {
                (1..=2).contains(&major.len())
                    && stage.is_empty()
                    && !rest.contains('-')
                    && rest.matches('.').count() < 3
            }
        };
        is_version.then_some(VersionSegment {
            has_prefix: unprefixed.is_some(),
            major,
            rest,
        })
    }

    pub fn has_minor(&self) -> bool {
        self.rest
            .strip_prefix(['.', '_', '-'])
            .is_some_and(|minor| minor.starts_with(|c: char| c.is_ascii_digit()))
    }
}

/// Whether a segment is a day or a month, as in `2010-04-01`, `2024-10`, `v20240115` or
/// `2023-05-01-preview`.
pub fn is_date(segment: &str) -> bool {
    let unprefixed = segment.strip_prefix(['v', 'V']).unwrap_or(segment);
    let numeric = unprefixed.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '-');
    let fields: Vec<&str> = match numeric.len() {
        8 if numeric.bytes().all(|byte| byte.is_ascii_digit()) => {
            vec![&numeric[..4], &numeric[4..6], &numeric[6..]]
        }
        _ => numeric.split(['-', '.', '_']).collect(),
    };
    let is_within =
        |field: &str, range: Range<u16>| field.parse().is_ok_and(|n| range.contains(&n));
    match fields[..] {
        [year, month] => is_within(year, 1990..2100) && is_within(month, 1..13),
        [year, month, day] => {
            is_within(year, 1990..2100) && is_within(month, 1..13) && is_within(day, 1..32)
        }
        _ => false,
    }
}

/// The version segment of a URL's path, with its offset. One with a `v` wins over a bare number.
pub fn version_segment(url: &str) -> Option<(usize, &str)> {
    let mut first_bare = None;
    for (at, segment) in segments(url) {
        match VersionSegment::parse(segment) {
            Some(version) if version.has_prefix => return Some((at, segment)),
            Some(_) if first_bare.is_none() => first_bare = Some((at, segment)),
            _ => {}
        }
    }
    first_bare
}

/// A namespace name or base path without the parts that state a version.
pub fn without_version(name: &str) -> String {
    let parts = name
        .split([':', '/'])
        .filter(|part| !part.is_empty() && VersionSegment::parse(part).is_none());
    parts.collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_template_fault_is_found_once() {
        for (text, fault) in [
            ("/a/{id", Fault::Unclosed),
            ("/a/id}", Fault::Unopened),
            ("/a/{}", Fault::Empty),
            ("/a/{{id}}/b", Fault::Doubled),
            ("/{id}/{id}", Fault::Repeated),
            ("/a/<id>", Fault::AngleBrackets),
            ("/a/:id", Fault::Colon),
        ] {
            assert_eq!(
                template(text)
                    .faults
                    .iter()
                    .map(|found| found.1)
                    .collect::<Vec<_>>(),
                [fault],
                "{text}"
            );
        }
        assert_eq!(template("https://{host}:8080/a/{id}:cancel").faults, []);
    }

    #[test]
    fn a_date_has_a_year_and_a_month() {
        for date in ["2010-04-01", "2024-10", "v20240115", "2023-05-01-preview"] {
            assert!(is_date(date), "{date}");
        }
        for other in ["2024", "2024-13", "12345678", "1.2.3", "v2", "", "é2024-1"] {
            assert!(!is_date(other), "{other}");
        }
    }

    #[test]
    fn hosts_years_and_words_are_not_versions() {
        assert_eq!(
            version_segment("http://10.0.0.1/2020/v2x/7/v3"),
            Some((27, "v3"))
        );
        assert_eq!(
            version_segment("{root}/shop/v0.11rc1").map(|found| found.1),
            Some("v0.11rc1")
        );
        assert_eq!(version_segment("https://v1/2020-01-01/video"), None);
    }
}
