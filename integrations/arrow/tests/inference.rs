//! Which schema a sample gives.

use arrow_schema::DataType::*;
use arrow_schema::{DataType, Field, Schema};
use jsonrill_arrow::{Batches, Documents, Error, Inference, Options, Selector, WHOLE_ROW};

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

fn infer(input: &str, rows: u64) -> Result<Schema, Error> {
    let mut inference = Inference::new(rows);
    let mut sample = inference.input(Selector::root(), lines());
    input.as_bytes().chunks(5).for_each(|chunk| sample.feed(chunk));
    sample.finish();
    inference.finish()
}

/// The column for these values, in either order. It must read them all.
fn column(values: &[&str]) -> Field {
    let rows: Vec<_> = values.iter().map(|value| format!("{{\"v\": {value}}}\n")).collect();
    let schema = infer(&rows.concat(), 10_000).unwrap();
    assert_eq!(infer(&rows.iter().rev().cloned().collect::<String>(), 10_000).unwrap(), schema);
    let batches = Batches::new(schema.clone(), Selector::root(), lines()).unwrap();
    let count: usize =
        batches.read(rows.concat().as_bytes()).map(|it| it.unwrap().num_rows()).sum();
    assert_eq!(count, values.len());
    schema.field(0).clone()
}

fn is_json(field: &Field) -> bool {
    field.data_type() == &Utf8 && field.extension_type_name() == Some("arrow.json")
}

fn names(schema: &Schema) -> Vec<&str> {
    schema.fields().iter().map(|field| field.name().as_str()).collect()
}

#[test]
fn kinds_merge_to_the_type_that_holds_them() {
    let cases: [(&[&str], DataType); 8] = [
        (&["true", "null"], Boolean),
        (&["1", "-2"], Int64),
        (&["1", "18446744073709551615"], UInt64),
        (&["-1", "18446744073709551615"], Decimal128(38, 0)),
        (&["1", "2.5"], Float64),
        (&["1.0"], Float64),
        (&["\"2024-03-15\""], Utf8),
        (&["[]", "[1, null]", "[2.5]"], DataType::new_list(Float64, true)),
    ];
    for (values, data_type) in cases {
        assert_eq!(column(values), Field::new("v", data_type, true));
    }
}

#[test]
fn what_no_type_holds_becomes_json_text() {
    let long = "9".repeat(39);
    let cases: [&[&str]; 6] =
        [&["1", "\"a\""], &["[1]", "{}"], &["true", "1", "2"], &["null"], &["{}"], &["1", &long]];
    for values in cases {
        assert!(is_json(&column(values)), "{values:?}");
    }
    let keyed: Vec<_> = (0..1001).map(|key| format!("{{\"{key}\": 1}}")).collect();
    assert!(is_json(&column(&keyed.iter().map(String::as_str).collect::<Vec<_>>())));

    let mut deepest = column(&[&format!("{}1{}", "[".repeat(200), "]".repeat(200))]);
    for _ in 0..16 {
        let List(element) = deepest.data_type() else { panic!("{deepest} is no list") };
        deepest = element.as_ref().clone();
    }
    assert!(is_json(&deepest));
}

#[test]
fn a_float_column_is_chosen_only_if_it_takes_every_number() {
    let [exact, rounded] = [0, 1].map(|more| ((1u128 << 100) + more).to_string());
    for fitting in ["9007199254740992", "-9223372036854775808", &exact, "1e308"] {
        assert_eq!(column(&["0.5", fitting]).data_type(), &Float64, "{fitting}");
    }
    for other in ["9007199254740993", "18446744073709551615", &rounded, &"9".repeat(400), "1e999"] {
        assert!(is_json(&column(&["0.5", other])), "{other}");
    }
}

#[test]
fn serde_jsons_key_for_numbers_is_a_key_like_any_other() {
    let key = "$serde_json::private::Number";
    let expected = Struct(vec![Field::new(key, Utf8, true)].into());
    assert_eq!(column(&[&format!(r#"{{"{key}": "5"}}"#)]).data_type(), &expected);
}

#[test]
fn the_sample_is_bounded_in_rows_and_in_bytes() {
    let input = "{\"b\": 1}\noops\n{\"a\": 1}\n{\"c\": 1}\n";
    assert_eq!(names(&infer(input, 3).unwrap()), ["b", "a"]);
    assert_eq!(names(&infer(input, 4).unwrap()), ["b", "a", "c"]);
    let long = format!("{{\"a\": \"{}\"}}\n{input}", "x".repeat(40_000));
    assert_eq!(names(&infer(&long, 3).unwrap()), ["a"]);
}

#[test]
fn rows_that_are_no_objects_get_a_column_only_if_none_is() {
    assert_eq!(names(&infer("7\n{\"a\": 1}", 9).unwrap()), ["a"]);
    let schema = infer("7\nnull\n8", 9).unwrap();
    assert!(names(&schema) == ["value"] && schema.field(0).metadata().contains_key(WHOLE_ROW));
    let batches = Batches::new(schema, Selector::root(), lines()).unwrap();
    let batch = batches.read(&b"7\nnull\n8"[..]).next().unwrap().unwrap();
    assert_eq!((batch.num_rows(), batch.column(0).null_count()), (3, 1));
}

#[test]
fn an_error_counts_only_without_any_good_row() {
    assert_eq!(infer("", 9).unwrap(), Schema::empty());
    assert!(
        infer("<html>\n</html>", 9).unwrap_err().to_string().starts_with("at line 1, offset 0: ")
    );
}

#[test]
fn keys_that_are_data_do_not_become_columns() {
    let members: Vec<_> = (0..10_001).map(|key| format!("\"{key}\": 1")).collect();
    let object = |between| format!("{{{}}}", members.join(between));
    for input in [object(","), object("}\n{")] {
        assert!(infer(&input, 20_000).unwrap_err().to_string().contains("`$.*`"));
    }
    assert_eq!(infer(&object("}\n{"), 10_000).unwrap().fields().len(), 10_000);
    let schema = infer(&format!("[{}]", object(",")), 9).unwrap();
    assert!(matches!(schema.field(0).data_type(), List(element) if is_json(element)));
}
