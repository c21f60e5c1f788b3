//! Input from an `embedded_io::Read`. `xtask/firmware` runs the same on a microcontroller.

use std::collections::VecDeque;

use embedded_io::{ErrorKind as Failure, ErrorType, Read};
use jsonrill_checks::harness::{Layer, Output};
use jsonrill_checks::job::cut;
use jsonrill_checks::property::check;
use jsonrill_checks::trial::{Single, Trial};
use jsonrill_dom::Value;
use jsonrill_serde_stream::{Documents, ErrorKind, Items, Options, from_embedded_reader};

/// Gives one chunk or failure for each read.
struct Port<'a>(VecDeque<Result<&'a [u8], Failure>>);

impl<'a> Port<'a> {
    /// An empty chunk is an interruption.
    fn of(chunks: &[&'a [u8]]) -> Self {
        let read = |&chunk: &&'a [u8]| {
            if chunk.is_empty() { Err(Failure::Interrupted) } else { Ok(chunk) }
        };
        Self(chunks.iter().map(read).collect())
    }

    fn then(mut self, failure: Failure) -> Self {
        self.0.push_back(Err(failure));
        self
    }
}

impl ErrorType for Port<'_> {
    type Error = Failure;
}

impl Read for Port<'_> {
    fn read(&mut self, block: &mut [u8]) -> Result<usize, Failure> {
        let chunk = self.0.pop_front().transpose()?.unwrap_or_default();
        block[..chunk.len()].copy_from_slice(chunk);
        Ok(chunk.len())
    }
}

#[test]
fn values_and_errors_are_those_of_any_other_reader() {
    let property = |Single(single), trial: Trial, sizes: Vec<u8>| {
        let chunks = cut(&single.bytes, &sizes);
        let value = from_embedded_reader::<_, Value>(Port::of(&chunks), single.job.options.clone());
        assert_eq!(vec![Output::of(value)], Layer::Reader.run(&single.job, &chunks));

        let (job, chunks) = (&trial.job, cut(&trial.bytes, &sizes));
        let items = Items::<Value>::new(job.selector.clone(), job.options.clone());
        let outputs = Vec::from_iter(items.read_embedded(Port::of(&chunks)).map(Output::of));
        assert_eq!(outputs, Layer::Items.run(job, &chunks));
    };
    check(1000, property as fn(_, _, _));
}

#[test]
fn a_failure_to_read_is_fatal_and_loses_nothing_before_it() {
    let port = || Port::of(&[br#"["a", "#, br#""b", "c"#]).then(Failure::TimedOut);
    let message = "could not read the input: TimedOut at /2, line 1 column 14";
    let error = from_embedded_reader::<_, Vec<String>>(port(), Options::new()).unwrap_err();
    assert_eq!((error.kind(), error.to_string()), (ErrorKind::Io, message.into()));

    let mut items = Items::<()>::new("$[*]".parse().unwrap(), Options::new()).read_embedded(port());
    assert_eq!(items.next_borrowed::<&str>().unwrap().unwrap(), "a");
    assert_eq!(items.next_borrowed::<&str>().unwrap().unwrap(), "b");
    let error = items.next_borrowed::<&str>().unwrap().unwrap_err();
    assert_eq!((error.is_fatal(), error.to_string()), (true, message.into()));
    assert!(items.next().is_none());
}

#[test]
fn a_first_document_is_given_without_another_read() {
    let port = Port::of(&[br#"{"led": "#, b"true}"]).then(Failure::Other);
    let value: Value =
        from_embedded_reader(port, Options::new().documents(Documents::First)).unwrap();
    assert_eq!(value.to_string(), r#"{"led":true}"#);
}
