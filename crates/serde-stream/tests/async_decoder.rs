//! `AsyncDecoder`, on an executor that has only one thread and knows nothing of it.

use std::pin::pin;
use std::task::{Context, Waker};

use jsonrill_serde_stream::{AsyncDecoder, Documents, ErrorKind, Options, Status};
use pollster::block_on;
use serde::Deserialize;
use serde::de::IgnoredAny;

/// Enough whitespace to have a thread take over.
fn padding() -> Vec<u8> {
    vec![b' '; 300 << 10]
}

#[test]
fn a_type_error_near_the_start_ends_the_feeding_soon() {
    let mut decoder = AsyncDecoder::<Vec<u8>>::new(Options::new());
    block_on(decoder.feed(b"[1, true")).unwrap();
    let error = (0..9).find_map(|_| block_on(decoder.feed(&padding())).err()).unwrap();
    assert_eq!((error.kind(), error.offset(), error.is_fatal()), (ErrorKind::Data, 4, true));
    assert_eq!(block_on(decoder.finish()).unwrap_err().to_string(), error.to_string());
}

#[test]
fn a_first_document_is_complete_in_the_feed_that_ends_it() {
    for padding in [Vec::new(), padding()] {
        let mut decoder = AsyncDecoder::<Vec<u8>>::new(Options::new().documents(Documents::First));
        for chunk in [&b"[1"[..], &padding, b", 2"] {
            assert_eq!(block_on(decoder.feed(chunk)).unwrap(), Status::NeedMore);
        }
        assert_eq!(block_on(decoder.feed(b"]rest")).unwrap(), Status::Complete);
        assert_eq!(decoder.offset(), 6 + padding.len() as u64);
        assert_eq!(block_on(decoder.finish()).unwrap(), [1, 2]);
    }
}

#[test]
fn a_cancelled_feed_fails_what_follows() {
    let mut decoder = AsyncDecoder::<IgnoredAny>::new(Options::new());
    let chunk = [vec![b'1'], padding().repeat(8)].concat();
    let mut context = Context::from_waker(Waker::noop());
    assert!(pin!(decoder.feed(&chunk)).poll(&mut context).is_pending());
    assert_eq!(block_on(decoder.finish()).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_modes_with_many_documents_are_refused() {
    let decoder = AsyncDecoder::<u8>::new(Options::new().documents(Documents::Lines));
    assert!(block_on(decoder.finish()).unwrap_err().to_string().contains("use `Items`"));
}

#[test]
#[should_panic = "from the type"]
fn a_panic_on_the_thread_reaches_the_task() {
    struct Panics;

    impl<'de> Deserialize<'de> for Panics {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            panic!("from the type")
        }
    }
    let mut decoder = AsyncDecoder::<Panics>::new(Options::new());
    block_on(decoder.feed(&[padding(), vec![b'1']].concat())).unwrap();
    let _ = block_on(decoder.finish());
}
