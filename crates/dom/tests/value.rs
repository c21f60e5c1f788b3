//! Values, and objects in particular.

use jsonrill_dom::{
    Builder, Documents, ErrorKind, Object, Options, Selector, Value, Values, from_str,
    from_str_with,
};

#[test]
fn numbers_survive_a_round_trip() {
    let text = "[0,-0.0,0.1,1e400,-1e-400,18446744073709551615,-9223372036854775809,100000000000000000000000000000000000000000]";
    let value = from_str(text).unwrap();
    assert_eq!(value.to_string(), text);
    assert_eq!(
        [value[3].as_f64(), value[4].as_f64(), value[7].as_f64()],
        [None, Some(0.0), Some(1e41)]
    );
    assert_eq!(value[6].as_number().unwrap().as_i128(), Some(i128::from(i64::MIN) - 1));
    assert_eq!(
        Value::from([Value::from(0.1_f32), u128::MAX.into()]).to_string(),
        format!("[0.1,{}]", u128::MAX)
    );
}

#[test]
fn display_escapes_text_and_can_indent() {
    let value = Value::Object(Object::from_iter([
        ("a\"", Value::from(vec!["\\n\n"])),
        ("b", Value::from([0; 0])),
    ]));
    assert_eq!(value.to_string(), r#"{"a\"":["\\n\n"],"b":[]}"#);
    assert_eq!(format!("{value:#}"), "{\n  \"a\\\"\": [\n    \"\\\\n\\n\"\n  ],\n  \"b\": []\n}");
}

#[test]
fn pointers_follow_rfc_6901() {
    let value = from_str(r#"{"a/b": [1, 2], "~": {"": 3, "01": 4}}"#).unwrap();
    let found = ["/a~1b/1", "/~0/", "/~0/01", "/a~1b/01", "/a~1b/+1", "/~", "a"]
        .map(|it| value.pointer(it).and_then(Value::as_u64));
    assert_eq!(found, [Some(2), Some(3), Some(4), None, None, None, None]);
    assert_eq!(value.pointer(""), Some(&value));
}

#[test]
fn objects_keep_their_order_and_find_their_keys_at_any_size() {
    for len in [3, 64, 65, 66, 300] {
        let members: String =
            (0..len).rev().map(|index| format!(r#""k{index}": {index}, "#)).collect();
        let Value::Object(mut object) =
            from_str(&format!(r#"{{{members} "k1": "last"}}"#)).unwrap()
        else {
            panic!()
        };
        assert!(object.keys().eq((0..len).rev().map(|index| format!("k{index}"))));
        assert_eq!(object.remove("k1").unwrap(), "last");
        object.insert("k1", 1);
        assert!((0..len).all(|index| object.get(&format!("k{index}")).unwrap() == &index));
        assert_eq!(
            object.clone(),
            object.iter().rev().map(|(key, value)| (key, value.clone())).collect()
        );
        object.retain(|key, _| key != "k2");
        assert_eq!(
            (object.get("k0").and_then(Value::as_u64), object.contains_key("k2")),
            (Some(0), false)
        );
    }
}

#[test]
fn values_that_differ_are_not_equal() {
    let texts = [
        "1",
        "1.0",
        "[1]",
        "[[1]]",
        "[1,1]",
        r#"{"a":1}"#,
        r#"{"b":1}"#,
        r#"{"a":[1]}"#,
        r#"{"a":{}}"#,
    ];
    for (left, right) in texts.iter().flat_map(|left| texts.iter().map(move |right| (left, right)))
    {
        assert_eq!(
            from_str(left).unwrap() == from_str(right).unwrap(),
            left == right,
            "{left} and {right}"
        );
    }
}

#[test]
fn a_repeated_key_can_be_an_error() {
    let input = b"{\"o\": {\"a\": 1,\n \"\\u0061\": 2}}";
    for size in 1..=input.len() {
        let mut builder = Builder::new(Options::new()).deny_duplicate_keys(true);
        let error = input.chunks(size).find_map(|chunk| builder.feed(chunk).err()).unwrap();
        assert_eq!(error.to_string(), "duplicate key `a` at /o/a, line 2 column 2");
        assert_eq!(builder.finish().unwrap_err().kind(), ErrorKind::DuplicateKey);
    }
    let records = Values::new(Selector::root(), Options::new().documents(Documents::Lines))
        .deny_duplicate_keys(true);
    let verdicts: Vec<_> =
        records.read(&b"{\"a\":1,\"a\":2}\n{\"a\":3}"[..]).map(|record| record.is_ok()).collect();
    assert_eq!(verdicts, [false, true]);
}

#[test]
fn any_depth_fits_on_a_small_stack() {
    let check = || {
        let text = format!("{}0{}", r#"[{"a":"#.repeat(50_000), "}]".repeat(50_000));
        let options = Options::new().max_depth(100_000);
        let value = from_str_with(&text, options.clone()).unwrap();
        assert!(value.clone() == value && format!("{value:?}") == text);
        let mut builder = Builder::new(options);
        builder.feed(&text.as_bytes()[..300_000]).unwrap();
        assert!(builder.partial().unwrap() != &value);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn assigning_through_an_index_adds_missing_keys() {
    let mut value = from_str("[null]").unwrap();
    value[0]["a"]["b"] = 1.into();
    assert_eq!(value.to_string(), r#"[{"a":{"b":1}}]"#);
}

#[test]
fn each_kind_passes_its_own_tests() {
    type Test = fn(&Value) -> bool;
    let tests: [(&str, Test); 9] = [
        ("null", Value::is_null),
        ("boolean", Value::is_boolean),
        ("number", Value::is_number),
        ("u64", Value::is_u64),
        ("i64", Value::is_i64),
        ("f64", Value::is_f64),
        ("string", Value::is_string),
        ("array", Value::is_array),
        ("object", Value::is_object),
    ];
    for (text, expected) in [
        ("null", "null"),
        ("false", "boolean"),
        ("1", "number u64 i64"),
        ("-1", "number i64"),
        ("18446744073709551615", "number u64"),
        ("18446744073709551616", "number"),
        ("1.0", "number f64"),
        ("1e400", "number"),
        ("\"1\"", "string"),
        ("[]", "array"),
        ("{}", "object"),
    ] {
        let value = from_str(text).unwrap();
        let passed: Vec<_> = tests.iter().filter(|(_, test)| test(&value)).map(|it| it.0).collect();
        assert_eq!(passed.join(" "), expected);
    }
}

#[test]
fn entries_and_indexing_find_keys_in_objects_of_any_size() {
    let mut object = Object::new();
    for key in (0..300).map(|n| (n % 100).to_string()) {
        let count = object.entry(&key).or_insert(0);
        *count = (count.as_u64().unwrap() + 1).into();
        assert_eq!(object.entry(&key).key(), key);
    }
    assert!(object.len() == 100 && object.values().all(|count| *count == 3));
    assert!(object["missing"].is_null() && object[&"99".to_owned()] == 3);
    object["new"]["inner"] = true.into();
    assert_eq!(object.iter().next_back().unwrap().1.to_string(), r#"{"inner":true}"#);
}
