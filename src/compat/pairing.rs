//! Decides which spec of the base became which of the head.
//!
//! Each clue, from the surest to the weakest, pairs the specs that are still free and agree in it.
//! So `loans-v1.yaml` and `loans-v2.yaml` differ in path and base path, but pair by their family,
//! unless the head still has a `loans-v1.yaml`, which took the old spec by its path. A spec that
//! stays free is new or gone.

use rustc_hash::FxHashMap;

use super::api::{Api, DeclaredVersion, Spec};
use super::candidates::{Candidate, Clue, SpecModel};
use super::wsdl;
use crate::model::xsd::SchemaSet;

/// Of the old specs that share a clue, only so many are weighed for each new one.
const MOST_CONTENDERS: usize = 200;

#[derive(Default)]
pub(super) struct Pairing<'m, 'a> {
    pub apis: Vec<Api>,
    /// What to compare. An API that took in the definitions of another file has several.
    pub pairs: Vec<SpecPair<'m, 'a>>,
    /// Schemas that are gone from a WSDL file that is still there, each with its API's position.
    pub lost_schemas: Vec<(usize, Spec)>,
}

pub(super) struct SpecPair<'m, 'a> {
    /// The position in [`Pairing::apis`].
    pub api: usize,
    pub old: SpecModel<'m, 'a>,
    pub new: SpecModel<'m, 'a>,
}

impl<'m, 'a> Pairing<'m, 'a> {
    pub fn new(olds: &[Candidate<'m, 'a>], news: &[Candidate<'m, 'a>]) -> Self {
        let mut partners = Partners::none(olds, news);
        for clue in Clue::SUREST_FIRST {
            partners.pair_by(clue);
        }
        let mut lost = partners.free_olds();
        lost.retain(|old| !old.is_noise());

        let mut pairing = Pairing::default();
        let mut has_unreadable_newcomer = false;
        for (new, partner) in news.iter().zip(partners.old_of_new) {
            match partner.map(|old| &olds[old]) {
                Some(old) if old.is_noise() && new.is_noise() => {}
                Some(old) => pairing.add_kept(old, new, &mut lost),
                None if new.is_noise() => {}
                None => {
                    has_unreadable_newcomer |= new.is_unreadable_spec();
                    pairing.add_new(new, olds);
                }
            }
        }
        for old in lost {
            pairing.apis.push(Api {
                base: Some(old.spec.clone()),
                // A new file that cannot be read may be any of the specs that seem to be gone.
                is_unknown: has_unreadable_newcomer || old.is_unreadable_spec(),
                ..Api::default()
            });
        }
        wsdl::fold_schemas(&mut pairing);
        pairing
    }

    /// Takes the specs whose definitions have moved into this API out of `lost`.
    fn add_kept(
        &mut self,
        old: &Candidate<'m, 'a>,
        new: &Candidate<'m, 'a>,
        lost: &mut Vec<&Candidate<'m, 'a>>,
    ) {
        let api = self.apis.len();
        let is_own_text_same = old.has_text_of(new);
        self.apis.push(Api {
            base: Some(old.spec.clone()),
            head: Some(new.spec.clone()),
            predecessor: None,
            is_unknown: new.spec.kind.is_none(),
            is_edited: !is_own_text_same,
            is_own_text_same,
        });
        let (old, new) = (old.model, new.model);
        self.pairs.push(SpecPair { api, old, new });
        lost.retain(|lost| {
            let Some(new) = new_home(lost.model, old, new) else {
                return true;
            };
            let old = lost.model;
            self.pairs.push(SpecPair { api, old, new });
            false
        });
    }

    fn add_new(&mut self, new: &Candidate, olds: &[Candidate]) {
        self.apis.push(Api {
            head: Some(new.spec.clone()),
            predecessor: predecessor(new, olds),
            is_unknown: new.spec.kind.is_none(),
            ..Api::default()
        });
    }
}

/// The highest version of the same family in the base.
fn predecessor(new: &Candidate, olds: &[Candidate]) -> Option<Spec> {
    let family = new.clue(Clue::Family);
    if family.is_empty() {
        return None;
    }
    olds.iter()
        .filter(|old| old.may_become(new) && old.clue(Clue::Family) == family)
        .map(|old| &old.spec)
        .max_by_key(|spec| spec.version.as_ref().map(DeclaredVersion::numbers))
        .cloned()
}

/// Who has been paired so far, by position.
struct Partners<'c, 'm, 'a> {
    olds: &'c [Candidate<'m, 'a>],
    news: &'c [Candidate<'m, 'a>],
    old_of_new: Vec<Option<usize>>,
    is_old_taken: Vec<bool>,
}

/// How unlike two specs with a clue in common are. Smaller is better, and the first field decides.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    has_other_title: bool,
    edits_of_path: usize,
}

impl Distance {
    fn between(old: &Candidate, new: &Candidate) -> Self {
        Distance {
            has_other_title: old.clue(Clue::Title) != new.clue(Clue::Title),
            edits_of_path: strsim::levenshtein(&old.file.key, &new.file.key),
        }
    }
}

impl<'c, 'm, 'a> Partners<'c, 'm, 'a> {
    fn none(olds: &'c [Candidate<'m, 'a>], news: &'c [Candidate<'m, 'a>]) -> Self {
        Partners {
            olds,
            news,
            old_of_new: vec![None; news.len()],
            is_old_taken: vec![false; olds.len()],
        }
    }

    /// Where several specs share the clue, the nearest two are paired first.
    fn pair_by(&mut self, clue: Clue) {
        let mut offers = self.offers(clue);
        offers.sort_unstable();
        for (_, old, new) in offers {
            if !self.is_old_taken[old] && self.old_of_new[new].is_none() {
                self.is_old_taken[old] = true;
                self.old_of_new[new] = Some(old);
            }
        }
    }

    /// Each old and new spec that are free and agree in the clue.
    fn offers(&self, clue: Clue) -> Vec<(Distance, usize, usize)> {
        let mut olds_by_clue: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, old) in self.olds.iter().enumerate() {
            if !self.is_old_taken[index] && !old.clue(clue).is_empty() {
                olds_by_clue.entry(old.clue(clue)).or_default().push(index);
            }
        }

        let mut offers = Vec::new();
        for (new_index, new) in self.news.iter().enumerate() {
            if self.old_of_new[new_index].is_some() {
                continue;
            }
            let Some(contenders) = olds_by_clue.get(new.clue(clue)) else {
                continue;
            };
            // Nearly every spec is the only one at its path, and measuring is costly.
            let is_certain =
                contenders.len() == 1 && matches!(clue, Clue::PathAndFamily | Clue::Path);
            for &old_index in contenders.iter().take(MOST_CONTENDERS) {
                let old = &self.olds[old_index];
                if !old.may_become(new) {
                    continue;
                }
                let distance = if is_certain {
                    Distance::default()
                } else {
                    Distance::between(old, new)
                };
                offers.push((distance, old_index, new_index));
            }
        }
        offers
    }

    fn free_olds(&self) -> Vec<&'c Candidate<'m, 'a>> {
        std::iter::zip(self.olds, &self.is_old_taken)
            .filter(|(_, is_taken)| !**is_taken)
            .map(|(old, _)| old)
            .collect()
    }
}

/// What holds the definitions of a spec that is gone, if they have moved into the API that went
/// from `before` to `after`.
fn new_home<'m, 'a>(
    lost: SpecModel<'m, 'a>,
    before: SpecModel<'m, 'a>,
    after: SpecModel<'m, 'a>,
) -> Option<SpecModel<'m, 'a>> {
    use SpecModel::{Wsdl, XmlSchema};
    match (lost, before, after) {
        (XmlSchema(lost), XmlSchema(old), XmlSchema(new)) if is_absorbed(lost, old, new) => {
            Some(after)
        }
        (Wsdl(lost), Wsdl(old), Wsdl(new)) if wsdl::is_absorbed(lost, old, new) => Some(after),
        (XmlSchema(lost), Wsdl(old), Wsdl(new)) => {
            wsdl::moved_schema(lost, old, new).map(XmlSchema)
        }
        _ => None,
    }
}

/// Whether the definitions of a schema file that is gone have moved into another of its namespace.
fn is_absorbed(lost: &SchemaSet, before: &SchemaSet, after: &SchemaSet) -> bool {
    lost.namespace == after.namespace
        && (gains_element_of(lost, before, after) || gains_type_of(lost, before, after))
}

fn gains_element_of(lost: &SchemaSet, before: &SchemaSet, after: &SchemaSet) -> bool {
    lost.elements.iter().any(|element| {
        element.is_global
            && element.is_own
            && before.global_element(element.name).is_none()
            && after.global_element(element.name).is_some()
    })
}

fn gains_type_of(lost: &SchemaSet, before: &SchemaSet, after: &SchemaSet) -> bool {
    lost.types
        .iter()
        .filter(|definition| definition.is_own)
        .filter_map(|definition| definition.name)
        .any(|name| before.global_type(name).is_none() && after.global_type(name).is_some())
}
