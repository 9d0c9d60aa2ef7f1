//! Requests and responses in prose as exchanges, and the rules that only an example can break.

use super::exchange::{Exchange, Reply, Representation, family, is_root_part};
use super::rules;
use crate::diagnostic::{Finding, Rule, abbreviate};
use crate::lint::{Context, Located, urls};
use crate::syntax::prose::{Entity, Message, Payload, Prose, StartLine};
use crate::syntax::url;

pub(in crate::lint) fn check_prose(context: &mut Context, prose: &Prose) {
    for message in &prose.messages {
        for entity in message.entity.with_parts() {
            check_declared_type(context, entity);
        }
    }
    for (request, responses) in prose.exchanges() {
        check_exchange(context, request, &responses);
    }
}

fn check_exchange(context: &mut Context, request: Option<&Message>, responses: &[&Message]) {
    let file = context.file;
    let Some(first) = request.or(responses.first().copied()) else {
        return;
    };
    let (method, target) = match &first.start {
        StartLine::Request { method, target } => (method.as_str(), target.clone()),
        StartLine::Response { .. } => ("", 0..0),
    };
    let target = Located::in_file(file, target);
    let path = target.text.split('?').next().unwrap_or("");
    let name = format!("{method} {}", abbreviate(path, 120));
    let mut exchange = Exchange {
        name: name.trim().to_owned(),
        method,
        path,
        span: file.id.span(first.start_range.clone()),
        url_names: Vec::new(),
        request: Vec::new(),
        replies: responses.iter().map(|one| reply(context, one)).collect(),
        is_exhaustive: false,
    };
    for (at, text, _) in url::query(target.text) {
        let span = target.part(context, at..at + text.len());
        exchange.url_names.push(Located { text, span });
    }
    if let Some(request) = request
        && request.entity.body.is_some()
    {
        exchange.request.extend(representation(context, request));
    }
    rules::check(context, &exchange);

    let Some(request) = request else {
        return;
    };
    check_target(context, &exchange, target);
    let wanted = WantedFormats::of(&request.entity, target.text);
    for response in responses {
        check_negotiation(context, &exchange.name, &wanted, &response.entity);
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
    let mut body = Vec::new();
    if response.entity.body.is_some() || response.status() != Some(204) {
        body.extend(representation(context, response));
    }
    Reply {
        status: response.status().unwrap_or_default().to_string(),
        span: context.file.id.span(response.start_range.clone()),
        has_location: response.entity.header("location").is_some(),
        body,
    }
}

/// `None` if the message has neither a body nor a content type.
fn representation(context: &Context, message: &Message) -> Option<Representation> {
    let entity = &message.entity;
    let range = match entity.header("content-type") {
        Some(header) => &header.value_range,
        None => &entity.body.as_ref()?.range,
    };
    let is_nested = entity.body.as_ref().is_some_and(|body| {
        matches!(body.payload, Payload::Form)
            && is_nested_form(&context.file.text()[body.range.clone()])
    });
    let parts = entity.parts();
    Some(Representation {
        media_type: entity.media_type().unwrap_or_default(),
        span: context.file.id.span(range.clone()),
        is_nested,
        lacks_root_part: !parts.is_empty() && !parts.iter().any(can_be_root),
        lacks_example: false,
    })
}

/// `address[city]=Oslo` is nested, but `tags[]=new` is only a list.
fn is_nested_form(form: &str) -> bool {
    url::form_pairs(form)
        .any(|(_, name, _)| !name.ends_with("[]") && (name.contains('[') || name.contains("%5B")))
}

fn can_be_root(part: &Entity) -> bool {
    let disposition = part.header("content-disposition");
    let name = disposition.and_then(|header| header.parameter("name"));
    is_root_part(name.unwrap_or(""), &part.media_type().unwrap_or_default())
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

/// The media types in which a request may be answered.
struct WantedFormats {
    /// What in the request says so.
    source: &'static str,
    media_ranges: Vec<String>,
}

impl WantedFormats {
    fn of(request: &Entity, target: &str) -> Self {
        if let Some((.., format)) = url::query(target).find(|(_, name, _)| *name == "resFormat") {
            return WantedFormats {
                source: "`resFormat`",
                media_ranges: vec![format!("application/{}", format.to_lowercase())],
            };
        }
        let mut source = "the request's type";
        let mut media_ranges = Vec::new();
        for header in request.headers.iter().filter(|one| one.name == "accept") {
            source = "`Accept`";
            for range in header.value.split(',') {
                let without_parameters = range.split(';').next().unwrap_or("");
                media_ranges.push(without_parameters.trim().to_lowercase());
            }
        }
        media_ranges.extend(request.media_type().filter(|sent| family(sent).is_some()));
        WantedFormats {
            source,
            media_ranges,
        }
    }
}

fn check_negotiation(context: &mut Context, name: &str, wanted: &WantedFormats, response: &Entity) {
    let (Some(header), Some(given)) = (response.header("content-type"), response.media_type())
    else {
        return;
    };
    // Attachments and other payloads have the type that they have.
    if family(&given).is_none() {
        return;
    }
    let allows = |range: &String| range.ends_with("/*") || family(range) == family(&given);
    if let Some(first) = wanted.media_ranges.first()
        && !wanted.media_ranges.iter().any(allows)
    {
        let message = format!(
            "the response is `{given}`, but {} asks for `{}`",
            wanted.source,
            abbreviate(first, 60)
        );
        let span = context.file.id.span(header.value_range.clone());
        context.report(Finding::new(Rule::ExampleContentType, span, name, message));
    }
}
