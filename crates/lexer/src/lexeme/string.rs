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
            if self.escape_len == HIGH && byte != b'\\'
                || self.escape_len == HIGH + 1 && byte != b'u'
            {
                if let Err(fault) = self.drop_high_surrogate(dialect) {
                    return Progress { used: at, outcome: Outcome::Fault(fault) };
                }
            } else if self.escape_len > 0 {
                if let Err(fault) = self.extend_escape(byte, dialect) {
                    return Progress { used: at, outcome: Outcome::Fault(fault) };
                }
                at += 1;
            } else {
                match byte {
                    b'"' => return Progress::done(at + 1),
                    b'\\' => at += self.start_escape(bytes, at),
                    ..0x20 => return Progress::fault(at, ErrorKind::ControlCharacter),
                    _ => at = plain_end(bytes, at),
                }
            }
        }
        Progress::more(at)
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
