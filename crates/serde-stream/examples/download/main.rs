//! Downloads typed items as they arrive. When the connection drops, it resumes from a checkpoint
//! with a Range request. The server is its own, on loopback.

mod server;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use anyhow::{bail, ensure};
use jsonrill_serde_stream::{Checkpoint, ErrorKind, Items, Options, Selector};
use serde::Deserialize;

#[derive(Deserialize)]
struct Reading {
    hour: u32,
    level: f64,
}

const MAX_ATTEMPTS: usize = 3;

fn main() -> anyhow::Result<()> {
    let readings: Vec<_> = (0..12)
        .map(|hour| format!(r#"{{"hour": {hour}, "level": 1.{}}}"#, 90 - 3 * hour))
        .collect();
    let address = server::start(
        format!(r#"{{"gauge": "weir", "readings": [{}]}}"#, readings.join(", ")).into(),
    )?;

    let selector: Selector = "$.readings[*]".parse()?;
    // A real job would store these bytes in a file or a database, beside its results.
    let mut stored =
        Items::<Reading>::new(selector.clone(), Options::new()).checkpoint().to_bytes();
    for _ in 0..MAX_ATTEMPTS {
        let checkpoint = Checkpoint::from_bytes(&stored)?;
        println!("asking for the bytes from {} on", checkpoint.offset());
        let body = get(address, checkpoint.offset())?;
        let mut readings =
            Items::<Reading>::resume(selector.clone(), Options::new(), &checkpoint)?.read(body);
        loop {
            match readings.next() {
                Some(Ok(Reading { hour, level })) => println!("  {hour:2}:00  {level:.2} m"),
                Some(Err(error)) if matches!(error.kind(), ErrorKind::Eof | ErrorKind::Io) => break,
                Some(Err(error)) => return Err(error.into()),
                None => return Ok(()),
            }
        }
        println!("the connection dropped");
        stored = readings.items().checkpoint().to_bytes();
    }
    bail!("gave up after {MAX_ATTEMPTS} attempts")
}

/// The body from `offset` on. Any HTTP client will do in place of this.
fn get(address: SocketAddr, offset: u64) -> anyhow::Result<impl Read> {
    let mut connection = TcpStream::connect(address)?;
    write!(
        connection,
        "GET /readings HTTP/1.1\r\nHost: {address}\r\nRange: bytes={offset}-\r\n\r\n"
    )?;
    let mut response = BufReader::new(connection);
    let mut head = (&mut response).lines();
    let status = head.next().transpose()?.unwrap_or_default();
    // A server that ignores the range answers 200, and starts again from the first byte.
    ensure!(status.starts_with("HTTP/1.1 206"), "the server does not serve ranges: {status}");
    while head.next().transpose()?.is_some_and(|header| !header.is_empty()) {}
    Ok(response)
}
