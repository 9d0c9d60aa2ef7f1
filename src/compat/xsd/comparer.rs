//! The state that all steps of one comparison share.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::difference::Difference;
use super::routes::{Position, TypePairs};
use crate::diagnostic::{Rule, Side};
use crate::model::Model;
use crate::model::xsd::{
    ComplexType, Name, Place, Primitive, Processing, SchemaSet, SimpleType, TypeId,
};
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
    /// The namespaces of the old set besides its own.
    pub imported_namespaces: Vec<&'a str>,
    /// What has been compared behind wildcards: the elements of namespaces, and single attributes.
    pub wildcard_namespaces: BTreeSet<(&'a str, Processing)>,
    pub wildcard_attributes: BTreeSet<(Name<'a>, Processing)>,
    /// The fields of the new identity constraints, each with the name of its constraint.
    pub key_fields: OnceCell<Vec<(String, &'a str)>>,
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

impl<'a> ComparedTypes<'_, 'a> {
    /// `change` is what the message says of the type.
    pub fn compatible(&self, aspect: &str, change: &str) -> Difference<'a> {
        let message = format!("`{}` {change}", self.label);
        Difference::compatible(self.place, aspect, message).was(self.was)
    }

    pub fn narrowed(&self, aspect: &str, change: &str) -> Difference<'a> {
        Difference {
            rule: Some(Rule::ValuesNarrowed),
            ..self.compatible(aspect, change)
        }
    }
}

impl<'s, 'a> Comparer<'s, 'a> {
    pub fn new(
        base: &'s Model<'a>,
        head: &'s Model<'a>,
        old: &'s SchemaSet<'a>,
        new: &'s SchemaSet<'a>,
    ) -> Self {
        let mut imported_namespaces = Vec::from_iter(namespaces(base, old));
        imported_namespaces.retain(|namespace| *namespace != old.namespace);
        let mut comparer = Comparer {
            base,
            head,
            old,
            new,
            renamed: Vec::new(),
            old_type_names: FxHashSet::default(),
            imported_namespaces,
            wildcard_namespaces: BTreeSet::new(),
            wildcard_attributes: BTreeSet::new(),
            key_fields: OnceCell::new(),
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

    fn model_of(&self, place: Place) -> &'s Model<'a> {
        match place.file.side() {
            Side::Base => self.base,
            Side::Head => self.head,
        }
    }

    /// Names a place of either side by the declarations around it: `Loan/due`.
    pub fn label(&self, place: Place) -> String {
        place.label(self.model_of(place).snapshot)
    }

    /// The `schema` element around a place of either side. A WSDL file may hold several.
    pub fn schema_around(&self, place: Place) -> Option<Place<'a>> {
        let start = place.element.range.start;
        let mut schemas = self
            .model_of(place)
            .xsd
            .documents
            .iter()
            .map(|it| it.place());
        schemas.find(|schema| schema.file == place.file && schema.element.range.contains(&start))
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
        Name::new(self.namespace_now(name.namespace), name.local)
    }

    /// What a value stands for, if its type is QName and it is written at `place` of either side.
    pub fn qualified_value(
        &self,
        simple: &SimpleType,
        value: &'a str,
        place: Place<'a>,
    ) -> Option<Name<'a>> {
        if simple.primitive() != Some(Primitive::QName) {
            return None;
        }
        let (namespace, local) = place.element.resolve(value.trim())?;
        Some(self.name_now(Name::new(namespace, local)))
    }

    /// The type of the new set that has the name of an old one.
    pub fn type_now(&self, old: TypeId) -> Option<TypeId> {
        self.new
            .global_type(self.name_now(self.old.types[old].name?))
    }

    pub fn are_namesakes(&self, old: TypeId, new: TypeId) -> bool {
        let old_name = self.old.types[old].name.map(|name| self.name_now(name));
        old_name.is_some() && old_name == self.new.types[new].name
    }

    /// An abstract type is never sent, so its subtypes are judged in its place. One that has none is
    /// there for other schemas to extend, and is judged itself.
    pub fn is_sent_only_as_subtypes(&self, old: TypeId) -> bool {
        self.old.types[old].is_abstract() && !self.old.concrete_subtypes(old).is_empty()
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

/// The text of the file of each schema document.
pub(super) fn texts<'a>(model: &Model<'a>, documents: &[usize]) -> Vec<&'a str> {
    let text = |&index: &usize| model.snapshot.file(model.xsd.documents[index].file).text();
    documents.iter().map(text).collect()
}
