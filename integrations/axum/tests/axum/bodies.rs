//! The type that most tests ask for, and bodies that arrive in a chosen way.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes};
use axum::http::HeaderMap;
use http_body::{Frame, SizeHint};
use serde::{Deserialize, Serialize};

/// A length past which a body goes to an `AsyncDecoder`, which decodes it in the task.
pub const MEDIUM_LEN: usize = 70 << 10;
/// A length past which that decoder takes a thread.
pub const LARGE_LEN: usize = 330 << 10;

#[derive(Debug, Deserialize, Serialize)]
pub struct Batch {
    pub id: u32,
    #[serde(default)]
    pub readings: Vec<Reading>,
    #[serde(default)]
    pub labels: BTreeMap<String, String>,
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Reading {
    pub value: i64,
    pub note: Option<String>,
    #[serde(default)]
    pub valid: bool,
}

/// The text as it is, and behind enough spaces to take each other way of decoding.
pub fn at_each_size(text: impl AsRef<[u8]>) -> [Vec<u8>; 3] {
    [0, MEDIUM_LEN, LARGE_LEN].map(|len| [&vec![b' '; len], text.as_ref()].concat())
}

/// The text, and spaces after it up to `len`.
pub fn padded(text: impl AsRef<[u8]>, len: usize) -> Vec<u8> {
    [text.as_ref(), &vec![b' '; len - text.as_ref().len()]].concat()
}

#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Clean,
    Trailers,
    Failure,
}

#[derive(Clone, Copy, Debug)]
pub enum Length {
    Declared,
    Unknown,
}

/// How a body arrives.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    pub first_chunk_len: usize,
    pub chunk_len: usize,
    pub length: Length,
    pub ending: Ending,
}

impl Delivery {
    pub const WHOLE: Self = Self {
        first_chunk_len: usize::MAX,
        chunk_len: usize::MAX,
        length: Length::Declared,
        ending: Ending::Clean,
    };

    /// Whole; cut after the first byte; and in many chunks, of which the first is empty.
    pub fn several(text_len: usize) -> [Self; 3] {
        let chunk_len = if text_len < 1000 { 1 } else { 4099 };
        [
            Self::WHOLE,
            Self { first_chunk_len: 1, ending: Ending::Trailers, ..Self::WHOLE },
            Self { first_chunk_len: 0, chunk_len, length: Length::Unknown, ..Self::WHOLE },
        ]
    }

    pub fn body(self, text: &[u8]) -> Body {
        let (first, rest) = text.split_at(self.first_chunk_len.min(text.len()));
        let chunks = [first].into_iter().chain(rest.chunks(self.chunk_len));
        let mut frames: VecDeque<_> =
            chunks.map(|chunk| Ok(Frame::data(Bytes::copy_from_slice(chunk)))).collect();
        frames.extend(match self.ending {
            Ending::Clean => None,
            Ending::Trailers => Some(Ok(Frame::trailers(HeaderMap::new()))),
            Ending::Failure => Some(Err(io::Error::other("the line went dead"))),
        });
        let size_hint = match self.length {
            Length::Declared => SizeHint::with_exact(text.len() as u64),
            Length::Unknown => SizeHint::new(),
        };
        Body::new(Scripted { frames: Some(frames), size_hint, has_paused: false })
    }
}

/// Pauses before each frame, and panics if it is polled after its end or its failure.
struct Scripted {
    frames: Option<VecDeque<io::Result<Frame<Bytes>>>>,
    size_hint: SizeHint,
    has_paused: bool,
}

impl http_body::Body for Scripted {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        self.has_paused = !self.has_paused;
        if self.has_paused {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        let frame = self.frames.as_mut().expect("polled after the end").pop_front();
        match &frame {
            Some(Ok(frame)) => {
                let len = frame.data_ref().map_or(0, Bytes::len) as u64;
                if let Some(left) = self.size_hint.exact() {
                    self.size_hint.set_exact(left - len);
                }
            }
            _ => self.frames = None,
        }
        Poll::Ready(frame)
    }

    /// As with hyper, this is true after the last byte, though a failure may follow.
    fn is_end_stream(&self) -> bool {
        self.size_hint.exact() == Some(0)
    }

    fn size_hint(&self) -> SizeHint {
        self.size_hint
    }
}
