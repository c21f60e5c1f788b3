//! A resumed read, and a planned split, give just what a read from the start gives.

use jsonrill_checks::around::planned_splits_give_each_item_once;
use jsonrill_checks::job::Job;
use jsonrill_checks::rules::checkpoints_lose_nothing;
use jsonrill_serde_stream::{Container, Documents, Items, Options, Selector, plan_splits};
use serde_json::Value;

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Each item, or the message of each error, from the shortest splits.
fn in_splits(input: &[u8], options: &Options) -> Vec<String> {
    let splits = plan_splits(input, Selector::root(), options.clone(), 1).flatten();
    let results = splits.flat_map(|split| {
        let items = Items::<Value>::resume(Selector::root(), options.clone(), &split).unwrap();
        items.read(&input[split.offset() as usize..])
    });
    results.map(|item| item.map_or_else(|error| error.message(), |it| it.to_string())).collect()
}

#[test]
fn a_split_knows_of_the_byte_order_mark_before_it() {
    let found = in_splits(b"\xff\xfe[\0]\0\n\0[[]]\n", &Options::new().documents(Documents::Lines));
    let [item, error] = &found[..] else { panic!("{found:?}") };
    assert_eq!(item, "[]");
    assert!(error.starts_with("expected UTF-16LE, found what looks like UTF-8"), "{error}");
}

#[test]
fn the_one_split_of_text_with_no_document_has_the_error() {
    let options = Options::new().documents(Documents::Many).embedded(Container::Object);
    let found = in_splits(b"[]", &options);
    assert!(matches!(&found[..], [error] if error.contains("but no document")), "{found:?}");
}

#[test]
fn a_change_of_encoding_is_the_same_from_every_checkpoint() {
    let parts: [(&str, &[u8]); 6] = [
        // Between records, in a record, and inside an item.
        ("\x1e[0]\n", b"\x1e[1, 2]\n\x1e[3]\n"),
        ("\x1e[[0, \"a", b"\n\x1e[1, 2]\n"),
        ("\x1e[[0,\n", b"1, 2, 3]]\n\x1e[4]\n"),
        // A lone CR ends no record of a sequence, but other records may start after it.
        ("\x1e[0,\r", b"[1, 2]]\n"),
        // U+0A00 has the bytes of a line feed in the other byte order.
        ("\x1e[\"\u{a00}\", [1], oops]\n\x1e[2]\n", b""),
        ("\x1e[[\"\u{a00}\",\n1], oops]\n\x1e[2]\n", b""),
    ];
    for ((wide, rest), mark) in parts.iter().flat_map(|it| [(it, ""), (it, "\u{feff}")]) {
        let input = [&utf16(mark)[..], &utf16(wide), rest].concat();
        let bytes: Vec<_> = input.chunks(1).collect();
        for selector in ["$", "$[*]"] {
            let options = Options::new().documents(Documents::Sequence);
            let job = Job::select(selector.parse().unwrap(), options);
            checkpoints_lose_nothing(&job, &bytes, 1).unwrap();
            planned_splits_give_each_item_once(&job, &bytes, 1).unwrap();
        }
    }
}

#[test]
fn text_with_no_document_is_an_error_from_every_checkpoint() {
    for documents in [Documents::One, Documents::Many, Documents::Lines, Documents::Sequence] {
        let job = Job::new(Options::new().documents(documents).embedded(Container::Object));
        // The last two can have an error at their first byte.
        for input in [&b" no\n "[..], b"  \n", b"\x1e{}\nbye", b"{}\x1ebye", b"\xe9 \n\x1ebye"] {
            let bytes: Vec<_> = input.chunks(1).collect();
            checkpoints_lose_nothing(&job, &bytes, 1).unwrap();
        }
    }
}

#[test]
fn a_split_that_ends_in_a_broken_character_needs_no_byte_past_it() {
    let options = Options::new().documents(Documents::Many).embedded(Container::Object).lossy(true);
    let lone_surrogate = [utf16("{} "), vec![0x3d, 0xd8], utf16("{}")].concat();
    for input in [&b"{} caf\xe9{}"[..], &lone_surrogate] {
        planned_splits_give_each_item_once(&Job::new(options.clone()), &[input], 1).unwrap();
    }
}

#[test]
fn a_decoder_that_is_coerced_to_a_supertype_gives_its_value() {
    use std::marker::PhantomData;

    use jsonrill_serde_stream::Decoder;
    let decoder = Decoder::<PhantomData<for<'a> fn(&'a u8)>>::new();
    let mut decoder: Decoder<PhantomData<fn(&'static u8)>> = decoder;
    decoder.feed(b"null").unwrap();
    assert!(decoder.finish().is_ok());
}
