//! Rows, or the values of one column, as JSON.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use datafusion::arrow::array::{
    Array, ArrayRef, AsArray, LargeStringArray, RecordBatch, StructArray,
};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Float64Type};
use datafusion::arrow::error::ArrowError;
use datafusion::arrow::json::writer::{
    Encoder, EncoderFactory, EncoderOptions, NullableEncoder, make_encoder,
};
use datafusion::arrow::util::display::{ArrayFormatter, FormatOptions};
use datafusion::common::{DFSchema, Result, exec_datafusion_err};

use super::marks::{children, is_json, map_texts};
use super::value::{quoted, strict};

static OPTIONS: LazyLock<EncoderOptions> = LazyLock::new(|| {
    EncoderOptions::default().with_explicit_nulls(true).with_encoder_factory(Arc::new(Faithful))
});

/// One object to a line.
pub fn lines(batch: &RecordBatch) -> Result<Vec<u8>> {
    let rows = StructArray::from(batch.clone());
    let field = Arc::new(Field::new("", rows.data_type().clone(), false));
    let (mut encoder, mut lines) = (make_encoder(&field, &rows, &OPTIONS)?, Vec::new());
    for row in 0..batch.num_rows() {
        encoder.encode(row, &mut lines);
        lines.push(b'\n');
    }
    Ok(lines)
}

/// Each value as its JSON text. A null stays one.
pub fn texts(field: &FieldRef, column: &ArrayRef) -> Result<LargeStringArray> {
    let mut encoder = make_encoder(field, column, &OPTIONS)?;
    let nulls = column.logical_nulls();
    let text = |row| {
        let mut text = Vec::new();
        let is_valid = nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
        is_valid
            .then(|| encoder.encode(row, &mut text))
            .map(|()| String::from_utf8(text))
            .transpose()
    };
    (0..column.len())
        .map(text)
        .collect::<Result<_, _>>()
        .map_err(|cause| exec_datafusion_err!("{cause}"))
}

/// The columns' names as keys. Two of one name, as after a join, become `a.id` and `b.id`.
pub fn distinct_names(schema: &DFSchema) -> Vec<String> {
    let mut counts = HashMap::<&str, usize>::new();
    schema.fields().iter().for_each(|field| *counts.entry(field.name()).or_default() += 1);
    let mut taken: HashSet<String> = counts.keys().map(|&name| name.into()).collect();
    let name_of = |(table, field): (Option<_>, &FieldRef)| {
        let name = field.name();
        if counts[name.as_str()] == 1 {
            return name.clone();
        }
        let mut longer = table.map_or_else(|| name.clone(), |table| format!("{table}.{name}"));
        while !taken.insert(longer.clone()) {
            longer.push('_');
        }
        longer
    };
    schema.iter().map(name_of).collect()
}

/// Takes over the columns in which arrow would write something other than the value.
#[derive(Debug)]
struct Faithful;

impl EncoderFactory for Faithful {
    fn make_default_encoder<'a>(
        &self,
        field: &'a FieldRef,
        column: &'a dyn Array,
        options: &'a EncoderOptions,
    ) -> Result<Option<NullableEncoder<'a>>, ArrowError> {
        static PLAIN: LazyLock<EncoderOptions> = LazyLock::new(Default::default);
        let encoder: Box<dyn Encoder> = match column.data_type() {
            text if text.is_string() && is_json(field) => {
                Box::new(Ready(map_texts(column, strict)?))
            }
            float if float.is_floating() => {
                let wide = cast(column, &DataType::Float64)?;
                Box::new(Floats { wide, plain: make_encoder(field, column, &PLAIN)? })
            }
            time if time.is_temporal() => Box::new(Ready(quoted_displays(column)?)),
            DataType::Struct(fields) => {
                let mut names = HashSet::new();
                return match fields.iter().find(|field| !names.insert(field.name())) {
                    Some(field) => Err(repeated_key(field.name())),
                    None => Ok(None),
                };
            }
            _ => match Containers::of(column, options)? {
                Some(containers) => Box::new(containers),
                None => return Ok(None),
            },
        };
        Ok(Some(NullableEncoder::new(encoder, column.nulls().cloned())))
    }
}

fn repeated_key(key: &str) -> ArrowError {
    ArrowError::JsonError(format!("an object would have the key {key:?} twice; rename one with AS"))
}

/// For a date past the calendar's end, arrow would write its error's message. This fails.
fn quoted_displays(column: &dyn Array) -> Result<LargeStringArray, ArrowError> {
    let formatter = ArrayFormatter::try_new(column, &FormatOptions::new())?;
    let text = |row| formatter.value(row).try_to_string().map(|text| Some(quoted(&text)));
    (0..column.len()).map(text).collect()
}

/// Values that have been encoded beforehand, since an encoder cannot fail.
struct Ready(LargeStringArray);

impl Encoder for Ready {
    fn encode(&mut self, row: usize, out: &mut Vec<u8>) {
        out.extend(self.0.value(row).as_bytes());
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

/// Lists and maps. Arrow would show the factory their own field in place of their elements', and
/// so hide the mark of JSON.
struct Containers<'a> {
    spans: Vec<Range<usize>>,
    /// Those of maps, in quotes.
    keys: Option<LargeStringArray>,
    elements: NullableEncoder<'a>,
}

impl<'a> Containers<'a> {
    fn of(column: &'a dyn Array, options: &'a EncoderOptions) -> Result<Option<Self>, ArrowError> {
        fn spans<O: Copy + Into<i64>>(offsets: &[O]) -> Vec<Range<usize>> {
            offsets
                .windows(2)
                .map(|ends| ends[0].into() as usize..ends[1].into() as usize)
                .collect()
        }
        let (field, elements, spans) = match column.data_type() {
            DataType::List(field) => {
                (field, column.as_list::<i32>().values(), spans(column.as_list::<i32>().offsets()))
            }
            DataType::LargeList(field) => {
                (field, column.as_list::<i64>().values(), spans(column.as_list::<i64>().offsets()))
            }
            DataType::FixedSizeList(field, len) => {
                let span = |row| row * *len as usize..(row + 1) * *len as usize;
                (field, column.as_fixed_size_list().values(), (0..column.len()).map(span).collect())
            }
            DataType::Map(entries, _) => {
                let maps = column.as_map();
                (&children(entries.data_type())[1], maps.values(), spans(maps.offsets()))
            }
            _ => return Ok(None),
        };
        let keys = column.as_map_opt().map(|maps| quoted_displays(maps.keys())).transpose()?;
        if let Some(keys) = &keys {
            for span in &spans {
                let mut seen = HashSet::new();
                if let Some(entry) = span.clone().find(|&entry| !seen.insert(keys.value(entry))) {
                    return Err(repeated_key(keys.value(entry).trim_matches('"')));
                }
            }
        }
        Ok(Some(Self { spans, keys, elements: make_encoder(field, elements, options)? }))
    }
}

impl Encoder for Containers<'_> {
    fn encode(&mut self, row: usize, out: &mut Vec<u8>) {
        let [open, close] = if self.keys.is_some() { *b"{}" } else { *b"[]" };
        out.push(open);
        for element in self.spans[row].clone() {
            if element > self.spans[row].start {
                out.push(b',');
            }
            if let Some(keys) = &self.keys {
                out.extend(keys.value(element).as_bytes());
                out.push(b':');
            }
            match self.elements.is_null(element) {
                true => out.extend(b"null"),
                false => self.elements.encode(element, out),
            }
        }
        out.push(close);
    }
}
