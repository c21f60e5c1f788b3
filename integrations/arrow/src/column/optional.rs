//! A column whose values cannot make a row bad.

use jsonrill_serde_stream::RawValue;
use serde::de::{Deserialize, DeserializeSeed, Deserializer};

use super::{Column, Manner, Taking};
use crate::number::any_text;

pub(super) struct Optional {
    pub(super) column: Box<Column>,
    /// Whether some value has been left null.
    pub(super) has_misfit: bool,
}

impl Optional {
    /// The value is read from its text, since a parser cannot go on from the middle of one.
    #[inline(never)]
    pub(super) fn push<'de, D: Deserializer<'de>>(&mut self, value: D) -> Result<(), D::Error> {
        let (text, len) = (RawValue::deserialize(value)?, self.column.len());
        let mut value =
            jsonrill_serde_stream::Deserializer::from_str_with(text.as_str(), any_text());
        if Taking(&mut *self.column, Manner::Exact).deserialize(&mut value).is_err() {
            self.column.truncate(len);
            self.column.push_null();
            self.has_misfit = true;
        }
        Ok(())
    }
}
