//! Decodes the front of some bytes into one window.

use alloc::borrow::Cow;
use alloc::string::String;

use jsonrill_lexer::__private::{Utf8Stop, utf8_prefix};

use super::charset::{BIG_ENDIAN, Charset, LITTLE_ENDIAN, Utf16, Utf32, Windows1252, transcode};
use super::detect::{Opening, detect, has_byte_order_mark};
use super::mixed::{Finding, Watch, inspect};
use super::{Delivery, Piece};
use crate::error::{BadBytes, Flaw, HiddenRecords};
use crate::options::{Encoding, Settings, Shortcuts};
use crate::position::Width;

/// The most input that goes into a window which has to be copied.
pub(super) const BLOCK_LEN: usize = 64 << 10;

/// The most input that goes into a transcoded window.
const TRANSCODED_LEN: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Transcoder {
    /// `Auto` until it is known.
    pub(super) encoding: Encoding,
    opening: Opening,
    lossy: bool,
    has_records: bool,
    shortcuts: Shortcuts,
    /// Is kept up only for records in UTF-16 or UTF-32.
    pub(super) watch: Watch,
}

impl Transcoder {
    #[inline]
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            encoding: settings.encoding,
            opening: settings.embedded.map_or(Opening::Json, |_| Opening::AnyText),
            lossy: settings.dialect.lossy,
            has_records: settings.documents.has_records(),
            shortcuts: settings.shortcuts,
            watch: Watch {
                is_guess: settings.encoding == Encoding::Auto,
                follows_break: true,
                hidden: None,
            },
        }
    }

    /// Goes on in the same encoding, at another place in the input.
    pub(super) fn jump(&mut self, is_between_records: bool) {
        self.watch.follows_break = is_between_records;
        self.watch.hidden = None;
    }

    /// Takes at most `max_len` bytes off `input`. After `Dry`, a few may be left.
    #[inline(always)]
    pub(super) fn next<'a>(
        &mut self,
        input: &mut Delivery<'a>,
        max_len: usize,
        spare: &mut String,
    ) -> Piece<'a> {
        if input.chunk.is_empty() {
            return if input.is_last { Piece::End } else { Piece::Dry };
        }
        if self.encoding == Encoding::Auto {
            let Some(encoding) = detect(input.chunk, input.is_last, self.opening) else {
                return Piece::Dry;
            };
            self.encoding = encoding;
            self.watch.is_guess = !has_byte_order_mark(input.chunk);
        }
        match self.encoding {
            Encoding::Auto | Encoding::Utf8 => self.utf8(input, max_len),
            _ => self.other(input, spare),
        }
    }

    #[inline(always)]
    fn utf8<'a>(&self, input: &mut Delivery<'a>, max_len: usize) -> Piece<'a> {
        let prefix = utf8_prefix(&input.chunk[..input.chunk.len().min(max_len)]);
        match prefix.stop {
            _ if !prefix.text.is_empty() => {
                input.chunk = &input.chunk[prefix.text.len()..];
                Piece::Text(Cow::Borrowed(prefix.text), Width::Utf8)
            }
            Utf8Stop::Invalid(len) => self.fault(input, Some(len)),
            Utf8Stop::Cut | Utf8Stop::End => self.fault(input, None),
        }
    }

    fn other<'a>(&mut self, input: &mut Delivery<'a>, spare: &mut String) -> Piece<'a> {
        spare.clear();
        let piece = match self.encoding {
            Encoding::Utf16Le => self.fill::<Utf16<LITTLE_ENDIAN>>(input, spare),
            Encoding::Utf16Be => self.fill::<Utf16<BIG_ENDIAN>>(input, spare),
            Encoding::Utf32Le => self.fill::<Utf32<LITTLE_ENDIAN>>(input, spare),
            Encoding::Utf32Be => self.fill::<Utf32<BIG_ENDIAN>>(input, spare),
            _ => self.fill::<Windows1252>(input, spare),
        };
        piece.unwrap_or(Piece::Dry)
    }

    /// Transcodes stretch after stretch into `text`. Whatever else is found gets a piece of its
    /// own, so it ends the text before it. `None` if more bytes are needed.
    fn fill<'a, C: Charset>(
        &mut self,
        input: &mut Delivery<'a>,
        text: &mut String,
    ) -> Option<Piece<'a>> {
        let is_watched = self.has_records && C::UNIT_LEN > 1;
        while !input.chunk.is_empty() && text.len() < TRANSCODED_LEN / C::UNIT_LEN {
            let finding = match is_watched {
                true => inspect::<C>(input.chunk, self.watch.follows_break, input.is_last),
                false => Some(Finding::Text { len: input.chunk.len().min(TRANSCODED_LEN) }),
            };
            let Some(finding) = finding else { break };
            let hidden = self.hidden_after(&finding);
            let len = match finding {
                _ if hidden != self.watch.hidden && !text.is_empty() => break,
                Finding::Utf8 { torn_len, .. }
                    if self.watch.is_guess && self.watch.hidden.is_none() =>
                {
                    return Some(self.go_to_utf8(input, torn_len));
                }
                _ if hidden != self.watch.hidden => {
                    self.watch.hidden = hidden;
                    return Some(Piece::Change { from: self.encoding, hidden });
                }
                Finding::Utf8 { len, .. }
                | Finding::Text { len }
                | Finding::Break { len }
                | Finding::MisplacedBreak { len } => len,
            };
            let mut rest = &input.chunk[..len];
            let invalid_len = transcode::<C>(&mut rest, text, self.shortcuts);
            if text.is_empty() {
                self.watch.follows_break &= invalid_len.is_none();
                return Some(self.fault(input, invalid_len));
            }
            if rest.len() == len {
                break;
            }
            input.chunk = &input.chunk[len - rest.len()..];
            self.watch.follows_break = matches!(finding, Finding::Break { .. });
        }
        (!text.is_empty()).then(|| Piece::Text(Cow::Owned(core::mem::take(text)), C::WIDTH))
    }

    /// What the record in hand is known to hide, once this has been found in it.
    fn hidden_after(&self, finding: &Finding) -> Option<HiddenRecords> {
        let written_in = |written_in| Some(HiddenRecords { read_as: self.encoding, written_in });
        let found = match finding {
            Finding::Utf8 { .. } => written_in(Some(Encoding::Utf8)),
            Finding::MisplacedBreak { .. } => written_in(None),
            Finding::Text { .. } | Finding::Break { .. } => None,
        };
        // A warning stands until its record has ended.
        match self.watch.hidden {
            Some(hidden) if self.watch.follows_break => found.filter(|&found| found == hidden),
            hidden => hidden.or(found),
        }
    }

    #[cold]
    fn go_to_utf8<'a>(&mut self, input: &mut Delivery<'a>, torn_len: Option<usize>) -> Piece<'a> {
        let encoding = core::mem::replace(&mut self.encoding, Encoding::Utf8);
        let Some(len) = torn_len else { return Piece::Change { from: encoding, hidden: None } };
        input.chunk = &input.chunk[len..];
        Piece::Bad(BadBytes { flaw: Flaw::Torn, len: len as u8, encoding })
    }

    /// Deals with input that starts with so many invalid bytes, or else with a cut character.
    #[cold]
    fn fault<'a>(&self, input: &mut Delivery<'a>, invalid_len: Option<usize>) -> Piece<'a> {
        let is_cut = invalid_len.is_none();
        if is_cut && !input.is_last {
            return Piece::Dry;
        }
        let (bad, rest) = input.chunk.split_at(invalid_len.unwrap_or(input.chunk.len()));
        input.chunk = rest;
        let len = bad.len() as u8;
        if self.lossy && !is_cut {
            let width = match self.encoding {
                Encoding::Utf16Le | Encoding::Utf16Be => Width::Utf16,
                Encoding::Utf32Le | Encoding::Utf32Be => Width::Fixed(4),
                _ => Width::Replacement(len),
            };
            return Piece::Text(Cow::Borrowed("\u{fffd}"), width);
        }
        let flaw = if is_cut { Flaw::Cut(bad[0]) } else { Flaw::Invalid(bad[0]) };
        Piece::Bad(BadBytes { flaw, len, encoding: self.encoding })
    }
}
