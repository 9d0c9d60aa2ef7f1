//! The target namespace and the `version` attribute of a schema.

use super::edits;
use crate::diagnostic::{Finding, Profile, Rule, abbreviate};
use crate::lint::Context;
use crate::model::xsd::Document;
use crate::snapshot::Parsed;
use crate::syntax::url::VersionSegment;
use crate::versioning::Version;
use crate::versioning::sites::{rename_namespace, split_namespace};

pub(super) fn check(context: &mut Context, document: &Document, index: usize) {
    let (place, namespace, is_oma) = (
        document.place(),
        document.namespace,
        context.profile == Profile::Oma,
    );
    let at_namespace = |rule, message: String| {
        Finding::new(
            rule,
            place.attribute_span("targetNamespace"),
            "targetNamespace",
            message,
        )
    };
    let split = split_namespace(namespace, is_oma);
    let ends_in_version = namespace
        .trim_end_matches('/')
        .rsplit([':', '/'])
        .next()
        .and_then(VersionSegment::parse)
        .is_some();
    match &split {
        Some((stem, written, version)) if version.has_minor() || written.contains(':') => {
            let wanted = format!(
                "{stem}:{}{}",
                if version.has_prefix && !is_oma {
                    "v"
                } else {
                    ""
                },
                version.major
            );
            let finding = at_namespace(
                Rule::NamespaceMajorOnly,
                format!("the namespace `{namespace}` has more than the major version"),
            );
            let help =
                format!("write `{wanted}`; the full version belongs in the `version` attribute");
            context.report(finding.help(help).fix(rename_namespace(
                context.model,
                namespace,
                &wanted,
            )));
        }
        None if !namespace.is_empty() && !ends_in_version => {
            context.report(at_namespace(
                Rule::NamespaceVersionMissing,
                format!("the namespace `{namespace}` does not end in a major version"),
            ));
        }
        _ => {}
    }
    let major = split
        .as_ref()
        .and_then(|(.., version)| version.major.parse::<u64>().ok());
    let Some(written) = place.element.value("version") else {
        return report_missing(context, document, index, major);
    };
    let span = place.attribute_span("version");
    if Version::parse(written, Profile::Oma).is_none_or(|version| is_oma && version.patch.is_some())
    {
        let form = if is_oma {
            "MAJOR.MINOR"
        } else {
            "MAJOR.MINOR or MAJOR.MINOR.PATCH"
        };
        let message = format!(
            "the schema version `{}` is not {form}",
            abbreviate(written, 60)
        );
        context.report(Finding::new(
            Rule::SchemaVersionFormat,
            span,
            "version",
            message,
        ));
    }
    let declared = written
        .split('.')
        .next()
        .and_then(|first| first.parse::<u64>().ok())
        .filter(|first| *first < 1000);
    if let (Some(major), Some(declared)) = (major, declared)
        && major != declared
    {
        let finding = Finding::new(
            Rule::NamespaceVersionMismatch,
            span,
            "version",
            format!("the version is {written}, but the namespace has the major version {major}"),
        );
        context.report(finding.related(place.attribute_span("targetNamespace"), "the namespace"));
    }
}

fn report_missing(context: &mut Context, document: &Document, index: usize, major: Option<u64>) {
    let (sets, place) = (&context.model.xsd.sets, document.place());
    let including = sets
        .iter()
        .find(|set| set.root != place && set.own_documents.contains(&index));
    // A chameleon has no identity of its own, and a schema inside WSDL is versioned with its service.
    let is_embedded = matches!(context.file.parsed(), Parsed::Xml(root) if root.name != "schema");
    if document.namespace.is_empty() && including.is_some()
        || is_embedded && context.profile != Profile::Oma
    {
        return;
    }
    let in_namespace = split_namespace(document.namespace, false)
        .map(|(_, written, _)| written.trim_start_matches('v').replace('_', "."));
    let known = including
        .and_then(|set| set.root.element.value("version"))
        .map(str::to_owned)
        .or(in_namespace);
    let version = known
        .filter(|known| Version::parse(known, Profile::Oma).is_some())
        .or(major.map(|major| format!("{major}.0")));
    let fix = version
        .as_ref()
        .map(|version| edits::set_attribute(place, "version", version));
    let finding = Finding::new(
        Rule::SchemaVersionMissing,
        edits::name_span(context, place),
        "version",
        "the schema has no `version` attribute",
    );
    context.report(
        finding
            .help(format!(
                "add version=\"{}\"",
                version.as_deref().unwrap_or("1.0")
            ))
            .fix(fix),
    );
}
