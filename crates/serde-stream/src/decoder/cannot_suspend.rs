//! Takes the place of `suspending` on targets that cannot switch stacks.

use core::convert::Infallible;

use jsonrill_pull::__private::Delivery;
use jsonrill_pull::Options;

use super::progress::{ReadAny, Whole};
use crate::error::Result;

/// There is never one of these.
pub(super) struct Suspending(Infallible);

impl Suspending {
    pub(super) fn start(_: &Options, _: ReadAny) -> Result<Option<Self>> {
        Ok(None)
    }

    pub(super) fn advance(&mut self, _: &mut Delivery<'_>) -> Option<Result<Whole>> {
        match self.0 {}
    }
}
