//! The path of the place reached: for users, for errors, and for a selector's matcher.

use alloc::format;
use alloc::string::{String, ToString};

use super::{Grammar, MAX_KEPT_KEY_LEN};
use crate::path::{Path, PathSegment};
use crate::select::Matcher;
use crate::window::Window;

const MAX_KEY_LEN_IN_ERRORS: usize = 64;

impl Grammar {
    /// How many of the open containers have a key or index that is known. A skip notes none.
    pub(super) fn known_depth(&self) -> usize {
        match self.skip {
            Some(skip) if skip.depth < self.stack.depth() => skip.depth,
            _ => self.stack.entered_depth(),
        }
    }

    pub(crate) fn path(&self, window: &Window, max_key_len: usize) -> Path {
        // A record that the input's end cut short is kept only for a checkpoint.
        let depth = if self.framing.is_exhausted { 0 } else { self.known_depth() };
        self.stack.path(window.text(), depth, max_key_len)
    }

    pub(crate) fn error_path(&self, window: &Window) -> String {
        let outer = self.outer_path.as_deref().unwrap_or_default();
        format!("{outer}{}", self.path(window, MAX_KEY_LEN_IN_ERRORS))
    }

    /// For a grammar that reads a captured value again. If `outer` has captured that at `/rows/3`, which
    /// is at a `depth` of two, an error at the value's `/id` then has the path `/rows/3/id`.
    pub(crate) fn put_inside(&mut self, outer: &Self, window: &Window, depth: usize) {
        let path = || outer.stack.path(window.text(), depth, MAX_KEY_LEN_IN_ERRORS).to_string();
        self.outer_path = (depth > 0).then(|| path().into());
    }

    /// The path of an error inside a captured value that began at `depth`. `first` has met the error
    /// while skipping, so it knows how deep that lies, but no key or index below the skip's start. This
    /// grammar has read the same text again, and gives those.
    pub(crate) fn path_as_deep_as(&self, window: &Window, first: &Self, depth: usize) -> String {
        let known = first.known_depth().saturating_sub(depth);
        let depth = first.stack.entered_depth().saturating_sub(depth).min(self.depth());
        let Path(segments) = self.stack.path(window.text(), depth, MAX_KEY_LEN_IN_ERRORS);
        Path(segments.into_iter().skip(known).collect()).to_string()
    }

    /// Moves the matcher to the current value at `depth`, by whatever steps that was reached.
    #[inline]
    pub(crate) fn bring_along(&mut self, window: &Window, matcher: &mut Matcher, depth: usize) {
        let known = self.stack.matched_depth().min(depth).min(matcher.depth());
        matcher.truncate(known);
        for depth in known + 1..depth + 1 {
            match self.stack.segment(window.text(), depth, MAX_KEPT_KEY_LEN) {
                PathSegment::Index(index) => matcher.enter_index(index),
                PathSegment::Key(key) => matcher.enter_key(&key),
            }
            self.stack.mark_matched(depth);
        }
    }

    /// Notes that the matcher has been told of the key that was taken last.
    #[inline(always)]
    pub(crate) fn note_key_is_matched(&mut self) {
        self.stack.mark_child_matched();
    }
}
