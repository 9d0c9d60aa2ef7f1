//! References that cannot be followed: to a URL, or to something that does not exist.
//!
//! One that both sides have is taken to mean the same on both, so all that stands beside it is
//! compared as usual. One that only the head has may hold what seems to be gone, and one that only
//! the base has may have held what seems to be new. That is said instead of guessing.

use super::walk::Walk;
use crate::diagnostic::Rule;
use crate::json_schema::{Link, Resolver};
use crate::syntax::MAX_DEPTH;
use crate::syntax::tree::Node;

/// The references that cannot be followed and that the other side does not share.
pub(super) struct Unfollowed<'a> {
    pub only_old: Vec<Node<'a>>,
    pub only_new: Vec<Node<'a>>,
}

impl Unfollowed<'_> {
    pub fn may_hold_removed(&self) -> bool {
        !self.only_new.is_empty()
    }

    pub fn may_have_held_added(&self) -> bool {
        !self.only_old.is_empty()
    }
}

/// Whether the node is a reference that leads to no object.
pub(super) fn leads_nowhere<'a>(resolver: &Resolver<'a>, site: Node<'a>) -> bool {
    resolver.link(site).is_some() && resolver.resolve_object(site).is_none()
}

/// Where a chain of references stops.
struct DeadEnd<'a> {
    /// The first reference of the chain.
    site: Node<'a>,
    /// The text of the last.
    address: &'a str,
    link: Option<Link>,
}

impl<'a> DeadEnd<'a> {
    fn all(resolver: &Resolver<'a>, sites: impl IntoIterator<Item = Node<'a>>) -> Vec<Self> {
        let sites = sites.into_iter();
        sites
            .filter(|&site| leads_nowhere(resolver, site))
            .map(|site| DeadEnd::behind(resolver, site))
            .collect()
    }

    fn behind(resolver: &Resolver<'a>, site: Node<'a>) -> Self {
        let mut last = site;
        for _ in 0..MAX_DEPTH {
            match resolver.target(last) {
                Some(next) if resolver.link(next).is_some() => last = next,
                _ => break,
            }
        }
        DeadEnd {
            site,
            address: last.text_of("$ref"),
            link: resolver.link(last),
        }
    }

    fn is_among(&self, others: &[DeadEnd]) -> bool {
        let mut others = others.iter();
        others.any(|other| other.site.key() == self.site.key() && other.address == self.address)
    }

    /// Such a file is reported by itself, and makes the API `unknown`.
    fn is_unreadable(&self) -> bool {
        self.link == Some(Link::Unreadable)
    }
}

/// `olds` and `news` are the objects in `thing` that may be references, and `owner` is where the
/// head has them.
pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    olds: impl IntoIterator<Item = Node<'a>>,
    news: impl IntoIterator<Item = Node<'a>>,
    owner: Node,
) -> Unfollowed<'a> {
    let olds = DeadEnd::all(walk.old.model, olds);
    let news = DeadEnd::all(walk.new.model, news);
    let mut only_new: Vec<Node> = Vec::new();
    for new in news.iter().filter(|new| !new.is_among(&olds)) {
        only_new.push(new.site);
        if !new.is_unreadable() {
            report_undecided(walk, thing, "now refers", new.address, new.site);
        }
    }
    let mut only_old = Vec::new();
    for old in olds.iter().filter(|old| !old.is_among(&news)) {
        only_old.push(old.site);
        let is_replaced = only_new.iter().any(|new| new.key() == old.site.key());
        if is_replaced || old.is_unreadable() {
            continue;
        }
        if old.link == Some(Link::Remote) {
            report_undecided(walk, thing, "no longer refers", old.address, owner);
        } else {
            let (holder, address) = (walk.described(thing), old.address);
            let message = format!("{holder} no longer refers to `{address}`, which led nowhere");
            walk.list(address, owner.name_span(), message);
        }
    }
    Unfollowed { only_old, only_new }
}

/// For one object on each side. Returns whether both are known, so that they can be compared.
pub(super) fn are_known<'a>(walk: &mut Walk<'_, 'a>, thing: &str, sites: [Node<'a>; 2]) -> bool {
    let [old, new] = sites;
    if !leads_nowhere(walk.old.model, old) && !leads_nowhere(walk.new.model, new) {
        return true;
    }
    compare(walk, thing, [old], [new], new);
    false
}

fn report_undecided(walk: &mut Walk, thing: &str, verb: &str, address: &str, place: Node) {
    let holder = walk.described(thing);
    let message = format!("{holder} {verb} to `{address}`, which cannot be followed");
    let subject = format!("{thing} $ref {address}");
    let span = place.name_span();
    let finding = walk.finding(Rule::CompatUndecided, subject.trim(), span, message);
    walk.report(address, finding);
}
