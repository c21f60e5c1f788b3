//! Lets quick steps cross the end of a window that can grow.

use alloc::borrow::Cow;

use super::Cursor;
use crate::input::Supply;
use crate::machine::{Halt, Need, SkipGoal, trim};

/// Retiring text costs as much as parsing hundreds of bytes, so it waits until there is this much.
const RETIRED_LEN: usize = 16 << 10;

/// A window of this length is replaced rather than extended.
const MAX_EXTENDED_LEN: usize = 2 * RETIRED_LEN;

impl<'a, S: Supply<'a>> Cursor<'a, S> {
    /// Waits for more text if that is all that a quick step lacked. Answers whether to try again.
    ///
    /// Each try scans the token from its start, so never loop on this while the token is the same.
    #[inline(always)]
    pub fn await_rest(&mut self, need: Need) -> bool {
        self.can_extend() && self.extend_if_cut(need)
    }

    #[inline(never)]
    fn extend_if_cut(&mut self, need: Need) -> bool {
        if !self.machine.is_cut(&self.text, need) {
            return false;
        }
        if self.text.len() >= RETIRED_LEN {
            self.drop_read_text();
        }
        self.extend()
    }

    #[cold]
    fn drop_read_text(&mut self) {
        let read = self.machine.retire(&self.text);
        self.text.to_mut().drain(..read);
        trim(&mut self.scratch);
    }

    /// Finishes skipping the value at `floor`, which the quick steps could not pass at one go.
    #[inline(always)]
    pub(super) fn skip_across_cuts(&mut self, floor: usize) -> Result<bool, Halt> {
        let mut tried_at = None;
        self.machine.begin_skip(floor, SkipGoal::Value);
        loop {
            let offset = self.machine.text_offset();
            let has_grown =
                tried_at.replace(offset) != Some(offset) && self.await_rest(Need::Token);
            if !has_grown && !self.drive(|machine, text| machine.skip_token(text, floor))? {
                return Ok(false);
            }
            if self.machine.skip_quickly(&self.text, floor) {
                self.machine.release(&self.text);
                return Ok(true);
            }
        }
    }

    #[inline(always)]
    pub(super) fn can_extend(&self) -> bool {
        S::EXTENDS && self.text.len() < MAX_EXTENDED_LEN && self.machine.is_window_verbatim()
    }

    /// Waits for the window to grow, and answers whether it did. Indexes into it stay valid.
    #[inline(always)]
    pub(super) fn extend(&mut self) -> bool {
        let Cow::Owned(window) = &mut self.text else { return false };
        let has_grown = self.source.extend(window);
        self.machine.release(window);
        has_grown
    }
}
