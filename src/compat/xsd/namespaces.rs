//! Namespaces that have another name now.

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::Variation;
use super::routes::Position;
use crate::compat::api::Api;
use crate::diagnostic::Rule;
use crate::model::xsd::SchemaSet;
use crate::syntax::url;

pub(super) fn compare(comparer: &mut Comparer, api: &Api) {
    let (old, new) = (comparer.old, comparer.new);
    for (before, now) in comparer.renamed.clone() {
        let is_own = before == old.namespace;
        let is_on_wire = is_own || has_local_element_in(old, before);
        let follows_version =
            api.starts_new_line() && url::without_version(before) == url::without_version(now);
        if !is_on_wire || follows_version {
            continue;
        }
        let message = format!("the namespace `{before}` became `{now}`");
        let mut difference =
            Difference::new(Rule::WireFormatChanged, new.root, before, message).was(old.root);
        if is_own {
            difference = difference
                .at_attribute("targetNamespace")
                .shown_by([Variation::OldNamespace]);
        }
        comparer.record(first_root(old), difference);
    }
}

fn has_local_element_in(set: &SchemaSet, namespace: &str) -> bool {
    let mut locals = set.elements.iter().filter(|element| !element.is_global);
    locals.any(|element| element.name.namespace == namespace)
}

fn first_root<'a>(set: &SchemaSet) -> Position<'a> {
    for (id, element) in set.elements.iter().enumerate() {
        if element.is_global && element.is_own && !element.is_abstract {
            return Position::at_root(id, element.type_id);
        }
    }
    Position::UNREACHED
}
