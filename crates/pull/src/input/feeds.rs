//! Input for a parser that is suspended until its caller brings the next chunk.
//!
//! Each chunk is copied into the window, so nothing of it is borrowed from one feed to the next.

use alloc::string::String;

use super::{Intake, Piece, Supply};
use crate::error::{Error, ErrorKind, new_error};

/// What one feed brings.
#[derive(Debug)]
#[doc(hidden)]
pub struct Delivery<'a> {
    pub chunk: &'a [u8],
    pub is_last: bool,
}

/// The caller's feeds, as the suspended side sees them.
#[doc(hidden)]
pub trait Feeds {
    /// Shows the current feed to `read`, which can keep none of it. `None` if the caller has gone.
    fn read<T>(&mut self, read: impl FnOnce(&mut Delivery<'_>) -> T) -> Option<T>;

    /// Returns once there is another feed, or the caller has gone.
    fn wait(&mut self);

    /// Why the caller has gone.
    fn parting_error(&mut self) -> Error {
        new_error(ErrorKind::Usage, "the decoder was dropped".into())
    }
}

#[derive(Debug)]
#[doc(hidden)]
pub struct FeedsSource<F> {
    pub(crate) feeds: F,
    pub(crate) intake: Intake,
}

impl<F: Feeds> FeedsSource<F> {
    /// Tries `take` on feed after feed, until it gives something or the caller has gone.
    #[inline(always)]
    fn wait_for<T>(
        &mut self,
        mut take: impl FnMut(&mut Intake, &mut &[u8]) -> Option<T>,
    ) -> Option<T> {
        loop {
            let is_dry = self.feeds.read(|delivery| {
                if delivery.is_last {
                    self.intake.close();
                }
                self.intake.is_dry(delivery.chunk)
            })?;
            if !is_dry
                && let Some(taken) =
                    self.feeds.read(|feed| take(&mut self.intake, &mut feed.chunk))?
            {
                return Some(taken);
            }
            self.feeds.wait();
        }
    }
}

impl<F: Feeds> Supply<'static> for FeedsSource<F> {
    fn next_piece(&mut self, spare: &mut String) -> Result<Piece<'static>, Error> {
        let piece = self.wait_for(|intake, chunk| match intake.next_owned(chunk, spare) {
            Piece::Dry => None,
            piece => Some(piece),
        });
        piece.ok_or_else(|| self.feeds.parting_error())
    }

    #[inline(always)]
    fn extend(&mut self, window: &mut String) -> bool {
        let len = window.len();
        self.wait_for(|intake, chunk| intake.extend(chunk, window).then_some(()));
        window.len() > len
    }
}
