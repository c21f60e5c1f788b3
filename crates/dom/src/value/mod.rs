//! The value, and the ways into it.

mod array;
mod convert;
mod deep;
mod entry;
mod index;
mod number;
pub mod object;

use alloc::string::String;

pub use array::Array;
pub use index::Index;
pub(crate) use index::pointer_steps;
use jsonrill_pull::Kind;
pub use number::Number;
pub(crate) use number::Repr;
pub use object::Object;

/// Any JSON value. `Display` writes compact JSON, and `{:#}` indents it.
///
/// ```
/// use jsonrill_dom::Value;
///
/// let mut value: Value = r#"{"user": {"name": "Ada", "langs": ["en"]}}"#.parse()?;
/// assert_eq!(value["user"]["name"], "Ada");
/// assert_eq!(value.pointer("/user/langs/0"), Some(&Value::from("en")));
/// assert!(value["no"]["such"].is_null());
///
/// if let Some(Value::Object(user)) = value.get_mut("user") {
///     user.insert("born", 1815);
///     user.remove("langs");
/// }
/// assert_eq!(value.to_string(), r#"{"user":{"name":"Ada","born":1815}}"#);
/// # Ok::<(), jsonrill_dom::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Value {
    /// `null`
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(Number),
    /// A string.
    String(String),
    /// An array.
    Array(Array),
    /// An object.
    Object(Object),
}

impl Value {
    /// Which of the six kinds it is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Number(_) => Kind::Number,
            Self::String(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) => Kind::Object,
        }
    }

    /// The member with a key, or the element at an index.
    ///
    /// ```
    /// let value = jsonrill_dom::from_str(r#"{"ids": [7]}"#)?;
    /// assert_eq!(value.get("ids").and_then(|ids| ids.get(0)), Some(&7.into()));
    /// assert_eq!(value.get("name"), None);
    /// # Ok::<(), jsonrill_dom::Error>(())
    /// ```
    pub fn get(&self, index: impl Index) -> Option<&Value> {
        index.find_in(self)
    }

    /// As [`get`](Self::get), to change it.
    pub fn get_mut(&mut self, index: impl Index) -> Option<&mut Value> {
        index.find_mut(self)
    }

    /// The value that a JSON Pointer (RFC 6901) names.
    ///
    /// ```
    /// let value = jsonrill_dom::from_str(r#"{"a/b": [1, 2]}"#)?;
    /// assert_eq!(value.pointer("/a~1b/1"), Some(&2.into()));
    /// assert_eq!(value.pointer("/a~1b/2"), None);
    /// # Ok::<(), jsonrill_dom::Error>(())
    /// ```
    pub fn pointer(&self, pointer: &str) -> Option<&Value> {
        pointer_steps(pointer)?.try_fold(self, |value, token| value.get(token))
    }

    /// As [`pointer`](Self::pointer), to change it.
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Value> {
        pointer_steps(pointer)?.try_fold(self, |value, token| value.get_mut(token))
    }

    /// Moves the value out, leaving `null`.
    ///
    /// ```
    /// let mut value = jsonrill_dom::from_str(r#"{"a": [1]}"#)?;
    /// assert_eq!(value.get_mut("a").unwrap().take().to_string(), "[1]");
    /// assert_eq!(value.to_string(), r#"{"a":null}"#);
    /// # Ok::<(), jsonrill_dom::Error>(())
    /// ```
    pub fn take(&mut self) -> Value {
        core::mem::take(self)
    }

    /// Whether it is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Whether it is `true` or `false`.
    #[doc(alias = "is_bool")]
    pub fn is_boolean(&self) -> bool {
        self.as_bool().is_some()
    }

    /// Whether it is a number.
    pub fn is_number(&self) -> bool {
        self.as_number().is_some()
    }

    /// Whether it is an integer that fits a `u64`.
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// Whether it is an integer that fits an `i64`.
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Whether it is a number that is no integer, and is not too large for an `f64`.
    pub fn is_f64(&self) -> bool {
        self.as_number().is_some_and(Number::is_f64)
    }

    /// Whether it is a string.
    pub fn is_string(&self) -> bool {
        self.as_str().is_some()
    }

    /// Whether it is an array.
    pub fn is_array(&self) -> bool {
        self.as_array().is_some()
    }

    /// Whether it is an object.
    pub fn is_object(&self) -> bool {
        self.as_object().is_some()
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self { Some(*value) } else { None }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The integer, if it is one that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.as_u64()
    }

    /// The integer, if it is one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// The nearest `f64`, if it is a number that is not too large for one.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number()?.as_f64()
    }

    /// The string, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The array, if it is one.
    pub fn as_array(&self) -> Option<&Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// The array, if it is one, to change it.
    pub fn as_array_mut(&mut self) -> Option<&mut Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// The object, if it is one.
    pub fn as_object(&self) -> Option<&Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The object, if it is one, to change it.
    pub fn as_object_mut(&mut self) -> Option<&mut Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }
}
