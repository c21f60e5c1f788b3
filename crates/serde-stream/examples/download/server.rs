//! A tiny HTTP server on loopback, whose first reply breaks off halfway.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

/// Serves `body` until the process ends. It understands `Range: bytes=N-`.
pub fn start(body: Vec<u8>) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let address = listener.local_addr()?;
    thread::spawn(move || {
        for (index, connection) in listener.incoming().enumerate() {
            let end = if index == 0 { body.len() / 2 } else { body.len() };
            if let Err(error) = connection.and_then(|connection| reply(connection, &body, end)) {
                eprintln!("server: {error}");
            }
        }
    });
    Ok(address)
}

fn reply(mut connection: TcpStream, body: &[u8], end: usize) -> io::Result<()> {
    let mut start = 0;
    for line in BufReader::new(&connection).lines() {
        let line = line?.to_lowercase();
        if line.is_empty() {
            break;
        }
        let range = line
            .strip_prefix("range: bytes=")
            .and_then(|range| range.strip_suffix('-')?.parse().ok());
        start = range.unwrap_or(start).min(end);
    }
    let (last, len) = (body.len() - 1, body.len());
    write!(
        connection,
        "HTTP/1.1 206 Partial Content\r\nContent-Range: bytes {start}-{last}/{len}\r\n"
    )?;
    write!(connection, "Content-Length: {}\r\nConnection: close\r\n\r\n", len - start)?;
    for piece in body[start..end].chunks(50) {
        connection.write_all(piece)?;
        thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
