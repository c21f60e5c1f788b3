//! serde_json's `RawValue`, and its form for exact numbers.

use std::collections::BTreeMap;

use jsonrill_serde_stream::pull::{Parser, Reader};
use jsonrill_serde_stream::{
    DecodeNext, DecodeValue, Decoder, Documents, Error, ErrorKind, Items, Options, Selector,
    from_reader_with, from_str, from_str_with,
};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

/// The result of each entry point, with the input cut at each position.
fn everywhere<T: DeserializeOwned + 'static>(
    text: &str,
    options: &Options,
) -> Vec<Result<T, Error>> {
    let input = text.as_bytes();
    let mut results = vec![
        from_str_with(text, options.clone()),
        from_reader_with(input, options.clone()),
        Reader::from_reader(input, options.clone()).value().unwrap().decode(),
        Parser::new(options.clone()).feed(input).decode().map(|step| step.ready().unwrap()),
    ];
    for (front, back) in (0..input.len()).map(|at| input.split_at(at)) {
        for mut decoder in
            [Decoder::with_options(options.clone()), Decoder::buffering(options.clone())]
        {
            results.push(
                decoder.feed(front).and_then(|_| decoder.feed(back)).and_then(|_| decoder.finish()),
            );
        }
        results.extend(
            Items::new(Selector::root(), options.clone()).read(std::io::Read::chain(front, back)),
        );
    }
    results
}

#[test]
fn a_boxed_raw_value_comes_through_every_entry_point() {
    type Members = BTreeMap<String, Option<Box<RawValue>>>;
    let text = r#"{"a":  [1.50 , "\u00e9/*", {}] , "b":-0e1, "c": null}"#;
    let expected = format!("{:?}", serde_json::from_str::<Members>(text).unwrap());
    for options in [Options::new(), Options::new().comments(true).lossy(true)] {
        for members in everywhere::<Members>(text, &options) {
            assert_eq!(format!("{:?}", members.unwrap()), expected);
        }
    }
}

#[test]
fn a_raw_value_is_borrowed_from_a_slice() {
    #[derive(Deserialize)]
    struct Request<'a> {
        #[serde(borrow)]
        params: Option<&'a RawValue>,
    }

    // A first document is read in small windows, which the value crosses.
    let params = format!("[{}0]", r#""a\n", "#.repeat(1000));
    let text = format!(r#"{{"params": {params} }}"#);
    for documents in [Documents::One, Documents::First] {
        let request: Request<'_> =
            from_str_with(&text, Options::new().documents(documents)).unwrap();
        assert!(std::ptr::eq(request.params.unwrap().get(), &text[11..11 + params.len()]));
    }
    assert_eq!(from_str::<&RawValue>(" 12 ").unwrap().get(), "12");
}

#[test]
fn a_raw_value_never_holds_an_extension() {
    let cases = [
        ("[[1 /* c */]]", Options::new().comments(true)),
        ("[[1,]]", Options::new().trailing_commas(true)),
        ("[NaN]", Options::new().non_finite(true)),
        ("[[-Infinity]]", Options::new().non_finite(true)),
        (r#"["\ud800"]"#, Options::new().lossy(true)),
    ];
    for (text, options) in cases {
        for result in everywhere::<[Box<RawValue>; 1]>(text, &options) {
            let error = result.unwrap_err();
            assert_eq!((error.kind(), error.path()), (ErrorKind::Data, "/0"));
            assert!(error.to_string().contains("only strict JSON"), "{error}");
        }
    }
}

#[test]
fn only_a_type_that_takes_any_value_is_handed_a_number_as_text() {
    let options = Options::new().arbitrary_precision(true).non_finite(true);
    let tagged = |text| serde_json::json!({ "$serde_json::private::Number": text });
    let expected = serde_json::json!([tagged("19.90"), -7, tagged("1e400"), tagged("-0"), null]);
    for result in
        everywhere::<(f64, serde_json::Value)>("[1.50, [19.90, -7, 1e400, -0, NaN]]", &options)
    {
        assert_eq!(result.unwrap(), (1.5, expected.clone()));
    }
}
