//! Clients that are still sending, that give up, and that stall.

use std::sync::mpsc::channel;
use std::sync::{Mutex, MutexGuard, PoisonError};

use axum::Router;
use axum::body::Body;
use axum::extract::{DefaultBodyLimit, Request};
use axum::middleware::map_request;
use axum::routing::post;
use futures_util::TryStreamExt;
use jsonrill_axum::Json;
use ureq::SendBody;

use crate::bodies::{Batch, LARGE_LEN, padded};
use crate::probe::{Event, Probe, Watcher};
use crate::router::{JSON, echo};
use crate::server::{PATIENCE, Server};

/// More than a socket's buffers take in when nobody reads.
const UNBUFFERED_LEN: usize = 48 << 20;

/// The process has only so many threads for decoding. One test takes them all, and others need one.
fn claim_threads() -> MutexGuard<'static, ()> {
    static THREADS: Mutex<()> = Mutex::new(());
    THREADS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[test]
fn a_client_that_is_still_sending_gets_the_status() {
    let _threads = claim_threads();
    let cases = [(400, JSON, "?"), (422, JSON, "{}"), (415, "text/plain", "{}")];
    for limit in [DefaultBodyLimit::max(UNBUFFERED_LEN), DefaultBodyLimit::disable()] {
        let server = Server::start(echo::<Batch>().layer(limit));
        for (status, content_type, text) in cases {
            let text = padded(text, UNBUFFERED_LEN);
            assert_eq!(server.post("/ours", content_type, &text).unwrap(), status);
            let reader = &mut &text[..];
            let chunked = SendBody::from_reader(reader);
            assert_eq!(server.post("/ours", content_type, chunked).unwrap(), status);
        }
    }
}

/// Without this, the test above might pass only because the buffers were large enough.
#[test]
fn such_a_client_fails_where_its_body_is_left_unread() {
    let server = Server::start(echo::<Batch>().layer(DefaultBodyLimit::disable()));
    let outcome = server.post("/axum", "text/plain", &padded("{}", UNBUFFERED_LEN));
    assert!(matches!(outcome, Err(ureq::Error::Io(_))), "{outcome:?}");
}

#[test]
fn reading_stops_at_the_limit() {
    let server = Server::start(echo::<Batch>().layer(DefaultBodyLimit::max(LARGE_LEN)));
    let cases = [(413, JSON, "[7]"), (413, JSON, "?"), (415, "text/plain", "[7]")];
    for (status, content_type, text) in cases {
        let content_type = format!("content-type: {content_type}");
        let mut client = server.begin(&[&content_type, "content-length: 1000000000"]);
        client.send(padded(text, LARGE_LEN + 1));
        assert_eq!(client.status(), status);
    }
}

#[test]
fn a_client_that_waits_for_leave_to_send_gets_it_only_for_json() {
    let server = Server::start(echo::<Batch>());
    for (status, content_type) in [(100, JSON), (415, "text/plain")] {
        let content_type = format!("content-type: {content_type}");
        let mut client =
            server.begin(&[&content_type, "content-length: 9", "expect: 100-Continue"]);
        assert_eq!(client.status(), status);
    }
}

#[test]
fn an_upload_that_is_cut_off_after_a_whole_document_is_refused() {
    let server = Server::start(echo::<u32>());
    for len in [2, LARGE_LEN] {
        let text = " ".repeat(len - 2) + "12";
        let mut declared = server.begin_json(len + 1);
        declared.send(&text);
        let mut chunked =
            server.begin(&["content-type: application/json", "transfer-encoding: chunked"]);
        chunked.send(format!("{len:x}\r\n{text}\r\n"));
        for mut client in [declared, chunked] {
            client.stop_sending();
            assert_eq!(client.status(), 400);
        }
    }
}

fn probed_server() -> Server {
    let router = Router::new().route("/ours", post(async |_: Json<Vec<Probe>>| {}));
    Server::start(router.layer(DefaultBodyLimit::disable()))
}

#[test]
fn a_cancelled_upload_gives_up_its_value_and_its_thread() {
    let _threads = claim_threads();
    let (server, watcher) = (probed_server(), Watcher::new());
    let mut client = server.begin_json(2 * LARGE_LEN);
    client.send(padded(format!("[{},", watcher.index), LARGE_LEN));
    // Half of the body has not been sent, so this shows decoding while it arrives.
    watcher.expect(Event::Decoded);
    drop(client);
    watcher.expect(Event::Dropped);
    watcher.expect(Event::ThreadEnded);
}

/// A timeout ends a stalled upload in the same way, by dropping its future.
#[test]
fn an_upload_that_the_server_drops_gives_up_its_value_and_its_thread() {
    let _threads = claim_threads();
    let (server, watcher) = (probed_server(), Watcher::new());
    let mut client = server.begin_json(2 * LARGE_LEN);
    client.send(padded(format!("[{},", watcher.index), LARGE_LEN));
    watcher.expect(Event::Decoded);
    drop(server);
    watcher.expect(Event::Dropped);
    watcher.expect(Event::ThreadEnded);
}

#[test]
fn an_upload_that_stalls_after_an_error_holds_no_value_and_no_thread() {
    let _threads = claim_threads();
    let (server, watcher) = (probed_server(), Watcher::new());
    let mut client = server.begin_json(LARGE_LEN + 1);
    client.send(padded(format!("[{}, true", watcher.index), LARGE_LEN));
    for event in [Event::Decoded, Event::Dropped, Event::ThreadEnded] {
        watcher.expect(event);
    }
    client.send("]");
    assert_eq!(client.status(), 422);
}

#[test]
fn stalled_uploads_starve_no_others_and_can_go_on() {
    /// More than there are threads for.
    const STALLED_COUNT: usize = 270;
    let _threads = claim_threads();
    let (sender, chunk_lens) = channel();
    let report_chunks = map_request(move |request: Request| {
        let sender = sender.clone();
        let report = move |chunk: &axum::body::Bytes| _ = sender.send(chunk.len());
        async { request.map(|body| Body::from_stream(body.into_data_stream().inspect_ok(report))) }
    });
    let server = Server::start(echo::<Vec<usize>>().layer(report_chunks));

    let stall = |index| {
        let mut client = server.begin_json(LARGE_LEN + 2);
        client.send(padded(format!("[{index},"), LARGE_LEN));
        client
    };
    let stalled: Vec<_> = (0..STALLED_COUNT).map(stall).collect();
    let mut unread_len = STALLED_COUNT * LARGE_LEN;
    while unread_len > 0 {
        unread_len -= chunk_lens.recv_timeout(PATIENCE).unwrap();
    }

    for (status, text) in [(200, "[1]"), (400, "[1"), (400, "[1] x"), (422, "[true]")] {
        for len in [10, LARGE_LEN] {
            assert_eq!(server.post("/ours", JSON, &padded(text, len)).unwrap(), status, "{text}");
        }
    }
    // The last have no thread, and must end while the first still hold them all.
    for (index, mut client) in stalled.into_iter().enumerate().rev() {
        client.send("0]");
        assert_eq!(client.body(), format!("[{index},0]"));
    }
}
