//! Feeds an `AsyncDecoder` from async input.

use std::future::poll_fn;
use std::io::ErrorKind::Interrupted;
use std::task::{Context, Poll, ready};

use serde::de::DeserializeOwned;

use super::AsyncDecoder;
use super::inbox::Ending;
use super::queue::Need;
use crate::error::Result;
use crate::stream::AsyncInput;

/// What a read counts for beside its bytes, so that a run of empty ones ends a turn too.
const READ_COST: usize = 1024;

impl<T: DeserializeOwned + Send + 'static> AsyncDecoder<T> {
    pub(crate) async fn read(mut self, mut input: impl AsyncInput) -> Result<T> {
        self.refuse_cancelled_feed();
        poll_fn(|context| self.poll_read(context, &mut input)).await;
        self.outcome().await
    }

    /// Ready once the input has ended, or no more of it is wanted.
    fn poll_read(&mut self, context: &mut Context<'_>, input: &mut impl AsyncInput) -> Poll<()> {
        loop {
            ready!(self.poll_ready(context));
            if self.wants_no_input() {
                return Poll::Ready(());
            }
            self.taken_in_turn += READ_COST;
            match input.poll_block(context) {
                Poll::Ready(Ok([])) => self.end(Ending::Clean),
                Poll::Ready(Ok(block)) => self.push(block),
                Poll::Ready(Err(cause)) if cause.kind() == Interrupted => {}
                Poll::Ready(Err(cause)) => self.end(Ending::Failed(cause.into())),
                // The worker may find an error, or a first document's end, while the input stalls.
                Poll::Pending => {
                    self.taken_in_turn = 0;
                    let _ = self.poll_worker(context, Need::Outcome);
                    return if self.wants_no_input() { Poll::Ready(()) } else { Poll::Pending };
                }
            }
        }
    }
}
