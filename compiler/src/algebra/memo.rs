//! Keeps the latest results of a pure function, since a search asks for the same few again and again.

use std::sync::{Mutex, PoisonError};

const RESULTS_KEPT: usize = 256;

pub(crate) struct Memo<K, V>(Mutex<Vec<(K, V)>>);

impl<K: PartialEq, V: Clone> Memo<K, V> {
    pub(crate) const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// The lock is not held during `compute`, which may therefore ask again.
    pub(crate) fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = known().iter().find(|(known, _)| *known == key) {
            return value.clone();
        }
        let value = compute();
        let mut known = known();
        known.insert(0, (key, value.clone()));
        known.truncate(RESULTS_KEPT);
        value
    }
}
