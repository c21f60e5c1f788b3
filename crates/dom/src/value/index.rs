//! Looking inside a value by key, by index and by JSON Pointer.

use alloc::string::String;
use core::ops;

use jsonrill_pull::__private::pointer_tokens;

use super::{Object, Value};
use crate::document::ValueRef;

static NULL: Value = Value::Null;

/// What [`Value::get`] and `value[...]` take: a key or an index. Sealed.
pub trait Index: sealed::Find {}

impl<T: sealed::Find + ?Sized> Index for T {}

mod sealed {
    use super::{Value, ValueRef};

    pub trait Find {
        fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value>;
        fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value>;
        fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>>;

        /// Adds what is needed for `find_mut` to succeed, if anything can be.
        fn make_room(&self, _value: &mut Value) {}
    }
}

impl sealed::Find for usize {
    fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>> {
        value.as_array()?.get(*self)
    }

    fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        value.as_array()?.get(*self)
    }

    fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        value.as_array_mut()?.get_mut(*self)
    }
}

impl sealed::Find for str {
    fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>> {
        value.as_object()?.get(self)
    }

    fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        value.as_object()?.get(self)
    }

    fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        value.as_object_mut()?.get_mut(self)
    }

    fn make_room(&self, value: &mut Value) {
        if value.is_null() {
            *value = Value::Object(Object::new());
        }
        if let Some(object) = value.as_object_mut().filter(|object| !object.contains_key(self)) {
            object.insert(self, Value::Null);
        }
    }
}

impl sealed::Find for String {
    fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>> {
        self.as_str().find_ref(value)
    }

    fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        self.as_str().find_in(value)
    }

    fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        self.as_str().find_mut(value)
    }

    fn make_room(&self, value: &mut Value) {
        self.as_str().make_room(value);
    }
}

impl<T: sealed::Find + ?Sized> sealed::Find for &T {
    fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>> {
        (**self).find_ref(value)
    }

    fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        (**self).find_in(value)
    }

    fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        (**self).find_mut(value)
    }

    fn make_room(&self, value: &mut Value) {
        (**self).make_room(value);
    }
}

/// Gives `null` for what is not there, so that lookups can be chained.
impl<I: Index> ops::Index<I> for Value {
    type Output = Value;

    fn index(&self, index: I) -> &Value {
        self.get(index).unwrap_or(&NULL)
    }
}

/// A key that is missing is added, and `null` becomes an object for it.
///
/// # Panics
///
/// If an index is out of bounds, or the value is of the wrong kind. [`Value::get_mut`] does not.
impl<I: Index> ops::IndexMut<I> for Value {
    fn index_mut(&mut self, index: I) -> &mut Value {
        index.make_room(self);
        let kind = self.kind();
        self.get_mut(index).unwrap_or_else(|| panic!("{kind} has no such member or element"))
    }
}

/// Gives `null` for a key that is not there, as indexing a [`Value`] does.
impl<K: AsRef<str> + ?Sized> ops::Index<&K> for Object {
    type Output = Value;

    fn index(&self, key: &K) -> &Value {
        self.get(key.as_ref()).unwrap_or(&NULL)
    }
}

/// A key that is missing is added, with `null`.
impl<K: AsRef<str> + ?Sized> ops::IndexMut<&K> for Object {
    fn index_mut(&mut self, key: &K) -> &mut Value {
        self.entry(key).or_default()
    }
}

/// One unescaped step of a JSON Pointer: a key, or in an array an index.
pub(crate) struct PointerStep {
    key: String,
    index: Option<usize>,
}

impl sealed::Find for PointerStep {
    fn find_ref<'d>(&self, value: ValueRef<'d>) -> Option<ValueRef<'d>> {
        if value.is_array() { value.get(self.index?) } else { value.get(&self.key) }
    }

    fn find_in<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        if let Value::Array(_) = value { value.get(self.index?) } else { value.get(&self.key) }
    }

    fn find_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        if let Value::Array(_) = value {
            value.get_mut(self.index?)
        } else {
            value.get_mut(&self.key)
        }
    }
}

/// The steps of a pointer. `None` if it is malformed.
pub(crate) fn pointer_steps(pointer: &str) -> Option<impl Iterator<Item = PointerStep>> {
    if !pointer.is_empty() && !pointer.starts_with('/') {
        return None;
    }
    let tokens = pointer_tokens(pointer).ok()?;
    Some(tokens.map(|token| PointerStep {
        key: token.key,
        index: token.index.and_then(|index| index.try_into().ok()),
    }))
}
