//! Files that cannot be read, or not by every parser.

use super::Context;
use crate::diagnostic::{Edit, Finding, Fix, Rule, abbreviate};
use crate::model::xsd::XSD_NAMESPACE;
use crate::snapshot::Parsed;
use crate::syntax::xml::Element;
use crate::syntax::yaml::Quirk;

pub(super) fn check(context: &mut Context) {
    let file = context.file;
    if !context.model.is_spec(file.id) {
        return;
    }
    match file.parsed() {
        Parsed::Broken { .. } => context.findings.extend(file.syntax_error()),
        Parsed::Tree { quirks, .. } => {
            for quirk in quirks {
                report_quirk(context, quirk);
            }
        }
        Parsed::Xml(root) if file.is_misnamed_schema() => report_misnamed_schema(context, root),
        _ => {}
    }
}

fn report_quirk(context: &mut Context, quirk: &Quirk) {
    let file = context.file;
    let lines = file.content.lines();
    let line = lines.line_range(file.text(), lines.line_of(quirk.range.start));
    let subject = abbreviate(file.text()[line].trim(), 80);
    let span = file.id.span(quirk.range.clone());
    let mut finding = Finding::new(Rule::YamlPortability, span, subject, quirk.message);
    if !quirk.repairs.is_empty() {
        let edits = quirk.repairs.iter().map(|(range, text)| Edit {
            span: file.id.span(range.clone()),
            text: text.clone(),
        });
        finding.fix = Some(Fix {
            edits: edits.collect(),
            changes_wire: false,
        });
    }
    context.report(finding);
}

fn report_misnamed_schema(context: &mut Context, root: &Element) {
    let message = format!(
        "`schema` is in the namespace `{}`, which is not that of XML Schema",
        root.namespace
    );
    let span = context.file.id.span(root.start_tag.clone());
    let finding = Finding::new(Rule::InvalidStructure, span, "schema", message);
    context.report(finding.help(format!("bind its prefix to `{XSD_NAMESPACE}`")));
}
