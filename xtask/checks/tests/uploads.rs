//! An axum server and a reqwest client on loopback.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use axum::Router;
use axum::body::{Body, Bytes};
use axum::routing::{get, post};
use futures_util::{StreamExt, TryStreamExt, stream};
use jsonrill_checks::typed::Gathered;
use jsonrill_dom::Builder;
use jsonrill_serde_stream::{AsyncDecoder, Container, Items, Options, Streamed, from_str};
use serde::Deserialize;

#[derive(Deserialize)]
struct Upload {
    id: u8,
    data: Streamed<Gathered>,
}

/// Serves for as long as the test's runtime lives, and gives the URL.
async fn serve(router: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });
    url
}

fn client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().build().unwrap()
}

async fn upload(body: Body) -> String {
    match AsyncDecoder::<Upload>::new(Options::new()).read_chunks(body.into_data_stream()).await {
        Ok(upload) => format!("{}: {} bytes", upload.id, upload.data.0.0.len()),
        Err(error) => error.to_string(),
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_handler_decodes_a_large_body() {
    let url = serve(Router::new().route("/", post(upload))).await;
    let body = format!(r#"{{"data": "{}", "id": 7}}"#, "x".repeat(3 << 20));
    let reply = client().post(url).body(body).send().await.unwrap();
    assert_eq!(reply.text().await.unwrap(), "7: 3145728 bytes");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_type_error_ends_the_read_of_an_endless_body() {
    let (verdict, mut verdicts) = tokio::sync::mpsc::unbounded_channel();
    let handler = async move |body: Body| {
        let taken = Arc::new(AtomicUsize::new(0));
        let count = Arc::clone(&taken);
        let body = body
            .into_data_stream()
            .inspect_ok(move |chunk| _ = count.fetch_add(chunk.len(), Relaxed));
        let message = upload(Body::from_stream(body)).await;
        verdict.send((message, taken.load(Relaxed))).unwrap();
    };
    let url = serve(Router::new().route("/", post(handler))).await;
    let chunks = stream::iter([Bytes::from(r#"{"id":"7", "data": ""#)])
        .chain(stream::repeat(Bytes::from_static(&[b'x'; 4096])));
    let body = reqwest::Body::wrap_stream(chunks.map(Ok::<_, Infallible>));
    // The server hangs up on the upload, so the client may or may not see the reply.
    tokio::spawn(client().post(url).body(body).send());
    let (message, taken) = verdicts.recv().await.unwrap();
    assert_eq!(message, r#"invalid type: string "7", expected u8 at /id, line 1 column 7"#);
    assert!(taken < 3 << 20, "{taken}");
}

#[tokio::test]
async fn a_page_has_its_rows_and_its_cursor() {
    let url = serve(Router::new().route("/", get(r#"{"rows": [1, 2], "next": "c"}"#))).await;
    let body = client().get(url).send().await.unwrap().bytes_stream();
    let items = Items::<u8>::new("$.rows[*]".parse().unwrap(), Options::new()).keep_envelope();
    let mut rows = items.stream_chunks(body);
    assert_eq!(rows.by_ref().try_collect::<Vec<_>>().await.unwrap(), [1, 2]);
    assert_eq!(rows.items().envelope::<serde_json::Value>().unwrap()["next"], "c");
}

#[tokio::test]
async fn a_models_deltas_show_no_date_before_it_is_whole() {
    #[derive(Deserialize)]
    struct Delta {
        text: String,
    }
    const EVENTS: &str = "data: {\"text\": \"```json\\n[\\\"2024-03-1\"}\n\n: ping\n\n\
        data: {\"text\": \"5\\\"]\\n```\"}\n\ndata: [DONE]\n\n";
    let url = serve(Router::new().route("/", get(EVENTS))).await;
    let body = client().get(url).send().await.unwrap().bytes_stream();
    let mut events = sse_stream::SseByteStream::new(body);
    let mut reply = Builder::new(Options::new().embedded(Container::Array));
    let mut views = Vec::new();
    while let Some(event) = events.next().await {
        let Some(data) = event.unwrap().data.filter(|data| data != "[DONE]") else { continue };
        reply.feed(from_str::<Delta>(&data).unwrap().text.as_bytes()).unwrap();
        views.extend(reply.partial_as::<Vec<chrono::NaiveDate>>().unwrap());
    }
    assert_eq!(views, [vec![], vec![chrono::NaiveDate::from_ymd_opt(2024, 3, 15).unwrap()]]);
}
