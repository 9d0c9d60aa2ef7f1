//! Values that tie the parts of a document together: IDs, and the fields of keys.
//!
//! A type can accept more texts and still break a document. If `ID` becomes `string`, a reference
//! to it dangles. If `string` becomes `token`, `a` and ` a` are no longer two keys.

use super::comparer::{Comparer, definitions};
use super::difference::Difference;
use super::instance::Holder;
use super::routes::Position;
use super::spellings::with_inner;
use crate::diagnostic::Rule;
use crate::model::xsd::{Place, SchemaSet, SimpleType};

pub(super) fn lost_id<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &SimpleType<'a>,
    new: &SimpleType<'a>,
    place: Place<'a>,
) -> Option<Difference<'a>> {
    if !is_or_holds(old, "ID") || is_or_holds(new, "ID") {
        return None;
    }
    if !has_id_references(comparer.old) || !has_id_references(comparer.new) {
        return None;
    }
    let label = comparer.label(place);
    let message = format!("`{label}` is no longer an ID, so an IDREF cannot point at it");
    // There is no witness, since not every validator checks references.
    Some(Difference::new(Rule::ValuesNarrowed, place, "ID", message).was(old.place))
}

fn is_or_holds(simple: &SimpleType, built_in: &str) -> bool {
    with_inner(simple)
        .iter()
        .any(|inner| inner.built_in == built_in)
}

fn has_id_references(set: &SchemaSet) -> bool {
    let mut types: Vec<&SimpleType> = Vec::new();
    for element in &set.elements {
        types.extend(set.types[element.type_id].text().map(|text| &**text));
    }
    for complex in set
        .types
        .iter()
        .filter_map(|definition| definition.complex())
    {
        types.extend(complex.text.as_deref());
        types.extend(complex.attributes.iter().map(|it| &*it.value_type));
    }
    types.extend(set.global_attributes.values().map(|it| &*it.value_type));
    types.iter().any(|simple| is_or_holds(simple, "IDREF"))
}

/// Whether two texts that were one value are still one, and two that were not still are not.
pub(super) fn have_same_equality(old: &SimpleType, new: &SimpleType) -> bool {
    let kinds = |simple| -> Vec<_> {
        let mut kinds: Vec<_> = with_inner(simple)
            .iter()
            .map(|it| (it.primitive(), it.whitespace))
            .collect();
        kinds.dedup();
        kinds
    };
    kinds(old) == kinds(new)
}

/// If an identity constraint may have the value at `at` as a field, says that `change` to it cannot
/// be judged. Fields are known by their last name alone.
pub(super) fn doubt_key_field<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    holder: Holder<'a>,
    place: Place<'a>,
    change: &str,
) {
    let names = match holder {
        Holder::Attribute(name) => vec![format!("@{}", name.local), "@*".to_owned()],
        Holder::Text => {
            let elements = comparer.pairs.elements_at(at).into_iter();
            let names = elements.map(|id| comparer.old.elements[id].name.local);
            names.chain(["*"]).map(str::to_owned).collect()
        }
    };
    let fields = comparer.key_fields.get_or_init(|| key_fields(comparer));
    let Some((_, constraint)) = fields.iter().find(|(field, _)| names.contains(field)) else {
        return;
    };
    let message = format!(
        "`{}` {change}; what that does to the constraint `{constraint}` cannot be judged",
        comparer.label(place)
    );
    comparer.record(
        at,
        Difference::new(Rule::CompatUndecided, place, "key", message),
    );
}

/// The last step of each field of the new set, such as `@id`, with the name of its constraint.
fn key_fields<'a>(comparer: &Comparer<'_, 'a>) -> Vec<(String, &'a str)> {
    let mut fields = Vec::new();
    let all = definitions(comparer.head, comparer.new).flat_map(|it| it.element.descendants());
    for constraint in all.filter(|it| matches!(it.name.as_str(), "unique" | "key" | "keyref")) {
        let last_steps = |tag: &str| -> Vec<String> {
            let holders = constraint.children.iter().filter(|child| child.name == tag);
            let paths = holders.flat_map(|it| it.value("xpath").unwrap_or("").split('|'));
            paths.map(last_step).collect()
        };
        let mut steps = last_steps("field");
        if steps.iter().any(|step| step == ".") {
            steps.extend(last_steps("selector"));
        }
        let name = constraint.value("name").unwrap_or("");
        fields.extend(steps.into_iter().map(|step| (step, name)));
    }
    fields
}

/// `@id` for `book/@shop:id`.
fn last_step(path: &str) -> String {
    let step = path.rsplit('/').next().unwrap_or(path).trim();
    let local = step.rsplit([':', '@']).next().unwrap_or(step);
    if step.starts_with('@') || step.starts_with("attribute::") {
        format!("@{local}")
    } else {
        local.to_owned()
    }
}
