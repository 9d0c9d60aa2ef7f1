//! The parameters, bodies and responses of one operation.

use super::operations::{Walk, match_up, unmatched};
use crate::compat::changes::Entry;
use crate::diagnostic::{Profile, Rule, Span};
use crate::json_schema::compare::{Direction, intended_types};
use crate::json_schema::keywords::Types;
use crate::model::openapi::{Dialect, Media, OpenApi, Operation, Parameter};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// A parameter with what identifies it on the wire.
type Keyed<'a> = (String, Parameter<'a>);

fn keyed<'a>(parameter: Parameter<'a>, path: &str) -> Option<Keyed<'a>> {
    let name = match parameter.location {
        "header" => parameter.name.to_lowercase(),
        // One that is not in the template is not on the wire.
        "path" => url::template(path)
            .variables
            .iter()
            .position(|range| &path[range.clone()] == parameter.name)?
            .to_string(),
        _ => parameter.name.to_owned(),
    };
    Some((format!("{} {name}", parameter.location), parameter))
}

/// How a value is written, in the terms of OpenAPI 3. Differences that its type cannot show are left out.
fn serialisation<'a>(api: &OpenApi<'a>, parameter: &Parameter<'a>) -> String {
    let types = intended_types(api, parameter.schema.as_slice());
    let (node, is_structured) = (
        parameter.node,
        types != Types::ALL && types.meets(Types::ARRAY.or(Types::OBJECT)),
    );
    if let Some(media) = node
        .each("content")
        .next()
        .filter(|_| is_structured || types.meets(Types::STRING))
    {
        return media.key().to_lowercase();
    }
    let usual = if matches!(parameter.location, "path" | "header") {
        "simple"
    } else {
        "form"
    };
    let (style, explodes) = match (
        api.dialect(node.file),
        node.text_of("collectionFormat"),
        node.text_of("style"),
    ) {
        (Dialect::V20, "ssv", _) => ("spaceDelimited", false),
        (Dialect::V20, "pipes", _) => ("pipeDelimited", false),
        (Dialect::V20, "tsv", _) => ("tabDelimited", false),
        (Dialect::V20, format, _) => (usual, format == "multi"),
        (_, _, written) => {
            let style = if written.is_empty() { usual } else { written };
            (
                style,
                node.get("explode")
                    .and_then(Node::as_bool)
                    .unwrap_or(style == "form"),
            )
        }
    };
    match style {
        "label" | "matrix" if !is_structured => style.to_owned(),
        _ if !is_structured => "plain".to_owned(),
        "simple" if !types.meets(Types::OBJECT) => style.to_owned(),
        "deepObject" => style.to_owned(),
        _ => format!("{style} with `explode: {explodes}`"),
    }
}

fn covers(range: &str, media_type: &str) -> bool {
    range == media_type
        || range == "*/*"
        || range
            .strip_suffix('*')
            .is_some_and(|start| media_type.starts_with(start))
}

impl<'a> Walk<'_, '_, 'a> {
    fn removed(&mut self, thing: &str, parent: Span, was: Span) {
        let finding = self.finding(
            Rule::MemberRemoved,
            parent,
            thing,
            format!("{thing} of `{}` is gone", self.name),
        );
        self.add(Entry::removal(finding, was));
    }

    fn added(&mut self, thing: &str, span: Span, is_required: bool, direction: Direction) {
        if is_required && direction == Direction::Request {
            self.report(
                Some(Rule::RequiredAdded),
                span,
                None,
                thing,
                format!("{thing} of `{}` is new and required", self.name),
            );
        } else {
            self.report(
                None,
                span,
                None,
                thing,
                format!("added {thing} to `{}`", self.name),
            );
        }
    }

    /// `old` and `new` are objects that may have `required: true`.
    fn requiredness(&mut self, thing: &str, old: Node<'a>, new: Node<'a>, direction: Direction) {
        let (rule, state) = match (old.flag("required"), new.flag("required")) {
            (false, true) => (
                (direction == Direction::Request).then_some(Rule::BecameRequired),
                "now",
            ),
            (true, false) => (
                (direction == Direction::Response).then_some(Rule::ResponseWidened),
                "no longer",
            ),
            _ => return,
        };
        let span = |node: Node| {
            node.get("required")
                .map_or(node.name_span(), Node::entry_span)
        };
        self.report(
            rule,
            span(new),
            Some(span(old)),
            thing,
            format!("{thing} of `{}` is {state} required", self.name),
        );
    }

    pub(super) fn inputs(
        &mut self,
        old: &Operation<'a>,
        new: &Operation<'a>,
        direction: Direction,
    ) {
        let is_form_moved = (self.old_document.dialect == Dialect::V20)
            != (self.new_document.dialect == Dialect::V20)
            && self.form_fields(old, new, direction);
        let listed = |operation: &Operation<'a>| {
            let parameters = operation
                .parameters
                .iter()
                .filter(|parameter| !is_form_moved || parameter.location != "formData");
            parameters
                .filter_map(|parameter| keyed(*parameter, operation.path.key()))
                .collect::<Vec<_>>()
        };
        let is_complete = !old.is_incomplete && !new.is_incomplete;
        self.parameters(
            &listed(old),
            &listed(new),
            is_complete.then_some(new.node.name_span()),
            direction,
            false,
        );
        match (&old.body, &new.body) {
            (Some(before), Some(after)) => {
                let site = |operation: &Operation<'a>, body| {
                    operation.node.get("requestBody").unwrap_or(body)
                };
                self.through(
                    [site(old, before.node), site(new, after.node)],
                    [before.node, after.node],
                    |walk| {
                        walk.requiredness("the body", before.node, after.node, direction);
                        walk.media(
                            "the body",
                            &before.media,
                            &after.media,
                            after.node.name_span(),
                            direction,
                        );
                    },
                );
            }
            _ if is_form_moved || !is_complete => {}
            (Some(before), None) => {
                self.removed("the body", new.node.name_span(), before.node.name_span())
            }
            (None, Some(after)) => self.added(
                "the body",
                after.node.name_span(),
                after.required,
                direction,
            ),
            (None, None) => {}
        }
    }

    /// Swagger lists as parameters what OpenAPI 3 has as the properties of a body. Returns whether that is the case here.
    fn form_fields(
        &mut self,
        old: &Operation<'a>,
        new: &Operation<'a>,
        direction: Direction,
    ) -> bool {
        let fields =
            |api: &OpenApi<'a>, operation: &Operation<'a>| -> Vec<(&'a str, Node<'a>, bool)> {
                let listed = operation
                    .parameters
                    .iter()
                    .filter(|parameter| parameter.location == "formData")
                    .map(|field| (field.name, field.node, field.required));
                let form = operation
                    .body
                    .iter()
                    .flat_map(|body| &body.media)
                    .find(|media| media.name.contains("form"))
                    .and_then(|media| api.resolve(media.schema?));
                let declared = form.into_iter().flat_map(|form| {
                    form.each("properties").map(move |field| {
                        (
                            field.key(),
                            field,
                            form.each("required").any(|name| name.text() == field.key()),
                        )
                    })
                });
                listed.chain(declared).collect()
            };
        let (olds, news) = (fields(self.old_model, old), fields(self.new_model, new));
        if olds.is_empty() || news.is_empty() {
            return false;
        }
        let partners = match_up(&olds, &news, &[&|field| field.0.to_owned()]);
        for (&(name, was, was_required), partner) in olds.iter().zip(&partners) {
            let thing = format!("the form field `{name}`");
            match partner.map(|new| news[new]) {
                None => self.removed(&thing, new.node.name_span(), was.name_span()),
                Some((_, now, true)) if !was_required => self.report(
                    Some(Rule::BecameRequired),
                    now.name_span(),
                    None,
                    &thing,
                    format!("{thing} of `{}` is now required", self.name),
                ),
                Some((_, now, _))
                    if [was, now]
                        .iter()
                        .any(|field| field.text_of("type") == "file") => {}
                Some((_, now, _)) => self.schemas([Some(was), Some(now)], [was, now], direction),
            }
        }
        unmatched(&news, &partners).for_each(|&(name, now, required)| {
            self.added(
                &format!("the form field `{name}`"),
                now.name_span(),
                required,
                direction,
            )
        });
        true
    }

    /// Without a `parent` the lists may lack something, so nothing counts as added or removed.
    fn parameters(
        &mut self,
        olds: &[Keyed<'a>],
        news: &[Keyed<'a>],
        parent: Option<Span>,
        direction: Direction,
        are_headers: bool,
    ) {
        let partners = match_up(
            olds,
            news,
            &[&|(key, _)| key.clone(), &|(_, parameter)| {
                parameter.name.to_owned()
            }],
        );
        let thing = |parameter: &Parameter| {
            format!(
                "the {} `{}`",
                if are_headers {
                    "response header"
                } else {
                    "parameter"
                },
                parameter.name
            )
        };
        for ((_, old), partner) in olds.iter().zip(&partners) {
            match (partner.map(|new| &news[new].1), parent) {
                (Some(new), _) => {
                    self.through([old.site, new.site], [old.node, new.node], |walk| {
                        walk.parameter(&thing(new), old, new, direction)
                    })
                }
                (None, _) if old.location == "path" => {}
                (None, Some(parent)) if old.required || !are_headers => {
                    self.removed(&thing(old), parent, old.site.name_span())
                }
                (None, Some(parent)) => self.report(
                    None,
                    parent,
                    None,
                    &thing(old),
                    format!(
                        "removed {}, which was optional, from `{}`",
                        thing(old),
                        self.name
                    ),
                ),
                (None, None) => {}
            }
        }
        // The variable was in the URL before, declared or not.
        for (_, new) in
            unmatched(news, &partners).filter(|(_, new)| parent.is_some() && new.location != "path")
        {
            self.added(&thing(new), new.site.name_span(), new.required, direction);
        }
    }

    fn parameter(
        &mut self,
        thing: &str,
        old: &Parameter<'a>,
        new: &Parameter<'a>,
        direction: Direction,
    ) {
        if self.comparer.is_same(old.node, new.node) {
            return;
        }
        let at = |node: Node, keys: &[&str]| {
            keys.iter()
                .find_map(|key| node.get(key))
                .map_or(node.name_span(), Node::entry_span)
        };
        let (before, after) = (
            serialisation(self.old_model, old),
            serialisation(self.new_model, new),
        );
        let has_own_style = |parameter: &Parameter| {
            ["style", "explode", "collectionFormat", "content"]
                .map(|key| parameter.node.get(key).map(|value| value.text().to_owned()))
        };
        let wire_change = if old.location != new.location {
            Some((
                &["in"][..],
                format!("moved from `{}` to `{}`", old.location, new.location),
            ))
        } else {
            // A change of type alone is told by the schemas.
            let is_restyled = before != after
                && (has_own_style(old) != has_own_style(new)
                    || before != "plain" && after != "plain");
            is_restyled.then(|| {
                (
                    &["explode", "style", "collectionFormat", "content"][..],
                    format!("is now written as {after}, where it was {before}"),
                )
            })
        };
        if let Some((keys, how)) = wire_change {
            self.report(
                Some(Rule::WireFormatChanged),
                at(new.node, keys),
                Some(at(old.node, keys)),
                thing,
                format!("{thing} of `{}` {how}", self.name),
            );
        }
        for key in ["allowEmptyValue", "allowReserved"]
            .into_iter()
            .filter(|key| old.node.flag(key) != new.node.flag(key))
        {
            let rule = (old.node.flag(key) && direction == Direction::Request)
                .then_some(Rule::ValuesNarrowed);
            self.report(
                rule,
                at(new.node, &[key]),
                Some(at(old.node, &[key])),
                &format!("{thing} {key}"),
                format!(
                    "`{key}` is now {} for {thing} of `{}`",
                    new.node.flag(key),
                    self.name
                ),
            );
        }
        if old.location != "path" {
            self.requiredness(thing, old.node, new.node, direction);
        }
        self.schemas([old.schema, new.schema], [old.node, new.node], direction);
    }

    fn media(
        &mut self,
        owner: &str,
        olds: &[Media<'a>],
        news: &[Media<'a>],
        parent: Span,
        direction: Direction,
    ) {
        let bare = |media: &Media| media.name.split(';').next().unwrap_or("").to_owned();
        for old in olds {
            let is_kept = |new: &&Media| {
                covers(&new.name, &bare(old))
                    || direction == Direction::Response && covers(&old.name, &bare(new))
            };
            let Some(new) = news
                .iter()
                .find(|new| new.name == old.name)
                .or_else(|| news.iter().find(is_kept))
            else {
                self.removed(
                    &format!("the media type `{}` in {owner}", old.name),
                    parent,
                    old.span(),
                );
                continue;
            };
            self.schemas([old.schema, new.schema], [old.site, new.site], direction);
            self.schemas(
                [old.node.get("itemSchema"), new.node.get("itemSchema")],
                [old.site, new.site],
                direction,
            );
            for (was, now) in old
                .node
                .each("encoding")
                .filter_map(|was| Some((was, new.node.get("encoding")?.get(was.key())?)))
            {
                let is_dropped = |name: &str| {
                    !now.text_of("contentType")
                        .split(',')
                        .any(|range| covers(range.trim(), name.trim()))
                };
                let is_retyped = now.get("contentType").is_some()
                    && was
                        .get("contentType")
                        .is_some_and(|names| names.text().split(',').any(is_dropped));
                let written = |part: Node<'a>| {
                    (
                        part.get("style").map_or("form", Node::text),
                        part.get("explode").and_then(Node::as_bool).unwrap_or(true),
                    )
                };
                if is_retyped || written(was) != written(now) {
                    let thing = format!("the encoding of `{}`", now.key());
                    self.report(
                        Some(Rule::WireFormatChanged),
                        now.name_span(),
                        Some(was.name_span()),
                        &thing,
                        format!("{thing} in `{}` changed", self.name),
                    );
                }
            }
        }
        for new in news
            .iter()
            .filter(|new| olds.iter().all(|old| old.name != new.name))
        {
            self.added(
                &format!("the media type `{}` in {owner}", new.name),
                new.span(),
                false,
                direction,
            );
        }
    }

    pub(super) fn responses(
        &mut self,
        old: &Operation<'a>,
        new: &Operation<'a>,
        direction: Direction,
    ) {
        let parent = new.node.get("responses").unwrap_or(new.node).name_span();
        let is_in_class = |range: &str, status: &str| {
            range.to_uppercase().ends_with("XX") && range.get(..1) == status.get(..1)
        };
        for before in &old.responses {
            let (status, thing) = (before.status(), format!("the {} response", before.status()));
            let in_class = || {
                new.responses.iter().find(|after| {
                    is_in_class(after.status(), status) || is_in_class(status, after.status())
                })
            };
            let Some(after) = new
                .responses
                .iter()
                .find(|after| after.status() == status)
                .or_else(in_class)
            else {
                if before.is_success() {
                    self.removed(&thing, parent, before.site.name_span());
                } else {
                    self.report(
                        None,
                        parent,
                        None,
                        &thing,
                        format!("removed {thing} from `{}`", self.name),
                    );
                }
                continue;
            };
            let (Some(was), Some(now)) = (before.node, after.node) else {
                continue;
            };
            if self.new_document.dialect != Dialect::V20 && self.comparer.is_same(was, now) {
                continue;
            }
            let headers = |api: &OpenApi<'a>, response| {
                api.headers(response)
                    .into_iter()
                    .filter_map(|header| keyed(header, ""))
                    .collect::<Vec<_>>()
            };
            let (old_headers, new_headers) =
                (headers(self.old_model, was), headers(self.new_model, now));
            let old_media = self.old_model.response_media(was, old, self.old_document);
            let new_media = self.new_model.response_media(now, new, self.new_document);
            self.through([before.site, after.site], [was, now], |walk| {
                walk.parameters(
                    &old_headers,
                    &new_headers,
                    Some(now.name_span()),
                    direction,
                    true,
                );
                walk.media(&thing, &old_media, &new_media, now.name_span(), direction);
            });
        }
        for after in new.responses.iter().filter(|after| {
            old.responses
                .iter()
                .all(|before| before.status() != after.status())
        }) {
            let thing = format!("the {} response", after.status());
            let is_breaking = self.new_document.profile == Profile::Camara
                && direction == Direction::Response
                && !after.is_success();
            self.report(
                is_breaking.then_some(Rule::ResponseWidened),
                after.site.name_span(),
                None,
                &thing,
                format!("added {thing} to `{}`", self.name),
            );
        }
    }
}
