//! Keeps the buffers of the last large document that was dropped, for the next to be built in.
//!
//! An allocator gives large blocks back to the system. In a program that reads document after
//! document, getting their pages anew and growing into them took longer than the parsing.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::node::Node;

/// Smaller buffers are cheap to allocate, and larger ones too much to keep for a whole process.
pub(super) const KEPT_SIZES: RangeInclusive<usize> = 64 << 10..=8 << 20;

/// Both are empty.
pub(super) struct Buffers {
    pub(super) nodes: Vec<Node>,
    pub(super) text: String,
}

/// Nobody waits for it. A thread that finds it locked does without.
#[cfg(feature = "std")]
static SPARE: std::sync::Mutex<Option<Buffers>> = std::sync::Mutex::new(None);

#[cfg(feature = "std")]
pub(super) fn take() -> Option<Buffers> {
    SPARE.try_lock().ok()?.take()
}

#[cfg(not(feature = "std"))]
pub(super) fn take() -> Option<Buffers> {
    None
}

#[cfg(feature = "std")]
impl Drop for super::Document {
    fn drop(&mut self) {
        let size = self.nodes.capacity() * size_of::<Node>() + self.text.capacity();
        if KEPT_SIZES.contains(&size)
            && let Ok(mut spare) = SPARE.try_lock()
        {
            self.nodes.clear();
            self.text.clear();
            let (nodes, text) = (core::mem::take(&mut self.nodes), core::mem::take(&mut self.text));
            *spare = Some(Buffers { nodes, text });
        }
    }
}
