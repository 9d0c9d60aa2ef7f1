//! Element declarations, and the value constraints that attributes share with them.

use super::instance::Proof;
use super::{Comparer, Note, Route, Site, values};
use crate::diagnostic::Rule;
use crate::model::xsd::{ElementId, Place, SimpleType, parts};
use crate::validate::simple;

/// The `fixed` and `default` values of a declaration.
#[derive(Clone, Copy)]
pub(super) struct Presets<'a> {
    pub place: Place<'a>,
    pub fixed: Option<&'a str>,
    pub default: Option<&'a str>,
}

impl<'a> Comparer<'_, 'a> {
    /// `site` leads to the old element.
    pub(super) fn compare_elements(
        &mut self,
        site: Site<'a>,
        old_id: ElementId,
        new_id: ElementId,
    ) {
        let (old, new) = (&self.old.elements[old_id], &self.new.elements[new_id]);
        let (old_type, new_type) = (&self.old.types[old.type_id], &self.new.types[new.type_id]);
        let (was, now, label) = (old.place, new.place, self.label(new.place));
        let is_same_declaration = label == self.label(was);
        let site = Site {
            retargeted: site.retargeted.filter(|_| !is_same_declaration),
            ..site
        };
        let mut flag = |name: &str,
                        is_lost: bool,
                        is_gained: bool,
                        [lost, gained]: [&str; 2],
                        proof: Proof<'a>| {
            if is_lost {
                self.note(
                    site,
                    Note::new(
                        Rule::ValuesNarrowed,
                        now,
                        name,
                        format!("`{label}` is {lost}"),
                    )
                    .was(was)
                    .proved_by([proof]),
                );
            } else if is_gained {
                self.note(
                    site,
                    Note::new(None, now, name, format!("`{label}` is {gained}")),
                );
            }
        };
        let (was_nillable, is_nillable) =
            (was.element.flag("nillable"), now.element.flag("nillable"));
        flag(
            "nillable",
            was_nillable && !is_nillable,
            is_nillable && !was_nillable,
            ["no longer nillable", "now nillable"],
            Proof::Nil,
        );
        flag(
            "abstract",
            new.is_abstract && !old.is_abstract,
            old.is_abstract && !new.is_abstract,
            ["now abstract", "no longer abstract"],
            Proof::Smallest,
        );
        self.compare_blocking(site, old_id, new_id);
        let presets = |place: Place<'a>| {
            let raw = |name| {
                place
                    .element
                    .attribute(name)
                    .map(|attribute| attribute.value.as_str())
            };
            Presets {
                place,
                fixed: raw("fixed"),
                default: raw("default"),
            }
        };
        self.compare_presets(
            site,
            presets(was),
            presets(now),
            old_type.text().map(|text| &**text),
            &Proof::Text,
        );
        let loses_empty = |text: &&std::sync::Arc<SimpleType>| simple::check(text, "").is_invalid();
        if presets(was).default.or(presets(was).fixed).is_some()
            && presets(now).default.or(presets(now).fixed).is_none()
            && new_type.text().filter(loses_empty).is_some()
        {
            let note = Note::new(
                Rule::ValuesNarrowed,
                now,
                "default",
                format!("`{label}` lost its default, so it can no longer be empty"),
            );
            self.note(site, note.was(was).proved_by([Proof::Text(String::new())]));
        }
        let constraints = |place: Place<'a>| {
            parts(place.element)
                .filter(|part| !part.name.ends_with("Type"))
                .map(|part| place.at(part))
                .collect::<Vec<_>>()
        };
        self.compare_unjudged(site, &constraints(was), &constraints(now), now);
        let is_namesake = old_type.name.is_some()
            && old_type.name.map(|name| self.name_now(name)) == new_type.name;
        let existed = new_type.place.is_none()
            || new_type
                .name
                .is_some_and(|name| self.known_types.contains(&name));
        let retargeted = if is_namesake {
            None
        } else {
            site.retargeted.or(existed.then_some(now))
        };
        if let (Some(fixed), Some(text)) = (presets(was).fixed, new_type.text())
            && !simple::check(text, fixed).is_invalid()
            && old_type.complex().is_none()
        {
            // Only this one value was ever sent.
            return;
        }
        if !(is_namesake && new_type.place.is_none()) {
            self.enqueue(old.type_id, new.type_id, retargeted, site.route);
        }
    }

    fn compare_blocking(&mut self, site: Site<'a>, old_id: ElementId, new_id: ElementId) {
        let (old, new) = (&self.old.elements[old_id], &self.new.elements[new_id]);
        for method in ["extension", "restriction"]
            .into_iter()
            .filter(|method| new.blocks(method) && !old.blocks(method))
        {
            let is_so_derived = |id: &usize| {
                self.old.types[*id]
                    .complex()
                    .is_some_and(|complex| complex.is_extension)
                    == (method == "extension")
            };
            if let Some(derived) = self
                .old
                .derived_types(old.type_id)
                .filter(|_| self.old.types[old.type_id].place.is_some())
                .find(is_so_derived)
            {
                let message = format!(
                    "`{}` now blocks `{}`, which derives by {method}",
                    self.label(new.place),
                    self.old.types[derived].label
                );
                self.note(
                    Site {
                        old_type: derived,
                        ..site
                    },
                    Note::new(Rule::ValuesNarrowed, new.place, "block", message)
                        .was(old.place)
                        .proved_by([Proof::Smallest]),
                );
            }
        }
    }

    pub(super) fn compare_presets(
        &mut self,
        site: Site<'a>,
        old: Presets<'a>,
        new: Presets<'a>,
        of: Option<&SimpleType<'a>>,
        proof: &dyn Fn(String) -> Proof<'a>,
    ) {
        let is_same = |a: &str, b: &str| of.map_or(a == b, |of| simple::same_value(of, a, b));
        let (label, implied) = (self.label(new.place), |presets: Presets<'a>| {
            presets.default.or(presets.fixed)
        });
        let note = |rule: Option<Rule>, aspect: &str, message| Note {
            span: new.place.attribute_span(aspect),
            ..Note::new(rule, new.place, aspect, message).was(old.place)
        };
        let found = match (old.fixed, new.fixed, implied(old), implied(new)) {
            (before, Some(fixed), ..) if before.is_none_or(|before| !is_same(before, fixed)) => {
                let others = before.map_or_else(
                    || of.map_or(vec!["a".to_owned(), "b".to_owned()], values::samples),
                    |before| vec![before.to_owned()],
                );
                let others: Vec<String> = others
                    .into_iter()
                    .filter(|other| !is_same(other, fixed))
                    .collect();
                let is_only_value =
                    others.is_empty() && of.is_some_and(|of| of.enumeration.is_some());
                note(
                    (!is_only_value).then_some(Rule::ValuesNarrowed),
                    "fixed",
                    format!("`{label}` is now fixed to `{fixed}`"),
                )
                .proved_by(others.into_iter().take(3).map(proof))
            }
            (_, _, Some(before), Some(after)) if !is_same(before, after) => note(
                Some(Rule::WireFormatChanged),
                "default",
                format!("the default of `{label}` changed from `{before}` to `{after}`"),
            ),
            (Some(_), None, ..) => note(None, "fixed", format!("`{label}` is no longer fixed")),
            (_, _, Some(_), None) => note(
                None,
                "default",
                format!("`{label}` no longer has a default"),
            ),
            (_, _, None, Some(after)) => note(
                None,
                "default",
                format!("`{label}` now has the default `{after}`"),
            ),
            _ => return,
        };
        self.note(site, found);
    }

    /// The site of a child of the type at `parent`.
    pub(super) fn inside(&self, parent: Site<'a>, child: ElementId) -> Site<'a> {
        Site {
            route: parent
                .pair
                .map_or(Route::Unreached, |pair| Route::Child(pair, child)),
            old_type: self.old.elements[child].type_id,
            pair: None,
            ..parent
        }
    }
}
