//! Columns of strings, and of JSON text.

use std::fmt;
use std::sync::Arc;

use arrow_array::builder::GenericStringBuilder;
use arrow_array::{ArrayRef, GenericStringArray, OffsetSizeTrait, StringViewArray};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_schema::extension::{ExtensionType, Json};
use arrow_schema::{ArrowError, DataType, Field};
use jsonrill_serde_stream::RawValue;
use serde::de::{self, Deserialize, Deserializer, Visitor};

use super::ends::Ends;
use super::room_after;

pub(super) struct Texts {
    text: String,
    pub(super) ends: Ends,
}

impl Texts {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let ends = match data_type {
            DataType::Utf8 | DataType::Utf8View => Ends::new::<i32>(),
            DataType::LargeUtf8 => Ends::new::<i64>(),
            _ => return None,
        };
        Some(Self { text: String::new(), ends })
    }

    #[inline(always)]
    pub(super) fn push<E: de::Error>(&mut self, text: &str) -> Result<(), E> {
        self.text.push_str(text);
        self.ends.push(self.text.len())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        self.ends.spans().map(|span| &self.text[span])
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.text.truncate(self.ends.truncate(len));
    }

    pub(super) fn byte_len(&self) -> usize {
        self.text.len() + self.ends.byte_len()
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        Ok(match data_type {
            DataType::LargeUtf8 => Arc::new(self.take_strings::<i64>(nulls)?),
            DataType::Utf8View => {
                Arc::new(StringViewArray::from(&self.take_strings::<i32>(nulls)?))
            }
            _ => Arc::new(self.take_strings::<i32>(nulls)?),
        })
    }

    /// Arrow checks bytes as UTF-8 once more, which is quick only for ASCII. Copying other text
    /// into its builder, which trusts a `str`, costs less than that check.
    fn take_strings<O: OffsetSizeTrait>(
        &mut self,
        nulls: Option<NullBuffer>,
    ) -> Result<GenericStringArray<O>, ArrowError> {
        if self.text.is_ascii() {
            let room = String::with_capacity(room_after(self.text.len()));
            let bytes = Buffer::from_vec(std::mem::replace(&mut self.text, room).into_bytes());
            return GenericStringArray::try_new(self.ends.take_offsets(), bytes, nulls);
        }
        let spans = self.ends.spans();
        let mut strings = GenericStringBuilder::with_capacity(spans.len(), self.text.len());
        for (index, span) in spans.enumerate() {
            let is_valid = nulls.as_ref().is_none_or(|nulls| nulls.is_valid(index));
            strings.append_option(is_valid.then(|| &self.text[span]));
        }
        self.truncate(0);
        Ok(strings.finish())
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
