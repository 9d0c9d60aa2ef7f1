//! The request of an operation: its parameters and its body.

use super::parameters::{self, ParameterList, Role};
use super::walk::Walk;
use super::{fields, forms, media, requiredness, unfollowed};
use crate::json_schema::compare::Direction;
use crate::model::openapi::{Body, Object, Operation};

const BODY: &str = "the body";

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    let has_moved_form = forms::compare_moved(walk, old, new, direction);
    let [olds, news] = [old, new].map(|operation| {
        let mut parameters = operation.parameters.clone();
        if has_moved_form {
            parameters.retain(|parameter| parameter.location != "formData");
        }
        ParameterList {
            parameters,
            unresolved: operation.unresolved_parameters.clone(),
            path: operation.path.key(),
            owner: operation.node,
        }
    });
    parameters::compare(walk, Role::Parameter, &olds, &news, direction);
    if has_moved_form || walk.old.is_swagger() && walk.new.is_swagger() {
        forms::compare_media_types(walk, old, new, direction);
    }
    if !has_moved_form {
        compare_presence_of_body(walk, old, new, direction);
    }
}

fn compare_presence_of_body<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    let [old_site, new_site] = [old, new].map(|operation| operation.node.get("requestBody"));
    let unfollowed = unfollowed::compare(walk, BODY, old_site, new_site, new.node);
    // In Swagger the body is a parameter.
    let has_other_references = old.unresolved_parameters.len() != new.unresolved_parameters.len();
    let may_be_parameter = (walk.old.is_swagger() || walk.new.is_swagger()) && has_other_references;
    match (&old.body, &new.body) {
        (Some(was), Some(now)) => {
            let sites = [old_site.unwrap_or(was.node), new_site.unwrap_or(now.node)];
            walk.through(sites, [was.node, now.node], |walk| {
                compare_body(walk, was, now, direction);
            });
        }
        _ if may_be_parameter => {}
        (Some(was), None) if !unfollowed.may_hold_removed() => {
            walk.report_removed(BODY, was.node, was.node.name_span(), new.node.name_span());
        }
        (None, Some(now)) if !unfollowed.may_have_held_added() => {
            requiredness::report_added(walk, BODY, now.node.name_span(), now.required, direction);
        }
        _ => {}
    }
}

pub(super) fn compare_body<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Body<'a>,
    new: &Body<'a>,
    direction: Direction,
) {
    requiredness::compare(walk, BODY, old.node, new.node, direction);
    media::compare(walk, BODY, [&old.media, &new.media], new.node, direction);
    fields::compare(walk, Object::RequestBody, BODY, [old.node, new.node]);
}
