//! Lets tests read by the plain path alone, as the reference for all the faster ones.

use super::Options;

/// Whether the faster paths may be taken: the shortcuts, a window that grows, an item that is
/// gathered or tried in place, and transcoding in strides.
///
/// Only a debug build has the switch. In others this has no size, and is always on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shortcuts {
    #[cfg(debug_assertions)]
    are_on: bool,
}

impl Shortcuts {
    pub(crate) const ON: Self = Self {
        #[cfg(debug_assertions)]
        are_on: true,
    };

    const OFF: Self = Self {
        #[cfg(debug_assertions)]
        are_on: false,
    };

    #[cfg(debug_assertions)]
    #[inline(always)]
    pub(crate) fn are_on(self) -> bool {
        self.are_on
    }

    #[cfg(not(debug_assertions))]
    #[inline(always)]
    pub(crate) fn are_on(self) -> bool {
        true
    }
}

/// These options, for the plain path. `None` in a build without debug assertions.
pub fn without_shortcuts(mut options: Options) -> Option<Options> {
    options.0.shortcuts = Shortcuts::OFF;
    (!options.0.shortcuts.are_on()).then_some(options)
}
