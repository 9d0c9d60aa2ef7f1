//! Requests and responses in prose as exchanges, and the rules that only an example can break.

use super::{Exchange, Reply, Representation, family, is_root_part, rules};
use crate::diagnostic::{Finding, Rule, abbreviate};
use crate::lint::{Context, Located, urls};
use crate::syntax::prose::{Entity, Message, Payload, Prose, StartLine};
use crate::syntax::url;

pub(in crate::lint) fn check_prose(context: &mut Context, prose: &Prose) {
    let file = context.file;
    prose
        .messages
        .iter()
        .flat_map(|message| message.entity.with_parts())
        .for_each(|entity| check_declared_type(context, entity));
    for (request, responses) in prose.exchanges() {
        let Some(first) = request.or(responses.first().copied()) else {
            continue;
        };
        let (method, target) = match &first.start {
            StartLine::Request { method, target } => (method.as_str(), target.clone()),
            StartLine::Response { .. } => ("", 0..0),
        };
        let target = Located::in_file(file, target);
        let path = target.text.split('?').next().unwrap_or("");
        let exchange = Exchange {
            name: format!("{method} {}", abbreviate(path, 120))
                .trim()
                .to_owned(),
            method,
            path,
            span: file.id.span(first.start_range.clone()),
            url_names: url::query(target.text)
                .map(|(at, text, _)| Located {
                    text,
                    span: target.part(context, at..at + text.len()),
                })
                .collect(),
            request: request
                .filter(|request| request.entity.body.is_some())
                .and_then(|request| representation(context, request))
                .into_iter()
                .collect(),
            replies: responses
                .iter()
                .map(|response| reply(context, response))
                .collect(),
            is_exhaustive: false,
        };
        rules::check(context, &exchange);
        if let Some(request) = request {
            check_target(context, &exchange, target);
            responses.iter().for_each(|response| {
                check_negotiation(
                    context,
                    &exchange.name,
                    target.text,
                    &request.entity,
                    &response.entity,
                )
            });
        }
    }
}

fn check_declared_type(context: &mut Context, entity: &Entity) {
    let (Some(header), Some(declared)) = (entity.header("content-type"), entity.media_type())
    else {
        return;
    };
    let written = match entity.body.as_ref().map(|body| &body.payload) {
        Some(Payload::Xml(_)) => "xml",
        Some(Payload::Json(_)) => "json",
        _ => return,
    };
    if family(&declared).is_some_and(|declared| declared != written) {
        let message = format!(
            "the body is {}, but is declared as `{declared}`",
            written.to_uppercase()
        );
        let finding = Finding::new(
            Rule::ExampleContentType,
            context.file.id.span(header.value_range.clone()),
            declared,
            message,
        );
        context.report(finding.help(format!("write `application/{written}`")));
    }
}

fn reply(context: &Context, response: &Message) -> Reply {
    // An example may announce a body and leave it out; that is no body only where none is allowed.
    let is_shown = response.entity.body.is_some() || response.status() != Some(204);
    Reply {
        status: response.status().unwrap_or_default().to_string(),
        span: context.file.id.span(response.start_range.clone()),
        has_location: response.entity.header("location").is_some(),
        body: representation(context, response)
            .filter(|_| is_shown)
            .into_iter()
            .collect(),
    }
}

fn representation(context: &Context, message: &Message) -> Option<Representation> {
    let entity = &message.entity;
    let range = entity
        .header("content-type")
        .map(|header| header.value_range.clone())
        .or(entity.body.as_ref().map(|body| body.range.clone()))?;
    let form = entity
        .body
        .as_ref()
        .filter(|body| matches!(body.payload, Payload::Form))
        .map_or("", |body| &context.file.text()[body.range.clone()]);
    let is_root = |part: &Entity| {
        let name = part
            .header("content-disposition")
            .and_then(|header| header.parameter("name"));
        is_root_part(name.unwrap_or(""), &part.media_type().unwrap_or_default())
    };
    Some(Representation {
        media_type: entity.media_type().unwrap_or_default(),
        span: context.file.id.span(range),
        is_nested: url::form_pairs(form).any(|(_, name, _)| {
            !name.ends_with("[]") && (name.contains('[') || name.contains("%5B"))
        }),
        lacks_root_part: !entity.parts().is_empty() && !entity.parts().iter().any(is_root),
        lacks_example: false,
    })
}

fn check_target(context: &mut Context, exchange: &Exchange, target: Located) {
    urls::check_verbs(context, target);
    urls::check_example(context, target);
    let limit = context.settings.options.max_url_bytes;
    if exchange.method == "GET" && target.text.len() > limit {
        let message = format!(
            "this URL is {} bytes long, over the limit of {limit}",
            target.text.len()
        );
        context.report(Finding::new(
            Rule::UrlLength,
            target.span,
            &exchange.name,
            message,
        ));
    }
}

fn check_negotiation(
    context: &mut Context,
    name: &str,
    target: &str,
    request: &Entity,
    response: &Entity,
) {
    let (Some(header), Some(given)) = (response.header("content-type"), response.media_type())
    else {
        return;
    };
    // Attachments and other payloads have the type that they have.
    let Some(given_family) = family(&given) else {
        return;
    };
    let (source, wanted): (&str, Vec<String>) =
        match url::query(target).find(|(_, name, _)| *name == "resFormat") {
            Some((_, _, format)) => (
                "`resFormat`",
                vec![format!("application/{}", format.to_lowercase())],
            ),
            None => {
                let accepted = request
                    .headers
                    .iter()
                    .filter(|header| header.name == "accept")
                    .flat_map(|header| header.value.split(','));
                let accepted = accepted
                    .map(|range| range.split(';').next().unwrap_or("").trim().to_lowercase());
                let sent = request.media_type().filter(|sent| family(sent).is_some());
                (
                    if request.header("accept").is_some() {
                        "`Accept`"
                    } else {
                        "the request's type"
                    },
                    accepted.chain(sent).collect(),
                )
            }
        };
    if !wanted.is_empty()
        && !wanted
            .iter()
            .any(|range| range.ends_with("/*") || family(range) == Some(given_family))
    {
        let message = format!(
            "the response is `{given}`, but {source} asks for `{}`",
            abbreviate(&wanted[0], 60)
        );
        context.report(Finding::new(
            Rule::ExampleContentType,
            context.file.id.span(header.value_range.clone()),
            name,
            message,
        ));
    }
}
