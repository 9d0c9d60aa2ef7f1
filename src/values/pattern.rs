//! Patterns, each compiled once for the whole run and only when needed.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::automaton::PatternAutomaton;
use super::translate::{Flavour, Untranslatable, translate};

#[derive(Clone)]
pub struct Pattern(Arc<Shared>);

struct Shared {
    source: String,
    flavour: Flavour,
    automaton: OnceLock<Option<PatternAutomaton>>,
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.source().fmt(formatter)
    }
}

impl Pattern {
    pub fn new(source: &str, flavour: Flavour) -> Pattern {
        static KNOWN: LazyLock<Mutex<FxHashMap<(String, Flavour), Pattern>>> =
            LazyLock::new(Mutex::default);
        let fresh = || Pattern::uncached(source, flavour);
        KNOWN
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((source.to_owned(), flavour))
            .or_insert_with(fresh)
            .clone()
    }

    /// Equal only to its own clones, and freed with them.
    pub fn uncached(source: &str, flavour: Flavour) -> Pattern {
        Pattern(Arc::new(Shared {
            source: source.to_owned(),
            flavour,
            automaton: OnceLock::new(),
        }))
    }

    /// Matches exactly these values.
    pub fn literals<'a>(values: impl IntoIterator<Item = &'a str>) -> Pattern {
        let alternatives: Vec<String> = values.into_iter().map(escaped).collect();
        if alternatives.is_empty() {
            return Pattern::new("[]", Flavour::Xsd);
        }
        Pattern::new(&alternatives.join("|"), Flavour::Xsd)
    }

    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// Why no implementation would accept the pattern.
    pub fn fault(source: &str, flavour: Flavour) -> Option<&'static str> {
        match translate(source, flavour) {
            Err(Untranslatable::Malformed(reason)) => Some(reason),
            _ => None,
        }
    }

    /// `None` when the pattern is beyond a finite automaton of reasonable size.
    pub fn matches(&self, text: &str) -> Option<bool> {
        Some(self.automaton()?.matches(text))
    }

    pub(super) fn automaton(&self) -> Option<&PatternAutomaton> {
        self.0
            .automaton
            .get_or_init(|| PatternAutomaton::new(&translate(&self.0.source, self.0.flavour).ok()?))
            .as_ref()
    }
}

fn escaped(literal: &str) -> String {
    let mut escaped = String::with_capacity(literal.len());
    for character in literal.chars() {
        if character.is_ascii_punctuation() {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_flavour_matches_by_its_own_rules() {
        for (source, flavour, text, expected) in [
            ("b", Flavour::Ecma, "abc", Some(true)),
            ("b", Flavour::Xsd, "abc", Some(false)),
            ("^b$", Flavour::Xsd, "^b$", Some(true)),
            (r"\d", Flavour::Xsd, "٣", Some(true)),
            (r"\d", Flavour::Ecma, "٣", Some(false)),
            ("[a-z-[aeiou]]+", Flavour::Xsd, "xyz", Some(true)),
            ("[a-z-[aeiou]]+", Flavour::Xsd, "xaz", Some(false)),
            (
                r"\p{IsBasicLatin}\P{IsBasicLatin}",
                Flavour::Xsd,
                "aé",
                Some(true),
            ),
            (r"^[\w-.]{2}\/{x}$", Flavour::Ecma, "-./{x}", Some(true)),
            ("^(?!a)", Flavour::Ecma, "b", None),
            (r"(a)\1", Flavour::Ecma, "aa", None),
            ("((a{999}){999}){999}", Flavour::Xsd, "a", None),
        ] {
            assert_eq!(
                Pattern::new(source, flavour).matches(text),
                expected,
                "{source} on {text}"
            );
        }
    }
}
