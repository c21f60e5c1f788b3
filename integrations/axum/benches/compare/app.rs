//! The server that is measured, and the bodies that it is sent.

use std::net::SocketAddr;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::routing::post;
use serde::{Deserialize, Serialize};
use socket2::SockRef;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

/// Left alone, the kernel would hold megabytes of each upload, where they are not measured. The
/// server could then take the uploads one after another.
pub const SOCKET_BUFFER_LEN: usize = 64 << 10;

#[derive(Clone, Copy)]
pub enum Contender {
    Axum,
    Ours,
}

impl Contender {
    pub const BOTH: [Self; 2] = [Self::Axum, Self::Ours];

    /// They are of one length, since they are in each request.
    fn name(self) -> &'static str {
        match self {
            Self::Axum => "axum",
            Self::Ours => "ours",
        }
    }
}

/// How much of a body the handler's type has fields for.
#[derive(Clone, Copy)]
pub enum Fields {
    All,
    OneNumber,
}

impl Fields {
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::OneNumber => "one",
        }
    }
}

#[derive(Deserialize, Serialize)]
struct Batch<R> {
    id: u64,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    readings: Vec<R>,
}

#[derive(Deserialize, Serialize)]
struct Reading {
    sensor: String,
    time: u64,
    value: f64,
    valid: bool,
}

#[derive(Deserialize)]
struct Time {
    time: u64,
}

/// A number that shows whether the fields were read rightly.
trait Checksum {
    fn checksum(&self) -> u64;
}

impl Checksum for Reading {
    fn checksum(&self) -> u64 {
        let sensor: u64 = self.sensor.bytes().map(u64::from).sum();
        sensor + self.time + (self.value * 8.0) as u64 + u64::from(self.valid)
    }
}

impl Checksum for Time {
    fn checksum(&self) -> u64 {
        self.time
    }
}

impl<R: Checksum> Batch<R> {
    fn answer(&self) -> String {
        self.readings.iter().fold(self.id, |sum, reading| sum + reading.checksum()).to_string()
    }
}

pub fn path(contender: Contender, fields: Fields) -> String {
    format!("/{}/{}", contender.name(), fields.name())
}

pub fn router() -> Router {
    use Contender::{Axum, Ours};
    use Fields::{All, OneNumber};
    use jsonrill_axum::Json;
    Router::new()
        .route(&path(Axum, All), post(async |json: axum::Json<Batch<Reading>>| json.answer()))
        .route(&path(Ours, All), post(async |json: Json<Batch<Reading>>| json.answer()))
        .route(&path(Axum, OneNumber), post(async |json: axum::Json<Batch<Time>>| json.answer()))
        .route(&path(Ours, OneNumber), post(async |json: Json<Batch<Time>>| json.answer()))
        // This makes each handler a route now, as `axum::serve` does, and not at each request.
        .with_state(())
}

/// It runs on loopback until it is dropped.
pub struct Server {
    pub address: SocketAddr,
    _runtime: Runtime,
}

impl Server {
    pub fn start(thread_count: usize, limit: Option<DefaultBodyLimit>) -> Self {
        let mut builder = Builder::new_multi_thread();
        let runtime = builder.worker_threads(thread_count).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        SockRef::from(&listener).set_recv_buffer_size(SOCKET_BUFFER_LEN).unwrap();
        let address = listener.local_addr().unwrap();
        let router = limit.into_iter().fold(router(), Router::layer);
        runtime.spawn(axum::serve(listener, router).into_future());
        Self { address, _runtime: runtime }
    }
}

/// A request's body, and the right answer to it.
pub struct Sample {
    pub text: Vec<u8>,
    pub answer: String,
}

impl Sample {
    /// Of about this length.
    pub fn new(len: usize, fields: Fields) -> Self {
        const READING_LEN: usize = 72;
        let mut rng = fastrand::Rng::with_seed(1);
        let reading = |_| Reading {
            sensor: format!("probe-{:04}", rng.u16(..10_000)),
            time: rng.u64(1_700_000_000..1_800_000_000),
            value: f64::from(rng.u16(..8000)) / 8.0,
            valid: rng.bool(),
        };
        let readings = (0..len / READING_LEN).map(reading).collect();
        let batch = Batch { id: 1_234_567_890_123, readings };
        let answer = match fields {
            Fields::All => batch.answer(),
            Fields::OneNumber => {
                let times = batch.readings.iter().map(|reading| Time { time: reading.time });
                Batch { id: batch.id, readings: times.collect() }.answer()
            }
        };
        Self { text: serde_json::to_vec(&batch).unwrap(), answer }
    }
}
