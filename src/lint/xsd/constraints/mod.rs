//! The constraints on the components of a schema set, once names are resolved.
//!
//! Where a comment gives a name such as `cos-ct-extends`, it is that of the constraint in the
//! XML Schema 1.0 Recommendation. A part that is unknown satisfies every constraint: its absence
//! has been reported already.

mod attributes;
mod complex_types;
mod content;
mod derivation;
mod elements;
mod facet_limits;
mod facets;
mod identity;
mod redefinitions;
mod restriction;
mod simple_types;
mod values;

use rustc_hash::FxHashSet;

use crate::lint::Context;
use crate::model::xsd::{SchemaSet, XSD_NAMESPACE};

pub(super) fn check(context: &mut Context, set: &SchemaSet) {
    // The schema for schemas defines the built-in types, in ways that no other schema may.
    if set.namespace == XSD_NAMESPACE {
        return;
    }
    // The type inside a global attribute is read anew at each reference.
    let mut seen = FxHashSet::default();
    for derivation in &set.simple_derivations {
        if seen.insert(derivation.place) {
            simple_types::check(context, set, derivation);
        }
    }
    complex_types::check(context, set);
    attributes::check(context, set);
    elements::check(context, set);
    identity::check(context, set);
    redefinitions::check(context, set);
}
