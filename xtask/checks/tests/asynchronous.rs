//! The async adapters, against a real HTTP server on loopback and against scripted input.

use std::convert::Infallible;
use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener};
use std::task::{Context, Poll, Waker};

use axum::body::Bytes;
use futures_util::{FutureExt, Stream, StreamExt, stream};
use jsonrill_serde_stream::{
    AsyncDecoder, Documents, ErrorKind, Items, Options, Selector, from_chunks, from_futures_reader,
    from_tokio_reader,
};
use tokio::io::AsyncWriteExt;

type Row = (u32, String);

fn rows() -> Vec<Row> {
    (0..200).map(|id| (id, format!("naïve \"{id}\""))).collect()
}

fn body() -> Vec<u8> {
    serde_json::to_vec(&serde_json::json!({ "rows": rows() })).unwrap()
}

fn selector() -> Selector {
    "$.rows[*]".parse().unwrap()
}

/// Answers one request for each of `ends` with a chunked body, and hangs up at that offset.
fn serve(ends: Vec<usize>) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for end in ends {
            let (mut connection, _) = listener.accept().unwrap();
            let head: Vec<_> = BufReader::new(&connection)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let start = head.iter().find_map(|line| {
                line.strip_prefix("range: bytes=")?.strip_suffix('-')?.parse().ok()
            });
            let mut reply =
                b"HTTP/1.1 206 Partial Content\r\nTransfer-Encoding: chunked\r\n\r\n".to_vec();
            for chunk in body()[start.unwrap()..end].chunks(37) {
                reply
                    .extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
            }
            if end == body().len() {
                reply.extend(b"0\r\n\r\n");
            }
            connection.write_all(&reply).unwrap();
        }
    });
    address
}

async fn get(address: SocketAddr, offset: u64) -> impl Stream<Item = reqwest::Result<Bytes>> {
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let request =
        client.get(format!("http://{address}")).header("range", format!("bytes={offset}-"));
    request.send().await.unwrap().bytes_stream()
}

#[tokio::test]
async fn a_download_that_breaks_off_is_resumed_from_a_checkpoint() {
    let address = serve(vec![body().len() / 2, body().len()]);
    // Spawning demands `Send`.
    let task = tokio::spawn(async move {
        let mut first =
            Items::<Row>::new(selector(), Options::new()).stream_chunks(get(address, 0).await);
        let mut found: Vec<_> = first.by_ref().collect().await;
        assert_eq!(found.pop().unwrap().unwrap_err().kind(), ErrorKind::Io);
        assert!(found.len() > 50);

        let checkpoint = first.items().checkpoint();
        let resumed = Items::<Row>::resume(selector(), Options::new(), &checkpoint).unwrap();
        found.extend(
            resumed
                .stream_chunks(get(address, checkpoint.offset()).await)
                .collect::<Vec<_>>()
                .await,
        );
        found
    });
    assert_eq!(task.await.unwrap().into_iter().map(Result::unwrap).collect::<Vec<_>>(), rows());
}

#[tokio::test]
async fn one_value_comes_from_each_kind_of_input() {
    type Page = std::collections::BTreeMap<String, Vec<Row>>;
    let chunks = get(serve(vec![body().len()]), 0).await;
    let decoder = || AsyncDecoder::new(Options::new());
    let tasks = [
        tokio::spawn(decoder().read_chunks(get(serve(vec![body().len()]), 0).await)),
        tokio::spawn(decoder().read_tokio(std::io::Cursor::new(body()))),
        tokio::spawn(decoder().read_futures(futures_util::io::Cursor::new(body()))),
        tokio::spawn(from_chunks::<Page>(chunks, Options::new())),
        tokio::spawn(from_tokio_reader(std::io::Cursor::new(body()), Options::new())),
        tokio::spawn(from_futures_reader(futures_util::io::Cursor::new(body()), Options::new())),
    ];
    for task in tasks {
        assert_eq!(task.await.unwrap().unwrap()["rows"], rows());
    }
    for (input, offset) in [("[1] x", 4), ("[1", 2), ("[true]", 1)] {
        let error =
            from_tokio_reader::<Vec<u8>>(input.as_bytes(), Options::new()).await.unwrap_err();
        assert_eq!((error.offset(), error.is_fatal()), (offset, true));
    }
}

#[tokio::test]
async fn cancelling_a_call_loses_nothing() {
    let (mut sender, receiver) = tokio::io::duplex(1 << 20);
    let mut items = Items::<Row>::new(selector(), Options::new()).stream_tokio(receiver);
    let mut found = Vec::new();
    for chunk in body().chunks(5) {
        sender.write_all(chunk).await.unwrap();
        found.extend(items.next().now_or_never().flatten());
    }
    drop(sender);
    found.extend(items.collect::<Vec<_>>().await);
    assert_eq!(found.into_iter().map(Result::unwrap).collect::<Vec<_>>(), rows());
}

#[test]
fn endless_input_that_is_always_ready_still_returns_to_the_executor() {
    for unit in ["1,", " ", ""] {
        let chunks =
            stream::iter(["["].into_iter().chain(std::iter::repeat(unit)).map(Ok::<_, Infallible>));
        let mut items =
            Items::<u8>::new("$[*]".parse().unwrap(), Options::new()).stream_chunks(chunks);
        let mut context = Context::from_waker(Waker::noop());
        assert!(
            (0..1000).any(|_| matches!(items.poll_next_unpin(&mut context), Poll::Pending)),
            "{unit:?}"
        );
    }
}

#[tokio::test]
async fn next_stands_in_select_as_it_is() {
    let items = |text: &'static str| {
        Items::<u8>::new("$[*]".parse().unwrap(), Options::new()).stream_tokio(text.as_bytes())
    };
    let (mut good, mut cut_short) = (items("[1, 2]"), items("[3,"));
    let mut seen = [Vec::new(), Vec::new()];
    loop {
        futures_util::select_biased! {
            item = good.next() => seen[0].push(item.map(Result::ok)),
            item = cut_short.next() => seen[1].push(item.map(Result::ok)),
            complete => break,
        }
    }
    assert_eq!(seen, [[Some(Some(1)), Some(Some(2)), None], [Some(Some(3)), Some(None), None]]);
}

/// Either so little that it is kept, or enough for a thread.
const PADDINGS: [usize; 2] = [0, 300 << 10];

#[tokio::test]
async fn a_decoder_reports_a_failed_read_unless_the_text_before_it_is_bad() {
    for padding in PADDINGS {
        for (text, kind, offset) in [
            ("[1, 2", ErrorKind::Io, 5),
            ("[1]", ErrorKind::Io, 3),
            ("[1, x", ErrorKind::Syntax, 4),
        ] {
            let chunks = stream::iter([Ok(" ".repeat(padding) + text), Err("reset")]);
            let error =
                AsyncDecoder::<Vec<u8>>::new(Options::new()).read_chunks(chunks).await.unwrap_err();
            assert_eq!(
                (error.kind(), error.offset(), error.is_fatal()),
                (kind, (padding + offset) as u64, true)
            );
        }
    }
}

#[tokio::test]
async fn a_decoder_does_not_wait_for_input_that_it_has_no_use_for() {
    let then_stalls =
        |text: String| stream::iter([Ok::<_, Infallible>(text)]).chain(stream::pending());
    for padding in PADDINGS {
        let first = AsyncDecoder::<[u8; 1]>::new(Options::new().documents(Documents::First));
        assert_eq!(first.read_chunks(then_stalls(" ".repeat(padding) + "[7]")).await.unwrap(), [7]);
    }
    let misfit = then_stalls(" ".repeat(PADDINGS[1]) + "[true");
    let error = AsyncDecoder::<[u8; 1]>::new(Options::new()).read_chunks(misfit).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Data);
}

#[test]
fn a_decoder_returns_to_the_executor_on_endless_input() {
    for unit in [" ", ""] {
        let chunks = stream::repeat(Ok::<_, Infallible>(unit));
        assert!(
            AsyncDecoder::<u8>::new(Options::new()).read_chunks(chunks).now_or_never().is_none()
        );
    }
}
