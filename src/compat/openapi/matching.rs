//! Tells which item of an old list became which of a new one.

use rustc_hash::FxHashMap;

pub(super) struct Matching<'t, T> {
    /// Each old item in order, with the new one that it became.
    pub olds: Vec<(&'t T, Option<&'t T>)>,
    /// The new items that no old one became, in order.
    pub added: Vec<&'t T>,
}

/// Pairs the items that have the same key. Those that stay free are tried with the next way to
/// make keys, so `keys` runs from the surest to the weakest.
pub(super) fn match_up<'t, T>(
    olds: &'t [T],
    news: &'t [T],
    keys: &[&dyn Fn(&T) -> String],
) -> Matching<'t, T> {
    let mut olds: Vec<_> = olds.iter().map(|old| (old, None)).collect();
    let mut free_news: Vec<Option<&T>> = news.iter().map(Some).collect();
    for key in keys {
        // In reverse, so that `pop` gives the first of several with one key.
        let mut positions: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (position, new) in free_news.iter().enumerate().rev() {
            if let Some(new) = new {
                positions.entry(key(new)).or_default().push(position);
            }
        }
        for (old, partner) in &mut olds {
            if partner.is_none()
                && let Some(position) = positions.get_mut(&key(old)).and_then(Vec::pop)
            {
                *partner = free_news[position].take();
            }
        }
    }
    Matching {
        olds,
        added: free_news.into_iter().flatten().collect(),
    }
}
