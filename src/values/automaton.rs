//! A pattern as an automaton over classes of characters.
//!
//! Characters that a pattern cannot tell apart share one byte, so `\w{1,255}` costs 255 states,
//! not 255 copies of the Unicode tables.

use std::collections::BTreeSet;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures, pikevm::PikeVM};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};
use rustc_hash::FxHashMap;

const MAX_NFA_BYTES: usize = 2 << 20;
const MAX_DFA_BYTES: usize = 16 << 20;

pub struct PatternAutomaton {
    /// The first code point of each run of characters, and the byte of that run.
    runs: Vec<(u32, u8)>,
    matcher: PikeVM,
    pub dfa: DFA,
}

impl PatternAutomaton {
    /// `None` when the expression is too large.
    pub fn new(expression: &str) -> Option<PatternAutomaton> {
        let hir = regex_syntax::parse(expression).ok()?;
        let mut classes = Vec::new();
        collect_classes(&hir, &mut classes);
        let runs = partition(&classes)?;
        let config = thompson::Config::new()
            .utf8(false)
            .which_captures(WhichCaptures::Implicit)
            .nfa_size_limit(Some(MAX_NFA_BYTES));
        let nfa = thompson::Compiler::new()
            .configure(config)
            .build_from_hir(&over_bytes(&hir, &runs))
            .ok()?;
        // Clearing the cache would void the states that a search holds, so a full one is an error.
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(MAX_DFA_BYTES)
            .minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder()
            .configure(config)
            .build_from_nfa(nfa.clone())
            .ok()?;
        Some(PatternAutomaton {
            runs,
            matcher: PikeVM::new_from_nfa(nfa).ok()?,
            dfa,
        })
    }

    pub fn byte_of(&self, character: char) -> u8 {
        byte_of(&self.runs, character)
    }

    pub fn run_starts(&self) -> impl Iterator<Item = u32> {
        self.runs.iter().map(|(start, _)| *start)
    }

    pub fn matches(&self, text: &str) -> bool {
        let bytes: Vec<u8> = text
            .chars()
            .map(|character| self.byte_of(character))
            .collect();
        self.matcher.is_match(
            &mut self.matcher.create_cache(),
            Input::new(&bytes).anchored(Anchored::Yes),
        )
    }
}

fn byte_of(runs: &[(u32, u8)], character: char) -> u8 {
    runs[runs.partition_point(|(start, _)| *start <= character as u32) - 1].1
}

fn collect_classes(hir: &Hir, classes: &mut Vec<ClassUnicode>) {
    let mut add = |class: ClassUnicode| {
        if !classes.contains(&class) {
            classes.push(class);
        }
    };
    match hir.kind() {
        HirKind::Literal(literal) => {
            for c in String::from_utf8_lossy(&literal.0).chars() {
                add(ClassUnicode::new([ClassUnicodeRange::new(c, c)]));
            }
        }
        HirKind::Class(Class::Unicode(class)) => add(class.clone()),
        other => {
            for sub in other.subs() {
                collect_classes(sub, classes);
            }
        }
    }
}

/// Cuts Unicode at the ends of all ranges, and gives one byte to the runs that lie in the same
/// classes. `None` if that takes more than 256 bytes.
fn partition(classes: &[ClassUnicode]) -> Option<Vec<(u32, u8)>> {
    let ranges = classes.iter().flat_map(ClassUnicode::ranges);
    let starts: BTreeSet<u32> = ranges
        .flat_map(|range| [range.start() as u32, range.end() as u32 + 1])
        .chain([0])
        .collect();
    let mut bytes = FxHashMap::default();
    let mut runs = Vec::new();
    for start in starts {
        let membership: Vec<bool> = classes.iter().map(|class| holds(class, start)).collect();
        let unused = bytes.len();
        let byte = *bytes.entry(membership).or_insert(unused);
        runs.push((start, u8::try_from(byte).ok()?));
    }
    Some(runs)
}

fn holds(class: &ClassUnicode, code: u32) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| (range.end() as u32) < code))
        .is_some_and(|range| range.start() as u32 <= code)
}

/// The same expression, with each character and class replaced by its bytes.
fn over_bytes(hir: &Hir, runs: &[(u32, u8)]) -> Hir {
    let each = |subs: &[Hir]| subs.iter().map(|sub| over_bytes(sub, runs)).collect();
    match hir.kind() {
        HirKind::Literal(literal) => Hir::literal(
            String::from_utf8_lossy(&literal.0)
                .chars()
                .map(|c| byte_of(runs, c))
                .collect::<Vec<u8>>(),
        ),
        HirKind::Class(Class::Unicode(class)) => {
            let members = runs.iter().filter(|(start, _)| holds(class, *start));
            Hir::class(Class::Bytes(ClassBytes::new(
                members.map(|&(_, byte)| ClassBytesRange::new(byte, byte)),
            )))
        }
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(over_bytes(&repetition.sub, runs)),
            ..*repetition
        }),
        HirKind::Capture(capture) => over_bytes(&capture.sub, runs),
        HirKind::Concat(subs) => Hir::concat(each(subs)),
        HirKind::Alternation(subs) => Hir::alternation(each(subs)),
        HirKind::Class(Class::Bytes(_)) | HirKind::Empty | HirKind::Look(_) => hir.clone(),
    }
}
