//! Objects, their entries and their iterators.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::{self, Vec};
use core::slice;

use compact_str::CompactString;

use super::Value;
pub use super::entry::Entry;

/// Up to this size a search through the members beats an index.
pub(crate) const MAX_UNINDEXED_LEN: usize = 64;

/// Most keys fit inline, which saves an allocation for each.
pub(crate) type StoredKey = CompactString;

/// The members of an object, in the order in which their keys first came.
///
/// A large object is indexed by a tree, so no choice of keys can slow it down. Two objects are
/// equal if they have the same members, in any order.
#[derive(Default)]
pub struct Object {
    pub(crate) members: Vec<Member>,
    /// There whenever there are more than `MAX_UNINDEXED_LEN` members.
    #[allow(clippy::box_collection, reason = "keeps `Value` at four words")]
    pub(crate) places: Option<Box<BTreeMap<StoredKey, usize>>>,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) key: StoredKey,
    pub(crate) value: Value,
}

impl Object {
    /// An empty object.
    pub const fn new() -> Self {
        Self { members: Vec::new(), places: None }
    }

    /// How many members it has.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether it has no members.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Whether a member has this key.
    pub fn contains_key(&self, key: &str) -> bool {
        self.place_of(key).is_some()
    }

    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.place_of(key).map(|place| &self.members[place].value)
    }

    /// The value of a key, to change it.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.place_of(key).map(|place| &mut self.members[place].value)
    }

    /// Sets the value of a key, and gives back the one it had. A new key goes last.
    ///
    /// ```
    /// let mut object = jsonrill_dom::Object::from_iter([("b", 1)]);
    /// assert_eq!(object.insert("a", true), None);
    /// assert_eq!(object.insert("b", "new"), Some(1.into()));
    /// assert!(object.keys().eq(["b", "a"]));
    /// ```
    pub fn insert(&mut self, key: impl AsRef<str>, value: impl Into<Value>) -> Option<Value> {
        if let Some(old) = self.get_mut(key.as_ref()) {
            return Some(core::mem::replace(old, value.into()));
        }
        let place = self.push_key(key.as_ref());
        self.members[place].value = value.into();
        None
    }

    /// Removes a member and keeps the order of the rest, in time that follows their number.
    ///
    /// ```
    /// let mut object = jsonrill_dom::Object::from_iter([("a", 1), ("b", 2), ("c", 3)]);
    /// assert_eq!(object.remove("a"), Some(1.into()));
    /// assert!(object.keys().eq(["b", "c"]));
    /// ```
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        let removed = self.place_of(key)?;
        if let Some(places) = &mut self.places {
            places.remove(key);
            places.values_mut().for_each(|place| *place -= usize::from(*place > removed));
        }
        Some(self.members.remove(removed).value)
    }

    /// Keeps only the members that `keep` accepts.
    ///
    /// ```
    /// let mut object = jsonrill_dom::Object::from_iter([("id", 1), ("_rev", 2)]);
    /// object.retain(|key, _| !key.starts_with('_'));
    /// assert!(object.keys().eq(["id"]));
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(&str, &mut Value) -> bool) {
        // Taken out, so that a panic in `keep` cannot leave the index stale.
        let mut old = core::mem::take(self);
        old.members.retain_mut(|member| keep(&member.key, &mut member.value));
        old.reindex();
        *self = old;
    }

    /// The keys and values, in order.
    pub fn iter(&self) -> Iter<'_> {
        Iter(self.members.iter())
    }

    /// The keys and values, in order, to change the values.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(self.members.iter_mut())
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn place_of(&self, key: &str) -> Option<usize> {
        match &self.places {
            Some(places) => places.get(key).copied(),
            None => self.members.iter().position(|member| member.key == key),
        }
    }

    /// Adds a `null` member whose key is known to be new, and gives its place.
    #[inline(always)]
    pub(crate) fn push_key(&mut self, key: &str) -> usize {
        const BLANK: Member = Member { key: StoredKey::const_new(""), value: Value::Null };
        let place = self.members.len();
        // Filled in place: moving a member whose fields have just been written would stall the CPU.
        self.members.push(BLANK);
        core::mem::forget(core::mem::replace(&mut self.members[place].key, StoredKey::new(key)));
        if self.members.len() > MAX_UNINDEXED_LEN || self.places.is_some() {
            self.index_last();
        }
        place
    }

    /// Removes the last member, and gives its key.
    pub(crate) fn pop_key(&mut self) -> Option<StoredKey> {
        let key = self.members.pop()?.key;
        self.places.as_mut().and_then(|places| places.remove(&key));
        Some(key)
    }

    #[inline(never)]
    fn index_last(&mut self) {
        let last = self.members.len() - 1;
        match &mut self.places {
            Some(places) => drop(places.insert(self.members[last].key.clone(), last)),
            None => self.reindex(),
        }
    }

    fn reindex(&mut self) {
        let places =
            self.members.iter().enumerate().map(|(place, member)| (member.key.clone(), place));
        self.places = (self.members.len() > MAX_UNINDEXED_LEN).then(|| Box::new(places.collect()));
    }
}

impl<K: AsRef<str>, V: Into<Value>> Extend<(K, V)> for Object {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, members: I) {
        for (key, value) in members {
            self.insert(key, value);
        }
    }
}

impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Object {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        let mut object = Self::new();
        object.extend(members);
        object
    }
}

/// The members of an [`Object`], borrowed.
#[derive(Clone, Debug)]
pub struct Iter<'a>(slice::Iter<'a, Member>);

/// The members of an [`Object`], with values that can be changed.
#[derive(Debug)]
pub struct IterMut<'a>(slice::IterMut<'a, Member>);

/// The members of an [`Object`], owned.
#[derive(Debug)]
pub struct IntoIter(vec::IntoIter<Member>);

macro_rules! member_iterator {
    ($iterator:ty, $item:ty, $convert:expr) => {
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> Iterator for $iterator {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next().map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map($convert)
            }
        }

        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> ExactSizeIterator for $iterator {}
    };
}

member_iterator!(Iter<'a>, (&'a str, &'a Value), |member| (&*member.key, &member.value));
member_iterator!(IterMut<'a>, (&'a str, &'a mut Value), |member| (&*member.key, &mut member.value));
member_iterator!(IntoIter, (String, Value), |member| (member.key.into(), member.value));

impl IntoIterator for Object {
    type Item = (String, Value);
    type IntoIter = IntoIter;

    fn into_iter(mut self) -> IntoIter {
        IntoIter(core::mem::take(&mut self.members).into_iter())
    }
}

impl<'a> IntoIterator for &'a Object {
    type Item = (&'a str, &'a Value);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Object {
    type Item = (&'a str, &'a mut Value);
    type IntoIter = IterMut<'a>;

    fn into_iter(self) -> IterMut<'a> {
        self.iter_mut()
    }
}
