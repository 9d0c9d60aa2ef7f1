//! What to write in place of a field that the grammar refuses. Most such fields are habits from
//! another version of OpenAPI or JSON Schema.

use crate::json_schema::Draft;
use crate::model::openapi::{Dialect, Grammar, Object};
use crate::syntax::tree::{Kind, Node};

/// For a field that `object` does not have.
pub(super) fn for_unknown(key: &str, object: Object, grammar: Grammar) -> Option<String> {
    match (object, key) {
        (Object::Paths, _) => return Some("start it with `/`".to_owned()),
        (Object::Responses, _) => {
            let help = "write a status from 100 to 599, a range such as `4XX`, or `default`";
            return Some(help.to_owned());
        }
        (Object::Schema, "const") => return Some("write an `enum` of one value".to_owned()),
        (Object::Schema, "examples") => return Some("give one value as `example`".to_owned()),
        _ => {}
    }
    let mut dialects = [Dialect::V30, Dialect::V31, Dialect::V32].into_iter();
    let has_it = |later: &Dialect| *later > grammar.dialect && object.field(key, *later).is_some();
    let name = dialects.find(has_it)?.name();
    Some(format!("remove it, or move to {name}, which has it"))
}

/// For a keyword of a schema whose value is of the wrong kind.
pub(super) fn for_mistyped(keyword: Node, draft: Draft) -> Option<&'static str> {
    let is_single_typed = !draft.is_json_schema();
    Some(match (keyword.key(), keyword.kind()) {
        ("required", Kind::Bool) => "list the property's name in `required` of its object",
        ("exclusiveMinimum" | "exclusiveMaximum", Kind::Bool) => "write the bound itself here",
        ("exclusiveMinimum", Kind::Number) => "write the bound as `minimum`, and `true` here",
        ("exclusiveMaximum", Kind::Number) => "write the bound as `maximum`, and `true` here",
        ("items", Kind::List) if draft >= Draft::V2020 => "write a tuple as `prefixItems`",
        ("items", Kind::List) => "write one schema for all items, without a dash before it",
        ("type", Kind::List) if draft == Draft::OpenApi30 => {
            "write one type, with `nullable: true` for null"
        }
        ("type", Kind::Null) if !is_single_typed => "write `'null'`, in quotes",
        ("type", Kind::String) => match keyword.text() {
            "file" => "write `type: string` and `format: binary`",
            "null" if draft == Draft::OpenApi30 => "write `nullable: true` beside another type",
            _ => return None,
        },
        _ => return None,
    })
}
