//! The encodings other than UTF-8.

use alloc::string::String;

use crate::options::Shortcuts;
use crate::position::Width;

pub(super) const LITTLE_ENDIAN: bool = false;
pub(super) const BIG_ENDIAN: bool = true;

/// What some bytes start with.
pub(super) enum Front {
    Char { value: char, len: usize },
    Invalid { len: usize },
    Cut,
}

/// An encoding in which ASCII takes one code unit, of the same value.
pub(super) trait Charset {
    const UNIT_LEN: usize;
    const WIDTH: Width;

    /// The first code unit, if it is whole.
    fn unit(bytes: &[u8]) -> Option<u32>;
    fn front(bytes: &[u8]) -> Front;
}

/// Moves all whole, valid characters to `text`. Gives the length of any invalid bytes after them.
pub(super) fn transcode<C: Charset>(
    bytes: &mut &[u8],
    text: &mut String,
    shortcuts: Shortcuts,
) -> Option<usize> {
    loop {
        while shortcuts.are_on() && push_ascii::<C>(bytes, text).is_some() {}
        for _ in 0..STRIDE {
            match C::front(bytes) {
                Front::Char { value, len } => {
                    text.push(value);
                    *bytes = &bytes[len..];
                }
                Front::Invalid { len } => return Some(len),
                Front::Cut => return None,
            }
        }
    }
}

/// How many code units are tried at once.
const STRIDE: usize = 32;

/// Moves a stride to `text` if it is all ASCII. The compiler turns this into vector code.
#[inline(always)]
fn push_ascii<C: Charset>(bytes: &mut &[u8], text: &mut String) -> Option<()> {
    let (stride, rest) = bytes.split_at_checked(STRIDE * C::UNIT_LEN)?;
    let (mut narrowed, mut bits) = ([0; STRIDE], 0);
    for (byte, unit) in narrowed.iter_mut().zip(stride.chunks_exact(C::UNIT_LEN)) {
        let unit = C::unit(unit)?;
        *byte = unit as u8;
        bits |= unit;
    }
    if bits > 0x7f {
        return None;
    }
    text.push_str(core::str::from_utf8(&narrowed).ok()?);
    *bytes = rest;
    Some(())
}

pub(super) struct Utf16<const IS_BIG_ENDIAN: bool>;

impl<const IS_BIG_ENDIAN: bool> Charset for Utf16<IS_BIG_ENDIAN> {
    const UNIT_LEN: usize = 2;
    const WIDTH: Width = Width::Utf16;

    #[inline(always)]
    fn unit(bytes: &[u8]) -> Option<u32> {
        let read = if IS_BIG_ENDIAN { u16::from_be_bytes } else { u16::from_le_bytes };
        Some(read(*bytes.first_chunk()?).into())
    }

    #[inline(always)]
    fn front(bytes: &[u8]) -> Front {
        let Some(first) = Self::unit(bytes) else { return Front::Cut };
        if let Some(value) = char::from_u32(first) {
            return Front::Char { value, len: 2 };
        }
        if first >= 0xdc00 {
            return Front::Invalid { len: 2 };
        }
        let Some(second) = Self::unit(&bytes[2..]) else { return Front::Cut };
        match char::decode_utf16([first as u16, second as u16]).next() {
            Some(Ok(value)) => Front::Char { value, len: 4 },
            _ => Front::Invalid { len: 2 },
        }
    }
}

pub(super) struct Utf32<const IS_BIG_ENDIAN: bool>;

impl<const IS_BIG_ENDIAN: bool> Charset for Utf32<IS_BIG_ENDIAN> {
    const UNIT_LEN: usize = 4;
    const WIDTH: Width = Width::Fixed(4);

    #[inline(always)]
    fn unit(bytes: &[u8]) -> Option<u32> {
        let read = if IS_BIG_ENDIAN { u32::from_be_bytes } else { u32::from_le_bytes };
        Some(read(*bytes.first_chunk()?))
    }

    #[inline(always)]
    fn front(bytes: &[u8]) -> Front {
        let Some(unit) = Self::unit(bytes) else { return Front::Cut };
        char::from_u32(unit)
            .map_or(Front::Invalid { len: 4 }, |value| Front::Char { value, len: 4 })
    }
}

pub(super) struct Windows1252;

impl Charset for Windows1252 {
    const UNIT_LEN: usize = 1;
    const WIDTH: Width = Width::Fixed(1);

    #[inline(always)]
    fn unit(bytes: &[u8]) -> Option<u32> {
        bytes.first().map(|&byte| byte.into())
    }

    #[inline(always)]
    fn front(bytes: &[u8]) -> Front {
        // Where it differs from Latin-1. The five unassigned bytes keep their value, as on the web.
        const FROM_0X80: [char; 32] = [
            '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž',
            '\u{8f}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ',
            '\u{9d}', 'ž', 'Ÿ',
        ];
        match bytes.first() {
            Some(&byte @ 0x80..=0x9f) => {
                Front::Char { value: FROM_0X80[usize::from(byte - 0x80)], len: 1 }
            }
            Some(&byte) => Front::Char { value: char::from(byte), len: 1 },
            None => Front::Cut,
        }
    }
}
