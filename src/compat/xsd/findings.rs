//! Turns the recorded differences into changes, and finds a witness for each break.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::Variation;
use super::routes::Position;
use super::smallest::SmallestDocuments;
use crate::compat::changes::{Effect, Entry};
use crate::diagnostic::{Finding, Rule, Side, Witness, WitnessSchema};
use crate::model::xsd::{Place, SchemaSet};
use crate::syntax::{url, xml};
use crate::validate::Purpose;
use crate::validate::xml::{Validation, validate};

pub(in crate::compat) struct SchemaChange {
    pub entry: Entry,
    /// The names of the root elements that reach it.
    pub roots: BTreeSet<String>,
    pub witness: Option<Witness>,
}

pub(super) fn collect(comparer: &Comparer) -> Vec<SchemaChange> {
    let documents = LazyCell::new(|| SmallestDocuments::new(comparer.old));
    // One change may be recorded at many positions, and one witness is enough for it.
    let mut witnessed = FxHashSet::default();
    let mut roots_by_pair = FxHashMap::default();
    let mut changes = Vec::new();
    for (at, difference) in &comparer.differences {
        let mut change = SchemaChange {
            entry: entry(comparer, *at, difference),
            roots: BTreeSet::new(),
            witness: None,
        };
        if let Some(rule) = difference.rule {
            change.roots = match at.pair {
                Some(pair) => roots_by_pair
                    .entry(pair)
                    .or_insert_with(|| root_names(comparer, *at))
                    .clone(),
                None => root_names(comparer, *at),
            };
            let identity = (rule, change.entry.origin, &difference.aspect);
            if !witnessed.contains(&identity) {
                let mut variations = difference.variations.iter();
                change.witness =
                    variations.find_map(|variation| witness(comparer, &documents, *at, variation));
            }
            if change.witness.is_some() {
                witnessed.insert(identity);
            }
        }
        changes.push(change);
    }
    changes
}

fn root_names(comparer: &Comparer, at: Position) -> BTreeSet<String> {
    let roots = comparer.pairs.roots(at).into_iter();
    roots
        .map(|id| comparer.old.elements[id].name.local.to_owned())
        .collect()
}

fn entry(comparer: &Comparer, at: Position, difference: &Difference) -> Entry {
    let span = at.retyped.map_or(difference.span, |place| place.span());
    // A removal is the same change from wherever it is seen, so its old place identifies it.
    let origin = match difference.was {
        Some(was) if is_removal(at, difference) => was.span(),
        _ => span,
    };
    let effect = match difference.rule {
        None => Effect::Compatible(span, difference.message.clone()),
        Some(rule) => Effect::Finding(Box::new(finding(comparer, at, difference, rule))),
    };
    Entry {
        effect,
        origin,
        aspect: difference.aspect.clone(),
    }
}

fn is_removal(at: Position, difference: &Difference) -> bool {
    at.retyped.is_none()
        && matches!(
            difference.rule,
            Some(Rule::MemberRemoved | Rule::DefinitionRemoved)
        )
}

fn finding(comparer: &Comparer, at: Position, difference: &Difference, rule: Rule) -> Finding {
    let subject = |place: Place, aspect: &str| {
        let subject = format!("{}/{aspect}", comparer.label(place));
        subject.trim_end_matches('/').to_owned()
    };
    let span = at.retyped.map_or(difference.span, |place| place.span());
    let place = at.retyped.unwrap_or(difference.place);
    let mut finding = Finding::new(
        rule,
        span,
        subject(place, &difference.aspect),
        &difference.message,
    );
    finding.help.clone_from(&difference.help);
    finding.cause.clone_from(&difference.cause);
    if let Some(was) = difference.was {
        let caption = if is_removal(at, difference) {
            "was here"
        } else {
            "before"
        };
        finding = finding.related(was.span(), caption);
    }
    if let Some(excuse) = difference.excuse {
        finding = finding.excused(excuse);
    }
    for (place, aspect) in &difference.former_names {
        finding = finding.formerly(rule, place.span(), subject(*place, aspect));
    }
    finding
}

/// A whole document around the variation, if the old schema accepts it and the new one does not.
fn witness<'a>(
    comparer: &Comparer<'_, 'a>,
    documents: &SmallestDocuments<'_, 'a>,
    at: Position<'a>,
    variation: &Variation<'a>,
) -> Option<Witness> {
    let (old, new) = (comparer.old, comparer.new);
    let path = comparer.pairs.path_to_root(at)?;
    let document = documents.around(&path, variation)?;
    let body = document.to_xml(&|namespace| namespace);

    // A sender is expected to follow the namespace, unless that is the very change to show.
    let is_same_family = url::without_version(old.namespace) == url::without_version(new.namespace);
    let body_now = match variation {
        Variation::OldNamespace if !is_same_family => body.clone(),
        _ => document.to_xml(&|namespace| comparer.namespace_now(namespace)),
    };
    let is_borne_out = matches!(validation(old, &body), Validation::Valid)
        && matches!(validation(new, &body_now), Validation::Invalid(_));
    if !is_borne_out {
        return None;
    }
    let schema = |set: &SchemaSet| WitnessSchema {
        file: set.root.file,
        pointer: None,
    };
    Some(Witness {
        media_type: "application/xml",
        body,
        valid_in: Side::Base,
        base: schema(old),
        head: schema(new),
    })
}

fn validation(set: &SchemaSet, body: &str) -> Validation {
    match xml::parse(body) {
        Ok(root) => validate(set, &root, Purpose::Witness),
        Err(_) => Validation::Unsure,
    }
}
