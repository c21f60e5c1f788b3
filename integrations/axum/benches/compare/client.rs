//! An HTTP/1.1 client that does so little that the server is what is measured.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use socket2::SockRef;

use crate::app::{SOCKET_BUFFER_LEN, Sample};

/// The bytes of a whole request.
pub fn request(path: &str, sample: &Sample) -> Vec<u8> {
    let len = sample.text.len();
    let head = format!(
        "POST {path} HTTP/1.1\r\nhost: localhost\r\n\
         content-type: application/json\r\ncontent-length: {len}\r\n\r\n"
    );
    [head.as_bytes(), &sample.text].concat()
}

pub struct Connection {
    stream: BufReader<TcpStream>,
    response: String,
}

impl Connection {
    pub fn open(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        SockRef::from(&stream).set_send_buffer_size(SOCKET_BUFFER_LEN).unwrap();
        Self { stream: BufReader::new(stream), response: String::new() }
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.stream.get_mut().write_all(bytes).unwrap();
    }

    /// Reads a response, and panics unless it is the right one.
    pub fn check_answer(&mut self, sample: &Sample) {
        let Self { stream, response } = self;
        response.clear();
        while !response.ends_with("\r\n\r\n") {
            assert_ne!(stream.read_line(response).unwrap(), 0, "the server hung up");
        }
        assert!(response.starts_with("HTTP/1.1 200"), "{response}");
        let (_, rest) = response.split_once("content-length: ").unwrap();
        let len = rest.lines().next().unwrap().parse().unwrap();
        response.clear();
        stream.take(len).read_to_string(response).unwrap();
        assert_eq!(*response, sample.answer);
    }
}
