//! Runs one rule on documents.

use super::complaint::{Complaint, Document};
use super::documents::View;
use super::files::Files;
use super::functions::Function;
use super::message::Wording;
use super::place::Place;
use super::regex::GaveUp;
use super::rule::{Action, Field, FileGlob, HouseRule, Then};
use super::schema::Cache;
use super::script::{Call, Engine, Failure, Script};
use super::selector::{self, Stop, Visits};
use super::value::{Key, Value};
use crate::diagnostic::{Finding, Rule, Severity};

/// A rule as the overrides for some documents leave it.
pub struct ActiveRule<'r> {
    pub id: Rule,
    pub rule: HouseRule,
    /// From the overrides with a pointer, in their order.
    pub severities_below: Vec<(&'r FileGlob, &'r [String], Severity)>,
}

/// The rule cannot go on. The reason is among the findings.
pub enum Stopped {
    InDocument(GaveUp),
    Everywhere,
}

impl From<GaveUp> for Stopped {
    fn from(gave_up: GaveUp) -> Self {
        Stopped::InDocument(gave_up)
    }
}

pub struct Run<'r> {
    active: &'r ActiveRule<'r>,
    files: &'r Files,
    /// One for each selector. The documents of a run have one format, and so the same selectors.
    visits: Vec<Visits>,
    cache: Cache,
    has_failed_in_document: bool,
    pub findings: Vec<Finding>,
}

/// A value that a function is applied to, with its path from the root.
struct Target<'a> {
    path: Vec<Key<'a>>,
    value: Value<'a>,
}

impl<'r> Run<'r> {
    pub fn new(active: &'r ActiveRule<'r>, files: &'r Files) -> Self {
        Run {
            active,
            files,
            visits: Vec::new(),
            cache: Cache::default(),
            has_failed_in_document: false,
            findings: Vec::new(),
        }
    }

    /// False if the rule passed a limit, and should run nowhere else.
    pub fn check(&mut self, document: Document<'r>, engine: &mut Engine) -> bool {
        let rule = &self.active.rule;
        let view = View::new(document.documents, rule.is_resolved());
        let selectors = rule.selectors(document.formats);
        let mut shared = std::mem::take(&mut self.visits);
        shared.resize_with(selectors.len(), Visits::once_per_node);
        self.has_failed_in_document = false;
        engine.reset_clock();

        // A core function says the same of a node in every document and on every route.
        // JavaScript is told the document and the path, and may not.
        let has_scripts = rule.scripts().next().is_some();
        for (selector, shared) in selectors.into_iter().zip(&mut shared) {
            let mut own = Visits::on_every_route();
            let visits = if has_scripts || selector.depends_on_route() {
                &mut own
            } else {
                shared
            };
            let walked = selector::walk(
                selector,
                document.root,
                view,
                visits,
                &mut |route, value| {
                    for then in rule.then.iter() {
                        for target in targets(then, route, value)? {
                            self.apply(then, &target, document, engine)?;
                        }
                    }
                    Ok(())
                },
            );
            match walked {
                Ok(()) => {}
                Err(Stopped::Everywhere) => return false,
                Err(Stopped::InDocument(GaveUp(reason))) => self.fail(document, &[], &reason),
            }
        }
        self.visits = shared;
        true
    }

    fn apply(
        &mut self,
        then: &'r Then,
        target: &Target<'r>,
        document: Document<'r>,
        engine: &mut Engine,
    ) -> Result<(), Stopped> {
        let complaints = match &then.action {
            Action::Native(function) => self.apply_native(function, target, document)?,
            Action::Script(script) => self.apply_script(script, target, document, engine)?,
        };
        for complaint in complaints {
            self.report(&complaint, target.value, document);
        }
        Ok(())
    }

    fn apply_native(
        &mut self,
        function: &'r Function,
        target: &Target<'r>,
        document: Document<'r>,
    ) -> Result<Vec<Complaint>, Stopped> {
        if let Function::Schema {
            unfollowed: Some(reference),
            ..
        } = function
            && target.value.is_defined()
            && !self.has_failed_in_document
        {
            let reason = format!(
                "its schema refers to `{reference}`, which is not part of it, so as in Spectral \
                 every value passes"
            );
            let finding = self.failure(document, &target.path, &reason);
            let help = "write the schema into the ruleset";
            self.findings
                .push(finding.at_most(Severity::Note).help(help));
            self.has_failed_in_document = true;
        }
        let mut complaints = match function.apply(target.value, document, &self.cache) {
            Ok(complaints) => complaints,
            Err(GaveUp(reason)) => {
                self.fail(document, &target.path, &reason);
                return Err(Stopped::Everywhere);
            }
        };
        for complaint in &mut complaints {
            complaint
                .path
                .splice(0..0, target.path.iter().map(Key::to_string));
        }
        Ok(complaints)
    }

    fn apply_script(
        &mut self,
        script: &Script,
        target: &Target<'r>,
        document: Document<'r>,
        engine: &mut Engine,
    ) -> Result<Vec<Complaint>, Stopped> {
        let rule = &self.active.rule;
        let outcome = engine.call(&Call {
            script,
            input: target.value,
            path: &target.path,
            document,
            is_resolved: rule.is_resolved(),
            rule_name: &rule.name,
            severity: rule.severity(),
        });
        let Failure {
            reason,
            place,
            is_over_limit,
        } = match outcome {
            Ok(complaints) => return Ok(complaints),
            Err(failure) => failure,
        };
        if is_over_limit || !self.has_failed_in_document {
            let file = match place {
                Some((path, line)) => format!("{}:{line}", self.files.shown(&path)),
                None => self.files.shown(&script.module),
            };
            let name = if script.name.is_empty() {
                String::new()
            } else {
                format!(" `{}`", script.name)
            };
            self.fail(
                document,
                &target.path,
                &format!("its function{name} ({file}) {reason}"),
            );
        }
        if is_over_limit {
            Err(Stopped::Everywhere)
        } else {
            Ok(Vec::new())
        }
    }

    fn view(&self, document: Document<'r>) -> View<'r> {
        View::new(document.documents, self.active.rule.is_resolved())
    }

    fn failure(&self, document: Document<'r>, path: &[Key], reason: &str) -> Finding {
        let path = Vec::from_iter(path.iter().map(Key::to_string));
        let place = Place::find(document, self.view(document), &path);
        let name = &self.active.rule.name;
        let message = format!("the rule `{name}` could not judge this: {reason}");
        Finding::new(Rule::HouseRuleFailed, place.span(), name, &message).same_cause(message)
    }

    fn fail(&mut self, document: Document<'r>, path: &[Key], reason: &str) {
        self.has_failed_in_document = true;
        self.findings.push(self.failure(document, path, reason));
    }

    fn report(&mut self, complaint: &Complaint, input: Value<'r>, document: Document<'r>) {
        let rule = &self.active.rule;
        let place = Place::find(document, self.view(document), &complaint.path);
        let severity = match self.severity_by_pointer(&place, document) {
            Some(Severity::Off) => return,
            Some(severity) => severity,
            None => rule.severity(),
        };
        let wording = Wording {
            rule,
            place: &place,
            input,
        };
        let (message, detail) = wording.of(&complaint.message);
        let mut finding = Finding::new(self.active.id, place.span(), place.subject(), message);
        finding.notes.extend(detail);
        if let Some(exact) = place.exact {
            finding = finding.related(exact.entry_span(), "found here");
        }
        finding.own_severity = Some(severity);
        self.findings.push(finding);
    }

    /// The longest pointer counts, and of equal ones the last.
    fn severity_by_pointer(&self, place: &Place, document: Document) -> Option<Severity> {
        if self.active.severities_below.is_empty() {
            return None;
        }
        let keys = place.keys();
        let path = document.documents.path(place.node);
        let overrides = self.active.severities_below.iter();
        let applying = overrides
            .filter(|(files, pointer, _)| keys.starts_with(pointer) && files.matches(path));
        let (_, _, severity) = applying.max_by_key(|(_, pointer, _)| pointer.len())?;
        Some(*severity)
    }
}

/// What the `field` of a step picks from a match. A scalar is taken as it is.
fn targets<'a>(
    then: &'a Then,
    route: &[Stop<'a>],
    value: Value<'a>,
) -> Result<Vec<Target<'a>>, GaveUp> {
    let mut targets = Vec::new();
    let mut add = |below: &mut dyn Iterator<Item = Key<'a>>, value| {
        let path = route[1..]
            .iter()
            .map(|stop| stop.key)
            .chain(below)
            .collect();
        targets.push(Target { path, value });
    };
    match (&then.field, value.collection()) {
        (None, _) | (_, None) => add(&mut std::iter::empty(), value),
        (Some(Field::Keys), _) => {
            for (key, _) in value.entries() {
                add(&mut [key].into_iter(), key.value());
            }
        }
        (Some(Field::Path(keys)), _) => {
            // `x.y` may also be one key.
            let whole = value
                .members()
                .find(|(name, _)| keys.len() > 1 && name.split('.').eq(keys));
            let inner =
                whole.map_or_else(|| keys.iter().fold(value, |v, key| v.get(key)), |(_, v)| v);
            add(&mut keys.iter().map(|key| Key::Name(key)), inner);
        }
        (Some(Field::Selector(selector)), Some((node, view))) => {
            let visits = &mut Visits::once_per_node();
            selector::walk::<GaveUp>(selector, node, view, visits, &mut |below, inner| {
                add(&mut below[1..].iter().map(|stop| stop.key), inner);
                Ok(())
            })?;
        }
    }
    if targets.is_empty() {
        let path = route[1..].iter().map(|stop| stop.key).collect();
        targets.push(Target {
            path,
            value: Value::Undefined,
        });
    }
    Ok(targets)
}
