//! How grave a break is. The version of the API that [owns](super::owners) it decides: the break is
//! an error until that version allows it, and then a note. The APIs that inherit it are listed under
//! it. A break without an owner is decided by all the APIs that it reaches.

use super::assess::{Assessment, Breaks};
use super::owners::Owners;
use crate::compat::{Api, Change};
use crate::diagnostic::{Finding, Severity};
use crate::model::Models;

pub(super) struct Weigher<'w, 'a> {
    pub models: &'w Models<'a>,
    pub apis: &'w [Api],
    pub owners: &'w Owners<'w, 'a>,
    /// One for each API.
    pub assessments: &'w [Assessment],
}

impl Weigher<'_, '_> {
    /// The finding of a change, with the ceiling and the help that the versions call for.
    pub fn finding(&self, change: &Change) -> Option<Finding> {
        let mut finding = change.finding()?.clone();
        finding.apis = change
            .apis
            .iter()
            .filter_map(|&api| Some(self.apis[api].latest()?.file))
            .collect();
        finding.users = Some(change.users.clone());
        if !change.is_breaking() {
            return Some(finding);
        }
        let decider = self.decider(change);
        let breaks = match decider {
            Some(owner) => self.assessments[owner].breaks,
            None => self.strictest(change),
        };
        self.list_heirs(&mut finding, change, decider);
        Some(match breaks {
            Breaks::Allowed(help) => finding.at_most(Severity::Note).help(help),
            Breaks::Tolerated(reason) => finding.by_default(Severity::Warning).note(reason),
            Breaks::Refused | Breaks::LeftToUsers => {
                let undo = finding.help.as_deref().unwrap_or(finding.rule.usual_help());
                let help = format!("{undo}, or {}", self.way_to_release(decider));
                finding.help(help)
            }
        })
    }

    /// The owner, unless the change breaks only others, as a wider type does those that answer with it.
    pub fn decider(&self, change: &Change) -> Option<usize> {
        let owner = self.owners.of(change)?;
        let is_unharmed =
            self.assessments[owner].breaks == Breaks::Refused && !change.apis.contains(&owner);
        if is_unharmed { None } else { Some(owner) }
    }

    fn strictest(&self, change: &Change) -> Breaks {
        let reached = change.apis.iter().map(|&api| self.assessments[api].breaks);
        reached.max().unwrap_or(Breaks::Refused)
    }

    /// The help stands in the owner's file, so it never quotes the version of another API.
    fn way_to_release(&self, decider: Option<usize>) -> String {
        let Some(owner) = decider else {
            return "announce it in the version of each API that it affects".to_owned();
        };
        match &self.assessments[owner].required {
            Some(version) => format!("release this as {version}"),
            None => "release this under a new major version".to_owned(),
        }
    }

    /// Adds the version of each other API that does not allow the break as a related place.
    fn list_heirs(&self, finding: &mut Finding, change: &Change, decider: Option<usize>) {
        for &api in &change.apis {
            let assessment = &self.assessments[api];
            if Some(api) != decider
                && assessment.breaks == Breaks::Refused
                && let Some(spec) = &self.apis[api].head
                && let Some(declared) = &spec.version
                && let Some(required) = &assessment.required
            {
                let name = self.models.file(spec.file).name();
                finding.related.push((
                    declared.span,
                    format!("`{name}` inherits this, and needs {required}"),
                ));
            }
        }
    }
}
