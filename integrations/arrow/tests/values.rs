//! What each type of column takes, and that it changes nothing to do so.

use arrow_cast::display::array_value_to_string;
use arrow_schema::DataType::*;
use arrow_schema::extension::Json;
use arrow_schema::{DataType, Field, Schema, TimeUnit};
use jsonrill_arrow::{Batches, Error, Options, Selector};

fn read(field: &Field, value: &str) -> Result<String, String> {
    let (schema, options) = (Schema::new(vec![field.clone()]), Options::new().non_finite(true));
    let row = format!(r#"{{"v": {value}}}"#);
    let outcome = |row: &str| {
        let batches = Batches::new(schema.clone(), Selector::root(), options.clone()).unwrap();
        let batch = batches.read(row.as_bytes()).next().unwrap().map_err(|it| it.to_string())?;
        Ok(array_value_to_string(batch.column(0), 0).unwrap())
    };
    // The parser takes a number by another way near the end of its input.
    assert_eq!(outcome(&row), outcome(&format!("{row}{}", " ".repeat(100))));
    outcome(&row)
}

#[track_caller]
fn check(data_type: DataType, taken: &[[&str; 2]], refused: &[&str]) {
    let field = Field::new("v", data_type, true);
    for [value, shown] in taken {
        assert_eq!(read(&field, value).as_deref(), Ok(*shown), "{value}");
    }
    for value in refused {
        let error = read(&field, value).expect_err(value);
        assert!(error.starts_with("at /v, line 1, offset 6: "), "{error}");
        assert!(error.contains(value.trim_matches('"')), "{error}");
    }
}

#[test]
fn integers_are_whole_and_in_range() {
    check(
        Int64,
        &[
            ["-9223372036854775808", "-9223372036854775808"],
            ["-0", "0"],
            ["3.0", "3"],
            ["12.5e1", "125"],
            ["9007199254740993.0", "9007199254740993"],
            ["0e999999999999999999999", "0"],
        ],
        &[
            "1.5",
            "1.00000000000000000001",
            "1e-400",
            "9223372036854775808",
            "1e19",
            "\"3\"",
            "true",
        ],
    );
    check(Int64, &[], &["NaN", "1e9223372036854775807", "1e-9223372036854775808"]);
    check(UInt64, &[["18446744073709551615"; 2]], &["-1", "18446744073709551616"]);
    check(Int8, &[["-128"; 2], ["127"; 2]], &["128", "-129"]);
    check(UInt16, &[["65535"; 2]], &["65536"]);
}

#[test]
fn floats_do_not_round_integers_or_overflow() {
    check(
        Float64,
        &[["0.1"; 2], ["-7", "-7.0"], ["9007199254740992", "9007199254740992.0"], ["NaN"; 2]],
        &["9007199254740993", "-9007199254740993", "18446744073709551617", "1e400", "\"1\""],
    );
    check(Float64, &[["18446744073709551616", "1.8446744073709552e19"], ["1e30"; 2]], &[]);
    check(Float32, &[["16777216", "16777216.0"], ["0.1"; 2]], &["16777217", "1e39"]);
    check(Float16, &[["2048"; 2]], &["2049", "70000.0"]);
}

#[test]
fn decimals_keep_every_digit() {
    check(
        Decimal128(38, 2),
        &[
            ["123456789012345678901234567890123456.78"; 2],
            ["1.500", "1.50"],
            ["-5", "-5.00"],
            ["125e-2", "1.25"],
            ["\"0.07\"", "0.07"],
        ],
        &["1.005", "1e-3", "1e36", "1e99999", "\"1.005\"", "\"1,5\"", "\"NaN\"", "\"-Infinity\""],
    );
    check(Decimal32(3, -2), &[["12300"; 2]], &["12345", "100000"]);
}

#[test]
fn an_object_with_serde_jsons_key_for_numbers_is_no_number() {
    for data_type in [Int64, Float64, Decimal128(9, 2)] {
        for text in ["", "-", "5", "1.5"] {
            let object = format!(r#"{{"$serde_json::private::Number": "{text}"}}"#);
            assert!(read(&Field::new("v", data_type.clone(), true), &object).is_err(), "{object}");
        }
    }
}

#[test]
fn what_arrows_parsers_let_through_is_refused() {
    let dates = [
        ["\"2024-3-5\"", "2024-03-05"],
        ["\"20240305\"", "2024-03-05"],
        ["\"+10999-12-31\"", "+10999-12-31"],
    ];
    let malformed = [
        "\"2024-03-1-\"",
        "\"2024-3-1+\"",
        "\"2024-3-1--\"",
        "\"+2024-+3-15\"",
        "\"+2024-003-15\"",
    ];
    check(Date32, &dates, &malformed);
    check(Date32, &[], &["\"+999999-01-01\"", "1710460800"]);
    check(Date64, &[], &["8640000000000000000"]);
    let in_india = ["\"2024-03-15T10:00:00+05:30\"", "2024-03-15T04:30:00"];
    let offsets = [
        "\"2024-03-15T10:00:00+01:75\"",
        "\"2024-03-15T10:00:00-0160\"",
        "\"2024-03-15T10:00:00+24:00\"",
    ];
    check(Timestamp(TimeUnit::Second, None), &[in_india], &offsets);
    check(Timestamp(TimeUnit::Second, None), &[], &["1710496800000000", "-9223372036854775808"]);
    let nanoseconds = Field::new("v", Timestamp(TimeUnit::Nanosecond, None), true);
    assert!(read(&nanoseconds, "\"9999-12-31\"").unwrap_err().contains("range from 1677 to 2262"));
}

#[test]
fn dates_have_no_time() {
    let times = ["\"2024-03-15T10:00:00\"", "\"2024-03-15 00:00:00\"", "\"2024-02-30\"", "1.5"];
    check(Date32, &[["\"2024-03-15\"", "2024-03-15"], ["1", "1970-01-02"]], &times);
    check(Date64, &[["\"2024-03-15\"", "2024-03-15T00:00:00"]], &times);
    check(Date64, &[["86400000", "1970-01-02T00:00:00"]], &["86400001"]);
}

#[test]
fn timestamps_keep_every_digit() {
    check(
        Timestamp(TimeUnit::Millisecond, None),
        &[
            ["\"2024-03-15T10:00:00.120000+01:00\"", "2024-03-15T09:00:00.120"],
            ["\"1969-12-31T23:59:59.5Z\"", "1969-12-31T23:59:59.500"],
        ],
        &["\"2024-03-15T10:00:00.1234\"", "\"2016-12-31T23:59:60Z\"", "\"soon\"", "0.5"],
    );
    check(
        Timestamp(TimeUnit::Nanosecond, Some("Europe/Oslo".into())),
        &[["\"2024-07-01 12:00:00\"", "2024-07-01T12:00:00+02:00"]],
        &["\"2024-03-15T10:00:00.1234567891\"", "\"2300-01-01\""],
    );
}

#[test]
fn strings_are_only_strings() {
    for data_type in [Utf8, LargeUtf8, Utf8View] {
        check(data_type, &[[r#""\ud842\udfb7""#, "𠮷"]], &["12", "false"]);
    }
    check(Null, &[["null", ""]], &["0"]);
}

#[test]
fn json_text_is_exact() {
    let field = Field::new("v", Utf8, true).with_extension_type(Json::default());
    for value in ["1.50", r#""\u00e9""#, r#"{"a" : [1, null]}"#] {
        assert_eq!(read(&field, value).as_deref(), Ok(value));
    }
    assert_eq!(read(&field, "null").as_deref(), Ok(""));
}

#[test]
fn a_column_that_is_not_nullable_needs_its_value() {
    let inner = Field::new("x", Int8, false);
    assert!(read(&Field::new("v", Int8, false), "null").unwrap_err().contains("not nullable"));
    let outer = Field::new("v", Struct(vec![inner].into()), true);
    assert!(read(&outer, "{}").unwrap_err().contains("missing field `x`"));
    assert_eq!(read(&outer, "null").as_deref(), Ok(""));
}

#[test]
fn other_types_are_refused_by_name() {
    let map = |key, is_sorted| {
        let [key, value] = [Field::new("k", key, false), Field::new("v", Int8, true)];
        Field::new_map("m", "entries", key, value, is_sorted, true).data_type().clone()
    };
    let others = [
        Binary,
        Duration(TimeUnit::Second),
        Dictionary(Int8.into(), Utf8.into()),
        Decimal128(39, 0),
        Timestamp(TimeUnit::Second, Some("Mars/Olympus".into())),
        map(Int8, false),
        map(Utf8, true),
    ];
    for data_type in others {
        let outer = Field::new_struct("a", vec![Field::new("b", data_type.clone(), true)], true);
        let error =
            Batches::new(Schema::new(vec![outer]), Selector::root(), Options::new()).unwrap_err();
        assert!(matches!(error, Error::Unsupported { .. }));
        assert!(error.to_string().contains(&format!("`a.b` has the type {data_type},")), "{error}");
    }
}
