//! A server on loopback, and two kinds of client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::time::Duration;

use axum::Router;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

/// Only a guard against a hang.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// It has one thread, so a handler that blocked would stop all others. Dropping it stops it.
pub struct Server {
    address: SocketAddr,
    _runtime: Runtime,
}

impl Server {
    pub fn start(router: Router) -> Self {
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let address = listener.local_addr().unwrap();
        runtime.spawn(axum::serve(listener, router).into_future());
        Self { address, _runtime: runtime }
    }

    /// Gives the status. ureq writes all of a body before it reads, and fails if a write does.
    pub fn post(
        &self,
        path: &str,
        content_type: &str,
        body: impl ureq::AsSendBody,
    ) -> Result<u16, ureq::Error> {
        let request = ureq::post(format!("http://{}{path}", self.address)).config();
        let request = request.proxy(None).http_status_as_error(false);
        let request = request.timeout_global(Some(PATIENCE)).build();
        Ok(request.content_type(content_type).send(body)?.status().as_u16())
    }

    /// Sends the head of a request to `/ours`.
    pub fn begin(&self, headers: &[&str]) -> Connection {
        let stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        let mut connection = Connection(BufReader::new(stream));
        let headers = headers.join("\r\n");
        connection.send(format!(
            "POST /ours HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n{headers}\r\n\r\n"
        ));
        connection
    }

    pub fn begin_json(&self, len: usize) -> Connection {
        self.begin(&["content-type: application/json", &format!("content-length: {len}")])
    }
}

/// A client that can stop halfway.
pub struct Connection(BufReader<TcpStream>);

impl Connection {
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(bytes.as_ref()).unwrap();
    }

    pub fn stop_sending(&mut self) {
        self.0.get_ref().shutdown(Shutdown::Write).unwrap();
    }

    /// That of the first response, even if it is only `100 Continue`.
    pub fn status(&mut self) -> u16 {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        line.split(' ').nth(1).expect("a status line").parse().unwrap()
    }

    pub fn body(mut self) -> String {
        let mut rest = String::new();
        self.0.read_to_string(&mut rest).unwrap();
        rest.split_once("\r\n\r\n").expect("the end of the head").1.to_owned()
    }
}
