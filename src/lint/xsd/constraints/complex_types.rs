//! What a complex type may derive from (`src-ct`, `cos-ct-extends`, `derivation-ok-restriction`).

use super::derivation::{check_not_final, is_any_type, simple_derives};
use super::{attributes, content, restriction};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked, OR_USE_1_1};
use crate::model::xsd::{ComplexType, Compositor, Place, SchemaSet, Type, TypeKind, parts};

/// A complex type of the API with the type that it derives from.
struct ComplexDerivation<'s, 'a> {
    set: &'s SchemaSet<'a>,
    /// The `extension` or `restriction`.
    place: Place<'a>,
    has_simple_content: bool,
    own: &'s ComplexType<'a>,
    base: &'s Type<'a>,
}

pub fn check(context: &mut Context, set: &SchemaSet) {
    for definition in set.types.iter().filter(|definition| definition.is_own) {
        let (Some(own), Some(place)) = (definition.complex(), definition.place) else {
            continue;
        };
        if let Some(base) = definition.base
            && let Some(content) = parts(place.element).find(|part| part.name.ends_with("Content"))
            && let Some(derivation) = parts(content).next()
        {
            let derivation = ComplexDerivation {
                set,
                place: place.at(derivation),
                has_simple_content: content.name == "simpleContent",
                own,
                base: &set.types[base],
            };
            if let Err(breach) = derivation.check_base(context) {
                context.report_breach(Err(breach));
                continue;
            }
            derivation.check_members(context);
        }
        if let Some(particle) = &own.particle {
            content::check(context, set, particle);
        }
    }
    for group in set.groups.iter().filter(|group| group.is_own) {
        if let Some(particle) = &group.content.particle {
            content::check(context, set, particle);
        }
    }
}

impl<'a> ComplexDerivation<'_, 'a> {
    fn refuse(&self, message: String, help: impl Into<String>) -> Checked<'a> {
        Breach::new(self.place, message, help)
            .at_attribute("base")
            .related(self.base.place, "the base type")
            .fail()
    }

    fn check_base(&self, context: &Context) -> Checked<'a> {
        let name = self.base.label;
        match &self.base.kind {
            TypeKind::Unknown => return Ok(()),
            TypeKind::Simple(_) if !self.has_simple_content => {
                let message =
                    format!("complex content cannot derive from the simple type `{name}`");
                return self.refuse(message, "use `simpleContent` with an `extension`");
            }
            TypeKind::Simple(_) if !self.own.is_extension => {
                let message = format!("a complex type cannot restrict the simple type `{name}`");
                return self.refuse(message, "restrict it in a `simpleType`, and extend that");
            }
            TypeKind::Simple(_) => {}
            TypeKind::Complex(base) if !base.unknown_parts.is_empty() => {}
            TypeKind::Complex(base) if self.has_simple_content => {
                self.check_simple_content(base)?
            }
            TypeKind::Complex(base) if self.own.is_extension => self.check_extension(base)?,
            TypeKind::Complex(base) => self.check_restriction(base)?,
        }
        check_not_final(
            context,
            self.place,
            self.base.place,
            &self.place.element.name,
        )
    }

    fn check_simple_content(&self, base: &ComplexType) -> Checked<'a> {
        let name = self.base.label;
        let inline = parts(self.place.element).find(|part| part.name == "simpleType");
        let Some(base_text) = &base.text else {
            let allows_only_text = base.is_mixed && content::may_be_empty(base);
            if !allows_only_text || self.own.is_extension {
                let message = format!("`{name}` does not have simple content");
                return self.refuse(message, "use `complexContent`");
            }
            if inline.is_none() {
                let message =
                    format!("the text of the mixed type `{name}` has no type to restrict");
                return self.refuse(message, "give it one with a `simpleType` inside");
            }
            return Ok(());
        };
        if let Some(inline) = inline
            && let Some(own_text) = &self.own.text
            && !own_text.is_unknown()
        {
            // The facets beside the `simpleType` have no part in this.
            let mut steps = self.set.simple_derivations.iter();
            let step = steps.find(|step| step.place == self.place);
            let inline_type = step.and_then(|step| step.restricted.as_ref());
            if inline_type.is_some_and(|own| !simple_derives(self.set, own, base_text)) {
                let message =
                    format!("this type does not derive from that of the text of `{name}`");
                let help = format!("derive it from `{}`", base_text.label());
                return Breach::new(self.place.at(inline), message, help).fail();
            }
        }
        Ok(())
    }

    fn check_extension(&self, base: &ComplexType) -> Checked<'a> {
        let name = self.base.label;
        let added = self.own.particle.as_ref().filter(|own| {
            let inherited = base.particle.as_ref();
            inherited.is_none_or(|inherited| !std::sync::Arc::ptr_eq(own, inherited))
        });
        if base.text.is_some() && (added.is_some() || self.own.is_mixed) {
            let message = format!("`{name}` has simple content, so only attributes can be added");
            return self.refuse(message, "use `simpleContent`, and add no elements");
        }
        let has_content = base.is_mixed || content::has_elements(base);
        if has_content && self.own.is_mixed != base.is_mixed {
            let (message, help) = if base.is_mixed {
                ("is mixed, but its extension is not", "add mixed=\"true\"")
            } else {
                ("is not mixed, but its extension is", "remove `mixed`")
            };
            return self.refuse(format!("`{name}` {message}"), help);
        }
        let Some(joined) = added else {
            return Ok(());
        };
        if !content::has_elements(base) {
            return Ok(());
        }
        // Two `all` groups have been joined into one, and any other two into a sequence.
        let are_both_all = joined.compositor() == Some(Compositor::All);
        let mut halves = joined.children().iter();
        let is_one_all = halves.any(|half| half.compositor() == Some(Compositor::All));
        let message =
            format!("an `all` must be the whole content, but this adds to that of `{name}`");
        if are_both_all && !self.set.is_version_1_1 {
            self.refuse(
                message,
                format!("use `sequence` in both types, {OR_USE_1_1}"),
            )
        } else if is_one_all {
            self.refuse(message, "use `sequence` in both types")
        } else {
            Ok(())
        }
    }

    fn check_restriction(&self, base: &ComplexType) -> Checked<'a> {
        let name = self.base.label;
        if base.text.is_some() {
            let message = format!("`{name}` has simple content, which cannot become complex");
            return self.refuse(message, "use `simpleContent`");
        }
        if self.own.is_mixed && !base.is_mixed {
            let message = format!("`{name}` is not mixed, so its restriction cannot be");
            return self.refuse(message, "remove `mixed`");
        }
        Ok(())
    }

    /// The elements and attributes, against those of the base.
    fn check_members(&self, context: &mut Context) {
        let Some(base) = self.base.complex() else {
            return;
        };
        let is_known = self.own.unknown_parts.is_empty();
        if !is_known || is_any_type(self.base) {
            return;
        }
        if self.own.is_extension {
            return attributes::check_extension(context, self.own, base);
        }
        let name = self.base.label;
        attributes::check_restriction(context, self.set, self.place, self.own, base, name);
        if !self.has_simple_content {
            context.report_breach(restriction::check(
                self.set, self.place, self.own, base, name,
            ));
        }
    }
}
