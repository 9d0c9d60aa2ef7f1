//! Which namespaces the wildcards of a type admit, and how strictly. Where a wildcard stands among
//! the children is judged with the content model.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::{Child, FOREIGN_NAMESPACE, UNDECLARED_NAME, Variation};
use super::routes::Position;
use super::samples::samples;
use crate::diagnostic::Rule;
use crate::model::xsd::{ComplexType, Name, Particle, Processing, SchemaSet, Wildcard};

#[derive(Clone, Copy)]
pub(super) enum WildcardKind {
    Element,
    Attribute,
}

impl WildcardKind {
    fn noun(self) -> &'static str {
        match self {
            WildcardKind::Element => "wildcard",
            WildcardKind::Attribute => "attribute wildcard",
        }
    }

    pub fn wildcards<'t, 'a>(self, complex: &'t ComplexType<'a>) -> Vec<&'t Wildcard<'a>> {
        match (self, &complex.particle) {
            (WildcardKind::Attribute, _) => complex.any_attribute.iter().collect(),
            (WildcardKind::Element, None) => Vec::new(),
            (WildcardKind::Element, Some(particle)) => {
                let leaves = particle.leaves().into_iter();
                leaves.filter_map(Particle::wildcard).collect()
            }
        }
    }

    /// Something of the namespace that the old schema declares, as a strict wildcard demands.
    fn declared<'a>(self, set: &SchemaSet<'a>, namespace: &str) -> Option<Variation<'a>> {
        match self {
            WildcardKind::Element => Some(Variation::Holding(Child::declared_in(set, namespace)?)),
            WildcardKind::Attribute => {
                let all = set.global_attributes.values();
                let first = all
                    .filter(|it| it.name.namespace == namespace)
                    .min_by_key(|it| it.name)?;
                Some(Variation::Attribute(
                    first.name,
                    samples(&first.value_type).into_iter().next(),
                ))
            }
        }
    }

    /// Something of the namespace that no schema declares.
    fn undeclared(self, namespace: &str) -> Variation<'_> {
        match self {
            WildcardKind::Element => Variation::Holding(Child::Unknown(namespace)),
            WildcardKind::Attribute => {
                Variation::Attribute(Name::new(namespace, UNDECLARED_NAME), Some("a".to_owned()))
            }
        }
    }
}

/// How the laxest wildcard of each side treats one namespace. `None` means that none admits it.
pub(super) struct Admission<'a> {
    /// Under its old name.
    pub namespace: &'a str,
    pub before: Option<Processing>,
    pub now: Option<Processing>,
}

impl Admission<'_> {
    pub fn is_narrowed(&self) -> bool {
        match (self.before, self.now) {
            (None, _) => false,
            (Some(_), None) => true,
            (Some(before), Some(now)) => now > before,
        }
    }
}

/// One for each kind of namespace that the wildcards tell apart.
pub(super) fn admissions<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedTypes<'_, 'a>,
    kind: WildcardKind,
) -> Vec<Admission<'a>> {
    let olds = kind.wildcards(types.old);
    let news = kind.wildcards(types.new);
    let mut namespaces = vec![FOREIGN_NAMESPACE, "", comparer.old.namespace];
    for wildcard in olds.iter().chain(&news) {
        let listed = wildcard.namespaces.iter();
        namespaces.extend(listed.map(|namespace| comparer.namespace_before(namespace)));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    namespaces.retain(|namespace| seen.insert(*namespace));
    let admission = |namespace| Admission {
        namespace,
        before: laxest(&olds, namespace),
        now: laxest(&news, comparer.namespace_now(namespace)),
    };
    namespaces.into_iter().map(admission).collect()
}

pub(super) fn laxest(wildcards: &[&Wildcard], namespace: &str) -> Option<Processing> {
    let admitting = wildcards.iter().filter(|it| it.allows(namespace));
    admitting.map(|wildcard| wildcard.processing).min()
}

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    kind: WildcardKind,
) {
    let olds = kind.wildcards(types.old);
    let news = kind.wildcards(types.new);
    if olds.is_empty() && news.is_empty() {
        return;
    }
    let admissions = admissions(comparer, types, kind);
    let narrowed: Vec<&Admission> = admissions.iter().filter(|it| it.is_narrowed()).collect();

    let noun = kind.noun();
    let place = news.first().and_then(|it| it.place).unwrap_or(types.place);
    let wildcard = format!("the {noun} of `{}`", comparer.label(place));
    let breaking =
        |rule, change| Difference::new(rule, place, noun, format!("{wildcard} {change}"));
    let difference = match narrowed.first() {
        Some(_) if news.is_empty() => breaking(Rule::MemberRemoved, "is gone"),
        Some(first) if first.now.is_none() => {
            breaking(Rule::ValuesNarrowed, "admits fewer namespaces")
        }
        Some(_) => breaking(Rule::ValuesNarrowed, "validates more strictly"),
        None if olds.is_empty() => Difference::compatible(place, noun, format!("added {wildcard}")),
        None if admissions.iter().any(|it| it.before != it.now)
            || strictness(&news) < strictness(&olds) =>
        {
            Difference::compatible(place, noun, format!("{wildcard} admits more"))
        }
        None => return,
    };
    let mut variations = Vec::new();
    for admission in narrowed {
        if admission.before == Some(Processing::Strict) {
            variations.extend(kind.declared(comparer.old, admission.namespace));
        } else if admission.now != Some(Processing::Lax) {
            variations.push(kind.undeclared(admission.namespace));
        }
    }
    let was = olds.first().and_then(|wildcard| wildcard.place);
    comparer.record(at, difference.was(was).shown_by(variations));
}

/// Tells when one of several wildcards has become laxer.
fn strictness(wildcards: &[&Wildcard]) -> usize {
    let sum: usize = wildcards.iter().map(|it| it.processing as usize).sum();
    // An average, in hundredths, so that a wildcard that is only written twice changes nothing.
    100 * sum / wildcards.len().max(1)
}
