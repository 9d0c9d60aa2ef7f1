//! Statuses, bodies and media types.

use super::{Exchange, Reply, Representation, family, sensitive};
use crate::diagnostic::{Finding, Rule, Span};
use crate::lint::{Context, urls};

pub(super) const FORM: &str = "application/x-www-form-urlencoded";

struct Judge<'j, 'm, 'a> {
    context: &'j mut Context<'m, 'a>,
    exchange: &'j Exchange<'j>,
}

pub(super) fn check(context: &mut Context, exchange: &Exchange) {
    exchange
        .url_names
        .iter()
        .for_each(|name| sensitive::check_url_name(context, &exchange.name, *name));
    let mut judge = Judge { context, exchange };
    judge.request();
    exchange.replies.iter().for_each(|reply| judge.reply(reply));
    judge.faults();
}

fn is_registered(code: u16) -> bool {
    matches!(code, 100..=104 | 200..=208 | 226 | 300..=305 | 307 | 308 | 400..=417 | 421..=426 | 428 | 429 | 431 | 451 | 500..=508 | 510 | 511)
}

pub(super) fn is_fault(status: &str) -> bool {
    status.starts_with(['4', '5']) || status == "default"
}

impl Judge<'_, '_, '_> {
    /// `part` is "request" or a status.
    fn report(&mut self, rule: Rule, span: Span, part: &str, problem: impl FnOnce() -> String) {
        if self.context.wants(rule) {
            let name = &self.exchange.name;
            let thing = match (part, name.is_empty()) {
                ("", _) => format!("`{name}`"),
                ("request", _) => format!("the request of `{name}`"),
                (_, true) => format!("this {part} response"),
                (_, false) => format!("the {part} response to `{name}`"),
            };
            self.context.report(Finding::new(
                rule,
                span,
                format!("{name} {part}").trim(),
                format!("{thing} {}", problem()),
            ));
        }
    }

    fn request(&mut self) {
        let exchange = self.exchange;
        if let Some(body) = exchange
            .request
            .first()
            .filter(|_| exchange.method == "GET")
        {
            self.report(Rule::BodyNotAllowed, body.span, "request", || {
                "has a body".to_owned()
            });
        }
        if urls::heavyweight_parent(exchange.path).is_some()
            && !["GET", "PUT", "DELETE"].contains(&exchange.method)
        {
            self.report(Rule::LightweightResource, exchange.span, "", || {
                "is not allowed on a light-weight resource".to_owned()
            });
        }
        self.body(&exchange.request, "request");
        let bodies = || {
            exchange.request.iter().chain(
                exchange
                    .replies
                    .iter()
                    .filter(|reply| !is_fault(&reply.status))
                    .flat_map(|reply| &reply.body),
            )
        };
        if bodies().next().is_some() && bodies().all(|body| body.lacks_example) {
            self.report(Rule::ExampleMissing, exchange.span, "", || {
                "has a body, and no example of it".to_owned()
            });
        }
    }

    fn reply(&mut self, reply: &Reply) {
        let (method, status) = (self.exchange.method, reply.status.as_str());
        let recommended: &[&str] = match method {
            "POST" => &["200", "201", "204", "303"],
            "PUT" => &["200", "201", "204"],
            "GET" => &["200"],
            "DELETE" => &["200", "202", "204"],
            _ => &[],
        };
        let is_success = status.starts_with('2') && status != "2XX" || status == "303";
        if is_success && !recommended.is_empty() && !recommended.contains(&status) {
            self.report(Rule::SuccessStatus, reply.span, status, || {
                format!(
                    "is not among the statuses for {method}: {}",
                    recommended.join(", ")
                )
            });
        }
        if status.parse().is_ok_and(|code: u16| !is_registered(code)) {
            self.report(Rule::StatusUnknown, reply.span, status, || {
                "has a status that HTTP does not define".to_owned()
            });
        }
        if !reply.has_location && (status == "303" || status == "201" && method == "POST") {
            self.report(Rule::LocationMissing, reply.span, status, || {
                "has no `Location` header".to_owned()
            });
        }
        match (reply.body.first(), status) {
            (Some(body), "204") => self.report(Rule::BodyNotAllowed, body.span, status, || {
                "has a body".to_owned()
            }),
            (None, "200" | "201" | "303") if !["HEAD", "OPTIONS"].contains(&method) => {
                self.report(Rule::BodyMissing, reply.span, status, || {
                    "has no body".to_owned()
                });
            }
            _ => self.body(&reply.body, status),
        }
    }

    fn faults(&mut self) {
        let exchange = self.exchange;
        let faults = || {
            exchange
                .replies
                .iter()
                .filter(|reply| is_fault(&reply.status))
        };
        // The headers of these statuses say all that there is to say.
        let bare = faults().find(|reply| {
            reply.body.is_empty() && !["401", "405", "406"].contains(&reply.status.as_str())
        });
        if exchange.is_exhaustive && faults().next().is_none() {
            self.report(Rule::ErrorResponseMissing, exchange.span, "", || {
                "has no fault response".to_owned()
            });
        } else if let Some(bare) = bare
            .filter(|_| exchange.method != "HEAD" && faults().all(|reply| reply.body.is_empty()))
        {
            self.report(Rule::ErrorResponseMissing, bare.span, &bare.status, || {
                "has no body that tells what went wrong".to_owned()
            });
        }
    }

    fn body(&mut self, offered: &[Representation], part: &str) {
        let in_family = |name| {
            offered
                .iter()
                .find(|body| family(&body.media_type) == Some(name))
        };
        if let (true, (Some(body), None) | (None, Some(body))) = (
            self.exchange.is_exhaustive,
            (in_family("xml"), in_family("json")),
        ) {
            let (has, lacks) = if in_family("xml").is_some() {
                ("XML", "JSON")
            } else {
                ("JSON", "XML")
            };
            self.report(Rule::RepresentationMissing, body.span, part, || {
                format!("is offered as {has}, but not as {lacks}")
            });
        }
        for body in offered {
            let (rule, problem) = match body.media_type.as_str() {
                FORM if part != "request" => (
                    Rule::FormEncoding,
                    "is form-encoded, which only a request may be",
                ),
                FORM if self.exchange.method == "PUT" => (
                    Rule::FormEncoding,
                    "is form-encoded, which suits only a POST",
                ),
                FORM if body.is_nested => (
                    Rule::FormEncoding,
                    "is form-encoded, but has nested structure",
                ),
                "multipart/form-data" if body.lacks_root_part => (
                    Rule::MultipartFormat,
                    "is multipart/form-data without a root part",
                ),
                "multipart/form-data" | "multipart/related" | "multipart/mixed" => continue,
                other if other.starts_with("multipart/") => (
                    Rule::MultipartFormat,
                    "is multipart, but not related, form-data or mixed",
                ),
                _ => continue,
            };
            self.report(rule, body.span, part, || problem.to_owned());
        }
    }
}
