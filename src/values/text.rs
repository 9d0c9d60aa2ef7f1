//! Sets of strings, given by patterns and limits on the length.

use super::pattern::Pattern;
use super::product::{self, Characters, RunnableSet, Search};

/// The strings of a length in range that match every pattern.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextSet {
    pub patterns: Vec<Pattern>,
    pub min_length: u64,
    pub max_length: Option<u64>,
}

impl TextSet {
    pub fn matching(pattern: Pattern) -> TextSet {
        TextSet {
            patterns: vec![pattern],
            ..TextSet::default()
        }
    }

    pub fn limit_length(&mut self, min: Option<u64>, max: Option<u64>) {
        self.min_length = self.min_length.max(min.unwrap_or(0));
        self.max_length = self.max_length.into_iter().chain(max).min();
    }

    pub fn allows_length(&self, length: u64) -> bool {
        length >= self.min_length && self.max_length.is_none_or(|max| length <= max)
    }

    /// True when the constraints alone show it, without running any pattern.
    fn is_plainly_within(&self, other: &TextSet) -> bool {
        self.min_length >= other.min_length
            && self.max_length.unwrap_or(u64::MAX) <= other.max_length.unwrap_or(u64::MAX)
            && other
                .patterns
                .iter()
                .all(|pattern| self.patterns.contains(pattern))
    }

    /// A short member that is not in `taken`, and not empty if that can be helped.
    pub fn sample(&self, taken: &[TextSet]) -> Option<String> {
        let filled = TextSet {
            min_length: self.min_length.max(1),
            ..self.clone()
        };
        filled
            .outside(taken)
            .found()
            .or_else(|| self.outside(taken).found())
    }

    /// A shortest member that none of `others` holds.
    pub fn outside(&self, others: &[TextSet]) -> Search {
        if others.iter().any(|other| self.is_plainly_within(other)) {
            return Search::Nothing;
        }
        // A pattern that cannot be run is left out of the search. That is harmless where two sets
        // share it. Otherwise the search finds too much, and only finding nothing is a proof.
        let mut is_exact = true;
        let mut sets = vec![self.runnable()];
        for other in others {
            if self.has_opaque_patterns_of(other) {
                sets.push(other.runnable());
                is_exact &= other.has_opaque_patterns_of(self);
            } else {
                is_exact = false;
            }
        }
        let mut result = product::search(&sets, Characters::Plain);
        if result == Search::Nothing {
            result = product::search(&sets, Characters::All);
        }
        if is_exact || result == Search::Nothing {
            result
        } else {
            Search::Unknown
        }
    }

    /// Whether each pattern of `other` that cannot be run is one of this set too.
    fn has_opaque_patterns_of(&self, other: &TextSet) -> bool {
        let mut patterns = other.patterns.iter();
        patterns.all(|pattern| pattern.automaton().is_some() || self.patterns.contains(pattern))
    }

    fn runnable(&self) -> RunnableSet<'_> {
        RunnableSet {
            automata: self
                .patterns
                .iter()
                .filter_map(Pattern::automaton)
                .collect(),
            min_length: self.min_length,
            max_length: self.max_length,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::Flavour;

    fn set(pattern: &str, max_length: Option<u64>) -> TextSet {
        TextSet {
            max_length,
            ..TextSet::matching(Pattern::new(pattern, Flavour::Ecma))
        }
    }

    #[test]
    fn inclusion_is_decided_by_meaning() {
        assert_eq!(
            set("^[0-9]{5}$", None).outside(&[set(r"^\d+$", Some(5))]),
            Search::Nothing
        );
        assert_eq!(
            set("^[ab]$", None).outside(&[set("a", None), set("b", None)]),
            Search::Nothing
        );
        assert_eq!(
            set("^[a-z]+$", None).outside(&[set("^[a-f]+$", None)]),
            Search::Found("g".into())
        );
    }

    #[test]
    fn large_lengths_are_reached_through_the_cycle() {
        assert_eq!(
            set("^(ab)*$", Some(1001)).outside(&[set("", Some(1000))]),
            Search::Nothing
        );
        assert_eq!(
            set("^(ab)*$", None).outside(&[set("", Some(1000))]),
            Search::Found("ab".repeat(501))
        );
        assert_eq!(
            set("", None).outside(&[set("", Some(1 << 40))]),
            Search::TooLong
        );
    }

    #[test]
    fn what_cannot_be_run_is_unknown_unless_both_sides_share_it() {
        assert_eq!(
            set("(?=a)", None).outside(&[set("(?=b)", None)]),
            Search::Unknown
        );
        assert_eq!(
            set("(?=a)", Some(3)).outside(&[set("(?=a)", Some(4))]),
            Search::Nothing
        );
        assert_eq!(
            set("^[ab]*a[ab]{30}$", None).outside(&[set("^[ab]*a[ab]{30}c?$", None)]),
            Search::Unknown
        );
    }
}
