//! Whether one type derives from another, and whether it may (`cos-ct-derived-ok`,
//! `cos-st-derived-ok`).

use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Place, SchemaSet, SimpleType, Type, TypeId, TypeKind, Variety, builtin};
use crate::snapshot::Parsed;

/// The ways of deriving that an attribute such as `final="extension list"` rules out.
#[derive(Clone, Copy)]
pub struct Forbidden<'a>(pub &'a str);

impl<'a> Forbidden<'a> {
    pub const NOTHING: Self = Forbidden("");

    /// The `final` of a global type or element, or else the `finalDefault` of its schema.
    pub fn by_final(context: &Context<'_, 'a>, place: Place<'a>) -> Self {
        if let Some(own) = place.element.value("final") {
            return Forbidden(own);
        }
        let snapshot = context.model.snapshot;
        let (Some(_), Parsed::Xml(root)) = (
            place.element.value("name"),
            snapshot.file(place.file).parsed(),
        ) else {
            return Forbidden::NOTHING;
        };
        // In WSDL the schema is not the root.
        let mut around = place.ancestors(snapshot).into_iter();
        let schema = around.find(|outer| outer.name == "schema").unwrap_or(root);
        Forbidden(schema.value("finalDefault").unwrap_or(""))
    }

    pub fn includes(self, method: &str) -> bool {
        self.0.contains(method) || self.0.contains("#all")
    }
}

/// `culprit` derives by `method` from the type that is defined at `base`.
pub fn check_not_final<'a>(
    context: &Context,
    culprit: Place<'a>,
    base: Option<Place>,
    method: &str,
) -> Checked<'a> {
    let Some(base) = base else {
        return Ok(());
    };
    if !Forbidden::by_final(context, base).includes(method) {
        return Ok(());
    }
    let name = base.element.value("name").unwrap_or("");
    let help = format!("derive from another type, or take `{method}` out of its `final`");
    Breach::new(culprit, format!("`{name}` is final for {method}"), help)
        .related(base, "final here, or by its schema's `finalDefault`")
        .fail()
}

pub fn is_any_type(definition: &Type) -> bool {
    definition.place.is_none() && definition.complex().is_some()
}

pub fn is_any_simple_type(simple: &SimpleType) -> bool {
    simple.place.is_none() && simple.built_in == "anySimpleType"
}

/// Whether `derived` is `base`, or derives from it without a step that is `forbidden`.
pub fn derives(set: &SchemaSet, derived: TypeId, base: TypeId, forbidden: Forbidden) -> bool {
    let base_type = &set.types[base];
    if matches!(base_type.kind, TypeKind::Unknown) {
        return true;
    }
    for id in set.ancestry(derived) {
        if id == base {
            return true;
        }
        let method = match &set.types[id].kind {
            TypeKind::Unknown => return true,
            TypeKind::Complex(complex) if complex.is_extension => "extension",
            TypeKind::Complex(_) | TypeKind::Simple(_) => "restriction",
        };
        if forbidden.includes(method) {
            return false;
        }
        if let TypeKind::Simple(simple) = &set.types[id].kind
            && let TypeKind::Simple(simple_base) = &base_type.kind
        {
            return simple_derives(set, simple, simple_base);
        }
    }
    is_any_type(base_type)
}

/// A member of a union counts as derived from it.
pub fn simple_derives(set: &SchemaSet, derived: &SimpleType, base: &SimpleType) -> bool {
    match (&derived.variety, &base.variety) {
        (Variety::Unknown, _) | (_, Variety::Unknown) => return true,
        (_, Variety::Union(members))
            if members.iter().any(|one| simple_derives(set, derived, one)) =>
        {
            return true;
        }
        _ => {}
    }
    if base.place.is_none() {
        return builtin::derives(derived.built_in, base.built_in);
    }
    let mut ancestors = derived.base.into_iter().flat_map(|id| set.ancestry(id));
    derived.place == base.place || ancestors.any(|id| set.types[id].place == base.place)
}

/// "`Price`", or "an anonymous type".
pub fn type_name(definition: &Type) -> String {
    match definition.name {
        Some(name) => format!("`{}`", name.local),
        None => "an anonymous type".to_owned(),
    }
}
