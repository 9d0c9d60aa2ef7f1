//! `spectral:oas`: its rules are in `rules.yaml`, and the functions that they need are here.

mod components;
mod examples;
mod operations;
mod paths;
mod schemas;
mod servers;
mod twins;

pub use self::components::unreferenced;
pub use self::twins::{Twins, twins};
use super::complaint::{Complaints, Document};
use super::schema::Cache;
use super::value::Value;

pub const RULES: &str = include_str!("rules.yaml");

pub type Check = for<'a> fn(Value<'a>, Document<'a>, &Cache) -> Complaints;

/// Only `rules.yaml` can name these.
pub fn function(name: &str) -> Option<Check> {
    Some(match name {
        "structure" => |_, document, _| Ok(schemas::structure(document)),
        "ref-siblings" => |holder, _, _| Ok(schemas::ref_siblings(holder)),
        "typed-enum" => |schema, document, _| Ok(schemas::typed_enum(schema, document)),
        "discriminator" => |schema, _, _| Ok(schemas::discriminator(schema)),
        "schema-example" => examples::of_schema,
        "media-example" => examples::of_media_type,
        "success-response" => |responses, _, _| Ok(operations::success_response(responses)),
        "form-consumed" => |operation, _, _| Ok(operations::form_consumed(operation)),
        "unique-parameters" => |parameters, _, _| Ok(operations::unique_parameters(parameters)),
        "unique-operation-ids" => |root, _, _| Ok(operations::unique_ids(root)),
        "tags-defined" => |root, _, _| Ok(operations::tags_defined(root)),
        "unique-tags" => |tags, _, _| Ok(operations::unique_tags(tags)),
        "security-defined" => |root, _, _| Ok(operations::security_defined(root)),
        "path-parameters" => |paths, _, _| Ok(paths::parameters(paths)),
        "server-variables" => |server, _, _| Ok(servers::variables(server)),
        "unused-components" => |all, document, _| Ok(components::unused(all, document)),
        _ => return None,
    })
}
