//! Seeded properties over generated schemas and rows.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{DataType, Field, Fields, Schema, SchemaRef, TimeUnit};
use arrow_select::concat::concat_batches;
use fastrand::Rng;
use jsonrill_arrow::{BadRows, Batches, Documents, Error, Options, Selector};

const CASES: u64 = 1500;

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn data_type(rng: &mut Rng, depth: u32) -> DataType {
    use DataType::*;
    use TimeUnit::*;
    let inner = |rng: &mut Rng, name: &str| Field::new(name, data_type(rng, depth + 1), true);
    match rng.u32(..if depth < 3 { 14 } else { 10 }) {
        0 => pick(rng, &[Null, Boolean, Boolean]),
        1 | 2 => pick(rng, &[Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64]),
        3 | 4 => pick(rng, &[Float16, Float32, Float64]),
        5 => pick(rng, &[Decimal32(9, 2), Decimal64(18, 4), Decimal128(38, 2), Decimal256(70, 9)]),
        6 => pick(rng, &[Date32, Date64]),
        7 => {
            let zone = pick(rng, &[None, Some("UTC"), Some("+05:30"), Some("Asia/Tokyo")]);
            Timestamp(
                pick(rng, &[Second, Millisecond, Microsecond, Nanosecond]),
                zone.map(Into::into),
            )
        }
        8 | 9 => pick(rng, &[Utf8, LargeUtf8, Utf8View]),
        10 => List(inner(rng, "item").into()),
        11 => LargeList(inner(rng, "item").into()),
        12 => Struct(fields(rng, depth + 1)),
        _ => {
            let entry = vec![Field::new("key", Utf8, false), inner(rng, "value")];
            Map(Field::new("entries", Struct(entry.into()), false).into(), false)
        }
    }
}

/// Some are so many that a key is looked up by its hash.
fn fields(rng: &mut Rng, depth: u32) -> Fields {
    let count = if depth == 0 && rng.u32(..20) == 0 { 30 } else { rng.usize(1..5) };
    let field = |index| {
        let data_type = data_type(rng, depth);
        let is_nullable = data_type.is_null() || rng.u32(..6) > 0;
        Field::new(format!("f{index}"), data_type, is_nullable)
    };
    (0..count).map(field).collect()
}

/// arrow-json reads some surrogate pairs wrongly, so there are none.
fn string(rng: &mut Rng) -> String {
    let parts = ["a", "longer than a view holds", "é", "日本", "😀", "\\n", "\\\"", "\\u00e9", " "];
    format!("\"{}\"", (0..rng.usize(..4)).map(|_| pick(rng, &parts)).collect::<String>())
}

fn integer(rng: &mut Rng, data_type: &DataType) -> String {
    let unused = 64 - 8 * data_type.primitive_width().unwrap() as u32;
    let shift = rng.u32(unused..64);
    match data_type.is_signed_integer() {
        true => (rng.i64(..) >> shift).to_string(),
        false => (rng.u64(..) >> shift).to_string(),
    }
}

fn date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u32(1960..2100), rng.u32(1..=12), rng.u32(1..=28))
}

fn timestamp(rng: &mut Rng, unit: TimeUnit) -> String {
    let digit_count = match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    };
    let fraction: String = (0..digit_count).map(|_| rng.digit(10)).collect();
    let [hour, minute, second] = [24, 60, 60].map(|count| rng.u32(..count));
    let (date, zone) = (date(rng), pick(rng, &["", "Z", "-03:00"]));
    format!("\"{date}T{hour:02}:{minute:02}:{second:02}.{fraction}0{zone}\"")
}

fn joined(rng: &mut Rng, mut child: impl FnMut(&mut Rng) -> String) -> String {
    (0..rng.usize(..4)).map(|_| child(rng)).collect::<Vec<_>>().join(",")
}

/// A value that fits, unless it is one of the few that are `spoilt`.
fn value(rng: &mut Rng, field: &Field, spoilt: u32) -> String {
    if rng.u32(..100) < spoilt {
        return pick(rng, &["1.5", "\"x\"", "[[1]]", "{\"z\":1}", "null", "1e400", "tru", "-1"])
            .into();
    }
    if field.is_nullable() && rng.u32(..6) == 0 {
        return "null".into();
    }
    match field.data_type() {
        DataType::Null => "null".into(),
        DataType::Boolean => rng.bool().to_string(),
        own if own.is_integer() && rng.u32(..8) == 0 => {
            pick(rng, &["3.0", "1e2", "12.50e1"]).into()
        }
        own if own.is_integer() => integer(rng, own),
        own if own.is_floating() => match rng.u32(..3) {
            0 => rng.i32(-2000..2000).to_string(),
            1 => format!("{:e}", rng.f64() * 1000.0),
            _ => format!("{:.2}", rng.f64() * 200.0 - 100.0),
        },
        own if own.is_decimal() => {
            let number = format!("{}.{:02}", rng.i32(-99_999..99_999), rng.u32(..100));
            if rng.bool() { number } else { format!("\"{number}\"") }
        }
        DataType::Date32 if rng.bool() => rng.i32(-9999..99_999).to_string(),
        DataType::Date32 | DataType::Date64 => format!("\"{}\"", date(rng)),
        DataType::Timestamp(..) if rng.u32(..4) == 0 => rng.i32(..).to_string(),
        DataType::Timestamp(unit, _) => timestamp(rng, *unit),
        DataType::List(element) | DataType::LargeList(element) => {
            format!("[{}]", joined(rng, |rng| value(rng, element, spoilt)))
        }
        DataType::Struct(fields) => object(rng, fields, spoilt),
        DataType::Map(entries, _) => {
            let DataType::Struct(entry) = entries.data_type() else { unreachable!() };
            let member =
                |rng: &mut Rng| format!("{}: {}", string(rng), value(rng, &entry[1], spoilt));
            format!("{{{}}}", joined(rng, member))
        }
        _ => string(rng),
    }
}

/// Its keys may be missing, repeated, unknown or out of order.
fn object(rng: &mut Rng, fields: &Fields, spoilt: u32) -> String {
    let mut members = Vec::new();
    for field in fields {
        let count = pick(rng, &[(!field.is_nullable()).into(), 1, 1, 1, 1, 1, 1, 2]);
        members.extend(
            (0..count).map(|_| format!("\"{}\":{}", field.name(), value(rng, field, spoilt))),
        );
    }
    if rng.bool() {
        members.push(r#""other": [{"f0": 1.5}, "x"]"#.into());
    }
    if rng.u32(..3) == 0 {
        rng.shuffle(&mut members);
    }
    format!("{{{}}}", members.join(", "))
}

struct Case {
    schema: SchemaRef,
    rows: Vec<String>,
    rng: Rng,
}

impl Case {
    fn new(seed: u64, spoilt: u32) -> Self {
        let mut rng = Rng::with_seed(seed);
        let schema = Arc::new(Schema::new(fields(&mut rng, 0)));
        let rows =
            (0..rng.usize(..12)).map(|_| object(&mut rng, schema.fields(), spoilt)).collect();
        Self { schema, rows, rng }
    }

    fn lines(&self) -> Batches {
        let options = Options::new().documents(Documents::Lines);
        Batches::new(self.schema.clone(), Selector::root(), options).unwrap()
    }

    fn feed_in_pieces(
        &mut self,
        batches: &mut Batches,
        input: &str,
    ) -> Vec<Result<RecordBatch, Error>> {
        let (mut rest, mut found) = (input.as_bytes(), Vec::new());
        let max_len = pick(&mut self.rng, &[1, 7, 100, 10_000]);
        while let Some(chunk) = rest.split_off(..self.rng.usize(..=max_len).min(rest.len())) {
            // What is not taken of one feed comes with the next.
            found.extend(batches.feed(chunk).take(pick(&mut self.rng, &[1, usize::MAX])));
            if rest.is_empty() {
                break;
            }
        }
        found.extend(batches.finish());
        found
    }

    fn theirs(&self, input: &str, batch_size: usize) -> Option<Vec<RecordBatch>> {
        let builder =
            arrow_json::ReaderBuilder::new(self.schema.clone()).with_batch_size(batch_size);
        builder.build(input.as_bytes()).unwrap().collect::<Result<_, _>>().ok()
    }
}

#[test]
fn batches_equal_arrow_jsons_under_any_chunking_and_batch_size() {
    for seed in 0..CASES {
        let mut case = Case::new(seed, 0);
        let (lines, batch_size) = (case.rows.join("\n"), case.rng.usize(1..8));
        let (batches, input) = match case.rng.bool() {
            true => (case.lines(), lines.clone()),
            false => {
                let selector = "$.rows[*]".parse().unwrap();
                let batches = Batches::new(case.schema.clone(), selector, Options::new()).unwrap();
                (batches, format!(r#"{{"n": 1, "rows": [{}]}}"#, case.rows.join(",")))
            }
        };
        let ours = case.feed_in_pieces(&mut batches.batch_size(batch_size), &input);
        let ours = ours.into_iter().collect::<Result<Vec<_>, _>>();
        let ours = ours.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{input}"));
        assert_eq!(Some(ours), case.theirs(&lines, batch_size), "seed {seed}:\n{input}");
    }
}

#[test]
fn a_bad_row_leaves_nothing_behind() {
    let mut skipped_count = 0;
    for seed in 0..CASES {
        let mut case = Case::new(seed, 4);
        let is_good = |row: &&String| case.lines().read(row.as_bytes()).all(|batch| batch.is_ok());
        let good: Vec<_> = case.rows.iter().filter(is_good).cloned().collect();
        let mut batches = case.lines().bad_rows(BadRows::Skip).batch_size(case.rng.usize(1..8));
        let found = case.feed_in_pieces(&mut batches, &case.rows.join("\n"));
        let found: Vec<_> = found.into_iter().map(Result::unwrap).collect();
        let found = concat_batches(&case.schema, &found).unwrap();
        let expected = case.lines().read(good.join("\n").as_bytes()).next().transpose().unwrap();
        let expected = expected.unwrap_or_else(|| RecordBatch::new_empty(case.schema.clone()));
        assert_eq!(found, expected, "seed {seed}");
        assert_eq!(batches.skipped_rows() as usize, case.rows.len() - good.len(), "seed {seed}");
        if let Some([theirs]) = case.theirs(&good.join("\n"), 100).as_deref() {
            assert_eq!(&found, theirs, "seed {seed}");
        }
        skipped_count += batches.skipped_rows();
    }
    assert!(skipped_count > CASES / 2, "only {skipped_count} rows were bad");
}
