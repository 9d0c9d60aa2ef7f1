//! Collects changes, so that one that is reached many ways is told once.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Api;
use crate::diagnostic::{Finding, Rule, Span, Witness, list};
use crate::model::Model;

pub struct Change {
    pub effect: Effect,
    /// The positions of the APIs that reach it.
    pub apis: BTreeSet<usize>,
}

pub enum Effect {
    Finding(Box<Finding>),
    /// In words for a change history.
    Compatible(Span, String),
}

impl Effect {
    pub fn span(&self) -> Span {
        match self {
            Effect::Finding(finding) => finding.span,
            Effect::Compatible(span, _) => *span,
        }
    }

    pub fn message(&self) -> &str {
        match self {
            Effect::Finding(finding) => &finding.message,
            Effect::Compatible(_, message) => message,
        }
    }
}

impl Change {
    pub fn finding(&self) -> Option<&Finding> {
        match &self.effect {
            Effect::Finding(finding) => Some(finding),
            Effect::Compatible(..) => None,
        }
    }

    pub fn is_breaking(&self) -> bool {
        self.finding()
            .is_some_and(|finding| finding.rule.is_breaking())
    }
}

/// A change with what makes it the same as another: a place, and which aspect of it changed.
pub(super) struct Entry {
    pub effect: Effect,
    pub origin: Span,
    pub aspect: String,
}

impl Entry {
    pub fn of(finding: Finding) -> Self {
        Entry {
            origin: finding.span,
            aspect: finding.subject.clone(),
            effect: Effect::Finding(Box::new(finding)),
        }
    }

    pub fn compatible(span: Span, message: String) -> Self {
        Entry {
            origin: span,
            aspect: message.clone(),
            effect: Effect::Compatible(span, message),
        }
    }

    /// A removal is the same change from wherever it is seen, so its place in the base identifies it.
    pub fn removal(finding: Finding, was: Span) -> Self {
        Entry {
            origin: was,
            aspect: String::new(),
            ..Entry::of(finding.related(was, "was here"))
        }
    }

    pub fn moved_to(mut self, place: Span) -> Self {
        match &mut self.effect {
            Effect::Finding(finding) => finding.span = place,
            Effect::Compatible(span, _) => *span = place,
        }
        Entry {
            origin: place,
            aspect: self.effect.message().to_owned(),
            effect: self.effect,
        }
    }
}

#[derive(Default)]
pub(super) struct Changes {
    /// Each with the operations or root elements that reach it.
    collected: Vec<(Change, BTreeSet<String>)>,
    positions: FxHashMap<(Span, String), Vec<usize>>,
    /// By the place and message of a finding.
    origins: FxHashMap<(Span, String), Span>,
}

impl Changes {
    pub fn add(
        &mut self,
        entry: Entry,
        apis: impl IntoIterator<Item = usize>,
        users: impl IntoIterator<Item = String>,
        witness: Option<Witness>,
    ) {
        let fresh = Change {
            effect: entry.effect,
            apis: BTreeSet::new(),
        };
        let is_about_type = entry.aspect == "type";
        // Two old definitions that became one new one may each have lost the same thing.
        let told = fresh
            .finding()
            .map(|finding| (finding.span, finding.message.clone()));
        let origin = told.map_or(entry.origin, |told| {
            *self.origins.entry(told).or_insert(entry.origin)
        });
        let alike = self.positions.entry((origin, entry.aspect)).or_default();
        // A new type narrows requests and widens responses at once, and is still one change.
        let rule = |change: &Change| {
            change.finding().map(|finding| match finding.rule {
                Rule::ResponseWidened if is_about_type => Rule::ValuesNarrowed,
                rule => rule,
            })
        };
        let exact = |change: &Change| change.finding().map(|finding| finding.rule);
        let (position, fresh_rule) = (
            alike
                .iter()
                .copied()
                .find(|&known| rule(&self.collected[known].0) == rule(&fresh)),
            exact(&fresh),
        );
        match position {
            Some(known)
                if fresh_rule == Some(Rule::ValuesNarrowed)
                    && exact(&self.collected[known].0) != fresh_rule =>
            {
                self.collected[known].0.effect = fresh.effect
            }
            Some(_) => {}
            None => {
                alike.push(self.collected.len());
                self.collected.push((fresh, BTreeSet::new()));
            }
        }
        let position = position.unwrap_or(self.collected.len() - 1);
        let (change, known_users) = &mut self.collected[position];
        change.apis.extend(apis);
        known_users.extend(users);
        if let Effect::Finding(finding) = &mut change.effect
            && Some(finding.rule) == fresh_rule
            && finding.rule.is_breaking()
        {
            finding.witness = finding.witness.take().or(witness);
        }
    }

    /// An API that a change breaks in one direction does not also list it as compatible in the other.
    fn hide_compatible_twins(&mut self) {
        let mut told: FxHashMap<(Span, &str), Vec<usize>> = FxHashMap::default();
        for (position, (change, _)) in self.collected.iter().enumerate() {
            told.entry((change.effect.span(), change.effect.message()))
                .or_default()
                .push(position);
        }
        let groups: Vec<Vec<usize>> = told
            .into_values()
            .chain(self.positions.values().cloned())
            .filter(|group| group.len() > 1)
            .collect();
        for group in groups {
            let (findings, compatible): (Vec<usize>, Vec<usize>) = group
                .into_iter()
                .partition(|&position| self.collected[position].0.finding().is_some());
            let hit: BTreeSet<usize> = findings
                .iter()
                .flat_map(|&at| &self.collected[at].0.apis)
                .copied()
                .collect();
            compatible
                .into_iter()
                .for_each(|at| self.collected[at].0.apis.retain(|api| !hit.contains(api)));
        }
        self.collected
            .retain(|(change, _)| change.finding().is_some() || !change.apis.is_empty());
    }

    pub fn finish(mut self, apis: &[Api], head: &Model) -> Vec<Change> {
        self.hide_compatible_twins();
        let complete = |(mut change, users): (Change, BTreeSet<String>)| {
            if let Effect::Finding(finding) = &mut change.effect {
                finding
                    .notes
                    .extend((!users.is_empty()).then(|| format!("reached by {}", list(&users))));
                let files = change
                    .apis
                    .iter()
                    .filter_map(|&api| apis[api].head.as_ref())
                    .map(|spec| spec.file);
                if files.clone().any(|file| file != finding.span.file) {
                    finding.notes.push(format!(
                        "affects {}",
                        list(files.map(|file| head.snapshot.file(file).name()))
                    ));
                }
                if finding.witness.is_none()
                    && matches!(finding.rule, Rule::MemberRemoved | Rule::EnumValueRemoved)
                {
                    finding.notes.push(
                        "no witness: a validator may accept the old message, but its content is no longer understood"
                            .to_owned(),
                    );
                }
            }
            change
        };
        let mut changes: Vec<Change> = self.collected.into_iter().map(complete).collect();
        changes.sort_by_key(|change| change.effect.span());
        changes
    }
}
