//! `AsyncDecoder` in a child that has none of its parent's threads.
//!
//! This is the only test in its program, so that no other holds a lock at the fork.

#![cfg(unix)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use jsonrill_serde_stream::{AsyncDecoder, Documents, ErrorKind, Options};
use pollster::block_on;

/// A decoder whose thread has read all that it was fed, and waits for the `]`.
fn begun() -> AsyncDecoder<Vec<u8>> {
    let mut decoder = AsyncDecoder::new(Options::new().documents(Documents::First).max_item_len(2));
    block_on(decoder.feed(b"[1, 2")).unwrap();
    decoder
}

fn end(mut decoder: AsyncDecoder<Vec<u8>>) -> Result<Vec<u8>, ErrorKind> {
    let fed = block_on(decoder.feed(b"]"));
    fed.and_then(|_| block_on(decoder.finish())).map_err(|error| error.kind())
}

/// Whether `check` holds in a child. One that hangs is ended by an alarm.
#[allow(unsafe_code, reason = "the standard library cannot fork")]
fn holds_in_child(check: impl FnOnce() -> bool) -> bool {
    // SAFETY: The other threads are asleep, or about to be. The child never returns into the test
    // harness, and `status` outlives the call that writes it.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(check)).map_or(2, |holds| (!holds).into()));
        }
        let mut status = -1;
        child > 0 && libc::waitpid(child, &mut status, 0) == child && status == 0
    }
}

#[test]
fn a_child_never_waits_for_a_thread_of_its_parent() {
    let halfway = begun();
    // This one's thread then waits a quarter of a second for more work.
    assert_eq!(end(begun()), Ok(vec![1, 2]));
    std::thread::sleep(std::time::Duration::from_millis(20));
    assert!(holds_in_child(|| end(begun()) == Ok(vec![1, 2])));
    assert!(holds_in_child(|| end(halfway) == Err(ErrorKind::Usage)));
    assert_eq!(end(begun()), Ok(vec![1, 2]));
}
