//! Decides what each annex and each excerpt of the head does to which spec of the base.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::Scene;
use super::catalogue::{BaseSpec, Catalogue, Holder};
use super::remarks::{self, Remark};
use crate::snapshot::Parsed;
use crate::word::{Change, Identity, Misfit, Patch, Version};

/// Specs of the base are known by their position in the catalogue.
#[derive(Default)]
pub(super) struct Plan {
    /// Annexes that are taken as they stand.
    pub annexes: Vec<WholeAnnex>,
    pub patches: BTreeMap<usize, PlannedPatch>,
    /// The specs to which some change could not be applied.
    pub unjudged: BTreeSet<usize>,
    pub remarks: Vec<Remark>,
}

pub(super) struct WholeAnnex {
    pub document: usize,
    pub annex: usize,
    /// The same API in the base.
    pub partner: Option<usize>,
}

pub(super) struct PlannedPatch {
    pub patch: Patch,
    /// The first document that has a part in it.
    pub document: usize,
    /// The annex, if that document shows the spec in full.
    pub annex: Option<usize>,
}

/// Why a change was not applied.
enum Failure {
    NoSpecs,
    SeveralFiles(Vec<usize>),
    Misfits(usize, Vec<Misfit>),
}

struct Planner<'p> {
    scene: &'p Scene<'p>,
    catalogue: &'p mut Catalogue,
    plan: Plan,
}

impl Plan {
    pub fn new(scene: &Scene, catalogue: &mut Catalogue) -> Plan {
        let mut planner = Planner {
            scene,
            catalogue,
            plan: Plan::default(),
        };
        for (index, opened) in scene.shelf.documents.iter().enumerate() {
            for annex in 0..opened.document.annexes.len() {
                planner.add_annex(index, annex);
            }
            if !planner.is_unchanged_since_base(index) {
                for change in &opened.document.changes {
                    planner.add_change(index, change);
                }
            }
        }
        planner.plan
    }
}

impl Planner<'_> {
    /// An old change request in the repository is no part of this change.
    fn is_unchanged_since_base(&self, document: usize) -> bool {
        let Some(old) = self.catalogue.counterpart_of(document) else {
            return false;
        };
        let new = &self.scene.shelf.documents[document];
        let [old, new] = [old, new].map(|it| it.document.changed_code());
        old.map(|row| (&row.old, &row.new))
            .eq(new.map(|row| (&row.old, &row.new)))
    }

    fn add_annex(&mut self, index: usize, position: usize) {
        let opened = &self.scene.shelf.documents[index];
        let (document, annex) = (&opened.document, &opened.document.annexes[position]);
        let partners = self.partners(index, position);
        let is_comparison = self.catalogue.counterparts[index].is_none()
            && document.is_changed(&annex.rows)
            && document.has_text(&annex.rows, Version::Old);
        if is_comparison && self.add_tracked_annex(index, position, &partners) {
            return;
        }
        if !document.has_text(&annex.rows, Version::New) {
            return;
        }
        if partners.len() > 1 {
            let names = self.shown(&partners);
            let remark = remarks::several_bases(opened, annex.rows.start, &annex.name, &names);
            self.plan.remarks.push(remark);
        }
        self.plan.annexes.push(WholeAnnex {
            document: index,
            annex: position,
            partner: only(&partners),
        });
    }

    /// The specs of the base that are the same API as an annex; as a rule one, or none.
    fn partners(&self, document: usize, annex: usize) -> Vec<usize> {
        let opened = &self.scene.shelf.documents[document];
        let specs = &self.catalogue.specs;
        let among = |is_eligible: &dyn Fn(Holder) -> bool| {
            let eligible: Vec<usize> = (0..specs.len())
                .filter(|&at| is_eligible(specs[at].holder))
                .collect();
            let identities: Vec<&Identity> =
                eligible.iter().map(|&at| &specs[at].identity).collect();
            let found = opened.same_api(annex, &identities);
            found.into_iter().map(|at| eligible[at]).collect::<Vec<_>>()
        };
        if let Some(counterpart) = self.catalogue.counterparts[document] {
            let found = among(&|holder| holder == Holder::BaseDocument(counterpart));
            if !found.is_empty() {
                return found;
            }
        }
        let is_tracked = opened.changes_specs;
        let mut found = among(&|holder| match holder {
            Holder::HeadDocument(other) => is_tracked && other != document,
            Holder::BaseDocument(other) => !self.catalogue.is_counterpart(other),
            Holder::File => true,
        });
        // Whoever names one spec on each side means them as a pair.
        if self.scene.is_single_pair() && specs.len() == 1 && opened.identities.len() == 1 {
            found = vec![0];
        }
        self.catalogue.prefer_files(&mut found);
        self.most_alike(document, &opened.document.annexes[annex].as_change(), found)
    }

    /// Those that have the most lines of the change.
    fn most_alike(&self, document: usize, change: &Change, candidates: Vec<usize>) -> Vec<usize> {
        if candidates.len() < 2 {
            return candidates;
        }
        let document = &self.scene.shelf.documents[document].document;
        let shared = |&at: &usize| {
            let target = self.catalogue.specs[at].target();
            target.count_shared_lines(document, change)
        };
        let counts: Vec<usize> = candidates.par_iter().map(shared).collect();
        let most = counts.iter().copied().max();
        let scored = candidates.into_iter().zip(counts);
        scored
            .filter(|(_, count)| Some(*count) == most)
            .map(|(at, _)| at)
            .collect()
    }

    /// The changes go onto the base's file if its text is the old text of the annex, and otherwise
    /// onto that old text. False if stray marks are all that spoils the old text.
    fn add_tracked_annex(&mut self, index: usize, position: usize, partners: &[usize]) -> bool {
        let opened = &self.scene.shelf.documents[index];
        let annex = &opened.document.annexes[position];
        let change = annex.as_change();
        let (path, old) = opened.annex_file(annex, Version::Old);
        if opened.has_only_stray_marks
            && (matches!(old.content.parsed, Parsed::Broken { .. }) || !partners.is_empty())
        {
            return false;
        }
        match self.fit(index, &change, partners.to_vec()) {
            Ok((spec, patch)) => {
                self.merge(spec, index, Some(position), patch);
                return true;
            }
            Err(Failure::NoSpecs) => {}
            Err(Failure::Misfits(spec, _))
                if differ_only_in_space(&self.catalogue.specs[spec], &old.content.text) => {}
            Err(failure) => self.report(index, &change, failure),
        }
        let specs = &mut self.catalogue.specs;
        specs.push(BaseSpec::new(path, old, Holder::HeadDocument(index)));
        let own = vec![specs.len() - 1];
        if let Ok((spec, patch)) = self.fit(index, &change, own) {
            self.merge(spec, index, Some(position), patch);
        }
        true
    }

    fn add_change(&mut self, index: usize, change: &Change) {
        let opened = &self.scene.shelf.documents[index];
        if self.scene.base.is_none() {
            let remark = remarks::base_missing(opened, change);
            return self.plan.remarks.push(remark);
        }
        let candidates = self.candidates(index, change);
        let failure = match self.fit(index, change, candidates.clone()) {
            Ok((spec, patch)) => return self.merge(spec, index, None, patch),
            Err(failure) => failure,
        };
        // After a marker the document may turn back in the file, or to another one.
        let parts = opened.document.split_at_markers(change);
        let mut fitted = Vec::new();
        if parts.len() > 1 {
            let fit = |part| self.fit(index, part, candidates.clone()).ok();
            fitted.extend(parts.iter().map_while(fit));
        }
        if fitted.len() < parts.len() {
            return self.report(index, change, failure);
        }
        for (spec, patch) in fitted {
            self.merge(spec, index, None, patch);
        }
    }

    /// The file that the clause names; else those of the cover sheet's specification; else all.
    fn candidates(&self, document: usize, change: &Change) -> Vec<usize> {
        let opened = &self.scene.shelf.documents[document];
        let number = opened.document.cover.specification.as_deref();
        let specs = &self.catalogue.specs;
        let with = |holds: &dyn Fn(&Identity) -> bool| {
            let is_candidate = |spec: &BaseSpec| {
                !matches!(spec.holder, Holder::HeadDocument(_))
                    && spec.identity.is_xml == change.language.is_xml()
                    && holds(&spec.identity)
            };
            (0..specs.len())
                .filter(|&at| is_candidate(&specs[at]))
                .collect::<Vec<_>>()
        };
        let mut found = Vec::new();
        if let Some(name) = &change.name {
            let mut named = Identity::of_name(name);
            found = with(&|spec| spec.has_name_of(&named));
            if found.is_empty() && with(&|spec| spec.specification.as_deref() == number).is_empty()
            {
                // The number on the cover sheet may be mistyped.
                named.specification = None;
                found = with(&|spec| spec.has_name_of(&named));
            }
        }
        if found.is_empty() && number.is_some() {
            found = with(&|spec| spec.specification.as_deref() == number);
        }
        if found.is_empty() {
            found = with(&|spec| !spec.is_of_another_specification(number));
        }
        found
    }

    fn fit(
        &self,
        index: usize,
        change: &Change,
        candidates: Vec<usize>,
    ) -> Result<(usize, Patch), Failure> {
        let document = &self.scene.shelf.documents[index].document;
        let target = |at: usize| self.catalogue.specs[at].target();
        let holding = candidates.par_iter().copied();
        let mut holding: Vec<usize> = holding
            .filter(|&at| target(at).holds_each_excerpt(document, change))
            .collect();
        self.catalogue.prefer_files(&mut holding);
        let has_old_text = |rows| document.has_text(rows, Version::Old);
        if holding.len() > 1 && change.excerpts.iter().any(has_old_text) {
            return Err(Failure::SeveralFiles(holding));
        }
        let spec = match only(&holding) {
            Some(spec) => spec,
            None => {
                let mut nearest = self.most_alike(index, change, candidates);
                self.catalogue.prefer_files(&mut nearest);
                *nearest.first().ok_or(Failure::NoSpecs)?
            }
        };
        match target(spec).place(document, change) {
            Ok(placed) => Ok((spec, Patch::new(index, document, &placed))),
            Err(misfits) => Err(Failure::Misfits(spec, misfits)),
        }
    }

    fn merge(&mut self, spec: usize, document: usize, annex: Option<usize>, patch: Patch) {
        let Some(earlier) = self.plan.patches.get_mut(&spec) else {
            let planned = PlannedPatch {
                patch,
                document,
                annex,
            };
            self.plan.patches.insert(spec, planned);
            return;
        };
        let clashes = patch.clashes_with(&earlier.patch);
        if clashes.is_empty() {
            return earlier.patch.absorb(patch);
        }
        self.plan.unjudged.insert(spec);
        let name = super::file_name(&self.catalogue.specs[spec].path);
        for (own, other) in clashes {
            let remark = remarks::clash(self.scene.shelf, own, other, name);
            self.plan.remarks.push(remark);
        }
    }

    fn report(&mut self, document: usize, change: &Change, failure: Failure) {
        let opened = &self.scene.shelf.documents[document];
        match failure {
            _ if change.may_illustrate => {
                let remark = remarks::taken_for_illustration(opened, change);
                self.plan.remarks.push(remark);
            }
            Failure::NoSpecs => self.plan.remarks.push(remarks::no_file(opened, change)),
            Failure::SeveralFiles(specs) => {
                let remark = remarks::several_files(opened, change, &self.shown(&specs));
                self.plan.remarks.push(remark);
                self.plan.unjudged.extend(specs);
            }
            Failure::Misfits(spec, misfits) => {
                let shown = self.shown(&[spec]).concat();
                let file = &self.catalogue.specs[spec].file;
                for misfit in &misfits {
                    let remark = remarks::misfit(opened, misfit, &shown, file);
                    self.plan.remarks.push(remark);
                }
                self.plan.unjudged.insert(spec);
            }
        }
    }

    fn shown(&self, specs: &[usize]) -> Vec<String> {
        let shown = |&at: &usize| self.scene.shown(&self.catalogue.specs[at].path);
        specs.iter().map(shown).collect()
    }
}

fn only(positions: &[usize]) -> Option<usize> {
    match positions {
        [only] => Some(*only),
        _ => None,
    }
}

fn differ_only_in_space(spec: &BaseSpec, text: &str) -> bool {
    let own = spec.file.content.text.split_whitespace();
    own.eq(text.split_whitespace())
}
