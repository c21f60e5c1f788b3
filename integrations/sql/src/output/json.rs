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
use datafusion::arrow::util::display::{ArrayFormatter, FormatOptions};

pub fn lines(batch: &RecordBatch) -> anyhow::Result<Vec<u8>> {
    let builder = WriterBuilder::new().with_explicit_nulls(true);
    let mut writer =
        builder.with_encoder_factory(Arc::new(Faithful)).build::<_, LineDelimited>(Vec::new());
    writer.write(batch)?;
    writer.finish()?;
    Ok(writer.into_inner())
}

/// Each value as its JSON text. A null stays one.
pub fn texts(field: &FieldRef, column: &ArrayRef) -> anyhow::Result<LargeStringArray> {
    let options = EncoderOptions::default()
        .with_explicit_nulls(true)
        .with_encoder_factory(Arc::new(Faithful));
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

/// Takes over the columns in which arrow would write something other than the value.
#[derive(Debug)]
struct Faithful;

impl EncoderFactory for Faithful {
    fn make_default_encoder<'a>(
        &self,
        field: &'a FieldRef,
        column: &'a dyn Array,
        _: &'a EncoderOptions,
    ) -> Result<Option<NullableEncoder<'a>>, ArrowError> {
        static PLAIN: LazyLock<EncoderOptions> = LazyLock::new(Default::default);
        let encoder: Box<dyn Encoder> = if column.data_type().is_floating() {
            let wide = cast(column, &DataType::Float64)?;
            Box::new(Floats { wide, plain: make_encoder(field, column, &PLAIN)? })
        } else if column.data_type().is_temporal() {
            Box::new(Times::of(column)?)
        } else {
            return Ok(None);
        };
        Ok(Some(NullableEncoder::new(encoder, column.nulls().cloned())))
    }
}

/// For a date past the calendar's end, arrow would write its error's message. This fails.
struct Times(Vec<String>);

impl Times {
    fn of(column: &dyn Array) -> Result<Self, ArrowError> {
        let formatter = ArrayFormatter::try_new(column, &FormatOptions::new())?;
        let texts = (0..column.len()).map(|row| formatter.value(row).try_to_string());
        texts.collect::<Result<_, _>>().map(Self)
    }
}

impl Encoder for Times {
    fn encode(&mut self, row: usize, out: &mut Vec<u8>) {
        out.push(b'"');
        out.extend(self.0[row].as_bytes());
        out.push(b'"');
    }
}

/// JSON has no `NaN` and no infinities. Arrow would write `null`; this writes their names as strings.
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
