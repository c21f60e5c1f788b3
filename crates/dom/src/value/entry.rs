//! The place of one key in an object.

use super::Value;
use super::object::{Object, StoredKey};

/// The place of a key, whether the object has it or not. See [`Object::entry`].
#[derive(Debug)]
#[must_use = "an entry adds nothing until it is given a value"]
pub struct Entry<'a> {
    object: &'a mut Object,
    place: Place,
}

#[derive(Debug)]
enum Place {
    Occupied(usize),
    Vacant(StoredKey),
}

impl Object {
    /// The place of a key, to change its value or to give it one. A new key goes last.
    ///
    /// ```
    /// use jsonrill_dom::Object;
    ///
    /// let mut object = Object::from_iter([("seen", 1)]);
    /// object.entry("seen").and_modify(|seen| *seen = true.into()).or_insert(false);
    /// object.entry("new").or_insert("yes");
    /// assert_eq!(object.to_string(), r#"{"seen":true,"new":"yes"}"#);
    /// ```
    pub fn entry(&mut self, key: impl AsRef<str>) -> Entry<'_> {
        let key = key.as_ref();
        let place = self.place_of(key).map_or_else(|| Place::Vacant(key.into()), Place::Occupied);
        Entry { object: self, place }
    }
}

impl<'a> Entry<'a> {
    /// The key.
    pub fn key(&self) -> &str {
        match &self.place {
            Place::Occupied(place) => &self.object.members[*place].key,
            Place::Vacant(key) => key,
        }
    }

    /// Changes the value, if there is one.
    pub fn and_modify(self, change: impl FnOnce(&mut Value)) -> Self {
        if let Place::Occupied(place) = self.place {
            change(&mut self.object.members[place].value);
        }
        self
    }

    /// The value, which is `value` if there was none.
    pub fn or_insert(self, value: impl Into<Value>) -> &'a mut Value {
        self.or_insert_with(|| value)
    }

    /// The value, which is `null` if there was none.
    pub fn or_default(self) -> &'a mut Value {
        self.or_insert(Value::Null)
    }

    /// The value, which comes from `make` if there was none.
    pub fn or_insert_with<V: Into<Value>>(self, make: impl FnOnce() -> V) -> &'a mut Value {
        let place = match self.place {
            Place::Occupied(place) => place,
            Place::Vacant(key) => {
                let value = make().into();
                let place = self.object.push_key(&key);
                self.object.members[place].value = value;
                place
            }
        };
        &mut self.object.members[place].value
    }
}
