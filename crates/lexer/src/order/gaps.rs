//! Remembers the gaps between an object's values, since the next object is likely to have the same.
//!
//! In `{"id": 1, "name": "Ada"}` the gaps are `"id": `, then `, "name": `, then `}`. Each is linked
//! to the one that came after it. If the next object goes the same way, one comparison stands for
//! the comma, the whitespace, the key and the colon.
//!
//! This is no copy of the grammar. It only recognises bytes that [`View::up_to_member`] has
//! accepted in the same state, so a wrong link costs time and nothing else.

use core::fmt;

use super::Expect;
use super::shortcut::{InObject, View};
use crate::first::First;
use crate::scan::start_alike;
use crate::whole::StringEnd;

/// A gap is shorter than this, so that the byte after it is among these too.
const AHEAD_LEN: usize = 64;

const SLOT_COUNT: usize = 512;

/// How many layouts can have a first gap of their own.
const START_COUNT: usize = 256;

/// How many neighbouring places in the index are tried for a gap.
const PROBE_COUNT: usize = 4;

/// A table of gaps, in 48 KiB. Either all or none must come from JSON Lines, where a line break
/// is no whitespace.
///
/// Gaps get their slots in the order in which they come, so the CPU fetches the next by itself. When
/// all are taken, the oldest is given away.
#[derive(Clone)]
#[repr(align(16))]
#[doc(hidden)]
pub struct Gaps {
    bytes: [[u8; AHEAD_LEN]; SLOT_COUNT],
    gaps: [Gap; SLOT_COUNT],
    /// By layout, the slot that came after the opening brace.
    starts: [u16; START_COUNT],
    /// By link, the slot that it led to before. Where a key is optional, two gaps take turns.
    others: [u16; SLOT_COUNT + START_COUNT],
    /// Slots, by the hash of their gaps.
    index: [u16; 2 * SLOT_COUNT],
    /// The slot that was given away last.
    newest: usize,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Gap {
    /// The key as the caller has it, which takes no checks to hand out.
    pub name: Option<&'static str>,
    /// The [`state`] in which it was accepted.
    after: u8,
    len: u8,
    /// The indexes of the key's quotes. Both are zero if the gap closes the object.
    key_start: u8,
    key_end: u8,
    layout: u16,
    /// The slot that came after it.
    next: u16,
}

impl Gap {
    const NONE: Self =
        Self { name: None, after: 0, len: 0, key_start: 0, key_end: 0, layout: 0, next: 0 };

    /// The index past it, if it stands at `start`.
    #[inline(always)]
    pub fn end(&self, start: usize) -> usize {
        start + usize::from(self.len) % AHEAD_LEN
    }

    /// What [`View::up_to_member`] would answer, if it stands at `start`.
    #[inline(always)]
    pub fn at(&self, start: usize) -> InObject {
        if self.key_end == 0 {
            return InObject::Close { at: self.end(start) - 1 };
        }
        let end = StringEnd { quote: start + usize::from(self.key_end), escaped: false };
        InObject::Key { at: start + usize::from(self.key_start), end, colon_end: self.end(start) }
    }
}

/// How far one object has followed the links.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Track {
    /// Tells its gaps from equal ones in other objects, where something else comes next.
    layout: u16,
    /// The last gap's slot. At the start, `SLOT_COUNT` and the index in `starts`.
    link: u16,
    /// Where that link leads.
    next: u16,
}

impl Track {
    pub const NONE: Self = Self { layout: 0, link: 0, next: 0 };
}

impl Gaps {
    /// Among fewer bytes than this, no gap is recalled.
    pub const AHEAD_LEN: usize = AHEAD_LEN;

    pub const EMPTY: Self = Self {
        bytes: [[0; AHEAD_LEN]; SLOT_COUNT],
        gaps: [Gap::NONE; SLOT_COUNT],
        starts: [0; START_COUNT],
        others: [0; SLOT_COUNT + START_COUNT],
        index: [0; 2 * SLOT_COUNT],
        newest: 0,
    };

    /// For an object that has just been opened. Those with the same `layout` should be alike.
    #[inline(always)]
    pub fn start(&self, layout: usize) -> Track {
        let layout = (mix(layout as u32) >> 16) as u16;
        let start = (usize::from(layout) * START_COUNT) >> 16;
        Track { layout, link: (SLOT_COUNT + start) as u16, next: self.starts[start] }
    }

    /// The gap that is expected, if the bytes start with it. A value then starts right after a key.
    #[inline(always)]
    pub fn recall(&self, bytes: &[u8], expect: Expect, track: &mut Track) -> Option<Gap> {
        let ahead: &[u8; AHEAD_LEN] = bytes.first_chunk()?;
        let slot = usize::from(track.next) % SLOT_COUNT;
        let gap = self.gaps[slot];
        if gap.after != state(expect) || !start_alike(&self.bytes[slot], ahead, gap.end(0)) {
            return None;
        }
        if gap.key_end != 0 {
            First::look_up(ahead[gap.end(0)])?;
            (track.link, track.next) = (slot as u16, gap.next);
        }
        Some(gap)
    }

    /// What [`View::up_to_member`] answers `at` this index, after [`Self::recall`] has failed there.
    /// It is remembered, and so is its key's name if that is one of `names`.
    #[inline(always)]
    pub fn learn(
        &mut self,
        view: View<'_>,
        at: usize,
        expect: Expect,
        track: &mut Track,
        names: &[&'static str],
    ) -> Option<InObject> {
        let (link, ahead) = (usize::from(track.link), view.bytes.get(at..)?.first_chunk()?);
        core::mem::swap(&mut track.next, &mut self.others[link]);
        *self.link(link) = track.next;
        if let Some(gap) = self.recall(ahead, expect, track) {
            return Some(gap.at(at));
        }
        let found = view.up_to_member(at, expect)?;
        let (end, key) = match found {
            InObject::Key { at: start, end, colon_end } => (colon_end, start - at..end.quote - at),
            InObject::Close { at: brace } => (brace + 1, 0..0),
        };
        if end - at < AHEAD_LEN {
            let (len, key_start, key_end) = ((end - at) as u8, key.start as u8, key.end as u8);
            let gap = Gap {
                after: state(expect),
                len,
                key_start,
                key_end,
                layout: track.layout,
                ..Gap::NONE
            };
            let slot = self.slot_of(gap, ahead, names);
            *self.link(link) = slot as u16;
            (track.link, track.next) = (slot as u16, self.gaps[slot].next);
        } else {
            // It is too long to keep, so the rest counts as an object of another layout.
            *track = self.start(usize::from(track.layout) + link);
        }
        Some(found)
    }

    #[inline(always)]
    fn link(&mut self, link: usize) -> &mut u16 {
        match link.checked_sub(SLOT_COUNT) {
            None => &mut self.gaps[link].next,
            Some(start) => &mut self.starts[start],
        }
    }

    /// Finds the gap's slot, or gives it one.
    #[inline(never)]
    fn slot_of(&mut self, gap: Gap, ahead: &[u8; AHEAD_LEN], names: &[&'static str]) -> usize {
        let key = ahead.get(usize::from(gap.key_start) + 1..gap.key_end.into()).unwrap_or_default();
        let byte = |at: usize| key.get(at).copied().unwrap_or(0);
        let sample = [gap.len, byte(0), byte(key.len() / 2), byte(key.len().wrapping_sub(1))];
        let home = mix(u32::from_le_bytes(sample) ^ u32::from(gap.layout) << 5) as usize
            >> (u32::BITS - self.index.len().ilog2());
        let mut place = home;
        for _ in 0..PROBE_COUNT {
            let slot = usize::from(self.index[place]);
            let known = &self.gaps[slot];
            if (known.after, known.len, known.layout) == (gap.after, gap.len, gap.layout)
                && start_alike(&self.bytes[slot], ahead, gap.end(0))
            {
                return slot;
            }
            if slot == 0 {
                break;
            }
            place = (place + 1) % self.index.len();
        }
        // Slot zero stays empty, for links and places in the index that lead nowhere.
        self.newest = self.newest % (SLOT_COUNT - 1) + 1;
        let name = names.iter().copied().find(|name| gap.key_end != 0 && name.as_bytes() == key);
        (self.gaps[self.newest], self.bytes[self.newest]) = (Gap { name, ..gap }, *ahead);
        self.index[if self.index[place] == 0 { place } else { home }] = self.newest as u16;
        self.newest
    }
}

/// Never zero, so an empty table is all zeros and takes no room in a program.
#[inline(always)]
fn state(expect: Expect) -> u8 {
    expect as u8 + 1
}

/// A hash, whose upper bits are the good ones.
#[inline(always)]
fn mix(value: u32) -> u32 {
    value.wrapping_mul(0x9e37_79b1)
}

impl fmt::Debug for Gaps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gaps").finish_non_exhaustive()
    }
}
