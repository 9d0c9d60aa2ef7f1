//! What must be unique among operations, and within one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Rule, list};
use crate::lint::Context;
use crate::model::openapi::Operation;
use crate::syntax::tree::Node;

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, operations: &[Operation<'a>]) {
    let mut ids: FxHashMap<&str, Node> = FxHashMap::default();
    for operation in operations {
        if operation.node.file != operation.path.file {
            continue;
        }
        if let Some(id) = operation.node.get("operationId")
            && let Some(earlier) = ids.insert(id.text(), id)
            && earlier.span() != id.span()
        {
            report_repeated_id(context, id, earlier);
        }
        check_parameter_list(context, operation.node);
        check_parameter_list(context, operation.item);
    }
}

fn report_repeated_id(context: &mut Context, id: Node, earlier: Node) {
    let message = format!("the operationId {} is used twice", list([id.text()]));
    let finding = context
        .about(Rule::InvalidStructure, id, id.entry_span(), message)
        .related(earlier.entry_span(), "also used here")
        .help("give each operation its own id");
    context.report(finding);
}

fn check_parameter_list<'a>(context: &mut Context<'_, 'a>, owner: Node<'a>) {
    let mut seen = FxHashSet::default();
    for entry in owner.each("parameters") {
        let Some(parameter) = context.model.openapi.resolve_object(entry) else {
            continue;
        };
        let name = parameter.text_of("name");
        if !seen.insert((name, parameter.text_of("in"))) {
            let message = format!("the parameter `{name}` is listed twice");
            context.report_invalid(entry, entry.name_span(), message);
        }
    }
}
