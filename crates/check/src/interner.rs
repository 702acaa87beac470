//! Dense numbers for values.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    ids: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), ids: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn find(&self, value: &T) -> Option<u32> {
        self.ids.find(FxBuildHasher.hash_one(value), |&id| self[id] == *value).copied()
    }

    pub(crate) fn intern(&mut self, value: T) -> u32 {
        self.find(&value).unwrap_or_else(|| {
            let Self { values, ids } = self;
            let id = values.len() as u32;
            values.push(value);
            let hash = |&id: &u32| FxBuildHasher.hash_one(&values[id as usize]);
            ids.insert_unique(hash(&id), id, hash);
            id
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.values[id as usize]
    }
}

/// Interns rows of equally many words, without an allocation for each.
pub(crate) struct RowTable {
    width: usize,
    words: Vec<u64>,
    ids: HashTable<u32>,
}

impl RowTable {
    pub(crate) fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), ids: HashTable::new() }
    }

    #[inline]
    pub(crate) fn find(&self, row: &[u64]) -> Option<u32> {
        self.ids.find(FxBuildHasher.hash_one(row), |&id| &self[id] == row).copied()
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub(crate) fn intern(&mut self, row: &[u64]) -> (u32, bool) {
        let Self { width, words, ids } = self;
        let (hash, fresh) = (FxBuildHasher.hash_one(row), ids.len() as u32);
        if let Some(&id) = ids.find(hash, |&id| &words[id as usize * *width..][..*width] == row) {
            return (id, false);
        }
        words.extend_from_slice(row);
        ids.insert_unique(hash, fresh, |&id| {
            FxBuildHasher.hash_one(&words[id as usize * *width..][..*width])
        });
        (fresh, true)
    }

    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// With room for the table to double.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice()) + 2 * self.ids.allocation_size()
    }
}

impl Index<u32> for RowTable {
    type Output = [u64];

    #[inline]
    fn index(&self, id: u32) -> &[u64] {
        &self.words[id as usize * self.width..][..self.width]
    }
}
