//! The names of identity constraints and notations, and the key that a `keyref` refers to
//! (`sch-props-correct`, `c-props-correct`).

use rustc_hash::FxHashMap;

use crate::diagnostic::{Rule, did_you_mean};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Name, Place, SchemaSet, parts};

type ByName<'a> = FxHashMap<Name<'a>, Place<'a>>;

pub fn check<'a>(context: &mut Context, set: &SchemaSet<'a>) {
    let mut constraints = ByName::default();
    let mut references = Vec::new();
    for element in &set.elements {
        for part in parts(element.place.element) {
            if !matches!(part.name.as_str(), "unique" | "key" | "keyref") {
                continue;
            }
            let place = element.place.at(part);
            let checked = declare(&mut constraints, element.schema_namespace, place);
            if element.is_own {
                context.report_breach(checked);
                references.push((place, element.schema_namespace));
            }
        }
    }
    for (place, namespace) in references {
        check_reference(context, set, &constraints, place, namespace);
    }

    let mut notations = ByName::default();
    let documents = &context.model.xsd.documents;
    for document in set.own_documents.iter().map(|&index| &documents[index]) {
        for notation in parts(document.element).filter(|part| part.name == "notation") {
            let place = document.place().at(notation);
            context.report_breach(declare(&mut notations, "", place));
        }
    }
}

fn declare<'a>(known: &mut ByName<'a>, namespace: &'a str, place: Place<'a>) -> Checked<'a> {
    let Some(name) = place.element.value("name") else {
        return Ok(());
    };
    let first = *known.entry(Name::new(namespace, name)).or_insert(place);
    if first == place {
        return Ok(());
    }
    let help = "rename one: such names are global, wherever they are declared";
    Breach::new(place, format!("`{name}` is defined twice"), help)
        .at_attribute("name")
        .related(first, "first defined here")
        .fail()
}

/// `own_namespace` is that of the schema around the `keyref`.
fn check_reference<'a>(
    context: &mut Context,
    set: &SchemaSet,
    constraints: &ByName<'a>,
    keyref: Place<'a>,
    own_namespace: &'a str,
) {
    let Some(written) = keyref.element.value("refer") else {
        return;
    };
    let (namespace, local) = keyref.element.resolve(written).unwrap_or(("", written));
    let name = Name::new(namespace, local);
    let schemas = &context.model.xsd.documents;
    let is_chameleon = || {
        schemas
            .iter()
            .any(|it| it.file == keyref.file && it.namespace.is_empty())
    };
    let mut key = constraints.get(&name);
    if key.is_none() && namespace.is_empty() && is_chameleon() {
        key = constraints.get(&Name::new(own_namespace, local));
    }
    if let Some(&key) = key {
        return context.report_breach(check_key(keyref, key, written));
    }
    if set.may_lack(name) {
        return;
    }
    let span = keyref.attribute_span("refer");
    let message = format!("key `{written}` is not defined");
    let mut finding = context.at(Rule::UnresolvedReference, keyref, span, message);
    finding.help = if constraints.contains_key(&Name::new(own_namespace, local)) {
        Some(format!(
            "`{local}` is in the namespace `{own_namespace}`; use a prefix bound to that"
        ))
    } else {
        did_you_mean(local, constraints.keys().map(|known| known.local))
    };
    context.report(finding);
}

fn check_key<'a>(keyref: Place<'a>, key: Place, written: &str) -> Checked<'a> {
    let fields = |place: Place| parts(place.element).filter(|it| it.name == "field").count();
    let breach = if key.element.name == "keyref" {
        let message = format!("`{written}` is itself a `keyref`");
        Breach::new(keyref, message, "refer to a `key` or a `unique`")
    } else if fields(keyref) != fields(key) {
        let message = format!("this `keyref` does not have as many fields as `{written}`");
        let help = format!("give it {}", crate::diagnostic::count(fields(key), "field"));
        Breach::new(keyref, message, help)
    } else {
        return Ok(());
    };
    breach.related(key, "what it refers to").fail()
}
