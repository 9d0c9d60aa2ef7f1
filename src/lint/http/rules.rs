//! Statuses, bodies and media types.

use std::fmt::Display;

use super::exchange::{Exchange, FORM, Reply, Representation, family, is_fault};
use super::sensitive;
use crate::diagnostic::{Finding, Profile, Rule, Span};
use crate::lint::{Context, urls};
use crate::versioning::has_document_version;

pub(super) fn check(context: &mut Context, exchange: &Exchange) {
    for name in &exchange.url_names {
        sensitive::check_url_name(context, &exchange.name, *name);
    }
    let mut check = ExchangeCheck { context, exchange };
    check.request();
    check.examples();
    for reply in &exchange.replies {
        check.status(reply);
        check.reply(reply);
    }
    check.faults();
}

fn is_registered(code: u16) -> bool {
    matches!(
        code,
        100..=104
            | 200..=208
            | 226
            | 300..=305
            | 307
            | 308
            | 400..=417
            | 421..=426
            | 428
            | 429
            | 431
            | 451
            | 500..=508
            | 510
            | 511
    )
}

/// What a finding is about.
#[derive(Clone, Copy, PartialEq)]
enum ExchangePart<'a> {
    Whole,
    Request,
    /// With its status.
    Response(&'a str),
}

struct ExchangeCheck<'c, 'm, 'a> {
    context: &'c mut Context<'m, 'a>,
    exchange: &'c Exchange<'c>,
}

impl ExchangeCheck<'_, '_, '_> {
    /// `problem` ends a sentence that starts with the name of `part`.
    fn report(&mut self, rule: Rule, span: Span, part: ExchangePart, problem: impl Display) {
        if !self.context.wants(rule) {
            return;
        }
        let name = &self.exchange.name;
        let (suffix, thing) = match part {
            ExchangePart::Whole => ("", format!("`{name}`")),
            ExchangePart::Request => ("request", format!("the request of `{name}`")),
            ExchangePart::Response(status) if name.is_empty() => {
                (status, format!("this {status} response"))
            }
            ExchangePart::Response(status) => {
                (status, format!("the {status} response to `{name}`"))
            }
        };
        let subject = format!("{name} {suffix}");
        let finding = Finding::new(rule, span, subject.trim(), format!("{thing} {problem}"));
        self.context.report(finding);
    }

    fn report_whole(&mut self, rule: Rule, problem: &str) {
        self.report(rule, self.exchange.span, ExchangePart::Whole, problem);
    }

    fn report_reply(&mut self, rule: Rule, reply: &Reply, problem: impl Display) {
        let part = ExchangePart::Response(&reply.status);
        self.report(rule, reply.span, part, problem);
    }

    fn request(&mut self) {
        let exchange = self.exchange;
        let part = ExchangePart::Request;
        if exchange.method == "GET"
            && let Some(body) = exchange.request.first()
        {
            self.report(Rule::BodyNotAllowed, body.span, part, "has a body");
        }
        let is_lightweight = urls::heavyweight_parent(exchange.path).is_some();
        if is_lightweight && !matches!(exchange.method, "GET" | "PUT" | "DELETE") {
            let problem = "is not allowed on a light-weight resource";
            self.report_whole(Rule::LightweightResource, problem);
        }
        self.body(&exchange.request, part);
    }

    fn examples(&mut self) {
        let exchange = self.exchange;
        let replies = exchange.replies.iter();
        let successes = replies.filter(|reply| !is_fault(&reply.status));
        let answers = successes.flat_map(|reply| &reply.body);
        let mut bodies = exchange.request.iter().chain(answers).peekable();
        if bodies.peek().is_some() && bodies.all(|body| body.lacks_example) {
            self.report_whole(Rule::ExampleMissing, "has a body, and no example of it");
        }
    }

    fn status(&mut self, reply: &Reply) {
        let method = self.exchange.method;
        let status = reply.status.as_str();
        let recommended = match method {
            "POST" => Some("200, 201, 204, 303"),
            "PUT" => Some("200, 201, 204"),
            "GET" => Some("200"),
            "DELETE" => Some("200, 202, 204"),
            _ => None,
        };
        let is_success = status.starts_with('2') && status != "2XX" || status == "303";
        if is_success
            && let Some(recommended) = recommended
            && !recommended.split(", ").any(|known| known == status)
        {
            let problem = format_args!("is not among the statuses for {method}: {recommended}");
            self.report_reply(Rule::SuccessStatus, reply, problem);
        }
        if status.parse().is_ok_and(|code: u16| !is_registered(code)) {
            let problem = "has a status that HTTP does not define";
            self.report_reply(Rule::StatusUnknown, reply, problem);
        }
    }

    fn reply(&mut self, reply: &Reply) {
        let method = self.exchange.method;
        let status = reply.status.as_str();
        let part = ExchangePart::Response(status);
        let needs_location = status == "303" || status == "201" && self.creation_needs_location();
        if needs_location && !reply.has_location {
            self.report_reply(Rule::LocationMissing, reply, "has no `Location` header");
        }
        match (reply.body.first(), status) {
            (Some(body), "204") => self.report(Rule::BodyNotAllowed, body.span, part, "has a body"),
            (None, "200" | "201" | "303") if !matches!(method, "HEAD" | "OPTIONS") => {
                self.report_reply(Rule::BodyMissing, reply, "has no body");
            }
            _ => self.body(&reply.body, part),
        }
    }

    /// With PUT the client chose the URL, but TS 29.501 4.6.1.1.1.3 asks for the header all the same.
    fn creation_needs_location(&self) -> bool {
        let context = &self.context;
        match self.exchange.method {
            "POST" => true,
            "PUT" => {
                context.profile == Profile::ThreeGpp
                    && !has_document_version(context.model, context.file.id)
            }
            _ => false,
        }
    }

    fn faults(&mut self) {
        let exchange = self.exchange;
        let replies = exchange.replies.iter();
        let mut faults = replies.filter(|reply| is_fault(&reply.status));
        if exchange.is_exhaustive && faults.clone().next().is_none() {
            return self.report_whole(Rule::ErrorResponseMissing, "has no fault response");
        }
        if exchange.method == "HEAD" || faults.clone().any(|reply| !reply.body.is_empty()) {
            return;
        }
        // The headers of these statuses say all that there is to say.
        let needs_body = |reply: &&Reply| !matches!(reply.status.as_str(), "401" | "405" | "406");
        if let Some(bare) = faults.find(needs_body) {
            let problem = "has no body that tells what went wrong";
            self.report_reply(Rule::ErrorResponseMissing, bare, problem);
        }
    }

    fn body(&mut self, offered: &[Representation], part: ExchangePart) {
        if self.exchange.is_exhaustive {
            self.both_languages(offered, part);
        }
        for body in offered {
            if let Some(problem) = self.form_problem(body, part) {
                self.report(Rule::FormEncoding, body.span, part, problem);
            }
            if let Some(problem) = multipart_problem(body) {
                self.report(Rule::MultipartFormat, body.span, part, problem);
            }
        }
    }

    fn both_languages(&mut self, offered: &[Representation], part: ExchangePart) {
        let in_family = |name| {
            let mut bodies = offered.iter();
            bodies.find(|body| family(&body.media_type) == Some(name))
        };
        let (body, problem) = match (in_family("xml"), in_family("json")) {
            (Some(xml), None) => (xml, "is offered as XML, but not as JSON"),
            (None, Some(json)) => (json, "is offered as JSON, but not as XML"),
            _ => return,
        };
        self.report(Rule::RepresentationMissing, body.span, part, problem);
    }

    fn form_problem(&self, body: &Representation, part: ExchangePart) -> Option<&'static str> {
        if body.media_type != FORM {
            None
        } else if part != ExchangePart::Request {
            Some("is form-encoded, which only a request may be")
        } else if self.exchange.method == "PUT" {
            Some("is form-encoded, which suits only a POST")
        } else if body.is_nested {
            Some("is form-encoded, but has nested structure")
        } else {
            None
        }
    }
}

fn multipart_problem(body: &Representation) -> Option<&'static str> {
    match body.media_type.strip_prefix("multipart/")? {
        "form-data" if body.lacks_root_part => Some("is multipart/form-data without a root part"),
        "form-data" | "related" | "mixed" => None,
        _ => Some("is multipart, but not related, form-data or mixed"),
    }
}
