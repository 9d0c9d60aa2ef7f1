//! Files that cannot be read, or not by every parser.

use super::Context;
use crate::diagnostic::{Edit, Finding, Fix, Rule};
use crate::model::xsd::XSD_NAMESPACE;
use crate::snapshot::Parsed;

pub(super) fn check(context: &mut Context) {
    let file = context.file;
    if !context.model.is_spec(file.id) {
        return;
    }
    match file.parsed() {
        Parsed::Broken { .. } => context.findings.extend(file.syntax_error()),
        Parsed::Tree { quirks, .. } => {
            for quirk in quirks {
                let edits: Vec<Edit> = quirk
                    .repairs
                    .iter()
                    .map(|(range, text)| Edit {
                        span: file.id.span(range.clone()),
                        text: text.clone(),
                    })
                    .collect();
                let fix = (!edits.is_empty()).then_some(Fix {
                    edits,
                    changes_wire: false,
                });
                let line = file
                    .content
                    .lines()
                    .line_range(file.text(), file.content.lines().line_of(quirk.range.start));
                let subject = crate::diagnostic::abbreviate(file.text()[line].trim(), 80);
                context.report(
                    Finding::new(
                        Rule::YamlPortability,
                        file.id.span(quirk.range.clone()),
                        subject,
                        quirk.message,
                    )
                    .fix(fix),
                );
            }
        }
        Parsed::Xml(root) if file.is_misnamed_schema() => {
            let message = format!(
                "`schema` is in the namespace `{}`, which is not that of XML Schema",
                root.namespace
            );
            let finding = Finding::new(
                Rule::InvalidStructure,
                file.id.span(root.start_tag.clone()),
                "schema",
                message,
            );
            context.report(finding.help(format!("bind its prefix to `{XSD_NAMESPACE}`")));
        }
        _ => {}
    }
}
