//! The state that all steps of one comparison share.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::difference::Difference;
use super::routes::{Position, TypePairs};
use crate::diagnostic::Side;
use crate::model::Model;
use crate::model::xsd::{ComplexType, Name, Place, SchemaSet};
use crate::syntax::url;

pub(super) struct Comparer<'s, 'a> {
    pub base: &'s Model<'a>,
    pub head: &'s Model<'a>,
    pub old: &'s SchemaSet<'a>,
    pub new: &'s SchemaSet<'a>,
    /// Namespaces of the old set, each with what it is called now.
    pub renamed: Vec<(&'a str, &'a str)>,
    /// The names of the old types, in today's namespaces.
    pub old_type_names: FxHashSet<Name<'a>>,
    pub pairs: TypePairs<'a>,
    pub differences: Vec<(Position<'a>, Difference<'a>)>,
}

/// The two types under comparison. A simple type appears as a complex one that has only text.
pub(super) struct ComparedTypes<'t, 'a> {
    pub old: &'t ComplexType<'a>,
    pub new: &'t ComplexType<'a>,
    /// `None` if the old type is built in.
    pub was: Option<Place<'a>>,
    /// Where a change of the type as a whole is reported, and the name of that place.
    pub place: Place<'a>,
    pub label: String,
}

impl<'s, 'a> Comparer<'s, 'a> {
    pub fn new(
        base: &'s Model<'a>,
        head: &'s Model<'a>,
        old: &'s SchemaSet<'a>,
        new: &'s SchemaSet<'a>,
    ) -> Self {
        let mut comparer = Comparer {
            base,
            head,
            old,
            new,
            renamed: Vec::new(),
            old_type_names: FxHashSet::default(),
            pairs: TypePairs::default(),
            differences: Vec::new(),
        };
        comparer.renamed = comparer.renamed_namespaces();
        let names = old.types.iter().filter_map(|definition| definition.name);
        comparer.old_type_names = names.map(|name| comparer.name_now(name)).collect();
        comparer
    }

    /// The target namespace may become anything. An imported one may only change its version.
    fn renamed_namespaces(&self) -> Vec<(&'a str, &'a str)> {
        let mut renamed = Vec::new();
        if self.old.namespace != self.new.namespace {
            renamed.push((self.old.namespace, self.new.namespace));
        }
        let olds = namespaces(self.base, self.old);
        let news = namespaces(self.head, self.new);
        for &old in olds.difference(&news) {
            let family = url::without_version(old);
            let mut added = news.difference(&olds);
            if old != self.old.namespace
                && let Some(&new) = added.find(|new| url::without_version(new) == family)
            {
                renamed.push((old, new));
            }
        }
        renamed
    }

    pub fn record(&mut self, at: Position<'a>, difference: Difference<'a>) {
        self.differences.push((at, difference));
    }

    /// Names a place of either side by the declarations around it: `Loan/due`.
    pub fn label(&self, place: Place) -> String {
        match place.file.side() {
            Side::Base => place.label(self.base.snapshot),
            Side::Head => place.label(self.head.snapshot),
        }
    }

    /// The label of what declares the element or attribute at `place`.
    pub fn owner_label(&self, place: Place) -> String {
        let label = self.label(place);
        match label.rsplit_once('/') {
            Some((owner, _)) => owner.to_owned(),
            None => label,
        }
    }

    pub fn namespace_now(&self, namespace: &'a str) -> &'a str {
        let renaming = self.renamed.iter().find(|(old, _)| *old == namespace);
        renaming.map_or(namespace, |(_, new)| new)
    }

    pub fn namespace_before(&self, namespace: &'a str) -> &'a str {
        let renaming = self.renamed.iter().find(|(_, new)| *new == namespace);
        renaming.map_or(namespace, |(old, _)| old)
    }

    pub fn name_now(&self, name: Name<'a>) -> Name<'a> {
        Name {
            namespace: self.namespace_now(name.namespace),
            local: name.local,
        }
    }
}

fn namespaces<'a>(model: &Model<'a>, set: &SchemaSet<'a>) -> BTreeSet<&'a str> {
    let namespace = |&index: &usize| model.xsd.documents[index].namespace;
    set.documents.iter().map(namespace).collect()
}

/// The top-level children of every document of a set.
pub(super) fn definitions<'a>(
    model: &Model<'a>,
    set: &SchemaSet,
) -> impl Iterator<Item = Place<'a>> {
    set.documents.iter().flat_map(|&index| {
        let schema = model.xsd.documents[index].place();
        let children = schema.element.children.iter();
        children.map(move |child| schema.at(child))
    })
}
