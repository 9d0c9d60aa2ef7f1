//! The parameters of a request, and the headers of a response or of a part of a form.

use super::matching::match_up;
use super::serialisation::{self, Serialisation};
use super::walk::{Edition, Walk, place_of};
use super::{fields, requiredness, spread, unfollowed};
use crate::diagnostic::Rule;
use crate::json_schema::compare::{Carrier, Direction};
use crate::model::openapi::{Object, Parameter};
use crate::syntax::tree::Node;
use crate::syntax::url;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role<'n> {
    Parameter,
    ResponseHeader,
    /// With the name of the part.
    PartHeader(&'n str),
}

impl Role<'_> {
    pub fn thing(self, name: &str) -> String {
        match self {
            Role::Parameter => format!("the parameter `{name}`"),
            Role::ResponseHeader => format!("the response header `{name}`"),
            Role::PartHeader(part) => format!("the header `{name}` of the part `{part}`"),
        }
    }
}

pub(super) struct ParameterList<'a> {
    pub parameters: Vec<Parameter<'a>>,
    /// The items of the list that are references which lead nowhere.
    pub unresolved: Vec<Node<'a>>,
    /// The template that path parameters stand in.
    pub path: &'a str,
    /// The operation, response or encoding.
    pub owner: Node<'a>,
}

/// Something that has a name of its own in a message.
struct Slot<'a> {
    /// Its place and name on the wire, such as `header etag` or `path 0`.
    identity: String,
    parameter: Parameter<'a>,
    /// It is a property of an exploded object, and the nodes of `parameter` are its schema.
    is_member: bool,
}

impl<'a> ParameterList<'a> {
    pub fn headers_of(edition: Edition<'_, 'a>, owner: Node<'a>) -> Self {
        ParameterList {
            parameters: edition.model.headers(owner),
            unresolved: Vec::new(),
            path: "",
            owner,
        }
    }

    fn slots(&self) -> Vec<Slot<'a>> {
        let slot = |parameter: &Parameter<'a>| {
            Some(Slot {
                identity: format!("{} {}", parameter.location, self.wire_name(parameter)?),
                parameter: *parameter,
                is_member: false,
            })
        };
        self.parameters.iter().filter_map(slot).collect()
    }

    /// `None` for a definition that has no effect on the wire.
    fn wire_name(&self, parameter: &Parameter) -> Option<String> {
        match parameter.location {
            "header" => match parameter.name.to_lowercase().as_str() {
                // OpenAPI ignores these definitions: the media types say what the headers hold.
                "accept" | "content-type" => None,
                name => Some(name.to_owned()),
            },
            "path" => {
                let mut variables = url::template(self.path).variables.into_iter();
                let position = variables.position(|name| &self.path[name] == parameter.name)?;
                Some(position.to_string())
            }
            _ => Some(parameter.name.to_owned()),
        }
    }
}

impl<'a> Slot<'a> {
    /// The slots that an exploded object takes up. Empty for any other parameter.
    fn members(&self, edition: Edition<'_, 'a>) -> Vec<Slot<'a>> {
        let object = self.parameter;
        let (prefix, suffix) = match Serialisation::of(edition, &object) {
            Serialisation::Exploded("form") => (String::new(), ""),
            Serialisation::Style("deepObject") => (format!("{}[", object.name), "]"),
            _ => return Vec::new(),
        };
        let Some(schema) = object.schema else {
            return Vec::new();
        };
        let members = spread::members(edition.model, schema);
        // No list of parameters can say that some one of them must be there.
        if object.required && !members.iter().any(|member| member.is_required) {
            return Vec::new();
        }
        // Whoever sends another member of an optional object must send the required ones too.
        let binds = object.required || edition.is_head() && members.len() > 1;
        let slot = |member: &spread::Member<'a>| {
            let name = member.property.key();
            Slot {
                identity: format!("{} {prefix}{name}{suffix}", object.location),
                parameter: Parameter {
                    name,
                    location: object.location,
                    required: member.is_required && binds,
                    site: member.property,
                    node: member.property,
                    schema: Some(member.property),
                },
                is_member: true,
            }
        };
        members.iter().map(slot).collect()
    }
}

/// Replaces an exploded object by its members where the other side has no parameter of its name,
/// but does have one of those members.
fn spread_objects<'a>(walk: &Walk<'_, 'a>, olds: &mut Vec<Slot<'a>>, news: &mut Vec<Slot<'a>>) {
    let loose_members = |edition, own: &[Slot<'a>], other: &[Slot<'a>]| -> Vec<Vec<Slot<'a>>> {
        let members = |slot: &Slot<'a>| match other.iter().any(|it| it.identity == slot.identity) {
            true => Vec::new(),
            false => slot.members(edition),
        };
        own.iter().map(members).collect()
    };
    let old_members = loose_members(walk.old, olds, news);
    let new_members = loose_members(walk.new, news, olds);
    let identities = |slots: &[Slot], members: &[Vec<Slot>]| -> Vec<String> {
        let own = slots.iter().map(|slot| slot.identity.clone());
        own.chain(members.iter().flatten().map(|slot| slot.identity.clone()))
            .collect()
    };
    let in_base = identities(olds, &old_members);
    let in_head = identities(news, &new_members);
    for (slots, members, known) in [(olds, old_members, in_head), (news, new_members, in_base)] {
        for (slot, members) in std::iter::zip(std::mem::take(slots), members) {
            if members.iter().any(|it| known.contains(&it.identity)) {
                slots.extend(members);
            } else {
                slots.push(slot);
            }
        }
    }
}

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    role: Role,
    old_list: &ParameterList<'a>,
    new_list: &ParameterList<'a>,
    direction: Direction,
) {
    let unfollowed = unfollowed::compare(
        walk,
        "the parameter list",
        old_list.unresolved.iter().copied(),
        new_list.unresolved.iter().copied(),
        new_list.owner,
    );
    let (mut olds, mut news) = (old_list.slots(), new_list.slots());
    spread_objects(walk, &mut olds, &mut news);
    let by_identity = |slot: &Slot| slot.identity.clone();
    // Finds a parameter that has moved, say from the query to a header.
    let by_name = |slot: &Slot| match slot.is_member {
        true => slot.identity.clone(),
        false => slot.parameter.name.to_owned(),
    };
    let matching = match_up(&olds, &news, &[&by_identity, &by_name]);

    // The variable of a path is in the URL whether or not a parameter declares it.
    for (old_slot, partner) in matching.olds {
        let old = &old_slot.parameter;
        match partner {
            Some(new_slot) if old_slot.is_member || new_slot.is_member => {
                compare_members(walk, old_slot, new_slot, direction);
            }
            Some(new_slot) => compare_parameter(walk, role, old, &new_slot.parameter, direction),
            None if unfollowed.may_hold_removed() => {}
            None if old.location == "path" => {
                let thing = role.thing(old.name);
                let message = format!("{} is no longer described", walk.described(&thing));
                walk.list(&thing, new_list.owner.name_span(), message);
            }
            None => report_removed(walk, role, old, new_list.owner),
        }
    }
    for Slot { parameter: new, .. } in matching.added {
        if !unfollowed.may_have_held_added() {
            let (thing, span) = (role.thing(new.name), new.site.name_span());
            let is_demanded = new.required && new.location != "path";
            requiredness::report_added(walk, &thing, span, is_demanded, direction);
        }
    }
}

fn report_removed<'a>(walk: &mut Walk<'_, 'a>, role: Role, old: &Parameter<'a>, owner: Node) {
    let thing = role.thing(old.name);
    if role != Role::Parameter && !old.required {
        let message = format!("removed {thing}, which was optional, from `{}`", walk.name);
        walk.list(&thing, owner.name_span(), message);
    } else {
        walk.report_removed(&thing, old.node, old.site.name_span(), owner.name_span());
    }
}

/// At least one of the two is a member of an exploded object, and so is written as that is.
fn compare_members<'a>(
    walk: &mut Walk<'_, 'a>,
    old_slot: &Slot<'a>,
    new_slot: &Slot<'a>,
    direction: Direction,
) {
    let (old, new) = (&old_slot.parameter, &new_slot.parameter);
    let thing = Role::Parameter.thing(new.name);
    let places = [old.node.name_span(), new.node.name_span()];
    let is_repeatable = |edition, slot: &Slot<'a>| {
        let written = Serialisation::of(edition, &slot.parameter);
        slot.is_member || matches!(written, Serialisation::Plain | Serialisation::Exploded(_))
    };
    if !is_repeatable(walk.old, old_slot) || !is_repeatable(walk.new, new_slot) {
        let owner = walk.described(&thing);
        let message = format!("{owner} is written otherwise inside an exploded object");
        walk.report_change(Rule::WireFormatChanged, &thing, places, message);
    }
    let flags = [old.required, new.required];
    requiredness::compare_flags(walk, &thing, flags, places, direction);
    let (schemas, owners) = ([old.schema, new.schema], [old.node, new.node]);
    walk.use_schemas(schemas, owners, direction, Carrier::Text);
}

/// For two definitions of one name that no operation uses.
pub(super) fn compare_shared<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
) {
    let is_renamed = match old.location {
        "path" => false,
        "header" => !old.name.eq_ignore_ascii_case(new.name),
        _ => old.name != new.name,
    };
    if is_renamed {
        report_removed(walk, Role::Parameter, old, new.node);
    } else {
        compare_parameter(walk, Role::Parameter, old, new, Direction::Request);
    }
}

pub(super) fn compare_parameter<'a>(
    walk: &mut Walk<'_, 'a>,
    role: Role,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
    direction: Direction,
) {
    let (sites, objects) = ([old.site, new.site], [old.node, new.node]);
    if walk.comparer.is_same(old.node, new.node) {
        return;
    }
    let thing = &role.thing(new.name);
    if !unfollowed::are_known(walk, thing, sites) {
        return;
    }
    walk.through(sites, objects, |walk| {
        if old.location == new.location {
            serialisation::compare(walk, thing, old, new, direction);
        } else {
            let (owner, before, after) = (walk.described(thing), old.location, new.location);
            let message = format!("{owner} moved from `{before}` to `{after}`");
            let places = objects.map(|parameter| place_of(parameter, &["in"]));
            walk.report_change(Rule::WireFormatChanged, thing, places, message);
        }
        for key in ["allowEmptyValue", "allowReserved"] {
            compare_permission(walk, thing, key, objects, direction);
        }
        if old.location != "path" {
            requiredness::compare(walk, thing, old.node, new.node, direction);
        }
        let object = match role {
            Role::Parameter => Object::Parameter,
            Role::ResponseHeader | Role::PartHeader(_) => Object::Header,
        };
        fields::compare(walk, object, thing, objects);
        if let [Some(was), Some(now)] = objects.map(|it| it.each("content").next()) {
            fields::compare(walk, Object::MediaType, thing, [was, now]);
        }
        let carrier = serialisation::carrier(walk, old, new, direction);
        walk.use_schemas([old.schema, new.schema], objects, direction, carrier);
    });
}

/// `key` is a flag that lets the sender write more.
pub(super) fn compare_permission(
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
    let message = format!("`{key}` is now {is_allowed} for {}", walk.described(thing));
    let thing = format!("{thing} {key}");
    let [was, now] = objects.map(|object| place_of(object, &[key]));
    if was_allowed && direction == Direction::Request {
        walk.report_change(Rule::ValuesNarrowed, &thing, [was, now], message);
    } else {
        walk.list(&thing, now, message);
    }
}
