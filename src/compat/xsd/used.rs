//! Compares only some definitions of two schema sets, such as those that a WSDL message carries.

use super::comparer::{Comparer, texts};
use super::findings::{self, SchemaChange};
use super::routes::{Position, QueuedTypes};
use super::{elements, namespaces, subtypes, types, unread};
use crate::compat::api::Api;
use crate::model::Model;
use crate::model::xsd::{ElementDecl, ElementId, Place, SchemaSet, TypeId};

pub(in crate::compat) struct UsedSets<'m, 'a> {
    pub old: &'m SchemaSet<'a>,
    pub new: &'m SchemaSet<'a>,
    pub definitions: Vec<UsedDefinition<'a>>,
}

#[derive(Clone, Copy)]
pub(in crate::compat) enum UsedDefinition<'a> {
    /// Two global elements of one name.
    Element { old: ElementId, new: ElementId },
    /// Two named types. `user` is what names the new one.
    Type {
        old: TypeId,
        new: TypeId,
        user: Place<'a>,
    },
}

pub(in crate::compat) fn compare_used<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    api: &Api,
    used: &UsedSets<'_, 'a>,
) -> Vec<SchemaChange> {
    let is_other_type = |definition: &UsedDefinition| matches!(definition, UsedDefinition::Type { old, new, .. } if old != new);
    let is_same_text = texts(base, &used.old.documents) == texts(head, &used.new.documents);
    if is_same_text && !used.definitions.iter().any(is_other_type) {
        return Vec::new();
    }
    let mut comparer = Comparer::new(base, head, used.old, used.new);
    namespaces::compare(&mut comparer, api);
    unread::compare(&mut comparer);
    for definition in &used.definitions {
        match *definition {
            UsedDefinition::Element { old, new } => {
                let at = Position::at_root(old, used.old.elements[old].type_id);
                elements::compare(&mut comparer, at, old, new);
            }
            UsedDefinition::Type { old, new, user } => {
                let at = Position::UNREACHED;
                elements::queue_types(&mut comparer, QueuedTypes::new(old, new), user, at.route);
                let [old, new] = [old, new].map(|type_id| ElementDecl::of_type(user, type_id));
                subtypes::compare(&mut comparer, at, &old, &new);
            }
        }
    }
    types::compare_queued(&mut comparer);
    findings::collect(&comparer)
}
