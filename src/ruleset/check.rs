//! Decides which rules run on which documents, and spreads that work over the threads.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use super::complaint::{Document, GrammarFaults};
use super::cycles::MAX_HEIGHT;
use super::documents::{DocumentFile, Documents, NodeId};
use super::formats::Formats;
use super::house_rules::HouseRules;
use super::rule::Effect;
use super::run::{ActiveRule, Run};
use super::script::Engine;
use crate::diagnostic::{Finding, Rule, Severity};
use crate::lint;
use crate::model::{self, Model};
use crate::snapshot::{File, Parsed};
use crate::syntax::tree::Node;
use crate::syntax::xml_as_json;

/// How many documents share a JavaScript engine. It is fixed, so that a function which remembers
/// what it saw gives the same findings with any number of threads.
const DOCUMENTS_PER_ENGINE: usize = 32;

pub struct Request<'r, 'a> {
    pub model: &'r Model<'a>,
    /// The path that the globs of overrides see: for a file of the base, its place in the head.
    pub path_of: &'r (dyn Fn(&File) -> PathBuf + Sync),
    /// Whether the config leaves a rule on in a file, given the severity that its ruleset has.
    pub is_on: &'r (dyn Fn(Rule, &File, Severity) -> bool + Sync),
}

/// Documents of one format, to which the same overrides apply.
struct Group<'r> {
    rules: Vec<ActiveRule<'r>>,
    documents: Vec<Document<'r>>,
}

enum Task<'r> {
    /// One rule on all the documents of a group, so that it visits what they share once.
    Native(&'r ActiveRule<'r>, &'r [Document<'r>]),
    /// The rules of a group that need JavaScript, each with whether it passed a limit.
    Scripts(&'r [(&'r ActiveRule<'r>, AtomicBool)], &'r [Document<'r>]),
}

pub fn check(house: &HouseRules, request: &Request) -> Vec<Finding> {
    let mut findings = Vec::new();
    let (documents, roots) = link(house, request, &mut findings);
    let documents = Arc::new(documents);
    for &holder in &documents.too_deep {
        let span = documents.node(holder).entry_span();
        let message = format!("house rules do not follow references below {MAX_HEIGHT} levels");
        findings
            .push(Finding::new(Rule::HouseRuleFailed, span, "depth", message).same_cause("depth"));
    }

    let grammar_faults = |file| lint::grammar_faults(request.model, file);
    let groups = group(house, &documents, &roots, &grammar_faults);
    let mut tasks = Vec::new();
    let scripted: Vec<Vec<_>> = groups.iter().map(scripted_rules).collect();
    for (group, rules) in groups.iter().zip(&scripted) {
        if !rules.is_empty() {
            let chunks = group.documents.chunks(DOCUMENTS_PER_ENGINE);
            tasks.extend(chunks.map(|chunk| Task::Scripts(rules, chunk)));
        }
        let native = group.rules.iter().filter(|active| !needs_scripts(active));
        tasks.extend(native.map(|active| Task::Native(active, &group.documents)));
    }
    let found = tasks.par_iter().with_max_len(1).flat_map_iter(|task| {
        let engine = Engine::new(house.files.clone(), documents.clone());
        perform(task, engine, house, request)
    });
    findings.par_extend(found);

    // Several routes and documents lead to one place. The gravest of their findings is kept.
    findings.sort_by(|a, b| {
        let by_place = (a.span, a.rule, &a.message).cmp(&(b.span, b.rule, &b.message));
        by_place.then(b.own_severity.cmp(&a.own_severity))
    });
    findings.dedup_by(|a, b| (a.span, a.rule, &a.message) == (b.span, b.rule, &b.message));
    findings
}

fn needs_scripts(active: &ActiveRule) -> bool {
    active.rule.scripts().next().is_some()
}

fn scripted_rules<'r>(group: &'r Group) -> Vec<(&'r ActiveRule<'r>, AtomicBool)> {
    let rules = group.rules.iter().filter(|active| needs_scripts(active));
    rules
        .map(|active| (active, AtomicBool::new(false)))
        .collect()
}

fn perform(task: &Task, mut engine: Engine, house: &HouseRules, request: &Request) -> Vec<Finding> {
    let is_on = |active: &ActiveRule, document: &Document| {
        let file = request.model.snapshot.file(document.root.file);
        let by_pointer = active
            .severities_below
            .iter()
            .map(|(_, _, severity)| *severity);
        (request.is_on)(
            active.id,
            file,
            by_pointer.fold(active.rule.severity(), Severity::max),
        )
    };
    match *task {
        Task::Native(active, documents) => {
            let mut run = Run::new(active, &house.files);
            for document in documents.iter().filter(|document| is_on(active, document)) {
                if !run.check(*document, &mut engine) {
                    break;
                }
            }
            run.findings
        }
        Task::Scripts(rules, documents) => {
            let mut findings = Vec::new();
            for document in documents {
                for (active, is_stopped) in rules {
                    if is_stopped.load(Ordering::Relaxed) || !is_on(active, document) {
                        continue;
                    }
                    let mut run = Run::new(active, &house.files);
                    if !run.check(*document, &mut engine) {
                        is_stopped.store(true, Ordering::Relaxed);
                    }
                    findings.append(&mut run.findings);
                }
            }
            findings
        }
    }
}

/// The files of a snapshot with their links, and the documents among them that the user named.
fn link(
    house: &HouseRules,
    request: &Request,
    findings: &mut Vec<Finding>,
) -> (Documents, Vec<(NodeId, Formats)>) {
    let model = request.model;
    let has_xsd_rules = house.has_rules_for(Formats::XSD);
    let mut files = Vec::new();
    let mut roots = Vec::new();
    for file in &model.snapshot.files {
        let is_checked = file.is_named && model.is_spec(file.id);
        let mut converted = None;
        match file.parsed() {
            Parsed::Tree { tree, .. } if is_checked => {
                let root = tree.root(file.id);
                // A file that only holds parts of a document is seen through that document.
                let formats = Formats::of(root);
                if ["oas2", "oas3", "json-schema"]
                    .iter()
                    .any(|name| formats.has(name))
                {
                    roots.push((root.into(), formats));
                }
            }
            Parsed::Xml(element) if is_checked && has_xsd_rules => {
                match xml_as_json::convert(&model::xsd::schema_elements(element), file.text()) {
                    Ok(tree) => {
                        let schemas = tree.root(file.id).children();
                        roots.extend(schemas.map(|schema| (schema.into(), Formats::XSD)));
                        converted = Some(tree);
                    }
                    Err(error) => {
                        let message = format!("house rules cannot read this: {}", error.message);
                        let span = file.id.span(error.range);
                        findings.push(Finding::new(Rule::HouseRuleFailed, span, "file", message));
                    }
                }
            }
            _ => {}
        }
        files.push(DocumentFile {
            id: file.id,
            path: (request.path_of)(file),
            content: file.content.clone(),
            converted,
        });
    }
    let starts = Vec::from_iter(roots.iter().map(|(root, _)| *root));
    let target_of = |holder: Node| model.openapi.target(holder).map(NodeId::from);
    (Documents::new(files, &starts, &target_of), roots)
}

fn group<'r>(
    house: &'r HouseRules,
    documents: &'r Documents,
    roots: &[(NodeId, Formats)],
    grammar_faults: GrammarFaults<'r>,
) -> Vec<Group<'r>> {
    let overrides = &house.ruleset.overrides;
    let mut groups: BTreeMap<(Formats, Vec<usize>), Vec<Document>> = BTreeMap::new();
    for &(root, formats) in roots {
        let root = documents.node(root);
        let applies = |position: &usize| overrides[*position].files.matches(documents.path(root));
        let applying = (0..overrides.len()).filter(applies).collect();
        let document = Document {
            documents,
            root,
            formats,
            grammar_faults,
        };
        groups
            .entry((formats, applying))
            .or_default()
            .push(document);
    }
    let groups = groups
        .into_iter()
        .map(|((formats, applying), documents)| Group {
            rules: active_rules(house, formats, &applying),
            documents,
        });
    groups.collect()
}

/// `applying` are positions among the overrides.
fn active_rules<'r>(
    house: &'r HouseRules,
    formats: Formats,
    applying: &[usize],
) -> Vec<ActiveRule<'r>> {
    let ruleset = &house.ruleset;
    let mut rules = ruleset.rules.clone();
    let mut by_pointer = Vec::new();
    for entry in applying
        .iter()
        .map(|&position| &ruleset.overrides[position])
    {
        match &entry.effect {
            Effect::InFile(layer) => layer.apply(&mut rules),
            Effect::Below(pointer, severities) => {
                for (name, severity) in severities {
                    by_pointer.push((name, (&entry.files, pointer.as_slice(), *severity)));
                }
            }
        }
    }
    let mut active = Vec::new();
    for (position, rule) in rules.into_iter().enumerate() {
        let own = by_pointer.iter().filter(|(name, _)| **name == rule.name);
        let severities_below = Vec::from_iter(own.map(|(_, entry)| *entry));
        // The config can turn on what a ruleset leaves off, but not what an override turns off.
        let was_on = ruleset
            .rules
            .get(position)
            .is_some_and(|plain| plain.severity() != Severity::Off);
        let is_turned_off =
            was_on && rule.severity() == Severity::Off && severities_below.is_empty();
        if rule.applies_to(formats) && !is_turned_off {
            let id = house.id(&rule.name);
            active.push(ActiveRule {
                id,
                rule,
                severities_below,
            });
        }
    }
    active
}
