//! The child elements of a pair of types: which are gone, which are new, and whether every old
//! arrangement of the others is still valid.

use super::comparer::{ComparedTypes, Comparer};
use super::content::{Alphabet, ContentModels};
use super::difference::Difference;
use super::elements::is_sent_only_as_members;
use super::instance::{Child, Variation};
use super::matching::{DeclaredChild, declared_children, match_children};
use super::occurrences::{self, Cause, ContentLoss};
use super::routes::Position;
use super::wildcards::{self, WildcardKind};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::{ComplexType, Compositor, Particle, Place, Term, UNBOUNDED};

/// The children of both types, once they are matched by name.
struct MatchedChildren<'t, 'a> {
    types: &'t ComparedTypes<'t, 'a>,
    olds: Vec<DeclaredChild<'t, 'a>>,
    news: Vec<DeclaredChild<'t, 'a>>,
    alphabet: Alphabet<'a>,
}

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    if types.old.particle.is_none() && types.new.particle.is_none() {
        return;
    }
    wildcards::compare(comparer, at, types, WildcardKind::Element);
    let children = match_up(comparer, at, types);
    let mut models = ContentModels::new(comparer, types, &children.alphabet);

    // The leaves of the new model that a break is reported for.
    let mut reported = Vec::new();
    for loss in occurrences::losses(&mut models) {
        if let Some(particle) = loss.cause.particle() {
            reported.extend(particle.leaves().iter().filter_map(|leaf| leaf.place));
        }
        if !is_head_without_old_members(comparer, &children, loss.cause) {
            comparer.record(at, describe_loss(comparer, &children, &loss));
        }
    }

    record_stricter_wildcards(comparer, at, &children, &mut models);

    let mut has_additions = false;
    for child in &children.news {
        let is_shared = children.alphabet.new.contains_key(&child.id);
        if let Some(place) = child.particle.place
            && !is_shared
            && !comparer.new.elements[child.id].is_abstract
            && !reported.contains(&place)
        {
            has_additions = true;
            comparer.record(at, describe_addition(comparer, &models, child, place));
        }
    }

    if reported.is_empty() && models.has_grown(has_additions) {
        for difference in describe_growth(comparer, &children) {
            comparer.record(at, difference);
        }
    }
}

fn match_up<'t, 'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &'t ComparedTypes<'t, 'a>,
) -> MatchedChildren<'t, 'a> {
    let olds = declared_children(comparer.old, types.old);
    let news = declared_children(comparer.new, types.new);
    let mut alphabet = match_children(comparer, at, types, &olds, &news);
    for admission in wildcards::admissions(comparer, types, WildcardKind::Element) {
        if admission.before.is_some() && admission.now.is_some() {
            let namespace = admission.namespace;
            alphabet.add(Child::Unknown(namespace), comparer.namespace_now(namespace));
        }
    }
    MatchedChildren {
        types,
        olds,
        news,
        alphabet,
    }
}

/// With several wildcards for one namespace, it matters which of them an element meets.
fn record_stricter_wildcards<'t, 'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    children: &'t MatchedChildren<'t, 'a>,
    models: &mut ContentModels<'t, 'a>,
) {
    let olds = WildcardKind::Element.wildcards(children.types.old);
    let news = WildcardKind::Element.wildcards(children.types.new);
    for (symbol, namespace) in children.alphabet.unknown_symbols() {
        let before = wildcards::laxest(&olds, namespace);
        let namespace_now = comparer.namespace_now(namespace);
        // If even the laxest has become stricter, that has been reported.
        if wildcards::laxest(&news, namespace_now) > before {
            continue;
        }
        for &wildcard in &news {
            if wildcard.allows(namespace_now)
                && Some(wildcard.processing) > before
                && let Some(place) = wildcard.place
                && let Some(word) = models.taken_from_laxer(wildcard, symbol)
            {
                let label = comparer.label(place);
                let message = format!("a wildcard of `{label}` validates more strictly");
                let difference = Difference::new(Rule::ValuesNarrowed, place, "wildcard", message)
                    .shown_by([Variation::Children(children.alphabet.spell(&word))]);
                comparer.record(at, difference);
            }
        }
    }
}

/// An abstract head whose members are all gone seems new. The loss of those has been reported.
fn is_head_without_old_members<'a>(
    comparer: &Comparer<'_, 'a>,
    children: &MatchedChildren<'_, 'a>,
    cause: Cause,
) -> bool {
    let Cause::Added(particle) = cause else {
        return false;
    };
    let Some(id) = particle.element() else {
        return false;
    };
    let is_namesake =
        |old: &DeclaredChild<'_, 'a>| comparer.name_now(old.name) == comparer.new.elements[id].name;
    let Some(head) = children.olds.iter().find(|old| is_namesake(old)) else {
        return false;
    };
    let mut members = comparer.old.substitutes(head.id).into_iter();
    is_sent_only_as_members(comparer.old, head.id)
        && members.all(|member| !children.alphabet.old.contains_key(&member))
}

fn describe_loss<'a>(
    comparer: &Comparer<'_, 'a>,
    children: &MatchedChildren<'_, 'a>,
    loss: &ContentLoss<'_, 'a>,
) -> Difference<'a> {
    let example = loss.word.as_ref().map(|word| children.alphabet.spell(word));
    let difference = if let Some(particle) = loss.cause.particle()
        && let Some(place) = particle.place
    {
        describe_bound(comparer, children, loss.cause, particle, place)
    } else if matches!(loss.cause, Cause::Undecided) {
        let change = "is too intricate to be judged";
        about_content(children.types, Rule::CompatUndecided, change)
    } else {
        let mut change = "no longer allows an arrangement of children that was valid".to_owned();
        if let (Cause::Arrangement, Some(example)) = (loss.cause, &example) {
            change += &format!(": {}", names_of(comparer, example));
        }
        about_content(children.types, Rule::ContentModelChanged, &change)
    };
    let Some(example) = example else {
        return difference;
    };
    // A strict wildcard takes only what is declared.
    let declared = |child: &Child<'a>| match child {
        Child::Unknown(namespace) => Child::declared_in(comparer.old, namespace).unwrap_or(*child),
        Child::Declared(_) => *child,
    };
    let with_declared = example.iter().map(declared).collect();
    difference.shown_by([example, with_declared].map(Variation::Children))
}

fn names_of(comparer: &Comparer, children: &[Child]) -> String {
    if children.is_empty() {
        return "none at all".to_owned();
    }
    list(children.iter().map(|child| match child {
        Child::Declared(id) => comparer.old.elements[*id].name.local,
        Child::Unknown(_) => "an unknown element",
    }))
}

fn about_content<'a>(types: &ComparedTypes<'_, 'a>, rule: Rule, change: &str) -> Difference<'a> {
    let model = |complex: &ComplexType<'a>| complex.particle.as_ref()?.place;
    let message = format!("the content of `{}` {change}", types.label);
    let place = model(types.new).unwrap_or(types.place);
    Difference::new(rule, place, "content", message).was(model(types.old).or(types.was))
}

/// A loss that one particle of the new model causes by its `minOccurs` or `maxOccurs`.
fn describe_bound<'a>(
    comparer: &Comparer<'_, 'a>,
    children: &MatchedChildren<'_, 'a>,
    cause: Cause,
    particle: &Particle<'a>,
    place: Place<'a>,
) -> Difference<'a> {
    let elements = particle.leaves().into_iter().filter_map(Particle::element);
    let names: Vec<&str> = elements
        .map(|id| comparer.new.elements[id].name.local)
        .collect();
    let (listed, label) = (list(&names), &children.types.label);
    let thing = match &particle.term {
        Term::Element(_) => format!("element {listed} in `{}`", comparer.owner_label(place)),
        Term::Any(_) => format!("wildcard in `{}`", comparer.label(place)),
        Term::Group(Compositor::Choice, _) => format!("choice of {listed} in `{label}`"),
        Term::Group(..) => format!("group of {listed} in `{label}`"),
    };
    let mut olds = children.olds.iter();
    let namesake = olds.find(|old| Some(&old.name.local) == names.first());
    let was = namesake.and_then(|old| old.particle.place);
    match cause {
        Cause::Added(_) => {
            let message = format!("new {thing} is mandatory");
            Difference::new(Rule::RequiredAdded, place, "", message)
                .help("add minOccurs=\"0\"")
                .was(children.types.was)
        }
        Cause::Mandatory(_) => {
            let message = format!("{thing} is now mandatory");
            Difference::new(Rule::BecameRequired, place, "occurs", message)
                .help("set minOccurs=\"0\"")
                .was(was)
        }
        _ => {
            let message = format!("{thing} must now occur {}", times(particle));
            Difference::new(Rule::ValuesNarrowed, place, "occurs", message).was(was)
        }
    }
}

/// A new child that no old document needs. `admitted_at` is the place of its particle.
fn describe_addition<'a>(
    comparer: &Comparer<'_, 'a>,
    models: &ContentModels<'_, 'a>,
    child: &DeclaredChild<'_, 'a>,
    admitted_at: Place<'a>,
) -> Difference<'a> {
    let name = child.name.local;
    let owner = comparer.owner_label(admitted_at);
    if let (Some(place), Some(root)) = (child.own_place(), models.new)
        && starts_new_branch(models, root, child.particle)
    {
        let message = format!("the choice in `{owner}` has the new branch `{name}`");
        return Difference::new(Rule::ChoiceExtended, place, "", message);
    }
    let place = child
        .own_place()
        .unwrap_or(comparer.new.elements[child.id].place);
    let message = format!("added the optional element `{name}` to `{owner}`");
    Difference::compatible(place, "", message)
}

/// Whether, below `group`, the leaf starts a wholly new branch of a choice that has old ones too.
fn starts_new_branch(models: &ContentModels, group: &Particle, leaf: &Particle) -> bool {
    let is_old_choice = group.compositor() == Some(Compositor::Choice) && !models.is_new(group);
    for member in group.children() {
        if is_old_choice && starts_with(member, leaf) && models.is_new(member) {
            return true;
        }
        if starts_new_branch(models, member, leaf) {
            return true;
        }
    }
    false
}

fn starts_with(particle: &Particle, leaf: &Particle) -> bool {
    let first = particle.leaves().first().copied();
    first.is_some_and(|first| std::ptr::eq(first, leaf))
}

/// Names the children whose counts were loosened, or else speaks of the content as a whole.
fn describe_growth<'a>(
    comparer: &Comparer<'_, 'a>,
    children: &MatchedChildren<'_, 'a>,
) -> Vec<Difference<'a>> {
    let alphabet = &children.alphabet;
    let mut differences = Vec::new();
    for new in &children.news {
        let (Some(symbol), Some(place)) = (alphabet.new.get(&new.id), new.particle.place) else {
            continue;
        };
        let is_loosened = children.olds.iter().any(|old| {
            alphabet.old.get(&old.id) == Some(symbol)
                && (new.particle.min < old.particle.min || new.particle.max > old.particle.max)
        });
        if is_loosened {
            let label = comparer.label(place);
            let message = format!("`{label}` may now occur {}", times(new.particle));
            differences.push(Difference::compatible(place, "occurs", message));
        }
    }
    if differences.is_empty() {
        let types = children.types;
        let message = format!("`{}` allows more arrangements of its children", types.label);
        differences.push(Difference::compatible(types.place, "content", message));
    }
    differences
}

fn times(particle: &Particle) -> String {
    match (particle.min, particle.max) {
        (1, 1) => "exactly once".to_owned(),
        (0, 1) => "at most once".to_owned(),
        (min, UNBOUNDED) => format!("{min} or more times"),
        (min, max) if min == max => format!("exactly {min} times"),
        (min, max) => format!("{min} to {max} times"),
    }
}
