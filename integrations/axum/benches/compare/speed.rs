//! Requests a second for small bodies. Every answer is checked.

use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, Bytes, to_bytes};
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderValue, Uri};
use futures_util::FutureExt;
use tower::Service;

use crate::app::{self, Contender, Fields, Sample, Server};
use crate::client::{self, Connection};

const BODY_LENS: [usize; 4] = [20, 100, 1_000, 10_000];
const ROUND_COUNT: usize = 41;
const ROUND_TIME: Duration = Duration::from_millis(20);
/// How many requests are made between two looks at the clock. On loopback each has a connection.
const BATCH_COUNT: usize = 16;

pub fn report() {
    println!("Requests a second on one thread: medians of {ROUND_COUNT} interleaved rounds\n");
    println!("| Way | Body, bytes | axum::Json | ours | ours / axum | its quartiles |");
    println!("|---|--:|--:|--:|--:|--:|");
    let samples = BODY_LENS.map(|len| Sample::new(len, Fields::All));
    for sample in &samples {
        compare("in process", sample, |contender| in_process(contender, sample));
    }
    let server = Server::start(1, None);
    for sample in &samples {
        compare("loopback", sample, |contender| on_loopback(&server, contender, sample));
    }
}

/// Gives a function that makes one batch of requests.
fn in_process(contender: Contender, sample: &Sample) -> impl FnMut() {
    let mut router: Router = app::router();
    let uri: Uri = app::path(contender, Fields::All).parse().unwrap();
    let text = Bytes::from(sample.text.clone());
    move || {
        for _ in 0..BATCH_COUNT {
            let json = HeaderValue::from_static("application/json");
            let request = Request::post(uri.clone()).header(CONTENT_TYPE, json);
            let response = router.call(request.body(Body::from(text.clone())).unwrap());
            let body = response.now_or_never().unwrap().unwrap().into_body();
            assert_eq!(to_bytes(body, usize::MAX).now_or_never().unwrap().unwrap(), sample.answer);
        }
    }
}

/// As [`in_process`]. A batch is sent before any answer is read, to keep the server busy.
fn on_loopback(server: &Server, contender: Contender, sample: &Sample) -> impl FnMut() {
    let request = client::request(&app::path(contender, Fields::All), sample);
    let mut connections = [(); BATCH_COUNT].map(|()| Connection::open(server.address));
    move || {
        connections.iter_mut().for_each(|connection| connection.send(&request));
        connections.iter_mut().for_each(|connection| connection.check_answer(sample));
    }
}

/// Requests a second.
struct Round {
    axum: f64,
    ours: f64,
}

fn compare<F: FnMut()>(way: &str, sample: &Sample, prepare: impl Fn(Contender) -> F) {
    let (mut axum, mut ours) = (prepare(Contender::Axum), prepare(Contender::Ours));
    // A wrong answer ends the run here, before any timing.
    axum();
    ours();
    // Fields are evaluated as they are written, so the two take turns to go first.
    let round = |index| match index % 2 {
        0 => Round { axum: rate(&mut axum), ours: rate(&mut ours) },
        _ => Round { ours: rate(&mut ours), axum: rate(&mut axum) },
    };
    let rounds: Vec<Round> = (0..ROUND_COUNT).map(round).collect();
    let quartiles = |figure: fn(&Round) -> f64| {
        let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        [1, 2, 3].map(|quarter| figures[ROUND_COUNT * quarter / 4])
    };
    let [_, axum, _] = quartiles(|round| round.axum);
    let [_, ours, _] = quartiles(|round| round.ours);
    let [low, ratio, high] = quartiles(|round| round.ours / round.axum);
    let len = sample.text.len();
    println!("| {way} | {len} | {axum:.0} | {ours:.0} | {ratio:.2} | {low:.2} to {high:.2} |");
}

fn rate(batch: &mut impl FnMut()) -> f64 {
    let (start, mut count) = (Instant::now(), 0);
    while start.elapsed() < ROUND_TIME {
        batch();
        count += BATCH_COUNT;
    }
    count as f64 / start.elapsed().as_secs_f64()
}
