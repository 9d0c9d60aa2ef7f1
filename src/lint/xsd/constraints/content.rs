//! Constraints inside one content model (`cos-element-consistent`, `cos-all-limited`).

use rustc_hash::FxHashMap;

use super::derivation::type_name;
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{ComplexType, Compositor, Particle, SchemaSet, TypeKind};

pub fn check(context: &mut Context, set: &SchemaSet, particle: &Particle) {
    context.report_breach(check_one_type_for_a_name(set, particle));
    context.report_breach(check_all_groups(set, particle));
}

pub fn has_elements(complex: &ComplexType) -> bool {
    let particle = complex.particle.as_ref();
    particle.is_some_and(|particle| !particle.leaves().is_empty())
}

pub fn may_be_empty(complex: &ComplexType) -> bool {
    complex.particle.as_deref().is_none_or(is_emptiable)
}

fn is_emptiable(particle: &Particle) -> bool {
    let children = particle.children();
    let mut emptiable = children.iter().map(|child| is_emptiable(child));
    particle.min == 0
        || match particle.compositor() {
            Some(Compositor::Choice) => children.is_empty() || emptiable.any(|is| is),
            Some(Compositor::Sequence | Compositor::All) => emptiable.all(|is| is),
            None => false,
        }
}

fn check_one_type_for_a_name<'a>(set: &SchemaSet<'a>, particle: &Particle<'a>) -> Checked<'a> {
    let mut by_name = FxHashMap::default();
    for leaf in particle.leaves() {
        let (Some(head), Some(place)) = (leaf.element(), leaf.place) else {
            continue;
        };
        for id in set.substitutes(head) {
            let element = &set.elements[id];
            let own = &set.types[element.type_id];
            if matches!(own.kind, TypeKind::Unknown) {
                continue;
            }
            let (first_type, first_place) = *by_name
                .entry(element.name)
                .or_insert((element.type_id, place));
            if first_type == element.type_id {
                continue;
            }
            let message = format!(
                "`{}` has two types in one content model: {} and {}",
                element.name.local,
                type_name(&set.types[first_type]),
                type_name(own)
            );
            return Breach::new(
                place,
                message,
                "give both the same named type, or rename one",
            )
            .related(first_place, "the other declaration")
            .fail();
        }
    }
    Ok(())
}

/// The grammar keeps an `all` out of other groups, but a reference to a named group can bring one.
fn check_all_groups<'a>(set: &SchemaSet, top: &Particle<'a>) -> Checked<'a> {
    let mut pending = vec![(top, None)];
    while let Some((particle, parent)) = pending.pop() {
        let Some(place) = particle.place else {
            continue;
        };
        let compositor = particle.compositor();
        if compositor == Some(Compositor::All) && place.element.name == "group" {
            let name = place.element.value("ref").unwrap_or("");
            let may_nest = set.is_version_1_1 && parent == Some(Compositor::All);
            if parent.is_some() && !may_nest {
                let message = format!("`{name}` is an `all`, which cannot stand in another group");
                let help = "make it the whole content of the type, or a `sequence`";
                return Breach::new(place, message, help).fail();
            }
            if particle.max > 1 {
                let message = format!("`{name}` is an `all`, which occurs at most once");
                let breach = Breach::new(place, message, "remove `maxOccurs`");
                return breach.at_attribute("maxOccurs").fail();
            }
        }
        // The sequence that joins an extension to its base is checked with the extension.
        let is_written = place.element.name != "extension";
        let parent = if is_written { compositor } else { None };
        pending.extend(particle.children().iter().map(|child| (&**child, parent)));
    }
    Ok(())
}
