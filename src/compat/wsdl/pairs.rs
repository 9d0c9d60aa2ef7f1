//! Tells which item of one list became which of another.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

/// Each step pairs the items that are still free, so the surest clue must come first.
pub(super) struct Counterparts<T> {
    pub pairs: Vec<(T, T)>,
    pub gone: Vec<T>,
    pub added: Vec<T>,
}

impl<T> Counterparts<T> {
    pub fn of(olds: Vec<T>, news: Vec<T>) -> Self {
        Counterparts {
            pairs: Vec::new(),
            gone: olds,
            added: news,
        }
    }

    /// Pairs those with equal keys, in order. An empty key pairs nothing.
    pub fn by<K: Into<String>>(mut self, key: impl Fn(&T) -> K) -> Self {
        let mut positions: FxHashMap<String, VecDeque<usize>> = FxHashMap::default();
        for (position, new) in self.added.iter().enumerate() {
            positions
                .entry(key(new).into())
                .or_default()
                .push_back(position);
        }
        positions.remove("");
        let mut news: Vec<Option<T>> = self.added.into_iter().map(Some).collect();
        for old in std::mem::take(&mut self.gone) {
            let position = positions
                .get_mut(&key(&old).into())
                .and_then(VecDeque::pop_front);
            match position.and_then(|position| news[position].take()) {
                Some(new) => self.pairs.push((old, new)),
                None => self.gone.push(old),
            }
        }
        self.added = news.into_iter().flatten().collect();
        self
    }

    /// If as many are left on each side, they have replaced one another in order.
    pub fn by_elimination(mut self) -> Self {
        if self.gone.len() == self.added.len() {
            self.pairs
                .extend(self.gone.drain(..).zip(self.added.drain(..)));
        }
        self
    }
}
