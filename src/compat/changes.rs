//! Collects changes, so that one that is reached many ways is told once.
//!
//! A comparer reports what it sees from each operation or root element. If twenty operations use
//! the type `Loan`, and `Loan` loses `id`, twenty entries arrive. They have the same origin and
//! aspect, so they become one [`Change`] that knows all the APIs and operations that reach it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::api::Api;
use crate::diagnostic::{Finding, Rule, Span, Witness, list};
use crate::model::Model;

pub struct Change {
    pub effect: Effect,
    /// The positions of the APIs that reach it.
    pub apis: BTreeSet<usize>,
    /// The operations or root elements that reach it.
    pub users: Arc<BTreeSet<String>>,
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

    fn is_excused(&self) -> bool {
        matches!(self, Effect::Finding(finding) if finding.is_excused)
    }

    /// `None` for a compatible change.
    fn rule(&self) -> Option<Rule> {
        match self {
            Effect::Finding(finding) => Some(finding.rule),
            Effect::Compatible(..) => None,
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
        self.finding().is_some_and(Finding::is_breaking)
    }
}

/// A change as a comparer saw it. Entries with one origin, aspect and rule are the same change.
pub(super) struct Entry {
    pub effect: Effect,
    /// The place that identifies the change, in the base or in the head.
    pub origin: Span,
    /// What changed at that place, such as a keyword.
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

    /// A removal is the same from wherever it is seen, so its place in the base identifies it.
    pub fn removal(finding: Finding, was: Span) -> Self {
        Entry {
            origin: was,
            aspect: String::new(),
            effect: Effect::Finding(Box::new(finding.related(was, "was here"))),
        }
    }

    pub fn map_finding(mut self, change: impl FnOnce(Finding) -> Finding) -> Self {
        if let Effect::Finding(finding) = self.effect {
            self.effect = Effect::Finding(Box::new(change(*finding)));
        }
        self
    }

    /// The same change, blamed on another place. Several may move there, and their messages tell
    /// them apart.
    pub fn moved_to(mut self, place: Span) -> Self {
        match &mut self.effect {
            Effect::Finding(finding) => finding.span = place,
            Effect::Compatible(span, _) => *span = place,
        }
        self.origin = place;
        self.aspect = self.effect.message().to_owned();
        self
    }
}

struct Collected {
    change: Change,
    /// The operations or root elements that reach it.
    users: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Changes {
    collected: Vec<Collected>,
    /// By origin and aspect: positions in `collected`, one for each rule.
    positions: FxHashMap<(Span, String), Vec<usize>>,
    /// By the place and message of a finding: the origin that it first came with.
    first_origins: FxHashMap<(Span, String), Span>,
}

impl Changes {
    pub fn add(
        &mut self,
        entry: Entry,
        apis: impl IntoIterator<Item = usize>,
        users: impl IntoIterator<Item = String>,
        witness: Option<Witness>,
    ) {
        let rule = entry.effect.rule();
        let collected = self.merge(entry);
        collected.change.apis.extend(apis);
        collected.users.extend(users);
        if let Effect::Finding(finding) = &mut collected.change.effect
            && Some(finding.rule) == rule
            && finding.rule.is_breaking()
            && finding.witness.is_none()
        {
            finding.witness = witness.map(Box::new);
        }
    }

    /// The change that the entry is a sighting of, which is added if it is the first.
    fn merge(&mut self, entry: Entry) -> &mut Collected {
        let origin = self.origin_of(&entry);
        let Entry { effect, aspect, .. } = entry;
        let is_about_type = aspect == "type";
        let positions = self.positions.entry((origin, aspect)).or_default();
        for &position in positions.iter() {
            let known = &mut self.collected[position].change.effect;
            match (known.rule(), effect.rule()) {
                // A draft and a stable operation may share what broke.
                (rule, fresh) if rule == fresh && known.is_excused() && !effect.is_excused() => {
                    *known = effect;
                }
                (known, fresh) if known == fresh => {}
                // Another type narrows requests and widens responses at once. That is one change,
                // which is told as the narrowing.
                (Some(Rule::ValuesNarrowed), Some(Rule::ResponseWidened)) if is_about_type => {}
                (Some(Rule::ResponseWidened), Some(Rule::ValuesNarrowed)) if is_about_type => {
                    *known = effect;
                }
                _ => continue,
            }
            return &mut self.collected[position];
        }

        let position = self.collected.len();
        positions.push(position);
        self.collected.push(Collected {
            change: Change {
                effect,
                apis: BTreeSet::new(),
                users: Arc::default(),
            },
            users: BTreeSet::new(),
        });
        &mut self.collected[position]
    }

    /// Two old definitions that became one new one may each have lost the same thing. Their
    /// findings read the same, so they get one origin.
    fn origin_of(&mut self, entry: &Entry) -> Span {
        let Effect::Finding(finding) = &entry.effect else {
            return entry.origin;
        };
        let wording = (finding.span, finding.message.clone());
        *self.first_origins.entry(wording).or_insert(entry.origin)
    }

    pub fn finish(mut self, apis: &[Api], head: &Model) -> Vec<Change> {
        self.hide_compatible_twins();
        let mut changes = Vec::new();
        for Collected { mut change, users } in self.collected {
            if let Effect::Finding(finding) = &mut change.effect {
                note_users(finding, &users);
                note_affected_apis(finding, change.apis.iter().map(|&api| &apis[api]), head);
                note_missing_witness(finding);
            }
            change.users = Arc::new(users);
            changes.push(change);
        }
        changes.sort_by_key(|change| change.effect.span());
        changes
    }

    /// An API that a change breaks in one direction does not also list it as compatible in the
    /// other.
    fn hide_compatible_twins(&mut self) {
        for twins in self.twins() {
            let mut broken_apis: BTreeSet<usize> = BTreeSet::new();
            for &position in &twins {
                let change = &self.collected[position].change;
                if change.finding().is_some() {
                    broken_apis.extend(&change.apis);
                }
            }
            for &position in &twins {
                let change = &mut self.collected[position].change;
                if change.finding().is_none() {
                    change.apis.retain(|api| !broken_apis.contains(api));
                }
            }
        }
        self.collected.retain(|Collected { change, .. }| {
            change.finding().is_some() || !change.apis.is_empty()
        });
    }

    /// Groups of changes that stem from one edit: they read alike, or share origin and aspect.
    fn twins(&self) -> Vec<Vec<usize>> {
        let mut by_wording: FxHashMap<(Span, &str), Vec<usize>> = FxHashMap::default();
        for (position, Collected { change, .. }) in self.collected.iter().enumerate() {
            let wording = (change.effect.span(), change.effect.message());
            by_wording.entry(wording).or_default().push(position);
        }
        let groups = by_wording.values().chain(self.positions.values());
        groups.filter(|group| group.len() > 1).cloned().collect()
    }
}

fn note_users(finding: &mut Finding, users: &BTreeSet<String>) {
    if !users.is_empty() {
        finding.notes.push(format!("reached by {}", list(users)));
    }
}

/// Says nothing where the finding concerns only the API that it lies in.
fn note_affected_apis<'p>(
    finding: &mut Finding,
    apis: impl Iterator<Item = &'p Api>,
    head: &Model,
) {
    let specs = apis.filter_map(|api| api.head.as_ref());
    let files: Vec<_> = specs.map(|spec| head.snapshot.file(spec.file)).collect();
    if files.iter().any(|file| file.id != finding.span.file) {
        let names = list(files.iter().map(|file| file.name()));
        finding.notes.push(format!("affects {names}"));
    }
}

fn note_missing_witness(finding: &mut Finding) {
    const REASON: &str = "no witness: a validator may accept the old message, \
                          but its content is no longer understood";
    let is_removal = matches!(finding.rule, Rule::MemberRemoved | Rule::EnumValueRemoved);
    if is_removal && finding.witness.is_none() {
        finding.notes.push(REASON.to_owned());
    }
}
