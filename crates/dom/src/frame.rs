//! One container while it is being built.

use alloc::vec::Vec;
use core::iter::once_with;
use core::mem::{forget, replace, take};

use crate::key_bits::{KeyBits, KeyShape};
use crate::value::object::{MAX_UNINDEXED_LEN, StoredKey};
use crate::value::{Array, Object, Value};

/// Frames are reused level by level. Children gather in their vectors, and move to one of just the
/// right size at the close.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    pub(crate) is_object: bool,
    array: Array,
    object: Object,
    /// The member that the next value goes to.
    pub(crate) place: usize,
    awaited: Awaited,
    seen: KeyBits,
    /// The key of a member that has no value yet, once the object has been shown without it.
    hidden_key: StoredKey,
}

/// What the member at `place` is waiting for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Awaited {
    #[default]
    Nothing,
    /// Its first value. It holds `null`.
    Value,
    /// Another value, for a repeated key.
    Replacement,
    /// Its first value, and its place back: the key is in `hidden_key`.
    Return,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn open_object(&mut self) {
        self.is_object = true;
        self.seen = KeyBits::default();
    }

    /// Notes the key of the next value, and answers whether the object has it already.
    #[inline(always)]
    pub(crate) fn expect_key(&mut self, key: &str) -> bool {
        let earlier = if self.seen.insert(KeyShape::of(key.as_bytes())) {
            self.object.place_of(key)
        } else {
            None
        };
        self.place = earlier.unwrap_or(self.object.len());
        self.awaited = earlier.map_or(Awaited::Value, |_| Awaited::Replacement);
        if earlier.is_none() {
            self.object.push_key(key);
        }
        earlier.is_some()
    }

    /// Finds the place first and makes the value second, so that it is written straight there.
    /// Moving a value whose fields have just been written would stall the CPU.
    #[inline(always)]
    pub(crate) fn add(&mut self, make: impl FnOnce() -> Value) {
        if !self.is_object {
            return self.array.extend(once_with(make));
        }
        if let awaited @ (Awaited::Replacement | Awaited::Return) = take(&mut self.awaited) {
            self.clear_slot(awaited);
        }
        // The slot holds `null`, which needs no drop.
        forget(replace(&mut self.object.members[self.place].value, make()));
    }

    #[cold]
    fn clear_slot(&mut self, awaited: Awaited) {
        if awaited == Awaited::Return {
            self.object.push_key(&take(&mut self.hidden_key));
        }
        self.object.members[self.place].value = Value::Null;
    }

    #[inline(always)]
    pub(crate) fn close_array(&mut self) -> Value {
        Value::Array(Array(fitted(&mut self.array.0)))
    }

    #[inline(always)]
    pub(crate) fn close_object(&mut self) -> Value {
        Value::Object(Object {
            members: fitted(&mut self.object.members),
            places: self.object.places.take(),
        })
    }

    pub(crate) fn last_element(&self) -> Option<&Value> {
        self.array.last()
    }

    /// Moves the container out as it stands, with an unfinished `child` in its place.
    pub(crate) fn show(&mut self, child: Option<Value>) -> Value {
        match child {
            Some(child) => self.add(|| child),
            None if self.awaited == Awaited::Value => {
                self.hidden_key = self.object.pop_key().unwrap_or_default();
                self.awaited = Awaited::Return;
            }
            None => {}
        }
        if self.is_object {
            Value::Object(take(&mut self.object))
        } else {
            Value::Array(take(&mut self.array))
        }
    }

    /// Takes back what [`Self::show`] gave.
    pub(crate) fn restore(&mut self, shown: Value) {
        match shown {
            Value::Array(array) => self.array = array,
            Value::Object(object) => self.object = object,
            _ => {}
        }
    }

    /// Takes back the child that [`Self::show`] was given. A member keeps its key and its place.
    pub(crate) fn take_shown_child(&mut self) -> Option<Value> {
        if self.is_object {
            Some(self.object.members[self.place].value.take())
        } else {
            self.array.pop()
        }
    }
}

/// Moves the contents to a vector without spare room. A small one is copied, so that its
/// allocation serves the next container.
#[inline(always)]
fn fitted<T>(gathered: &mut Vec<T>) -> Vec<T> {
    if gathered.capacity() > MAX_UNINDEXED_LEN {
        gathered.shrink_to_fit();
        return take(gathered);
    }
    let mut exact = Vec::with_capacity(gathered.len());
    exact.append(gathered);
    exact
}
