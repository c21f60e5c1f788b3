//! More `AsyncDecoder`s than there are threads for. The cap is the process's, so this runs alone.

use std::cell::OnceCell;
use std::sync::OnceLock;
use std::sync::mpsc::{Sender, channel};
use std::thread;

use jsonrill_serde_stream::{AsyncDecoder, Error, ErrorKind, Options};
use pollster::block_on;
use serde::Deserialize;

const CAP: usize = if usize::BITS < 64 { 32 } else { 256 };

/// Gets one message for each decoding thread that ends.
static ENDED: OnceLock<Sender<()>> = OnceLock::new();

struct ReportsEnd;

impl Drop for ReportsEnd {
    fn drop(&mut self) {
        let _ = ENDED.get().map(|ended| ended.send(()));
    }
}

thread_local! {
    static WITNESS: OnceCell<ReportsEnd> = const { OnceCell::new() };
}

#[derive(Debug, PartialEq)]
struct Upload {
    numbers: Vec<u8>,
    had_thread: bool,
}

impl<'de> Deserialize<'de> for Upload {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let had_thread = thread::current().name() == Some("jsonrill");
        if had_thread {
            WITNESS.with(|witness| _ = witness.get_or_init(|| ReportsEnd));
        }
        Ok(Self { numbers: Vec::deserialize(deserializer)?, had_thread })
    }
}

/// Starts an upload with so much whitespace.
fn start(len: usize, options: Options) -> Result<AsyncDecoder<Upload>, Error> {
    let mut decoder = AsyncDecoder::new(options);
    block_on(decoder.feed(&[b"[1,", &vec![b' '; len][..]].concat()))?;
    Ok(decoder)
}

fn finish(mut decoder: AsyncDecoder<Upload>, end: &str) -> Result<Upload, Error> {
    block_on(decoder.feed(end.as_bytes()))?;
    block_on(decoder.finish())
}

#[test]
fn stalled_uploads_hold_up_no_other_and_free_their_threads_when_dropped() {
    const LARGE: usize = 260 << 10;
    let (sender, ended) = channel();
    ENDED.set(sender).unwrap();
    let limit = |len| Options::new().max_item_len(len);
    let expected = Upload { numbers: vec![1, 2], had_thread: true };

    // A low limit has these take their threads with little text.
    let mut stalled: Vec<_> = (0..CAP).map(|_| start(20, limit(10)).unwrap()).collect();
    stalled.extend((CAP..1000).map(|_| start(20, Options::new()).unwrap()));
    assert_eq!(finish(start(LARGE, Options::new()).unwrap(), "2]").unwrap(), expected);
    ended.recv().unwrap();

    // Text that has to be kept is bounded, and is checked as it comes.
    assert_eq!(start(LARGE, limit(1000)).unwrap_err().kind(), ErrorKind::ItemTooLong);
    let too_long = start(8 * LARGE, Options::new().max_document_len(1000)).unwrap_err();
    assert_eq!(too_long.kind(), ErrorKind::DocumentTooLong);
    ended.recv().unwrap();

    let waiting = start(LARGE, limit(LARGE + 10)).unwrap();
    drop(stalled);
    assert_eq!(ended.iter().take(CAP).count(), CAP);
    assert_eq!(finish(waiting, &format!("{:1000}2]", "")).unwrap(), expected);
}
