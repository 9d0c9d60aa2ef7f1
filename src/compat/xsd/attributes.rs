//! Attributes and attribute wildcards.

use super::elements::Presets;
use super::instance::{FOREIGN_NAMESPACE, Proof};
use super::types::Types;
use super::{Comparer, Note, Site};
use crate::diagnostic::Rule;
use crate::model::xsd::{AttributeUse, Name, Place, Processing, Wildcard};

impl<'a> Comparer<'_, 'a> {
    pub(super) fn compare_attributes(&mut self, site: Site<'a>, types: &Types<'_, 'a>) {
        let (olds, news) = (&types.old.attributes, &types.new.attributes);
        let mut added: Vec<&AttributeUse> = news
            .iter()
            .filter(|new| olds.iter().all(|old| self.name_now(old.name) != new.name))
            .collect();
        for old in olds {
            let (name, proof) = (old.name.local, Proof::Attribute(old.name, None));
            if let Some(new) = news.iter().find(|new| new.name == self.name_now(old.name)) {
                self.compare_attribute(site, old, new);
            } else if let Some(position) = added.iter().position(|new| {
                new.name.local == name
                    && (new.name.namespace.is_empty() || old.name.namespace.is_empty())
            }) {
                let new = added.remove(position);
                self.note(
                    site,
                    self.form_change(old.place, new.place, new.name, "attributeFormDefault")
                        .proved_by([proof]),
                );
            } else {
                let note = Note::new(
                    Rule::MemberRemoved,
                    self.owner_now(old.place, types),
                    name,
                    format!(
                        "attribute `{name}` of `{}` is gone",
                        self.owner_label(old.place)
                    ),
                );
                let is_absorbed = types.new.any_attribute.as_ref().is_some_and(|any| {
                    any.allows(old.name.namespace) && any.processing != Processing::Strict
                });
                self.note(
                    site,
                    note.was(old.place)
                        .proved_by((!is_absorbed).then_some(proof)),
                );
            }
        }
        for new in added {
            let (name, owner) = (new.name.local, self.owner_label(new.place));
            let note = match new.required {
                true => Note::new(
                    Rule::RequiredAdded,
                    new.place,
                    "",
                    format!("new attribute `{name}` in `{owner}` is required"),
                )
                .help("remove use=\"required\""),
                false => Note::new(
                    None,
                    new.place,
                    "",
                    format!("added the optional attribute `{name}` to `{owner}`"),
                ),
            };
            self.note(site, note.proved_by([Proof::Smallest]));
        }
        let proof = |namespace| {
            Proof::Attribute(
                Name {
                    namespace,
                    local: "x",
                },
                Some("a".to_owned()),
            )
        };
        let (olds, news) = (
            Vec::from_iter(&types.old.any_attribute),
            Vec::from_iter(&types.new.any_attribute),
        );
        self.compare_wildcards(site, types, "attribute wildcard", &olds, &news, &proof);
    }

    fn compare_attribute(
        &mut self,
        site: Site<'a>,
        old: &AttributeUse<'a>,
        new: &AttributeUse<'a>,
    ) {
        let (name, owner) = (new.name.local, self.owner_label(new.place));
        if old.required != new.required {
            let (rule, state) = if new.required {
                (Some(Rule::BecameRequired), "required")
            } else {
                (None, "optional")
            };
            self.note(
                site,
                Note::new(
                    rule,
                    new.place,
                    "use",
                    format!("attribute `{name}` in `{owner}` is now {state}"),
                )
                .was(old.place)
                .proved_by([Proof::Smallest]),
            );
        }
        let proof = |value| Proof::Attribute(old.name, Some(value));
        let presets = |attribute: &AttributeUse<'a>| Presets {
            place: attribute.place,
            fixed: attribute.fixed,
            default: attribute.default,
        };
        self.compare_presets(
            site,
            presets(old),
            presets(new),
            Some(&old.value_type),
            &proof,
        );
        if old
            .fixed
            .is_none_or(|fixed| crate::validate::simple::check(&new.value_type, fixed).is_invalid())
        {
            self.compare_simple(site, &old.value_type, &new.value_type, new.place, &proof);
        }
    }

    /// Other schemas may refer to them.
    pub(super) fn compare_global_attributes(&mut self, site: Site<'a>) {
        let is_own = |attribute: &&AttributeUse| attribute.name.namespace == self.old.namespace;
        let mut olds: Vec<&AttributeUse> =
            self.old.global_attributes.values().filter(is_own).collect();
        olds.sort_by_key(|old| old.name);
        for (old, new) in olds
            .into_iter()
            .filter_map(|old| {
                Some((
                    old,
                    self.new.global_attributes.get(&self.name_now(old.name))?,
                ))
            })
            .collect::<Vec<_>>()
        {
            self.compare_simple(
                site,
                &old.value_type,
                &new.value_type,
                new.place,
                &Proof::Text,
            );
        }
    }

    /// The name of what declares the element or attribute at `place`.
    pub(super) fn owner_label(&self, place: Place) -> String {
        let label = self.label(place);
        label
            .rsplit_once('/')
            .map_or(label.clone(), |(owner, _)| owner.to_owned())
    }

    /// Where a removal is reported: at the type or group that held the member, if that is still there.
    pub(super) fn owner_now(&self, was: Place<'a>, types: &Types<'_, 'a>) -> Place<'a> {
        let owner = self.owner_label(was);
        let documents = self
            .new
            .documents
            .iter()
            .map(|&index| &self.head.xsd.documents[index]);
        let definitions = documents.flat_map(|document| {
            document
                .element
                .children
                .iter()
                .map(|child| document.place().at(child))
        });
        let is_holder = |place: &Place| {
            place.element.value("name") == Some(&owner)
                && matches!(
                    place.element.name.as_str(),
                    "complexType" | "group" | "attributeGroup"
                )
        };
        if owner == types.label {
            types.place
        } else {
            definitions
                .into_iter()
                .find(is_holder)
                .unwrap_or(types.place)
        }
    }

    /// Blames the schema's default where the declaration itself says nothing.
    pub(super) fn form_change(
        &self,
        was: Place<'a>,
        now: Place<'a>,
        name: Name<'a>,
        default: &str,
    ) -> Note<'a> {
        let form = if name.namespace.is_empty() {
            "unqualified"
        } else {
            "qualified"
        };
        let is_by_default = [was, now].iter().all(|place| {
            place.element.value("form").is_none() && place.element.value("ref").is_none()
        });
        match self
            .head
            .xsd
            .documents
            .iter()
            .find(|document| {
                document.file == now.file
                    && document.element.range.contains(&now.element.range.start)
            })
            .filter(|_| is_by_default)
        {
            Some(document) => {
                let note = Note::new(
                    Rule::WireFormatChanged,
                    document.place(),
                    default,
                    format!("local {}s are now {form}", now.element.name),
                );
                Note {
                    span: document.place().attribute_span(default),
                    ..note
                }
            }
            None => Note::new(
                Rule::WireFormatChanged,
                now,
                "form",
                format!("`{}` is now {form}", self.label(now)),
            )
            .was(was),
        }
    }

    /// One of each kind of namespace that the wildcards tell apart, under its old name.
    pub(super) fn probe_namespaces(&self, wildcards: &[&Wildcard<'a>]) -> Vec<&'a str> {
        let before = |namespace: &'a str| {
            self.renamed
                .iter()
                .find(|(_, new)| *new == namespace)
                .map_or(namespace, |(old, _)| old)
        };
        let mut namespaces = vec![FOREIGN_NAMESPACE, "", self.old.namespace];
        namespaces.extend(
            wildcards
                .iter()
                .flat_map(|wildcard| &wildcard.namespaces)
                .map(|namespace| before(namespace)),
        );
        let mut seen = rustc_hash::FxHashSet::default();
        namespaces.retain(|namespace| seen.insert(*namespace));
        namespaces
    }

    /// Which namespaces the wildcards of a type admit, and how strictly. Their place among the children is judged elsewhere.
    pub(super) fn compare_wildcards(
        &mut self,
        site: Site<'a>,
        types: &Types<'_, 'a>,
        noun: &str,
        olds: &[&Wildcard<'a>],
        news: &[&Wildcard<'a>],
        proof: &dyn Fn(&'a str) -> Proof<'a>,
    ) {
        if olds.is_empty() && news.is_empty() {
            return;
        }
        let laxest = |wildcards: &[&Wildcard], namespace: &str| {
            wildcards
                .iter()
                .filter(|any| any.allows(namespace))
                .map(|any| any.processing)
                .min()
        };
        let probes = self.probe_namespaces(&[olds, news].concat());
        let verdicts: Vec<_> = probes
            .into_iter()
            .map(|namespace| {
                (
                    namespace,
                    laxest(olds, namespace),
                    laxest(news, self.namespace_now(namespace)),
                )
            })
            .collect();
        let lost: Vec<_> = verdicts
            .iter()
            .filter(|(_, before, after)| {
                before.is_some_and(|before| after.is_none_or(|after| after > before))
            })
            .collect();
        let (was, now) = (
            olds.first().and_then(|any| any.place),
            news.first().and_then(|any| any.place),
        );
        let (place, label) = (
            now.unwrap_or(types.place),
            now.map_or(types.label.clone(), |now| self.label(now)),
        );
        let note = match lost.first() {
            Some(_) if news.is_empty() => Note::new(
                Rule::MemberRemoved,
                place,
                noun,
                format!("the {noun} of `{label}` is gone"),
            ),
            Some((.., None)) => Note::new(
                Rule::ValuesNarrowed,
                place,
                noun,
                format!("the {noun} of `{label}` admits fewer namespaces"),
            ),
            Some(_) => Note::new(
                Rule::ValuesNarrowed,
                place,
                noun,
                format!("the {noun} of `{label}` validates more strictly"),
            ),
            None if olds.is_empty() => {
                Note::new(None, place, noun, format!("added the {noun} of `{label}`"))
            }
            None if verdicts.iter().any(|(_, before, after)| before != after) => Note::new(
                None,
                place,
                noun,
                format!("the {noun} of `{label}` admits more"),
            ),
            None => return,
        };
        self.note(
            site,
            note.was(was).proved_by(
                lost.iter()
                    .filter(|(.., after)| after.is_none_or(|after| after == Processing::Strict))
                    .map(|(namespace, ..)| proof(namespace)),
            ),
        );
    }
}
