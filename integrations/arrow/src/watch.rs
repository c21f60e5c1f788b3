//! What a read passes over or may get wrong without any error, for an engine to tell its user.

use std::collections::BTreeSet;

/// The keys from a row down to a value. Lists and maps add none: in `{"a": [{"b": 1}]}`, the
/// number is at `["a", "b"]`.
pub type KeyPath = Vec<String>;

/// What to look out for. By default, only doubtful times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Watch {
    /// The objects that are wanted with all their keys, at any depth. An empty path is the row.
    pub whole: Vec<KeyPath>,
    /// The fields that nobody will look at. They are left null, and so cannot make a row bad.
    pub unwanted: Vec<KeyPath>,
    /// The fields in which a value that does not fit is left null and noted, and its row is kept.
    pub optional: Vec<KeyPath>,
    /// The fields were declared in SQL, where a name may be misspelled and a map has each key once.
    pub is_declared: bool,
}

/// Something that a read has met.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// A key without a field, in an object that is wanted whole.
    UnreadKey(KeyPath),
    /// An optional field that has had a value that does not fit.
    Misfit(KeyPath),
    /// A key that differs from a declared field only in case.
    OtherSpelling(KeyPath),
    /// A declared field whose key no object has had so far.
    AbsentKey(KeyPath),
    /// An integer that gives an unlikely time, and so probably counts another unit.
    DoubtfulTime {
        /// Its column.
        path: KeyPath,
        /// The least such integer.
        count: i64,
    },
}

/// The first few keys in sorted order, which are the same however the input is split.
#[derive(Default)]
pub(crate) struct FewKeys(BTreeSet<String>);

impl FewKeys {
    const MAX_LEN: usize = 16;

    pub(crate) fn add(&mut self, key: &str) {
        let is_full = self.0.len() == Self::MAX_LEN;
        if self.0.contains(key) || (is_full && self.0.last().is_some_and(|last| **last < *key)) {
            return;
        }
        self.0.insert(key.into());
        if is_full {
            self.0.pop_last();
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

pub(crate) fn joined(path: &[String], key: &str) -> KeyPath {
    path.iter().cloned().chain([key.into()]).collect()
}
