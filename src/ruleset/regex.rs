//! JavaScript's regular expressions, rewritten for `fancy-regex`.
//!
//! That engine takes linear time unless a pattern looks around or refers back, and then it gives
//! up after a fixed number of steps. So no pattern of a ruleset can hang a run.

use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Chars;

use crate::diagnostic::abbreviate;

#[derive(Debug)]
pub struct Regex {
    compiled: fancy_regex::Regex,
    is_global: bool,
    pub source: String,
}

/// A match took too many steps. Holds a sentence that says so.
#[derive(Clone, Debug)]
pub struct GaveUp(pub String);

impl Regex {
    pub fn new(source: &str, flags: &str) -> Result<Regex, String> {
        let invalid = |reason: &str| {
            let shown = abbreviate(source, 100);
            format!("`{shown}` is no valid regular expression: {reason}")
        };
        if let Some(flag) = flags.chars().find(|flag| !"dgimsuy".contains(*flag)) {
            return Err(invalid(&format!("the flag `{flag}` is not supported")));
        }
        let mut rewritten = Rewriter {
            rest: source.chars().peekable(),
            is_unicode: flags.contains('u'),
        }
        .pattern();
        if flags.contains('y') {
            rewritten = format!(r"\A(?:{rewritten})");
        }
        let compiled = fancy_regex::RegexBuilder::new(&rewritten)
            .case_insensitive(flags.contains('i'))
            .multi_line(flags.contains('m'))
            .dot_matches_new_line(flags.contains('s'))
            .build()
            .map_err(|error| match error {
                fancy_regex::Error::ParseError(_, reason) => invalid(&reason.to_string()),
                other => invalid(&other.to_string()),
            })?;
        Ok(Regex {
            compiled,
            is_global: flags.contains('g'),
            source: source.to_owned(),
        })
    }

    /// Reads `/pattern/flags`, or else takes the whole text as the pattern.
    pub fn from_option(text: &str) -> Result<Regex, String> {
        let parts = text
            .strip_prefix('/')
            .and_then(|rest| rest.rsplit_once('/'));
        match parts {
            Some((source, flags))
                if !source.is_empty() && flags.bytes().all(|flag| flag.is_ascii_lowercase()) =>
            {
                Regex::new(source, flags)
            }
            _ => Regex::new(text, ""),
        }
    }

    fn gave_up(&self) -> GaveUp {
        let shown = abbreviate(&self.source, 100);
        GaveUp(format!("matching `{shown}` takes too many steps"))
    }

    pub fn is_match(&self, text: &str) -> Result<bool, GaveUp> {
        self.compiled.is_match(text).map_err(|_| self.gave_up())
    }

    /// Where the first match starts.
    pub fn search(&self, text: &str) -> Result<Option<usize>, GaveUp> {
        let found = self.compiled.find(text).map_err(|_| self.gave_up())?;
        Ok(found.map(|found| found.start()))
    }

    /// What `text.match(regex)` gives: all matches with the flag `g`, else the groups of the first.
    pub fn matches(&self, text: &str) -> Result<Vec<Option<String>>, GaveUp> {
        let mut parts = Vec::new();
        if self.is_global {
            for found in self.compiled.find_iter(text) {
                parts.push(Some(found.map_err(|_| self.gave_up())?.as_str().to_owned()));
            }
        } else if let Some(groups) = self.compiled.captures(text).map_err(|_| self.gave_up())? {
            parts.extend(groups.iter().map(|group| Some(group?.as_str().to_owned())));
        }
        Ok(parts)
    }

    pub fn replace<'t>(&self, text: &'t str, replacement: &str) -> Result<Cow<'t, str>, GaveUp> {
        let limit = if self.is_global { 0 } else { 1 };
        self.compiled
            .try_replacen(text, limit, replacement)
            .map_err(|_| self.gave_up())
    }

    pub fn split(&self, text: &str) -> Result<Vec<String>, GaveUp> {
        let parts = self.compiled.split(text);
        parts
            .map(|part| part.map(str::to_owned).map_err(|_| self.gave_up()))
            .collect()
    }
}

/// Spells out what JavaScript takes literally and Rust does not, such as the braces in `/{.+}`.
struct Rewriter<'a> {
    rest: Peekable<Chars<'a>>,
    is_unicode: bool,
}

enum Atom {
    Character(char),
    Class(String),
}

impl Atom {
    fn spelled(self) -> String {
        match self {
            Atom::Character(plain) if plain.is_alphanumeric() => plain.to_string(),
            Atom::Character(other) => format!(r"\x{{{:X}}}", other as u32),
            Atom::Class(class) => class,
        }
    }
}

impl Rewriter<'_> {
    fn eat(&mut self, expected: char) -> bool {
        self.rest.next_if_eq(&expected).is_some()
    }

    fn until(&mut self, end: char) -> String {
        self.rest.by_ref().take_while(|&next| next != end).collect()
    }

    fn pattern(&mut self) -> String {
        let mut out = String::new();
        while let Some(character) = self.rest.next() {
            match character {
                '[' => out.push_str(&self.class()),
                '{' if self.is_at_count() => out.push_str(&format!("{{{}}}", self.until('}'))),
                '{' | '}' | ']' => out.push_str(&Atom::Character(character).spelled()),
                '\\' => match self
                    .rest
                    .next_if(|next| matches!(next, 'b' | 'B' | 'k' | '1'..='9'))
                {
                    Some(same_in_both) => out.extend(['\\', same_in_both]),
                    None => out.push_str(&self.escape().spelled()),
                },
                _ => out.push(character),
            }
        }
        out
    }

    /// After a `{`: whether `2}`, `2,}` or `2,3}` follows.
    fn is_at_count(&self) -> bool {
        let mut ahead = self.rest.clone();
        let starts_with_digit = ahead.peek().is_some_and(char::is_ascii_digit);
        while ahead.next_if(char::is_ascii_digit).is_some() {}
        ahead.next_if_eq(&',');
        while ahead.next_if(char::is_ascii_digit).is_some() {}
        starts_with_digit && ahead.next() == Some('}')
    }

    fn class(&mut self) -> String {
        let is_negated = self.eat('^');
        if self.eat(']') {
            return if is_negated { r"[\s\S]" } else { r"[^\s\S]" }.to_owned();
        }
        let mut out = if is_negated { "[^" } else { "[" }.to_owned();
        while let Some(first) = self.class_atom() {
            let mut ahead = self.rest.clone();
            let is_range = ahead.next() == Some('-') && ahead.next().is_some_and(|end| end != ']');
            if is_range {
                self.rest.next();
                let last = self.class_atom().unwrap_or(Atom::Character('-'));
                // `[\w-.]` is no range, but three members.
                let dash = match (&first, &last) {
                    (Atom::Character(_), Atom::Character(_)) => "-",
                    _ => r"\x{2D}",
                };
                out.extend([&first.spelled(), dash, &last.spelled()]);
            } else {
                out.push_str(&first.spelled());
            }
            if self.eat(']') {
                out.push(']');
                break;
            }
        }
        out
    }

    fn class_atom(&mut self) -> Option<Atom> {
        Some(match self.rest.next()? {
            '\\' => self.escape(),
            character => Atom::Character(character),
        })
    }

    fn escape(&mut self) -> Atom {
        let class = |members: &str| Atom::Class(members.to_owned());
        let Some(character) = self.rest.next() else {
            return class("\\");
        };
        match character {
            'd' => class("[0-9]"),
            'D' => class("[^0-9]"),
            'w' => class("[0-9A-Za-z_]"),
            'W' => class("[^0-9A-Za-z_]"),
            's' => class(r"\s"),
            'S' => class(r"\S"),
            'p' | 'P' if self.is_unicode => class(&format!("\\{character}{}}}", self.until('}'))),
            'u' if self.is_unicode && self.eat('{') => {
                class(&format!(r"\x{{{}}}", self.until('}')))
            }
            'u' => Atom::Character(self.hexadecimal(4).unwrap_or('u')),
            'x' => Atom::Character(self.hexadecimal(2).unwrap_or('x')),
            'c' => match self.rest.next_if(char::is_ascii_alphabetic) {
                Some(letter) => Atom::Character(char::from(letter as u8 % 32)),
                None => Atom::Character('c'),
            },
            'n' => Atom::Character('\n'),
            'r' => Atom::Character('\r'),
            't' => Atom::Character('\t'),
            'f' => Atom::Character('\x0C'),
            'v' => Atom::Character('\x0B'),
            'b' => Atom::Character('\x08'),
            '0' => Atom::Character('\0'),
            literal => Atom::Character(literal),
        }
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<char> {
        let text: String = self.rest.clone().take(digits).collect();
        if text.len() != digits {
            return None;
        }
        let code = u32::from_str_radix(&text, 16).ok()?;
        self.rest.nth(digits - 1);
        // Half of a surrogate pair is no character; the nearest one keeps a range valid.
        Some(char::from_u32(code).unwrap_or('\u{D7FF}'))
    }
}

#[cfg(test)]
mod tests {
    use super::Regex;

    fn matches(pattern: &str, text: &str) -> bool {
        Regex::from_option(pattern).unwrap().is_match(text).unwrap()
    }

    #[test]
    fn patterns_mean_what_they_mean_in_javascript() {
        for (pattern, accepted, rejected) in [
            (r"^\/{.+}$", "/{id}", "/id"),
            (r"^a{2,3}$", "aaa", "a"),
            (r"^a{,3}$", "a{,3}", "aa"),
            (r"^[\w-.]+$", "a-b.c", "é"),
            (r"^[[a&&b]+$", "[&a", "c"),
            (r"^\d$", "7", "٧"),
            (r"^\_\A\u0041$", "_AA", "_A"),
            (r"^[^]$", "\n", ""),
            (r"/^(?!http:)/i", "https:", "HTTP:"),
            (r"(?<!x-)id$", "y-id", "x-id"),
            (r"^(.)\1$", "aa", "ab"),
            (r"/^\p{Lu}$/u", "É", "é"),
            (r"/v1/Users", "/v1/Users", "v1"),
        ] {
            assert!(matches(pattern, accepted), "{pattern} on {accepted}");
            assert!(!matches(pattern, rejected), "{pattern} on {rejected}");
        }
    }

    #[test]
    fn malformed_patterns_are_refused() {
        for pattern in ["(", "[a", "a\\", "[z-a]", "/a/q"] {
            assert!(Regex::from_option(pattern).is_err(), "{pattern}");
        }
    }

    #[test]
    fn endless_backtracking_is_given_up() {
        let regex = Regex::new(r"^(a|a?)+\1(?=b)", "").unwrap();
        assert!(regex.is_match(&"a".repeat(60)).is_err());
    }
}
