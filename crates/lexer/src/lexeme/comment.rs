//! Resumable `//` and `/* */` comments.

use super::Progress;
use crate::error::ErrorKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CommentState {
    Slash,
    Line,
    Block,
    BlockAfterStar,
}

impl CommentState {
    pub(super) fn resume(&mut self, bytes: &[u8]) -> Progress {
        for (at, &byte) in bytes.iter().enumerate() {
            *self = match (*self, byte) {
                (Self::Slash, b'/') => Self::Line,
                (Self::Slash, b'*') => Self::Block,
                (Self::Slash, _) => return Progress::fault(at, ErrorKind::InvalidComment),
                (Self::Line, b'\n' | b'\r') => return Progress::done(at),
                (Self::Line, _) => Self::Line,
                (Self::BlockAfterStar, b'/') => return Progress::done(at + 1),
                (Self::Block | Self::BlockAfterStar, b'*') => Self::BlockAfterStar,
                (Self::Block | Self::BlockAfterStar, _) => Self::Block,
            };
        }
        Progress::more(bytes.len())
    }
}
