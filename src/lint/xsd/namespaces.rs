//! The target namespace and the `version` attribute of a schema.

use super::edits;
use crate::diagnostic::{Finding, Profile, Rule, abbreviate};
use crate::lint::Context;
use crate::model::xsd::{Document, Place};
use crate::snapshot::Parsed;
use crate::syntax::url::VersionSegment;
use crate::versioning::Version;
use crate::versioning::sites::{rename_namespace, split_namespace};

/// A `version` that starts with a number this large is a year or a date.
const LEAST_YEAR: u64 = 1000;

/// `index` is the document's position in `Schemas::documents`.
pub(super) fn check(context: &mut Context, document: &Document, index: usize) {
    check_namespace(context, document.place(), "targetNamespace");
    match document.element.value("version") {
        Some(written) => {
            check_version_format(context, document, written);
            check_same_major(context, document, written);
        }
        None => report_missing_version(context, document, index),
    }
}

/// `owner` is the element that has the `targetNamespace`.
pub(in crate::lint) fn check_namespace(context: &mut Context, owner: Place, subject: &str) {
    let namespace = owner.element.value("targetNamespace").unwrap_or("");
    let is_oma = context.profile == Profile::Oma;
    let span = owner.attribute_span("targetNamespace");
    let Some((stem, written, version)) = split_namespace(namespace, is_oma) else {
        if !namespace.is_empty() && !ends_in_version(namespace) {
            let rule = Rule::NamespaceVersionMissing;
            let message = format!("the namespace `{namespace}` does not end in a major version");
            context.report(Finding::new(rule, span, subject, message));
        }
        return;
    };
    if version.has_minor() || written.contains(':') {
        let keeps_prefix = version.has_prefix && !is_oma;
        let prefix = if keeps_prefix { "v" } else { "" };
        let wanted = format!("{stem}:{prefix}{}", version.major);
        let message = format!("the namespace `{namespace}` has more than the major version");
        let help = format!("write `{wanted}`; the full version belongs in the `version` attribute");
        let finding = Finding::new(Rule::NamespaceMajorOnly, span, subject, message)
            .help(help)
            .fix(rename_namespace(context.model, namespace, &wanted));
        context.report(finding);
    }
}

fn ends_in_version(namespace: &str) -> bool {
    let last = namespace.trim_end_matches('/').rsplit([':', '/']).next();
    last.and_then(VersionSegment::parse).is_some()
}

fn major_of_namespace(context: &Context, document: &Document) -> Option<u64> {
    let (.., version) = split_namespace(document.namespace, context.profile == Profile::Oma)?;
    version.major.parse().ok()
}

fn check_version_format(context: &mut Context, document: &Document, written: &str) {
    let allows_patch = context.profile != Profile::Oma;
    if let Some(version) = Version::parse(written, Profile::Oma)
        && (allows_patch || version.patch.is_none())
    {
        return;
    }
    let form = if allows_patch {
        "MAJOR.MINOR or MAJOR.MINOR.PATCH"
    } else {
        "MAJOR.MINOR"
    };
    let shown = abbreviate(written, 60);
    let message = format!("the schema version `{shown}` is not {form}");
    let span = document.place().attribute_span("version");
    let finding = Finding::new(Rule::SchemaVersionFormat, span, "version", message);
    context.report(finding);
}

fn check_same_major(context: &mut Context, document: &Document, written: &str) {
    let first_number = written.split('.').next().unwrap_or("");
    if let Some(major) = major_of_namespace(context, document)
        && let Ok(declared) = first_number.parse::<u64>()
        && declared < LEAST_YEAR
        && declared != major
    {
        let place = document.place();
        let message =
            format!("the version is {written}, but the namespace has the major version {major}");
        let span = place.attribute_span("version");
        let finding = Finding::new(Rule::NamespaceVersionMismatch, span, "version", message);
        context.report(finding.related(place.attribute_span("targetNamespace"), "the namespace"));
    }
}

fn report_missing_version(context: &mut Context, document: &Document, index: usize) {
    let place = document.place();
    let mut sets = context.model.xsd.sets.iter();
    let including = sets.find(|set| set.root != place && set.own_documents.contains(&index));
    // A chameleon has no identity of its own, and a schema in WSDL is versioned with its service.
    let is_chameleon = document.namespace.is_empty() && including.is_some();
    let is_embedded = matches!(context.file.parsed(), Parsed::Xml(root) if root.name != "schema");
    if is_chameleon || is_embedded && context.profile != Profile::Oma {
        return;
    }
    let inherited = including.and_then(|set| set.root.element.value("version"));
    let version = implied_version(context, document, inherited);
    let help = format!("add version=\"{}\"", version.as_deref().unwrap_or("1.0"));
    let fix = version.map(|version| edits::set_attribute(place, "version", &version));
    let span = edits::name_span(context, place);
    let message = "the schema has no `version` attribute";
    let finding = Finding::new(Rule::SchemaVersionMissing, span, "version", message);
    context.report(finding.help(help).fix(fix));
}

/// The version of the including schema, or else the one that the namespace states.
fn implied_version(
    context: &Context,
    document: &Document,
    inherited: Option<&str>,
) -> Option<String> {
    let in_namespace = split_namespace(document.namespace, false)
        .map(|(_, written, _)| written.trim_start_matches('v').replace('_', "."));
    if let Some(known) = inherited.map(str::to_owned).or(in_namespace)
        && Version::parse(&known, Profile::Oma).is_some()
    {
        return Some(known);
    }
    Some(format!("{}.0", major_of_namespace(context, document)?))
}
