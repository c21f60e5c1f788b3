//! Rows, or the values of one column, as JSON.

use std::sync::{Arc, LazyLock};

use datafusion::arrow::array::{Array, ArrayRef, AsArray, LargeStringArray, RecordBatch};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, FieldRef, Float64Type};
use datafusion::arrow::error::ArrowError;
use datafusion::arrow::json::writer::{
    Encoder, EncoderFactory, EncoderOptions, LineDelimited, NullableEncoder, WriterBuilder,
    make_encoder,
};

pub fn lines(batch: &RecordBatch) -> anyhow::Result<Vec<u8>> {
    let builder = WriterBuilder::new().with_explicit_nulls(true);
    let mut writer =
        builder.with_encoder_factory(Arc::new(NonFinite)).build::<_, LineDelimited>(Vec::new());
    writer.write(batch)?;
    writer.finish()?;
    Ok(writer.into_inner())
}

/// Each value as its JSON text. A null stays one.
pub fn texts(field: &FieldRef, column: &ArrayRef) -> anyhow::Result<LargeStringArray> {
    let options = EncoderOptions::default()
        .with_explicit_nulls(true)
        .with_encoder_factory(Arc::new(NonFinite));
    let mut encoder = make_encoder(field, column, &options)?;
    let text = |row| {
        let mut text = Vec::new();
        let is_valid = !encoder.is_null(row);
        is_valid
            .then(|| encoder.encode(row, &mut text))
            .map(|()| String::from_utf8(text))
            .transpose()
    };
    Ok((0..column.len()).map(text).collect::<Result<_, _>>()?)
}

/// JSON has no `NaN` and no infinities. Arrow would write `null`; this writes their names as strings.
#[derive(Debug)]
struct NonFinite;

impl EncoderFactory for NonFinite {
    fn make_default_encoder<'a>(
        &self,
        field: &'a FieldRef,
        column: &'a dyn Array,
        _: &'a EncoderOptions,
    ) -> Result<Option<NullableEncoder<'a>>, ArrowError> {
        static PLAIN: LazyLock<EncoderOptions> = LazyLock::new(Default::default);
        if !column.data_type().is_floating() {
            return Ok(None);
        }
        let wide = cast(column, &DataType::Float64)?;
        let floats = Floats { wide, plain: make_encoder(field, column, &PLAIN)? };
        Ok(Some(NullableEncoder::new(Box::new(floats), column.nulls().cloned())))
    }
}

struct Floats<'a> {
    wide: ArrayRef,
    plain: NullableEncoder<'a>,
}

impl Encoder for Floats<'_> {
    fn encode(&mut self, row: usize, out: &mut Vec<u8>) {
        match self.wide.as_primitive::<Float64Type>().value(row) {
            f64::INFINITY => out.extend(br#""Infinity""#),
            f64::NEG_INFINITY => out.extend(br#""-Infinity""#),
            value if value.is_nan() => out.extend(br#""NaN""#),
            _ => self.plain.encode(row, out),
        }
    }
}
