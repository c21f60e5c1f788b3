//! Resumable strings.

use super::{Dialect, Fault, Outcome, Progress};
use crate::error::ErrorKind;
use crate::escape::{UNIT_LEN, escape_at, short_escape};
use crate::scan::plain_end;

/// The length of the first escape of a surrogate pair.
const HIGH: u8 = UNIT_LEN as u8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StringState {
    pub(super) escaped: bool,
    /// The bytes read of an unfinished escape. A surrogate pair counts as one escape.
    pub(super) escape_len: u8,
    /// The last four hex digits.
    unit: u16,
}

impl StringState {
    pub(super) fn resume(&mut self, bytes: &[u8], dialect: Dialect) -> Progress {
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if self.escape_len > 0 {
                match self.read_in_escape(byte, dialect) {
                    Ok(used) => at += used,
                    Err(fault) => return Progress { used: at, outcome: Outcome::Fault(fault) },
                }
                continue;
            }
            at = plain_end(bytes, at);
            match bytes.get(at) {
                Some(b'"') => return Progress::done(at + 1),
                Some(b'\\') => at += self.start_escape(bytes, at),
                Some(&control) if dialect.controls.allow(control) => at += 1,
                Some(_) => return Progress::fault(at, ErrorKind::ControlCharacter),
                None => {}
            }
        }
        Progress::more(at)
    }

    /// Returns the bytes taken: none if this one only shows that a surrogate stands alone.
    #[cold]
    fn read_in_escape(&mut self, byte: u8, dialect: Dialect) -> Result<usize, Fault> {
        match (self.escape_len.checked_sub(HIGH), byte) {
            (Some(0), b'\\') | (Some(1), b'u') | (None | Some(2..), _) => {
                self.extend_escape(byte, dialect).map(|()| 1)
            }
            _ => self.drop_high_surrogate(dialect).map(|()| 0),
        }
    }

    /// Takes the whole escape if it can, or else its backslash. Returns the bytes taken.
    fn start_escape(&mut self, bytes: &[u8], at: usize) -> usize {
        self.escaped = true;
        let whole = escape_at(bytes, at);
        self.escape_len = u8::from(whole.is_none());
        whole.map_or(1, |escape| escape.len)
    }

    fn extend_escape(&mut self, byte: u8, dialect: Dialect) -> Result<(), Fault> {
        let place = self.escape_len % HIGH;
        match (place, char::from(byte).to_digit(16)) {
            (0, _) => {}
            (1, _) if byte == b'u' => {}
            (1, _) if short_escape(byte).is_some() => {
                self.escape_len = 0;
                return Ok(());
            }
            (2.., Some(digit)) => self.unit = self.unit << 4 | digit as u16,
            _ => return Err(Fault { kind: ErrorKind::InvalidEscape, back: place }),
        }
        if place == HIGH - 1 {
            return self.end_unit(dialect);
        }
        self.escape_len += 1;
        Ok(())
    }

    fn end_unit(&mut self, dialect: Dialect) -> Result<(), Fault> {
        let follows_high = self.escape_len > HIGH;
        if follows_high != matches!(self.unit, 0xdc00..=0xdfff) {
            self.allow_lone_surrogate(dialect)?;
        }
        self.escape_len = if matches!(self.unit, 0xd800..=0xdbff) { HIGH } else { 0 };
        Ok(())
    }

    fn drop_high_surrogate(&mut self, dialect: Dialect) -> Result<(), Fault> {
        self.allow_lone_surrogate(dialect)?;
        self.escape_len -= HIGH;
        Ok(())
    }

    fn allow_lone_surrogate(&self, dialect: Dialect) -> Result<(), Fault> {
        let fault = Fault { kind: ErrorKind::LoneSurrogate, back: self.escape_len };
        if dialect.lossy { Ok(()) } else { Err(fault) }
    }
}
