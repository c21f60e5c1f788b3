//! Readers that fail, types that misbehave, and decoders that are dropped.

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, thread};

use jsonrill_serde_stream::{
    DecodeValue, Decoder, Deserializer, ErrorKind, Items, Options, from_reader, from_str, pull,
};
use serde::de::{self, Deserialize, IgnoredAny};
use serde_json::{Value, json};

const DOCUMENT: &[u8] = r#"[{"a": "é\n"}, 12.5, [null, true]]"#.as_bytes();

fn elements() -> Vec<Value> {
    vec![json!({"a": "é\n"}), json!(12.5), json!([null, true])]
}

fn each_element<T>() -> Items<T> {
    Items::new("$[*]".parse().unwrap(), Options::new())
}

/// Gives a byte at a time, and fails once at `fault_at`.
struct Faulty {
    at: usize,
    fault_at: usize,
    fault: Option<io::ErrorKind>,
}

impl Faulty {
    fn at_each_position(fault: io::ErrorKind) -> impl Iterator<Item = Self> {
        (0..=DOCUMENT.len()).map(move |fault_at| Self { at: 0, fault_at, fault: Some(fault) })
    }
}

impl Read for Faulty {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        if let Some(fault) = self.fault.take_if(|_| self.at == self.fault_at) {
            return Err(fault.into());
        }
        let len = (&DOCUMENT[self.at..]).read(&mut block[..1])?;
        self.at += len;
        Ok(len)
    }
}

#[test]
fn an_interruption_is_retried() {
    for reader in Faulty::at_each_position(io::ErrorKind::Interrupted) {
        assert_eq!(from_reader::<_, Vec<Value>>(reader).unwrap(), elements());
    }
    for reader in Faulty::at_each_position(io::ErrorKind::Interrupted) {
        assert_eq!(
            each_element().read(reader).collect::<Result<Vec<Value>, _>>().unwrap(),
            elements()
        );
    }
}

#[test]
fn would_block_loses_no_item() {
    for reader in Faulty::at_each_position(io::ErrorKind::WouldBlock) {
        let (items, errors): (Vec<_>, Vec<_>) =
            each_element::<Value>().read(reader).partition(Result::is_ok);
        assert_eq!(items.into_iter().flatten().collect::<Vec<_>>(), elements());
        assert!(matches!(&errors[..], [Err(error)] if !error.is_fatal()));
    }
}

#[test]
fn a_failed_read_comes_after_the_items_before_it_and_can_be_resumed() {
    for reader in Faulty::at_each_position(io::ErrorKind::ConnectionReset) {
        let error = from_reader::<_, Value>(reader).unwrap_err();
        assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::ConnectionReset);
    }
    for reader in Faulty::at_each_position(io::ErrorKind::ConnectionReset) {
        let mut items = each_element::<Value>().read(reader);
        let mut found: Vec<_> = items.by_ref().collect();
        assert!(
            found
                .pop()
                .unwrap()
                .is_err_and(|error| error.kind() == ErrorKind::Io && error.is_fatal())
        );
        let checkpoint = items.items().checkpoint();
        let resumed = Items::resume("$[*]".parse().unwrap(), Options::new(), &checkpoint).unwrap();
        found.extend(resumed.read(&DOCUMENT[checkpoint.offset() as usize..]));
        assert_eq!(found.into_iter().map(Result::unwrap).collect::<Vec<_>>(), elements());
    }
}

/// Keeps the elements that are pairs, and swallows every error.
#[derive(Debug, PartialEq)]
struct Pairs(Vec<[u8; 2]>);

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(deserializer.deserialize_seq(Pairs(Vec::new())).unwrap_or(Pairs(Vec::new())))
    }
}

impl<'de> de::Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut elements: A) -> Result<Self, A::Error> {
        while let Some(pair) = elements.next_element::<[u8; 2]>().transpose() {
            self.0.extend(pair.ok());
        }
        Ok(self)
    }
}

/// The result of each entry point, with the input cut at each position.
fn everywhere<T: de::DeserializeOwned + 'static>(
    text: &str,
) -> Vec<Result<T, jsonrill_serde_stream::Error>> {
    let mut results = vec![from_str(text)];
    for (front, back) in (0..text.len()).map(|at| text.as_bytes().split_at(at)) {
        let mut decoder = Decoder::new();
        results.push(
            decoder.feed(front).and_then(|_| decoder.feed(back)).and_then(|_| decoder.finish()),
        );
        let items: Vec<_> =
            Items::new("".parse().unwrap(), Options::new()).read(front.chain(back)).collect();
        assert_eq!(items.len(), 1);
        results.extend(items);
    }
    results
}

#[test]
fn a_swallowed_type_error_takes_the_whole_offending_value() {
    for result in
        everywhere::<Pairs>(r#"[[1,2], {"a":[3,4]}, [5], [[6],7], [8,9,[1]], "x", [3,4]]"#)
    {
        assert_eq!(result.unwrap(), Pairs(vec![[1, 2], [3, 4]]));
    }
    for result in everywhere::<(Pairs, u8)>(r#"[{"a":[[1,2]]}, 7]"#) {
        assert_eq!(result.unwrap(), (Pairs(Vec::new()), 7));
    }
}

#[test]
fn a_swallowed_syntax_error_is_still_reported() {
    for (text, offset) in [("[[1,2], [3,x], [5,6]]", 11), ("[[1,2], [3,", 11), (r#"[{"a":?}]"#, 6)]
    {
        for result in everywhere::<Pairs>(text) {
            assert_eq!(result.unwrap_err().offset(), offset);
        }
    }
}

#[test]
fn a_value_that_a_type_never_reads_is_checked_and_passed() {
    #[derive(Debug, PartialEq)]
    struct Idle;

    impl<'de> Deserialize<'de> for Idle {
        fn deserialize<D: de::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Ok(Self)
        }
    }

    assert!(
        everywhere::<Vec<Idle>>("[[1], 2]")
            .into_iter()
            .all(|result| result.unwrap() == [Idle, Idle])
    );
    assert!(
        everywhere::<std::collections::BTreeMap<u8, Idle>>(r#"{"1": [], "2": 3}"#)
            .into_iter()
            .all(|result| result.unwrap().len() == 2)
    );
    assert!(everywhere::<Idle>("[1,]").into_iter().all(|result| result.is_err()));
}

/// Panics on a 2.
#[derive(Debug, PartialEq)]
struct Touchy(u8);

impl<'de> Deserialize<'de> for Touchy {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let [value, _] = <[u8; 2]>::deserialize(deserializer)?;
        // Unlike `panic!`, this prints nothing.
        if value == 2 { std::panic::resume_unwind(Box::new(())) } else { Ok(Self(value)) }
    }
}

#[test]
fn a_panic_costs_only_its_item() {
    let text = b"[[1,0],[2,0],[3,0]]";
    for size in 1..=text.len() {
        let mut items = each_element::<Touchy>();
        let (mut found, mut panics) = (Vec::new(), 0);
        for chunk in text.chunks(size).chain([&[][..]]) {
            let feed = || items.feed(chunk).for_each(|item| found.push(item.unwrap()));
            panics += usize::from(catch_unwind(AssertUnwindSafe(feed)).is_err());
        }
        assert_eq!((found, panics), (vec![Touchy(1), Touchy(3)], 1), "chunks of {size}");
    }
}

#[test]
fn a_panic_after_a_scalar_costs_only_its_item() {
    struct Even(u8);

    impl<'de> Deserialize<'de> for Even {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            match u8::deserialize(deserializer)? {
                1 => std::panic::resume_unwind(Box::new(())),
                even => Ok(Self(even)),
            }
        }
    }
    let lines = Options::new().documents(jsonrill_serde_stream::Documents::Lines);
    let short_tokens = Options::new().max_token_len(3);
    for (selector, options, text) in [("$", lines, "1\n2\n"), ("$[*]", short_tokens, "[1,2]")] {
        let mut items = Items::<Even>::new(selector.parse().unwrap(), options);
        assert!(catch_unwind(AssertUnwindSafe(|| items.feed(text.as_bytes()).count())).is_err());
        assert_eq!(Vec::from_iter(items.finish().map(|item| item.unwrap().0)), [2]);
    }
}

#[test]
fn a_decoder_that_has_panicked_gives_an_error() {
    let mut decoder = Decoder::<Vec<Touchy>>::new();
    assert!(catch_unwind(AssertUnwindSafe(|| decoder.feed(b"[[2,0]]"))).is_err());
    assert_eq!(decoder.finish().unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_decoder_dropped_anywhere_leaks_nothing_and_does_not_unwind() {
    /// Fails the test if it is dropped by unwinding, which `panic = "abort"` would not survive.
    struct Witness;

    impl<'de> Deserialize<'de> for Witness {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let outcome = catch_unwind(AssertUnwindSafe(|| Value::deserialize(deserializer)));
            outcome.unwrap_or_else(|_| std::process::abort()).map(|_| Self)
        }
    }

    // The first use sets up the thread's pool of stacks.
    Decoder::<IgnoredAny>::new().feed(b"[ ").unwrap();
    for at in 0..=DOCUMENT.len() {
        let counts = allocation_counter::measure(|| {
            Decoder::<Witness>::new().feed(&DOCUMENT[..at]).unwrap();
            Decoder::<Pairs>::new().feed(&DOCUMENT[..at]).unwrap();
        });
        assert_eq!(counts.bytes_current, 0, "dropped after {at} bytes");
    }
}

#[test]
fn the_default_depth_is_safe_on_a_small_stack() {
    #[derive(serde::Deserialize)]
    struct Nested {
        #[serde(rename = "a")]
        _inner: Option<Box<Nested>>,
    }

    fn at_and_past_the_limit<T: de::DeserializeOwned + 'static>(open: &str, close: &str) {
        let nested = |depth| format!("{}null{}", open.repeat(depth), close.repeat(depth));
        for (text, error) in [(nested(256), None), (nested(257), Some(ErrorKind::TooDeep))] {
            let mut decoder = Decoder::<T>::new();
            let item = Items::<T>::new("".parse().unwrap(), Options::new())
                .feed(text.as_bytes())
                .next()
                .unwrap();
            for result in [
                from_str::<T>(&text),
                decoder.feed(text.as_bytes()).and_then(|_| decoder.finish()),
                item,
            ] {
                assert_eq!(result.err().map(|error| error.kind()), error);
            }
        }
    }

    let all = || {
        at_and_past_the_limit::<Value>("[", "]");
        at_and_past_the_limit::<Value>(r#"{"a":"#, "}");
        at_and_past_the_limit::<Nested>(r#"{"a":"#, "}");
    };
    // Half of a thread's default, which leaves room for other CPUs and compilers.
    thread::Builder::new().stack_size(1 << 20).spawn(all).unwrap().join().unwrap();
}

#[test]
fn would_block_is_fatal_where_nothing_can_be_repeated() {
    for reader in Faulty::at_each_position(io::ErrorKind::WouldBlock).take(DOCUMENT.len()) {
        assert!(from_reader::<_, Value>(reader).unwrap_err().is_fatal());
    }
}

#[test]
fn a_deserializer_returns_its_error_again() {
    let mut deserializer = Deserializer::from_str(r#"["x", 1]"#);
    let [first, second] =
        [(); 2].map(|()| Vec::<u8>::deserialize(&mut deserializer).unwrap_err().to_string());
    assert_eq!(first, second);
}

#[test]
fn a_visitor_cannot_read_past_the_end_of_its_object() {
    struct Greedy;

    impl<'de> de::Visitor<'de> for Greedy {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut members: A) -> Result<Self, A::Error> {
            members.next_key::<IgnoredAny>()?;
            members.next_value::<IgnoredAny>().map(|_| self)
        }
    }

    impl<'de> Deserialize<'de> for Greedy {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_map(Self)
        }
    }

    let verdicts: Vec<_> =
        each_element::<Greedy>().feed(br#"[{}, 5, {"a": 6}]"#).map(|item| item.is_ok()).collect();
    assert_eq!(verdicts, [false, false, true]);
}

#[test]
fn a_type_that_fails_without_reading_still_has_its_value_passed() {
    struct Refusing;

    impl<'de> Deserialize<'de> for Refusing {
        fn deserialize<D: de::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Err(de::Error::custom("no"))
        }
    }

    let mut reader = pull::Reader::from_slice(b"[1]", Options::new());
    assert!(reader.value().unwrap().decode::<Refusing>().is_err());
    reader.check_end().unwrap();
}

#[test]
fn buffering_decoders_never_suspend_a_type_that_holds_a_lock() {
    static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());

    struct Locking([u8; 2]);

    impl<'de> Deserialize<'de> for Locking {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let _held = LOCK.try_lock().expect("no other read is suspended");
            Deserialize::deserialize(deserializer).map(Self)
        }
    }

    let mut decoders = [(); 2].map(|()| Decoder::<Locking>::buffering(Options::new()));
    for chunk in [b"[1,", b" 2]"] {
        decoders.iter_mut().for_each(|decoder| _ = decoder.feed(chunk).unwrap());
    }
    assert_eq!(decoders.map(|decoder| decoder.finish().unwrap().0), [[1, 2]; 2]);
}

#[test]
fn a_readers_error_is_the_source_with_its_code() {
    struct Refusing;

    impl Read for Refusing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::from_raw_os_error(5))
        }
    }

    let of_items = each_element::<u8>().read(Refusing).next().unwrap();
    for error in [from_reader::<_, u8>(Refusing), of_items].map(Result::unwrap_err) {
        let source = std::error::Error::source(&error).unwrap().downcast_ref::<io::Error>();
        assert_eq!(source.unwrap().raw_os_error(), Some(5));
    }
}

#[test]
fn a_reader_may_panic_inside_a_container() {
    struct Panics;

    impl std::io::Read for Panics {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            std::panic::resume_unwind(Box::new("on purpose"))
        }
    }

    let reader = std::io::Read::chain(&b"[[1, 2, 3, 4"[..], Panics);
    let read = || jsonrill_serde_stream::from_reader::<_, Vec<Vec<u8>>>(reader);
    let payload = std::panic::catch_unwind(read).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"on purpose"));
}
