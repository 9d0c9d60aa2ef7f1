//! XML documents as examples.

use std::ops::Range;

use crate::diagnostic::{Finding, Fix, Rule, did_you_mean};
use crate::lint::{Context, Located};
use crate::model::is_oma_namespace;
use crate::model::xsd::XSI_NAMESPACE;
use crate::source::declared_encoding;
use crate::syntax::xml::Element;
use crate::validate::{Purpose, xml};
use crate::versioning::sites::split_namespace;

/// Offsets in `root` count from the start of `range`.
pub(super) fn check(context: &mut Context, root: &Element, range: Range<usize>) {
    let (file, start) = (context.file, range.start);
    let span = |range: Range<usize>| {
        file.id.span(
            file.text().floor_char_boundary(start + range.start)
                ..file.text().ceil_char_boundary(start + range.end),
        )
    };
    let text = &file.text()[range];
    if let Some(encoding) = declared_encoding(text) {
        super::report_charset(context, encoding, span(0..root.range.start));
    }
    for element in root.descendants() {
        for attribute in element
            .attributes
            .iter()
            .filter(|attribute| attribute.namespace != XSI_NAMESPACE)
        {
            super::check_value(
                context,
                &attribute.name,
                Located {
                    text: &attribute.value,
                    span: span(attribute.value_range.clone()),
                },
            );
        }
        if !element.text.trim().is_empty() {
            super::check_value(
                context,
                &element.name,
                Located {
                    text: &element.text,
                    span: span(element.content_range(text)),
                },
            );
        }
        if text
            .get(element.start_tag.clone())
            .is_some_and(|tag| tag.contains("xmlns"))
        {
            element.bindings.iter().for_each(|(_, namespace)| {
                check_namespace(context, namespace, span(element.start_tag.clone()))
            });
        }
    }
    if let Some((range, subject, message, help)) = violation(context, root) {
        context.report(Finding {
            help,
            ..Finding::new(Rule::ExampleInvalid, span(range), subject, message)
        });
    }
}

fn check_namespace(context: &mut Context, namespace: &str, tag: crate::diagnostic::Span) {
    let Some((stem, written, version)) = split_namespace(namespace, is_oma_namespace(namespace))
    else {
        return;
    };
    let Some(span) = context
        .file
        .find_exactly(tag, namespace)
        .filter(|_| version.has_minor() || written.contains(':'))
    else {
        return;
    };
    let defined = || {
        context
            .model
            .xsd
            .documents
            .iter()
            .map(|schema| schema.namespace)
    };
    let is_meant = |own: &&str| {
        split_namespace(own, false).is_some_and(|(own_stem, _, own)| {
            own_stem == stem && own.major == version.major && own.rest.is_empty()
        })
    };
    // If a schema defines this very name, the schema is at fault and not the example.
    if let Some(meant) = defined()
        .find(is_meant)
        .filter(|_| defined().all(|own| own != namespace))
    {
        let finding = Finding::new(
            Rule::NamespaceMajorOnly,
            span,
            namespace,
            format!("the namespace `{namespace}` has more than the major version"),
        );
        context.report(
            finding
                .help(format!("write `{meant}`"))
                .fix(Fix::on_the_wire(span, meant)),
        );
    }
}

/// Of versions that lie side by side, one that accepts the example is enough.
fn violation(
    context: &Context,
    root: &Element,
) -> Option<(Range<usize>, String, String, Option<String>)> {
    let schemas = &context.model.xsd;
    context.wants(Rule::ExampleInvalid).then_some(())?;
    let declaring = schemas.sets_declaring(root, &context.file.path);
    if declaring.is_empty() {
        let own: Vec<_> = schemas
            .sets
            .iter()
            .filter(|set| !set.namespace.is_empty() && set.namespace == &*root.namespace)
            .collect();
        (!own.is_empty() && !own.iter().any(|set| set.has_unreadable_part)).then_some(())?;
        let roots = own
            .iter()
            .flat_map(|set| &set.elements)
            .filter(|element| element.is_global)
            .map(|element| element.name.local);
        let message = format!(
            "`{}` is not a root element of `{}`",
            root.name, root.namespace
        );
        return Some((
            root.start_tag.clone(),
            root.name.clone(),
            message,
            did_you_mean(&root.name, roots),
        ));
    }
    let violations: Option<Vec<xml::Violation>> = declaring
        .iter()
        .map(|set| xml::validate(set, root, Purpose::Example).0)
        .collect();
    let nearest = violations?.into_iter().next()?;
    Some((
        nearest.range,
        format!("{}/{}", root.name, nearest.element),
        nearest.message,
        None,
    ))
}
