//! Includes and imports.

use rustc_hash::FxHashSet;

use crate::diagnostic::{FileId, Finding, Rule};
use crate::lint::Context;
use crate::model::Model;
use crate::model::xsd::{Document, Place, Target, location};

pub(super) fn check(context: &mut Context, document: &Document) {
    let model = context.model;
    for (link, target) in &document.links {
        let place = document.place().at(link);
        let span = place.attribute_span("schemaLocation");
        let written = location(link).unwrap_or("");
        match target {
            Target::Missing => {
                let (message, help) = model.snapshot.explain_miss(context.file, written);
                let finding = Finding::new(Rule::UnresolvedReference, span, written, message);
                context.report(Finding { help, ..finding });
            }
            Target::NotASchema => {
                let message = format!("`{written}` is not an XML schema");
                let finding = Finding::new(Rule::UnresolvedReference, span, written, message);
                context.report(finding);
            }
            Target::Opaque => {
                let name = location(link).or(link.value("namespace")).unwrap_or("");
                let message = format!("`{name}` is not in the repository, so it was not checked");
                context.report(Finding::new(Rule::RemoteReference, span, name, message));
            }
            Target::File(other) => {
                check_namespace(context, document, place, &model.xsd.documents[*other]);
            }
            Target::Namespace(_) | Target::BuiltIn | Target::Unreadable => {}
        }
    }
}

fn check_namespace(context: &mut Context, from: &Document, link: Place, to: &Document) {
    let is_import = link.element.name == "import";
    let expected = if is_import {
        link.element.value("namespace").unwrap_or("")
    } else {
        from.namespace
    };
    let is_chameleon = !is_import && to.namespace.is_empty();
    if to.namespace == expected || is_chameleon {
        return;
    }
    let written = location(link.element).unwrap_or("");
    let message = format!(
        "this {} expects {}, but `{written}` defines {}",
        link.element.name,
        quoted_namespace(expected),
        quoted_namespace(to.namespace)
    );
    let declared = to.place().attribute_span("targetNamespace");
    let finding = Finding::new(Rule::ImportNamespaceMismatch, link.span(), written, message);
    context.report(finding.related(declared, "its target namespace"));
}

fn quoted_namespace(namespace: &str) -> String {
    if namespace.is_empty() {
        "no namespace".to_owned()
    } else {
        format!("`{namespace}`")
    }
}

/// The broken files that schemas link to, but none that the named files need.
///
/// A schema that is named alone is loaded with its neighbours, in case it is a part of one. What
/// is wrong with the other parts of those is not its fault.
pub(in crate::lint) fn broken_files_of_neighbours(model: &Model) -> FxHashSet<FileId> {
    let documents = &model.xsd.documents;
    let mut broken: FxHashSet<FileId> = documents
        .iter()
        .flat_map(|document| broken_targets(model, document))
        .collect();
    if broken.is_empty() {
        return broken;
    }
    let is_needed = |&index: &usize| {
        let document = &documents[index];
        let mut examples = model.examples.iter();
        model.snapshot.file(document.file).is_named
            || examples.any(|example| example.file.text().contains(document.namespace))
    };
    let mut pending: Vec<usize> = (0..documents.len()).filter(is_needed).collect();
    let mut seen = FxHashSet::default();
    while let Some(index) = pending.pop() {
        if !seen.insert(index) {
            continue;
        }
        for file in broken_targets(model, &documents[index]) {
            broken.remove(&file);
        }
        for (_, target) in &documents[index].links {
            pending.extend(target.documents());
        }
    }
    broken
}

fn broken_targets(model: &Model, document: &Document) -> Vec<FileId> {
    let snapshot = model.snapshot;
    let from = &snapshot.file(document.file).path;
    let mut files = Vec::new();
    for (link, target) in &document.links {
        if matches!(target, Target::Unreadable)
            && let Some(path) = location(link).and_then(|to| snapshot.locations.resolve(from, to))
            && let Ok(file) = snapshot.at(&path)
        {
            files.push(file.id);
        }
    }
    files
}
