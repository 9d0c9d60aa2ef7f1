//! OpenAPI operations as exchanges.

use super::{Exchange, Reply, Representation, is_root_part, rules, sensitive};
use crate::diagnostic::Rule;
use crate::lint::{Context, Located};
use crate::model::openapi::{Document, Media, OpenApi, Operation, Response};
use crate::syntax::tree::Node;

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
    let reader = Reader {
        api,
        document,
        looks_inside: [
            Rule::ExampleMissing,
            Rule::FormEncoding,
            Rule::MultipartFormat,
        ]
        .iter()
        .any(|&rule| context.wants(rule)),
    };
    let judges_faults = [
        Rule::ErrorResponseMissing,
        Rule::RepresentationMissing,
        Rule::StatusUnknown,
    ]
    .iter()
    .any(|&rule| context.wants(rule))
        || reader.looks_inside;
    for operation in operations.iter().chain(&notifications) {
        let in_url = operation
            .parameters
            .iter()
            .filter(|parameter| matches!(parameter.location, "path" | "query"));
        let named = in_url.filter(|parameter| sensitive::may_hold_secret(api, parameter.schema));
        // Faults are most of the responses, and most profiles have no rule about them.
        let responses = operation
            .responses
            .iter()
            .filter(|response| judges_faults || response.status().starts_with(['2', '3']));
        let exchange = Exchange {
            name: operation.name(),
            method: &operation.method,
            path: operation.path.key(),
            span: operation.node.name_span(),
            url_names: named
                .map(|parameter| Located {
                    text: parameter.name,
                    span: parameter
                        .node
                        .get("name")
                        .unwrap_or(parameter.node)
                        .entry_span(),
                })
                .collect(),
            request: operation
                .body
                .iter()
                .flat_map(|body| &body.media)
                .map(|media| reader.representation(media, true))
                .collect(),
            replies: responses
                .filter_map(|response| reader.reply(response, operation))
                .collect(),
            is_exhaustive: operation
                .responses
                .iter()
                .all(|response| response.node.is_some()),
        };
        rules::check(context, &exchange);
    }
    sensitive::check_unprotected(context, document, operations);
}

struct Reader<'m, 'a> {
    api: &'m OpenApi<'a>,
    document: &'m Document<'a>,
    looks_inside: bool,
}

impl<'a> Reader<'_, 'a> {
    fn reply(&self, response: &Response<'a>, operation: &Operation<'a>) -> Option<Reply> {
        let node = response.node?;
        Some(Reply {
            status: response.status().to_owned(),
            span: response.site.name_span(),
            has_location: node
                .each("headers")
                .any(|header| header.key().eq_ignore_ascii_case("location")),
            body: self
                .api
                .response_media(node, operation, self.document)
                .iter()
                .map(|media| self.representation(media, !rules::is_fault(response.status())))
                .collect(),
        })
    }

    /// A fault needs no example, and looking for one follows every reference.
    fn representation(&self, media: &Media<'a>, needs_example: bool) -> Representation {
        let schema = media
            .schema
            .filter(|_| self.looks_inside)
            .and_then(|schema| self.api.resolve(schema));
        let parts = || {
            schema.into_iter().chain(
                schema
                    .into_iter()
                    .flat_map(|schema| schema.each("allOf"))
                    .filter_map(|part| self.api.resolve(part)),
            )
        };
        let properties = || parts().flat_map(|part| part.each("properties"));
        let is_root = |property: Node<'a>| {
            let declared = media
                .node
                .get("encoding")
                .and_then(|encoding| encoding.get(property.key()))
                .map_or("", |part| part.text_of("contentType"));
            declared
                .split(',')
                .any(|name| is_root_part(property.key(), name.trim()))
                || self.is_structured(property)
        };
        let has_example = |node: Node| {
            ["example", "examples", "x-example", "x-examples"]
                .iter()
                .any(|key| node.get(key).is_some())
        };
        let shows_values = |schema: Node<'a>| {
            self.api
                .reach([schema])
                .nodes
                .iter()
                .flat_map(|node| node.descendants())
                .any(has_example)
        };
        let media_type = media.name.split(';').next().unwrap_or("");
        Representation {
            media_type: media_type.to_owned(),
            span: media.span(),
            is_nested: media_type == rules::FORM
                && properties().any(|property| self.is_structured(property)),
            lacks_root_part: media_type == "multipart/form-data"
                && properties().next().is_some()
                && !properties().any(is_root),
            lacks_example: needs_example
                && !has_example(media.node)
                && !schema.is_some_and(shows_values),
        }
    }

    fn is_structured(&self, property: Node<'a>) -> bool {
        let is_object =
            |schema: Node| schema.text_of("type") == "object" || schema.get("properties").is_some();
        self.api.resolve(property).is_some_and(|schema| {
            is_object(schema)
                || schema
                    .get("items")
                    .and_then(|items| self.api.resolve(items))
                    .is_some_and(is_object)
        })
    }
}
