//! Memory follows the token or item in hand, and not the length of the stream.

use allocation_counter::measure;
use jsonrill_serde_stream::pull::Reader;
use jsonrill_serde_stream::{
    DecodeValue, Decoder, Documents, ErrorKind, Items, Options, Selector, Streamed, StringSink,
    from_reader,
};

const CHUNK_LEN: usize = 4096;

/// Far below the 2 MiB that each test feeds.
const SMALL: u64 = 64 << 10;

/// `start`, then 2 MiB of `unit` over and over, then `end`.
fn feed_long(start: &str, unit: &str, end: &str, mut feed: impl FnMut(&[u8])) {
    let chunk = unit.repeat(CHUNK_LEN / unit.len());
    feed(start.as_bytes());
    (0..512).for_each(|_| feed(chunk.as_bytes()));
    feed(end.as_bytes());
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_decoder_keeps_nothing_of_what_the_type_ignores() {
    #[derive(serde::Deserialize)]
    struct Wanted {
        a: u8,
    }

    let bulks = [
        ["\"", "é\\n", "\""],
        ["1", "0", ""],
        ["[", "{\"k\":1},", "0]"],
        ["0", " ", ""],
        ["0/*", "x", "*/"],
        ["{\"", "k", "\":0}"],
    ];
    for [start, unit, end] in bulks {
        let counts = measure(|| {
            let mut decoder = Decoder::<Wanted>::with_options(Options::new().comments(true));
            feed_long(&format!("{{\"b\":{start}"), unit, &format!("{end},\"a\":7}}"), |chunk| {
                _ = decoder.feed(chunk).unwrap()
            });
            assert_eq!(decoder.finish().unwrap().a, 7);
        });
        assert!(counts.bytes_max < SMALL, "{unit}: {counts:?}");
    }
}

#[test]
fn items_keep_one_item_and_nothing_of_a_bad_line() {
    let lines = Options::new().documents(Documents::Lines);
    for (selector, [start, unit, end], expected) in [
        ("$[*]", ["[", "[1234],", "[0]]"], 512 * (CHUNK_LEN / 7) + 1),
        ("", ["?", "bad ", "\n[1]\n"], 1),
    ] {
        let counts = measure(|| {
            let mut items = Items::<[u16; 1]>::new(selector.parse().unwrap(), lines.clone());
            let mut count = 0;
            feed_long(start, unit, end, |chunk| count += items.feed(chunk).flatten().count());
            assert_eq!(count, expected);
        });
        assert!(counts.bytes_max < SMALL, "{unit}: {counts:?}");
    }
}

#[test]
fn what_is_kept_fails_as_it_grows_past_its_limit() {
    let options = Options::new().max_token_len(1000);
    let cases = [
        ("\"", "a", ErrorKind::TokenTooLong),
        ("{\"", "a", ErrorKind::TokenTooLong),
        ("1", "0", ErrorKind::TokenTooLong),
        ("", "[", ErrorKind::TooDeep),
    ];
    for (start, unit, kind) in cases {
        let counts = measure(|| {
            let mut decoder = Decoder::<serde_json::Value>::with_options(options.clone());
            let mut items = Items::<serde_json::Value>::new(Selector::root(), options.clone());
            let mut errors = Vec::new();
            feed_long(start, unit, "", |chunk| {
                errors.extend(items.feed(chunk).map(|item| item.unwrap_err().kind()));
                assert_eq!(decoder.feed(chunk).is_err(), !errors.is_empty());
            });
            assert_eq!((errors, decoder.finish().unwrap_err().kind()), (vec![kind], kind));
        });
        assert!(counts.bytes_max < SMALL, "{unit}: {counts:?}");
    }
}

#[test]
fn buffers_shrink_after_a_huge_item() {
    let mut items = Items::<String>::new("$[*]".parse().unwrap(), Options::new());
    let mut count = 0;
    let counts = measure(|| {
        feed_long("[\"", "a\\n", "\", \"b\", ", |chunk| {
            count += items.feed(chunk).flatten().count()
        })
    });
    assert_eq!(count, 2);
    assert!(counts.bytes_max > 2_000_000 && counts.bytes_current < SMALL as i64, "{counts:?}");
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_decoder_gives_back_the_room_for_a_huge_string() {
    let mut decoder = Decoder::<(Box<str>, Vec<()>)>::new();
    let counts = measure(|| {
        feed_long("[\"", "a\\n", "\",[", |chunk| _ = decoder.feed(chunk).unwrap());
        (0..500).for_each(|_| _ = decoder.feed("null,".repeat(50).as_bytes()).unwrap());
    });
    decoder.feed(b"null]]").unwrap();
    let beside_the_string = counts.bytes_current - decoder.finish().unwrap().0.len() as i64;
    // The window stays, and may be as large as `SMALL`.
    assert!(beside_the_string < 2 * SMALL as i64, "{counts:?}");
}

struct Length(usize);

impl StringSink for Length {
    fn open() -> std::io::Result<Self> {
        Ok(Self(0))
    }

    fn write(&mut self, fragment: &str) -> std::io::Result<()> {
        self.0 += fragment.len();
        Ok(())
    }
}

#[test]
#[cfg(not(jsonrill_buffering))]
fn a_string_that_goes_to_a_sink_is_not_kept() {
    let counts = measure(|| {
        let mut decoder = Decoder::<[Streamed<Length>; 1]>::new();
        feed_long("[\"", "ab\\/", "\"]", |chunk| _ = decoder.feed(chunk).unwrap());
        assert_eq!(decoder.finish().unwrap()[0].0.0, 3 << 19);
    });
    assert!(counts.bytes_max < 2 * SMALL, "{counts:?}");
}

#[test]
fn nor_is_one_that_comes_from_a_reader() {
    let text = format!("\"{}\"", "ab\\/".repeat(1 << 19));
    let counts = measure(|| {
        let read: Streamed<Length> = from_reader(text.as_bytes()).unwrap();
        let mut reader = Reader::from_reader(text.as_bytes(), Options::new());
        let decoded: Streamed<Length> = reader.value().unwrap().decode().unwrap();
        assert_eq!([read.0.0, decoded.0.0], [3 << 19; 2]);
    });
    assert!(counts.bytes_max < 8 * SMALL, "{counts:?}");
}

#[test]
fn an_envelope_and_rejected_text_do_not_follow_the_rows() {
    let options = Options::new().documents(Documents::Lines).max_item_len(1000);
    for [start, unit, end] in
        [[r#"{"rows":["#, "[1234],", "oops\n"], [r#"{"rows":[?"#, "bad ", "\n"]]
    {
        let counts = measure(|| {
            let items = Items::<[u16; 1]>::new("$.rows[*]".parse().unwrap(), options.clone());
            let mut items = items.keep_envelope().keep_rejected();
            feed_long(start, unit, end, |chunk| items.feed(chunk).for_each(drop));
            assert!(
                items.rejected().len() == 1000 && items.rejected().starts_with(start.as_bytes())
            );
            assert_eq!(
                items.envelope::<serde_json::Value>().unwrap().to_string(),
                r#"{"rows":[]}"#
            );
        });
        assert!(counts.bytes_max < SMALL, "{unit}: {counts:?}");
    }
}
