//! OpenAPI operations as exchanges.

use super::exchange::{Exchange, FORM, Reply, Representation, is_fault, is_root_part};
use super::{rules, sensitive};
use crate::diagnostic::{Profile, Rule};
use crate::json_schema::keywords::is_annotation;
use crate::lint::{Context, Located};
use crate::model::openapi::{Document, Media, OpenApi, Operation, Response};
use crate::syntax::tree::Node;

const RULES_ON_SCHEMAS: [Rule; 3] = [
    Rule::ExampleMissing,
    Rule::FormEncoding,
    Rule::MultipartFormat,
];
const RULES_ON_FAULTS: [Rule; 3] = [
    Rule::ErrorResponseMissing,
    Rule::RepresentationMissing,
    Rule::StatusUnknown,
];

pub(in crate::lint) fn check_operations<'a>(
    context: &mut Context<'_, 'a>,
    document: &Document<'a>,
    operations: &[Operation<'a>],
) {
    let api = &context.model.openapi;
    let callbacks = operations
        .iter()
        .flat_map(|operation| api.callback_paths(operation))
        .map(|(_, path)| path);
    let notifications: Vec<Operation> = callbacks
        .chain(document.root.each("webhooks"))
        .flat_map(|path| api.operations_at(path, document))
        .collect();
    let reads_schemas = RULES_ON_SCHEMAS.iter().any(|&rule| context.wants(rule));
    let reader = OperationReader {
        api,
        document,
        profile: context.profile,
        reads_schemas,
        reads_faults: reads_schemas || RULES_ON_FAULTS.iter().any(|&rule| context.wants(rule)),
    };
    for operation in operations.iter().chain(&notifications) {
        rules::check(context, &reader.exchange(operation));
    }
    sensitive::check_unprotected(context, document, operations);
}

/// Faults are most of the responses and schemas are costly to follow. Most profiles have no rule
/// about either, so they are read only on demand.
struct OperationReader<'m, 'a> {
    api: &'m OpenApi<'a>,
    document: &'m Document<'a>,
    profile: Profile,
    reads_schemas: bool,
    reads_faults: bool,
}

impl<'a> OperationReader<'_, 'a> {
    fn exchange<'o>(&self, operation: &'o Operation<'a>) -> Exchange<'o> {
        let mut request = Vec::new();
        for media in operation.body.iter().flat_map(|body| &body.media) {
            // Some generators give every operation a body, which for a GET has no fields.
            if self.profile == Profile::Generic && operation.method == "GET" && self.is_empty(media)
            {
                continue;
            }
            let mut body = self.representation(media);
            body.lacks_example = !self.has_example(media);
            request.push(body);
        }
        let responses = &operation.responses;
        let mut replies = Vec::new();
        for response in responses {
            if self.reads_faults || response.status().starts_with(['2', '3']) {
                replies.extend(self.reply(response, operation));
            }
        }
        Exchange {
            name: operation.name(),
            method: &operation.method,
            path: operation.path.key(),
            span: operation.node.name_span(),
            url_names: self.url_names(operation),
            request,
            replies,
            is_exhaustive: responses.iter().all(|response| response.node.is_some()),
        }
    }

    /// Whether the schema is that of an object which says that it has no properties.
    fn is_empty(&self, media: &Media<'a>) -> bool {
        let Some(schema) = media.schema.and_then(|schema| self.api.resolve(schema)) else {
            return false;
        };
        let says_none = |field: Node| match field.key() {
            "properties" => field.children().next().is_none(),
            "additionalProperties" => field.as_bool() == Some(false),
            "maxProperties" => field.text() == "0",
            _ => false,
        };
        let adds_nothing = |field: Node| {
            says_none(field)
                || matches!(field.key(), "type" | "nullable")
                || is_annotation(field.key())
        };
        schema.children().any(says_none) && schema.children().all(adds_nothing)
    }

    fn url_names(&self, operation: &Operation<'a>) -> Vec<Located<'a>> {
        let mut names = Vec::new();
        for parameter in &operation.parameters {
            if matches!(parameter.location, "path" | "query")
                && sensitive::may_hold_secret(self.api, parameter.schema)
            {
                let name = parameter.node.get("name").unwrap_or(parameter.node);
                names.push(Located {
                    text: parameter.name,
                    span: name.entry_span(),
                });
            }
        }
        names
    }

    fn reply(&self, response: &Response<'a>, operation: &Operation<'a>) -> Option<Reply> {
        let node = response.node?;
        let mut bodies = Vec::new();
        for media in &self.api.response_media(node, operation, self.document) {
            let mut body = self.representation(media);
            // A fault needs no example, and looking for one follows every reference.
            body.lacks_example = !is_fault(response.status()) && !self.has_example(media);
            bodies.push(body);
        }
        let mut headers = node.each("headers");
        Some(Reply {
            status: response.status().to_owned(),
            span: response.site.name_span(),
            has_location: headers.any(|header| header.key().eq_ignore_ascii_case("location")),
            body: bodies,
        })
    }

    fn representation(&self, media: &Media<'a>) -> Representation {
        let media_type = media.name.split(';').next().unwrap_or("");
        let mut body = Representation {
            media_type: media_type.to_owned(),
            span: media.span(),
            is_nested: false,
            lacks_root_part: false,
            lacks_example: false,
        };
        if media_type == FORM {
            let fields = self.properties(media);
            body.is_nested = fields.iter().any(|&field| self.is_structured(field));
        } else if media_type == "multipart/form-data" {
            let parts = self.properties(media);
            let has_root = parts.iter().any(|&part| self.is_root_part(media, part));
            body.lacks_root_part = !parts.is_empty() && !has_root;
        }
        body
    }

    fn schema(&self, media: &Media<'a>) -> Option<Node<'a>> {
        if !self.reads_schemas {
            return None;
        }
        self.api.resolve(media.schema?)
    }

    /// Those of the body's schema, and of the parts of its `allOf`.
    fn properties(&self, media: &Media<'a>) -> Vec<Node<'a>> {
        let Some(schema) = self.schema(media) else {
            return Vec::new();
        };
        let mut properties: Vec<Node> = schema.each("properties").collect();
        for part in schema.each("allOf") {
            if let Some(part) = self.api.resolve(part) {
                properties.extend(part.each("properties"));
            }
        }
        properties
    }

    fn is_root_part(&self, media: &Media<'a>, property: Node<'a>) -> bool {
        let name = property.key();
        let encoding = media.node.get("encoding").and_then(|all| all.get(name));
        let declared = encoding.map_or("", |encoding| encoding.text_of("contentType"));
        let mut media_types = declared.split(',').map(str::trim);
        media_types.any(|media_type| is_root_part(name, media_type)) || self.is_structured(property)
    }

    /// Beside the schema, or anywhere inside it.
    fn has_example(&self, media: &Media<'a>) -> bool {
        let is_example = |node: Node| {
            matches!(
                node.key(),
                "example" | "examples" | "x-example" | "x-examples"
            )
        };
        if media.node.children().any(is_example) {
            return true;
        }
        let Some(schema) = self.schema(media) else {
            return false;
        };
        let holds_example = |node: Node| node.descendants().skip(1).any(is_example);
        self.api.reach_until([schema], &holds_example).meets_goal
    }

    /// An object, or an array of objects.
    fn is_structured(&self, property: Node<'a>) -> bool {
        let is_object =
            |schema: Node| schema.text_of("type") == "object" || schema.get("properties").is_some();
        let Some(schema) = self.api.resolve(property) else {
            return false;
        };
        let items = schema
            .get("items")
            .and_then(|items| self.api.resolve(items));
        is_object(schema) || items.is_some_and(is_object)
    }
}
