//! Strings that go to a sink.

use std::error::Error as _;
use std::io;
use std::marker::PhantomData;

use jsonrill_checks::harness::every_entry_point;
use jsonrill_checks::typed::Gathered;
use jsonrill_serde_stream::pull::Reader;
use jsonrill_serde_stream::{
    DecodeValue, Decoder, Deserializer, ErrorKind, Items, Options, Streamed, StringSink,
    from_reader_with, from_str,
};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// Refuses a `!`, and an empty string.
#[derive(Debug)]
struct Picky(usize);

impl StringSink for Picky {
    fn open() -> io::Result<Self> {
        Ok(Self(0))
    }

    fn write(&mut self, fragment: &str) -> io::Result<()> {
        self.0 += fragment.len();
        if fragment.contains('!') {
            Err(io::Error::new(io::ErrorKind::InvalidData, "too loud"))
        } else {
            Ok(())
        }
    }

    fn close(&mut self) -> io::Result<()> {
        if self.0 == 0 { Err(io::Error::other("empty")) } else { Ok(()) }
    }
}

#[derive(Debug)]
struct Unopenable;

impl StringSink for Unopenable {
    fn open() -> io::Result<Self> {
        Err(io::Error::other("disk full"))
    }

    fn write(&mut self, _: &str) -> io::Result<()> {
        unreachable!()
    }
}

#[test]
fn a_streamed_string_is_not_held_to_the_token_limit_outside_an_item() {
    let input = format!(r#"["{}", "b"]"#, "é\\n".repeat(100_000));
    let options = Options::new().max_token_len(100);
    let [a, b]: [Streamed<Gathered>; 2] =
        from_reader_with(input.as_bytes(), options.clone()).unwrap();
    assert!(a.0.0 == "é\n".repeat(100_000) && b.0.0 == "b");

    let mut items = Items::<Streamed<Gathered>>::new("$[*]".parse().unwrap(), options);
    let error = items.feed(input.as_bytes()).next().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TokenTooLong);
}

#[test]
fn an_error_has_the_strings_place() {
    let picky = |input| from_str::<Vec<Streamed<Picky>>>(input).unwrap_err().to_string();
    assert_eq!(
        picky(r#"["a", "b!"]"#),
        "the string's sink failed: too loud at /1, line 1 column 7"
    );
    assert_eq!(picky(r#"["a", ""]"#), "the string's sink failed: empty at /1, line 1 column 7");
    assert_eq!(
        picky(r#"[["a"]]"#),
        "invalid type: sequence, expected a string at /0, line 1 column 2"
    );
    let error = from_str::<(u8, Streamed<Unopenable>)>(r#"[1, "a"]"#).unwrap_err();
    assert_eq!(error.to_string(), "the string's sink failed: disk full at /1, line 1 column 5");
}

#[test]
fn a_sub_reader_goes_on_after_a_sink_has_failed_halfway() {
    let input = format!(r#"["!{}", "abc"]"#, "x".repeat(200_000));
    let mut reader = Reader::from_reader(input.as_bytes(), Options::new());
    let mut array = reader.value().unwrap().enter_array().unwrap();
    let mut next = || array.next_element().unwrap().unwrap().decode::<Streamed<Picky>>();
    assert!(!next().unwrap_err().is_fatal());
    assert_eq!(next().unwrap().0.0, 3);
}

#[test]
fn a_string_that_serde_has_buffered_comes_whole() {
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Part {
        File { data: Streamed<Gathered> },
    }
    let input = r#"{"data": "a\tb", "type": "File"}"#;
    for Part::File { data } in [from_str(input).unwrap(), serde_json::from_str(input).unwrap()] {
        assert_eq!(data.0.0, "a\tb");
    }
}

const OPEN: u8 = 0;
const WRITE: u8 = 1;
const CLOSE: u8 = 2;

/// Runs out of room at one step.
#[derive(Debug)]
struct Full<const STEP: u8>;

impl<const STEP: u8> Full<STEP> {
    fn reach(step: u8) -> io::Result<()> {
        if step == STEP { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}

impl<const STEP: u8> StringSink for Full<STEP> {
    fn open() -> io::Result<Self> {
        Self::reach(OPEN).map(|()| Self)
    }

    fn write(&mut self, _: &str) -> io::Result<()> {
        Self::reach(WRITE)
    }

    fn close(&mut self) -> io::Result<()> {
        Self::reach(CLOSE)
    }
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "only failures are looked at")]
struct Plain<T> {
    data: T,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type")]
#[allow(dead_code, reason = "only failures are looked at")]
enum Tagged<T> {
    File { data: T },
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "only failures are looked at")]
struct Flat<T> {
    #[serde(flatten)]
    inner: Plain<T>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Either<A, B> {
    First(A),
    Second(B),
}

fn assert_is_io<T: DeserializeOwned + Send + 'static>() {
    for (entry_point, result) in every_entry_point::<T>(r#"{"data": "abc", "type": "File"}"#) {
        let context = format!("{entry_point} of {}", std::any::type_name::<T>());
        let error = result.err().expect(&context);
        assert_eq!((error.kind(), error.line()), (ErrorKind::Io, 1), "{context}");
        let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
        assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::StorageFull), "{context}");
    }
}

fn assert_is_io_in_any_type<S: StringSink + Send + 'static>() {
    assert_is_io::<Plain<Streamed<S>>>();
    assert_is_io::<Tagged<Streamed<S>>>();
    assert_is_io::<Flat<Streamed<S>>>();
    // serde drops the error of the first variant, whether the second fits or not.
    assert_is_io::<Either<Plain<Streamed<S>>, u8>>();
    assert_is_io::<Plain<Either<Streamed<S>, String>>>();
}

#[test]
fn a_sinks_failure_is_io_at_every_step_and_from_every_entry_point() {
    assert_is_io_in_any_type::<Full<OPEN>>();
    assert_is_io_in_any_type::<Full<WRITE>>();
    assert_is_io_in_any_type::<Full<CLOSE>>();
}

#[test]
fn a_deserializer_gives_a_sinks_failure_as_io() {
    type Sink = Streamed<Full<WRITE>>;
    let input = || Deserializer::from_str(r#"{"data": "abc", "type": "File"}"#);
    assert_eq!(Tagged::<Sink>::deserialize(&mut input()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Plain::<Sink>::deserialize(&mut input()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Flat::<Sink>::deserialize(&mut input()).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_sink_that_finds_the_string_invalid_lets_the_next_variant_have_it() {
    let found: Vec<Either<Streamed<Picky>, String>> = from_str(r#"["ab", "c!"]"#).unwrap();
    assert!(matches!(&found[..], [Either::First(_), Either::Second(text)] if text == "c!"));
    let later = from_str::<(Either<Streamed<Picky>, String>, u8)>(r#"["c!", "x"]"#).unwrap_err();
    assert_eq!((later.kind(), later.path()), (ErrorKind::Data, "/1"));
    assert_eq!(from_str::<Streamed<Picky>>(r#""c!""#).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
#[cfg_attr(jsonrill_buffering, ignore = "a buffering decoder is never suspended")]
fn a_sinks_failure_is_blamed_on_no_other_value() {
    type Hiding = Vec<Either<Streamed<Full<WRITE>>, String>>;
    let [mut failing, mut dropped] = [(); 2].map(|()| Decoder::<Hiding>::new());
    let mut sound = Decoder::<Vec<u8>>::new();
    sound.feed(b"[1").unwrap();
    failing.feed(br#"["a", "#).unwrap();
    dropped.feed(br#"["a", "#).unwrap();
    drop(dropped);
    assert!(serde_json::from_str::<Hiding>(r#"["a"]"#).is_ok());
    assert_eq!(from_str::<u8>("true").unwrap_err().kind(), ErrorKind::Data);
    sound.feed(b"]").unwrap();
    assert_eq!(sound.finish().unwrap(), [1]);
    assert_eq!(failing.feed(br#""b"]"#).unwrap_err().kind(), ErrorKind::Io);

    let items = Items::<Hiding>::new("$[*]".parse().unwrap(), Options::new());
    let kinds = items.read(&br#"[["a"], [], 0]"#[..]).map(|item| Some(item.err()?.kind()));
    assert_eq!(Vec::from_iter(kinds), [Some(ErrorKind::Io), None, Some(ErrorKind::Data)]);
}

/// Words the error of a `T` anew.
#[derive(Debug)]
struct Reworded<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Reworded<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let error = |_| serde::de::Error::custom("a bad attachment");
        T::deserialize(deserializer).map(|_| Self(PhantomData)).map_err(error)
    }
}

#[test]
fn a_type_cannot_word_a_sinks_failure_as_bad_data() {
    assert_is_io::<Plain<Reworded<Streamed<Full<WRITE>>>>>();
}

#[test]
fn a_type_can_catch_the_failure_of_a_sink_that_is_not_buffered() {
    #[derive(Deserialize)]
    struct Upload {
        #[serde(deserialize_with = "is_stored")]
        data: bool,
    }
    fn is_stored<'de, D: serde::Deserializer<'de>>(data: D) -> Result<bool, D::Error> {
        Ok(Streamed::<Full<WRITE>>::deserialize(data).is_ok())
    }
    for (entry_point, upload) in every_entry_point::<Upload>(r#"{"data": "abc"}"#) {
        assert!(!upload.unwrap().data, "{entry_point}");
    }
}
