//! One finding, or one change that is no finding, with all that the page shows of it.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::panes::{Pane, Panes};
use super::picture::{Picture, Pictures};
use super::words::{Words, words};
use crate::analysis::{Analysis, Entry, ListedChange, Location, Reach};
use crate::diagnostic::abbreviate;
use crate::report::parts::{in_clause, short_place, witness_caption};
use crate::report::plain::plain;

const MOST_USERS_SHOWN: usize = 12;
const MOST_PLACES_SHOWN: usize = 12;

pub(super) struct Card {
    /// What a link to it ends in.
    pub id: String,
    /// A severity, or the kind of change.
    pub label: &'static str,
    /// Empty for a compatible change.
    pub rule: String,
    /// For the filter: the positions of its APIs and of its file, between spaces.
    pub apis: String,
    pub message: Words,
    pub place: String,
    pub panes: Vec<Pane>,
    pub witness: Option<Proof>,
    /// The operations or root elements that reach it, and how many more do.
    pub users: Vec<String>,
    pub further_users: usize,
    pub picture: Option<PictureLink>,
    pub remarks: Vec<Words>,
    pub help: Option<Words>,
}

pub(super) struct Proof {
    pub caption: &'static str,
    pub body: String,
}

pub(super) struct PictureLink {
    pub number: usize,
    pub height: usize,
    pub description: String,
}

pub(super) struct Cards<'r> {
    panes: Panes<'r>,
    pictures: Pictures<'r>,
    /// The APIs, and the other files that have findings, in order.
    paths: Vec<&'r str>,
    /// The changes that have a card, or will get one as findings.
    shown: FxHashSet<(&'r str, usize, &'r str)>,
    changes: usize,
    /// Left out of the paths that start with it.
    folder: &'r str,
}

impl<'r> Cards<'r> {
    pub fn new(analysis: &'r Analysis, folder: &'r str) -> Self {
        let mut paths: BTreeSet<&str> = analysis.apis.iter().map(|api| api.path.as_str()).collect();
        paths.extend(
            analysis
                .findings
                .iter()
                .map(|entry| entry.location.spec_path.as_str()),
        );
        let findings = analysis.findings.iter();
        Cards {
            panes: Panes::new(analysis),
            pictures: Pictures::new(analysis),
            paths: paths.into_iter().collect(),
            shown: findings
                .map(|entry| identity(&entry.location, &entry.message))
                .collect(),
            changes: 0,
            folder,
        }
    }

    pub fn api_paths(&self) -> Vec<String> {
        self.paths
            .iter()
            .map(|path| self.short_path(path))
            .collect()
    }

    pub fn short_path(&self, path: &str) -> String {
        plain(path.strip_prefix(self.folder).unwrap_or(path))
    }

    pub fn into_pictures(self) -> Vec<Picture> {
        self.pictures.into_all()
    }

    pub fn of_finding(&mut self, entry: &'r Entry) -> Card {
        let before = entry
            .related
            .iter()
            .map(|place| &place.location)
            .find(|place| !place.is_in_head());
        let panes = match entry.breaking {
            Some(_) => self.panes.of_change(&entry.location, before),
            None => vec![Pane::around(&entry.location)],
        };
        let mut card = self.card(&entry.message, &entry.location, &entry.reach, panes);
        let is_break = entry.breaking == Some(true);
        card.picture = self.picture(&entry.location, &entry.reach, is_break);
        card.id = format!("f-{}", &entry.fingerprint[..12]);
        card.label = entry.severity.name();
        card.rule = plain(&entry.rule.id);
        card.witness = entry.witness.as_ref().map(|witness| Proof {
            caption: witness_caption(witness),
            body: plain(&abbreviate(&witness.body, 4000)),
        });
        card.remarks = self.remarks(entry, card.picture.is_some());
        card.help = Some(words(&entry.help));
        card
    }

    /// `None` if it has a card already: a change in a shared file is listed under each of its APIs.
    pub fn of_change(&mut self, change: &'r ListedChange) -> Option<Card> {
        if !self
            .shown
            .insert(identity(&change.location, &change.message))
        {
            return None;
        }
        let panes = self.panes.of_change(&change.location, None);
        let mut card = self.card(&change.message, &change.location, &change.reach, panes);
        card.picture = self.picture(&change.location, &change.reach, change.breaking);
        self.changes += 1;
        card.id = format!("c-{}", self.changes);
        card.label = if change.breaking {
            "breaking"
        } else {
            "compatible"
        };
        card.rule = change.rule.clone().unwrap_or_default();
        Some(card)
    }

    fn card(
        &self,
        message: &str,
        location: &'r Location,
        reach: &'r Reach,
        panes: Vec<Pane>,
    ) -> Card {
        let concerned: BTreeSet<&str> = reach
            .apis
            .iter()
            .map(|api| &**api)
            .chain([&*location.spec_path])
            .collect();
        let positions = concerned
            .iter()
            .filter_map(|path| self.paths.binary_search(path).ok());
        let positions: Vec<String> = positions.map(|position| position.to_string()).collect();
        Card {
            id: String::new(),
            label: "",
            rule: String::new(),
            apis: positions.join(" "),
            message: words(message),
            place: self.short_path(&short_place(location)) + &in_clause(location),
            panes,
            witness: None,
            users: reach
                .users
                .iter()
                .take(MOST_USERS_SHOWN)
                .map(|user| plain(&abbreviate(user, 200)))
                .collect(),
            further_users: reach.users.len().saturating_sub(MOST_USERS_SHOWN),
            picture: None,
            remarks: Vec::new(),
            help: None,
        }
    }

    fn picture(
        &mut self,
        location: &'r Location,
        reach: &'r Reach,
        is_break: bool,
    ) -> Option<PictureLink> {
        let (number, picture) = self.pictures.of(&location.spec_path, reach, is_break)?;
        Some(PictureLink {
            number,
            height: picture.height,
            description: picture.description.clone(),
        })
    }

    /// The notes and the related places, without what the list of users and the picture show.
    fn remarks(&self, entry: &Entry, has_picture: bool) -> Vec<Words> {
        let mut remarks = Vec::new();
        for note in &entry.notes {
            let is_shown =
                note.starts_with("reached by ") || has_picture && note.starts_with("affects ");
            if !is_shown {
                remarks.push(words(note));
            }
        }
        if has_picture {
            return remarks;
        }
        let places: Vec<_> = entry
            .related
            .iter()
            .filter(|place| place.location.is_in_head())
            .collect();
        for place in places.iter().take(MOST_PLACES_SHOWN) {
            let at = self.short_path(&short_place(&place.location));
            remarks.push(words(&format!("See {at}: {}", place.message)));
        }
        if places.len() > MOST_PLACES_SHOWN {
            remarks.push(words(&format!(
                "and {} more places",
                places.len() - MOST_PLACES_SHOWN
            )));
        }
        remarks
    }
}

fn identity<'r>(location: &'r Location, message: &'r str) -> (&'r str, usize, &'r str) {
    (&location.spec_path, location.range.start, message)
}
