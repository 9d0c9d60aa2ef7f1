//! A WSDL file as one API: its version, and the schemas inside it.

use rustc_hash::FxHashMap;

use crate::compat::api::{Api, DeclaredVersion, Spec};
use crate::compat::changes::{Changes, Entry};
use crate::compat::pairing::Pairing;
use crate::diagnostic::{FileId, Finding, Rule};
use crate::model::wsdl::WsdlDocument;
use crate::model::xsd::{Document, Place, SchemaSet, parts};
use crate::model::{Model, SpecKind};
use crate::syntax::url::VersionSegment;

/// WSDL has no place for a version. It is that of a schema inside, or else the one that the
/// document's namespace states.
pub(in crate::compat) fn declared_version(
    model: &Model,
    document: &WsdlDocument,
) -> Option<DeclaredVersion> {
    match versioned_schema(model, document) {
        Some(schema) => DeclaredVersion::of_schema(schema.place()),
        None => version_in_namespace(document.root, document.namespace),
    }
}

/// The namespace that goes with the [`declared_version`].
pub(in crate::compat) fn versioned_namespace<'a>(
    model: &Model<'a>,
    document: &WsdlDocument<'a>,
) -> &'a str {
    versioned_schema(model, document).map_or(document.namespace, |schema| schema.namespace)
}

/// Of several, the one with the document's namespace.
fn versioned_schema<'m, 'a>(
    model: &'m Model<'a>,
    document: &WsdlDocument,
) -> Option<&'m Document<'a>> {
    let schemas = document.schemas.iter().map(|&it| &model.xsd.documents[it]);
    let versioned = schemas.filter(|schema| schema.element.value("version").is_some());
    versioned.min_by_key(|schema| schema.namespace != document.namespace)
}

/// Whether the set is a schema inside WSDL that is only there to import others.
pub(in crate::compat) fn only_imports(model: &Model, set: &SchemaSet) -> bool {
    let mut own = set
        .own_documents
        .iter()
        .map(|&it| model.xsd.documents[it].element);
    model.wsdl.position_of(set.root.file).is_some()
        && own.all(|schema| parts(schema).all(|part| part.name == "import"))
}

/// 2.1 for `http://example.com/sms/v2_1/service`, and 3.0 for `urn:sms:3`.
fn version_in_namespace(root: Place, namespace: &str) -> Option<DeclaredVersion> {
    let segments: Vec<&str> = namespace.trim_end_matches('/').split([':', '/']).collect();
    let is_year = |segment: &&str| segment.len() == 4 && segment.parse::<u16>().is_ok();
    let mut versions = segments.iter().filter_map(|it| VersionSegment::parse(it));
    let version = match versions.find(|version| version.has_prefix) {
        Some(version) => version,
        // A bare number after a year is a month.
        None if segments.iter().any(is_year) => return None,
        None => VersionSegment::parse(segments.last()?)?,
    };
    let major: u64 = version.major.parse().ok()?;
    let minor = version
        .rest
        .split(['.', '_', '-'])
        .nth(1)
        .and_then(|it| it.parse::<u64>().ok());
    Some(DeclaredVersion {
        text: format!("{major}.{}", minor.unwrap_or(0)),
        span: root.attribute_span("targetNamespace"),
        // There is nothing for a fix to rewrite.
        value_span: root.file.span(0..0),
        is_in_namespace: true,
    })
}

/// Makes the schemas inside a WSDL file a part of its API. A schema stays an API by itself only if
/// it has a version other than the file's.
pub(in crate::compat) fn fold_schemas(pairing: &mut Pairing) {
    let apis = std::mem::take(&mut pairing.apis);
    let mut services = FxHashMap::default();
    for (position, api) in apis.iter().enumerate() {
        for spec in api.base.iter().chain(&api.head) {
            if spec.kind == Some(SpecKind::Wsdl) {
                services.insert(spec.file, position);
            }
        }
    }
    let owners: Vec<Option<usize>> = apis
        .iter()
        .map(|api| owner(api, &apis, &services))
        .collect();

    let mut positions = vec![0; apis.len()];
    let staying = (0..apis.len()).filter(|&position| owners[position].is_none());
    for (now, earlier) in staying.enumerate() {
        positions[earlier] = now;
    }
    for (position, owner) in owners.iter().enumerate() {
        let Some(owner) = *owner else { continue };
        positions[position] = positions[owner];
        if apis[position].head.is_none() && apis[owner].head.is_some() && !apis[position].is_unknown
        {
            pairing.lost_schemas.extend(
                apis[position]
                    .base
                    .clone()
                    .map(|lost| (positions[owner], lost)),
            );
        }
    }
    let staying = apis
        .into_iter()
        .zip(owners)
        .filter(|(_, owner)| owner.is_none());
    pairing.apis = staying.map(|(api, _)| api).collect();
    for pair in &mut pairing.pairs {
        pair.api = positions[pair.api];
    }
}

pub(in crate::compat) fn report_lost_schemas(
    base: &Model,
    lost_schemas: &[(usize, Spec)],
    apis: &[Api],
    changes: &mut Changes,
) {
    for (position, lost) in lost_schemas {
        let api = &apis[*position];
        let (Some(service), false) = (&api.head, api.is_unknown) else {
            continue;
        };
        let message = match lost.namespace.as_deref() {
            None | Some("") => "the schema without a namespace is gone".to_owned(),
            Some(namespace) => format!("the schema for `{namespace}` is gone"),
        };
        let key = &base.snapshot.file(lost.file).key;
        let finding = Finding::new(Rule::DefinitionRemoved, service.span, key, message);
        let finding = finding.formerly(Rule::DefinitionRemoved, lost.span, key);
        changes.add(Entry::removal(finding, lost.span), [*position], [], None);
    }
}

/// The position of the WSDL API that `api` is a part of.
fn owner(api: &Api, apis: &[Api], services: &FxHashMap<FileId, usize>) -> Option<usize> {
    let spec = api.head.as_ref().or(api.base.as_ref())?;
    if spec.kind != Some(SpecKind::XmlSchema) {
        return None;
    }
    let position = *services.get(&spec.file)?;
    let (Some(_), Some(service)) = (&api.head, &apis[position].head) else {
        return Some(position);
    };
    let version_span = |spec: &Spec| spec.version.as_ref().map(|version| version.span);
    let has_own_version = spec.version.is_some() && version_span(spec) != version_span(service);
    // A schema that moved into a new file is compared, which the file is not.
    let is_older_than_file = api.base.is_some() && apis[position].base.is_none();
    if has_own_version || is_older_than_file {
        return None;
    }
    Some(position)
}
