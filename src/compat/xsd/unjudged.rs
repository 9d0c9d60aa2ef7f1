//! Constructs that are compared as written, since their meaning cannot be judged.

use super::types::Types;
use super::{Comparer, Note, Site};
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{Place, SchemaSet, TOO_LARGE};
use crate::syntax::xml;

/// Without annotations, ids and the names of constraints.
pub(super) fn spelling(element: &xml::Element) -> String {
    let mut attributes: Vec<String> = element
        .attributes
        .iter()
        .filter(|attribute| attribute.namespace.is_empty() && attribute.name != "id")
        .map(|attribute| {
            format!(
                "{}={}",
                attribute.name,
                attribute
                    .value
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        })
        .collect();
    attributes.retain(|attribute| {
        !attribute.starts_with("name=")
            || !matches!(element.name.as_str(), "unique" | "key" | "keyref")
    });
    attributes.sort();
    format!(
        "{}{attributes:?}({})",
        element.name,
        crate::model::xsd::parts(element)
            .map(spelling)
            .collect::<String>()
    )
}

impl<'a> Comparer<'_, 'a> {
    /// Whether a content model that is over the limits, and so was not expanded, may have changed.
    pub(super) fn hides_change(&self, types: &Types) -> bool {
        let groups = |model: &Model<'a>, set: &SchemaSet| {
            let definitions = set
                .documents
                .iter()
                .flat_map(|&index| &model.xsd.documents[index].element.children);
            definitions
                .filter(|definition| definition.name == "group")
                .collect::<Vec<_>>()
        };
        let spelled = |definitions: Vec<&xml::Element>| {
            definitions.into_iter().map(spelling).collect::<Vec<_>>()
        };
        let is_oversized = |part: &&str| {
            *part == TOO_LARGE
                || groups(self.head, self.new)
                    .iter()
                    .any(|group| group.value("name") == Some(part))
        };
        types.new.unknown_parts.iter().any(is_oversized)
            && (types.was.map(|was| spelling(was.element)) != Some(spelling(types.place.element))
                || spelled(groups(self.base, self.old)) != spelled(groups(self.head, self.new)))
    }

    /// Assertions, alternatives, open content and identity constraints. `owner` is blamed for one that is gone.
    pub(super) fn compare_unjudged(
        &mut self,
        site: Site<'a>,
        olds: &[Place<'a>],
        news: &[Place<'a>],
        owner: Place<'a>,
    ) {
        let only = |own: &[Place<'a>], others: &[Place<'a>]| {
            let known: Vec<String> = others.iter().map(|other| spelling(other.element)).collect();
            own.iter()
                .copied()
                .filter(|place| !known.contains(&spelling(place.element)))
                .collect::<Vec<_>>()
        };
        let (gone, fresh) = (only(olds, news), only(news, olds));
        for &place in &fresh {
            let (tag, was) = (
                &place.element.name,
                gone.iter()
                    .copied()
                    .find(|was| was.element.name == place.element.name),
            );
            let message = format!(
                "the `{tag}` of `{}` is new or changed, and cannot be judged",
                self.label(owner)
            );
            self.note(
                site,
                Note::new(Rule::CompatUndecided, place, tag, message).was(was),
            );
        }
        for was in gone.into_iter().filter(|was| {
            fresh
                .iter()
                .all(|place| place.element.name != was.element.name)
        }) {
            // Without a constraint more is valid. Without an alternative or open content, perhaps less.
            let rule = (was.element.name == "alternative"
                || was.element.name.contains("penContent"))
            .then_some(Rule::CompatUndecided);
            self.note(
                site,
                Note::new(
                    rule,
                    owner,
                    &was.element.name,
                    format!(
                        "the `{}` of `{}` is gone",
                        was.element.name,
                        self.label(owner)
                    ),
                )
                .was(was),
            );
        }
    }
}
