//! Why a value does not fit a type.

use alloc::string::{String, ToString};
use core::fmt;

use jsonrill_pull::__private::shorten;

/// A [`Value`](crate::Value) that does not fit the type that it is read as.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DeserializeError {
    message: String,
}

impl serde::de::Error for DeserializeError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        // serde quotes the value, at any length and sometimes unescaped.
        const MAX_MESSAGE_CHARS: usize = 400;
        Self { message: shorten(&message.to_string(), MAX_MESSAGE_CHARS) }
    }
}
