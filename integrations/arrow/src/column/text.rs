//! Columns of strings, and of JSON text.

use std::fmt;
use std::sync::Arc;

use arrow_array::{ArrayRef, LargeStringArray, StringArray, StringViewArray};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_schema::extension::{ExtensionType, Json};
use arrow_schema::{ArrowError, DataType, Field};
use jsonrill_serde_stream::RawValue;
use serde::de::{self, Deserialize, Deserializer, Visitor};

use super::ends::Ends;
use super::take_with_room;

pub(super) struct Texts {
    bytes: Vec<u8>,
    pub(super) ends: Ends,
}

impl Texts {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let ends = match data_type {
            DataType::Utf8 | DataType::Utf8View => Ends::new::<i32>(),
            DataType::LargeUtf8 => Ends::new::<i64>(),
            _ => return None,
        };
        Some(Self { bytes: Vec::new(), ends })
    }

    #[inline(always)]
    pub(super) fn push<E: de::Error>(&mut self, text: &str) -> Result<(), E> {
        self.bytes.extend_from_slice(text.as_bytes());
        self.ends.push(self.bytes.len())
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.bytes.truncate(self.ends.truncate(len));
    }

    pub(super) fn byte_len(&self) -> usize {
        self.bytes.len() + self.ends.byte_len()
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        let bytes = Buffer::from_vec(take_with_room(&mut self.bytes));
        if let DataType::LargeUtf8 = data_type {
            return Ok(Arc::new(LargeStringArray::try_new(
                self.ends.take_offsets(),
                bytes,
                nulls,
            )?));
        }
        let strings = StringArray::try_new(self.ends.take_offsets(), bytes, nulls)?;
        Ok(match data_type {
            DataType::Utf8View => Arc::new(StringViewArray::from(&strings)),
            _ => Arc::new(strings),
        })
    }
}

impl<'de> Visitor<'de> for &mut Texts {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline(always)]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.push(text)
    }
}

/// Any values, each as its exact text.
pub(super) struct JsonTexts(pub(super) Texts);

impl JsonTexts {
    pub(super) fn new(field: &Field) -> Option<Self> {
        let is_json = field.extension_type_name() == Some(Json::NAME);
        Texts::new(field.data_type()).filter(|_| is_json).map(Self)
    }

    #[inline(never)]
    pub(super) fn push<'de, D: Deserializer<'de>>(&mut self, value: D) -> Result<(), D::Error> {
        self.0.push(RawValue::deserialize(value)?.as_str())
    }
}
