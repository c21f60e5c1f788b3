//! Lets tests read by the plain path alone, as the reference for all the faster ones.

use super::Options;

/// Whether the faster paths may be taken: the shortcuts, a window that grows, an item that is
/// gathered or tried in place, and transcoding in strides.
///
/// Only a debug build heeds the switch, so others spend no time on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcuts {
    On,
    Off,
}

impl Shortcuts {
    #[inline(always)]
    pub(crate) fn are_on(self) -> bool {
        !cfg!(debug_assertions) || self == Self::On
    }
}

/// These options, for the plain path. `None` in a build without debug assertions.
pub fn without_shortcuts(mut options: Options) -> Option<Options> {
    options.0.shortcuts = Shortcuts::Off;
    (!options.0.shortcuts.are_on()).then_some(options)
}
