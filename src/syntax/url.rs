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
    let name_end = |from: usize| {
        from + text[from..]
            .bytes()
            .take_while(|b| b.is_ascii_alphanumeric() || b"_-".contains(b))
            .count()
    };
    let mut at = 0;
    while let Some(start) = text[at..]
        .find(['{', '}', '<', ':'])
        .map(|offset| at + offset)
    {
        at = start + 1;
        let fault = match text.as_bytes()[start] {
            b'}' => Fault::Unopened,
            b'<' if text[name_end(at)..].starts_with('>') => {
                at = name_end(at) + 1;
                Fault::AngleBrackets
            }
            b':' if text[..start].ends_with('/')
                && text[at..].starts_with(|c: char| c.is_ascii_alphabetic()) =>
            {
                at = name_end(at);
                Fault::Colon
            }
            b'{' if text[at..].starts_with('{') => {
                at = text[at..]
                    .find('/')
                    .map_or(text.len(), |offset| at + offset);
                Fault::Doubled
            }
            b'{' => {
                let name = at..text[at..]
                    .find(['{', '}', '/'])
                    .map_or(text.len(), |offset| at + offset);
                let is_closed = text[name.end..].starts_with('}');
                at = name.end + usize::from(is_closed);
                match &text[name.clone()] {
                    _ if !is_closed => Fault::Unclosed,
                    blank if blank.trim().is_empty() => Fault::Empty,
                    known if !names.insert(known) => Fault::Repeated,
                    _ => {
                        found.variables.push(name);
                        continue;
                    }
                }
            }
            _ => continue,
        };
        found.faults.push((start..at, fault));
    }
    found
}

/// The template with every variable written `{}`, so that renaming one changes nothing.
pub fn anonymous(text: &str) -> String {
    let mut parts = text.split('{');
    let start = parts.next().unwrap_or("").to_owned();
    parts.fold(start, |done, part| {
        done + "{" + part.find('}').map_or(part, |end| &part[end..])
    })
}

/// Where the path lies: after scheme and host, or after a leading variable that stands for them, and before the query.
pub fn path_range(url: &str) -> Range<usize> {
    let end = url.find(['?', '#']).unwrap_or(url.len());
    let host = match url[..end].find('/') {
        Some(slash)
            if url[slash..].starts_with("//") && (slash == 0 || url[..slash].ends_with(':')) =>
        {
            slash + 2
        }
        _ if url.starts_with('{') => {
            return url[..end].find('}').map_or(end, |close| close + 1)..end;
        }
        _ => return 0..end,
    };
    url[host..end].find('/').map_or(end, |slash| host + slash)..end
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

fn pieces(text: &str, separator: char) -> impl Iterator<Item = (usize, &str)> {
    let positioned = text.split(separator).scan(0, |next, piece| {
        Some((std::mem::replace(next, *next + piece.len() + 1), piece))
    });
    positioned.filter(|(_, piece)| !piece.is_empty())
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

/// The version segment of a URL's path, with its offset. One with a `v` wins over a bare number.
pub fn version_segment(url: &str) -> Option<(usize, &str)> {
    let versions =
        segments(url).filter_map(|(at, text)| Some((at, text, VersionSegment::parse(text)?)));
    versions
        .min_by_key(|(at, _, version)| (!version.has_prefix, *at))
        .map(|(at, text, _)| (at, text))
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
