//! The parameters of a request, and the headers of a response.

use super::matching::match_up;
use super::walk::{Walk, place_of};
use super::{requiredness, serialisation};
use crate::diagnostic::Rule;
use crate::json_schema::compare::Direction;
use crate::model::openapi::Parameter;
use crate::syntax::tree::Node;
use crate::syntax::url;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Parameter,
    ResponseHeader,
}

impl Role {
    fn thing(self, parameter: &Parameter) -> String {
        match self {
            Role::Parameter => format!("the parameter `{}`", parameter.name),
            Role::ResponseHeader => format!("the response header `{}`", parameter.name),
        }
    }
}

pub(super) struct ParameterList<'a> {
    pub parameters: Vec<Parameter<'a>>,
    /// The template that path parameters stand in.
    pub path: &'a str,
    /// The operation or the response.
    pub owner: Node<'a>,
    /// A reference leads nowhere, so nothing counts as added or removed.
    pub is_incomplete: bool,
}

/// A parameter with what identifies it on the wire.
struct Identified<'a> {
    identity: String,
    parameter: Parameter<'a>,
}

impl<'a> ParameterList<'a> {
    fn identified(&self) -> Vec<Identified<'a>> {
        let mut found = Vec::new();
        for &parameter in &self.parameters {
            let name = match parameter.location {
                "header" => parameter.name.to_lowercase(),
                "path" => match self.position_in_path(parameter.name) {
                    Some(position) => position.to_string(),
                    // It is not on the wire.
                    None => continue,
                },
                _ => parameter.name.to_owned(),
            };
            found.push(Identified {
                identity: format!("{} {name}", parameter.location),
                parameter,
            });
        }
        found
    }

    fn position_in_path(&self, name: &str) -> Option<usize> {
        let mut variables = url::template(self.path).variables.into_iter();
        variables.position(|variable| &self.path[variable] == name)
    }
}

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    role: Role,
    old_list: &ParameterList<'a>,
    new_list: &ParameterList<'a>,
    direction: Direction,
) {
    let (olds, news) = (old_list.identified(), new_list.identified());
    let by_identity = |it: &Identified| it.identity.clone();
    let by_name = |it: &Identified| it.parameter.name.to_owned();
    let matching = match_up(&olds, &news, &[&by_identity, &by_name]);
    let is_complete = !old_list.is_incomplete && !new_list.is_incomplete;
    // The variable of a path is in the URL whether or not a parameter declares it.
    let comes_and_goes = |parameter: &Parameter| is_complete && parameter.location != "path";

    for (Identified { parameter: old, .. }, partner) in matching.olds {
        if let Some(Identified { parameter: new, .. }) = partner {
            walk.through([old.site, new.site], [old.node, new.node], |walk| {
                compare_parameter(walk, &role.thing(new), old, new, direction);
            });
        } else if comes_and_goes(old) {
            report_removed(walk, role, old, new_list.owner);
        }
    }
    for Identified { parameter: new, .. } in matching.added {
        if comes_and_goes(new) {
            let span = new.site.name_span();
            requiredness::report_added(walk, &role.thing(new), span, new.required, direction);
        }
    }
}

fn report_removed(walk: &mut Walk, role: Role, old: &Parameter, owner: Node) {
    let thing = role.thing(old);
    if role == Role::ResponseHeader && !old.required {
        let message = format!("removed {thing}, which was optional, from `{}`", walk.name);
        walk.list(&thing, owner.name_span(), message);
    } else {
        walk.report_removed(&thing, old.site.name_span(), owner.name_span());
    }
}

fn compare_parameter<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
    direction: Direction,
) {
    if walk.comparer.is_same(old.node, new.node) {
        return;
    }
    if old.location == new.location {
        serialisation::compare(walk, thing, old, new);
    } else {
        let (name, before, after) = (&walk.name, old.location, new.location);
        let message = format!("{thing} of `{name}` moved from `{before}` to `{after}`");
        let places = [old.node, new.node].map(|parameter| place_of(parameter, &["in"]));
        walk.report_change(Rule::WireFormatChanged, thing, places, message);
    }
    for key in ["allowEmptyValue", "allowReserved"] {
        compare_permission(walk, thing, key, [old.node, new.node], direction);
    }
    if old.location != "path" {
        requiredness::compare(walk, thing, old.node, new.node, direction);
    }
    walk.use_schemas([old.schema, new.schema], [old.node, new.node], direction);
}

/// `key` is a flag that lets the sender write more.
fn compare_permission(
    walk: &mut Walk,
    thing: &str,
    key: &str,
    objects: [Node; 2],
    direction: Direction,
) {
    let [was_allowed, is_allowed] = objects.map(|object| object.flag(key));
    if was_allowed == is_allowed {
        return;
    }
    let message = format!("`{key}` is now {is_allowed} for {thing} of `{}`", walk.name);
    let thing = format!("{thing} {key}");
    let [was, now] = objects.map(|object| place_of(object, &[key]));
    if was_allowed && direction == Direction::Request {
        walk.report_change(Rule::ValuesNarrowed, &thing, [was, now], message);
    } else {
        walk.list(&thing, now, message);
    }
}
