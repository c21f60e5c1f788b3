//! Resumable numbers.

use super::Progress;
use crate::error::ErrorKind;
use crate::scan::digits_end;
use crate::token::TokenKind;

/// The part of a number that was read last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberState {
    Minus,
    Zero,
    Whole,
    Point,
    Fraction,
    ExponentMark,
    ExponentSign,
    Exponent,
}

impl NumberState {
    #[inline(always)]
    pub(super) fn after_first(byte: u8) -> Self {
        match byte {
            b'-' => Self::Minus,
            b'0' => Self::Zero,
            _ => Self::Whole,
        }
    }

    pub(super) fn resume(&mut self, bytes: &[u8]) -> Progress {
        let mut at = 0;
        loop {
            if matches!(self, Self::Whole | Self::Fraction | Self::Exponent) {
                at = digits_end(bytes, at);
            }
            let Some(&byte) = bytes.get(at) else { return Progress::more(at) };
            *self = match (*self, byte) {
                (Self::Minus, b'0') => Self::Zero,
                (Self::Minus, b'1'..=b'9') => Self::Whole,
                (Self::Zero, b'0'..=b'9') => return Progress::fault(at, ErrorKind::LeadingZero),
                (Self::Zero | Self::Whole, b'.') => Self::Point,
                (Self::Point, b'0'..=b'9') => Self::Fraction,
                (Self::Zero | Self::Whole | Self::Fraction, b'e' | b'E') => Self::ExponentMark,
                (Self::ExponentMark, b'+' | b'-') => Self::ExponentSign,
                (Self::ExponentMark | Self::ExponentSign, b'0'..=b'9') => Self::Exponent,
                _ if self.may_end() => return Progress::done(at),
                _ => return Progress::fault(at, ErrorKind::MissingDigit),
            };
            at += 1;
        }
    }

    pub(super) fn may_end(self) -> bool {
        matches!(self, Self::Zero | Self::Whole | Self::Fraction | Self::Exponent)
    }

    #[inline]
    pub(super) fn kind(self) -> TokenKind {
        match self {
            Self::Minus | Self::Zero | Self::Whole => TokenKind::Integer,
            _ => TokenKind::Float,
        }
    }
}
