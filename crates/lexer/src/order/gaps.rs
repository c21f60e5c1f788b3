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
use super::shortcut::{Member, View};
use crate::first::First;
use crate::scan::start_alike;

/// A gap is shorter than this, so that the byte after it is among these too.
const AHEAD_LEN: usize = 64;

const SLOT_COUNT: usize = 512;

/// How many layouts can have a first gap of their own.
const START_COUNT: usize = 512;

/// Each slot has a link to the next, and each layout one to its first.
const LINK_COUNT: usize = SLOT_COUNT + START_COUNT;

/// How many neighbouring places in the index are tried for a gap.
const PROBE_COUNT: usize = 4;

/// A table of gaps, in 40 KiB. Either all or none must come from JSON Lines, where a line break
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
    /// By link, the slot that it leads to.
    next: [u16; LINK_COUNT],
    /// By link, the slot that it led to before. Where a key is optional, two gaps take turns.
    others: [u16; LINK_COUNT],
    /// Slots, by the hash of their gaps.
    index: [u16; 2 * SLOT_COUNT],
    /// The slot that was given away last.
    newest: usize,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
#[doc(hidden)]
pub struct Gap {
    /// The [`state`] in which it was accepted.
    after: u8,
    len: u8,
    /// The indexes of the key's quotes. Both are zero if the gap closes the object.
    key_start: u8,
    key_end: u8,
    layout: u16,
}

impl Gap {
    const NONE: Self = Self { after: 0, len: 0, key_start: 0, key_end: 0, layout: 0 };

    /// The index past it, if it stands at `start`.
    #[inline(always)]
    fn end(&self, start: usize) -> usize {
        start + usize::from(self.len) % AHEAD_LEN
    }

    /// What [`View::up_to_member`] would answer, if it stands at `start`.
    #[inline(always)]
    pub fn at(&self, start: usize) -> Member {
        let (open, close) =
            (start + usize::from(self.key_start), start + usize::from(self.key_end));
        match self.key_end {
            0 => Member::Close { at: self.end(start) - 1 },
            _ => Member::Key { open, close, value: self.end(start), is_escaped: false },
        }
    }
}

/// How far one object has followed the links.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Track {
    /// Tells its gaps from equal ones in other objects, where something else comes next.
    layout: u16,
    /// The last gap's slot. At the start, the layout's own link, past those of the slots.
    link: u16,
}

impl Track {
    /// For an object that has just been opened. Those with the same `layout` should be alike.
    #[inline(always)]
    pub fn start(layout: usize) -> Self {
        let layout = (mix(layout as u32) >> 16) as u16;
        Self { layout, link: (SLOT_COUNT + ((usize::from(layout) * START_COUNT) >> 16)) as u16 }
    }
}

impl Gaps {
    pub const EMPTY: Self = Self {
        bytes: [[0; AHEAD_LEN]; SLOT_COUNT],
        gaps: [Gap::NONE; SLOT_COUNT],
        next: [0; LINK_COUNT],
        others: [0; LINK_COUNT],
        index: [0; 2 * SLOT_COUNT],
        newest: 0,
    };

    /// The gap that is expected, if the bytes start with it. One with a key counts only if a value's
    /// first byte follows it.
    #[inline(always)]
    pub fn recall(
        &self,
        ahead: &[u8; AHEAD_LEN],
        expect: Expect,
        track: &mut Track,
    ) -> Option<&Gap> {
        let slot = usize::from(self.next[usize::from(track.link) % LINK_COUNT]) % SLOT_COUNT;
        let gap = &self.gaps[slot];
        if gap.after != state(expect) || !start_alike(&self.bytes[slot], ahead, gap.end(0)) {
            return None;
        }
        if gap.key_end != 0 {
            First::look_up(ahead[gap.end(0)])?;
            track.link = slot as u16;
        }
        Some(gap)
    }

    /// Goes on as if the expected gap had come, where too few bytes are left to compare it. A track
    /// that stayed behind would have the next gap linked to the wrong one.
    #[inline(always)]
    pub fn assume(&self, track: &mut Track) {
        track.link = self.next[usize::from(track.link) % LINK_COUNT];
    }

    /// What [`View::up_to_member`] answers `at` this index, after [`Self::recall`] has failed there.
    /// It is remembered.
    #[inline(always)]
    pub fn learn(
        &mut self,
        view: View<'_>,
        at: usize,
        expect: Expect,
        track: &mut Track,
    ) -> Option<Member> {
        let (link, ahead) = (usize::from(track.link), view.bytes.get(at..)?.first_chunk()?);
        core::mem::swap(&mut self.next[link], &mut self.others[link]);
        if let Some(gap) = self.recall(ahead, expect, track) {
            return Some(gap.at(at));
        }
        let found = view.up_to_member(at, expect)?;
        let (end, key) = match found {
            Member::Key { open, close, value, .. } => (value, open - at..close - at),
            Member::Close { at: brace } => (brace + 1, 0..0),
        };
        if end - at < AHEAD_LEN && !matches!(found, Member::Key { is_escaped: true, .. }) {
            let (len, key_start, key_end) = ((end - at) as u8, key.start as u8, key.end as u8);
            let gap = Gap { after: state(expect), len, key_start, key_end, layout: track.layout };
            track.link = self.slot_of(gap, ahead) as u16;
            self.next[link] = track.link;
        } else {
            // It is not kept, so the rest counts as an object of another layout.
            *track = Track::start(usize::from(track.layout) + link);
        }
        Some(found)
    }

    /// Finds the gap's slot, or gives it one.
    #[inline(never)]
    fn slot_of(&mut self, gap: Gap, ahead: &[u8; AHEAD_LEN]) -> usize {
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
        (self.gaps[self.newest], self.bytes[self.newest]) = (gap, *ahead);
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
