//! Takes the place of `suspending` on targets that cannot switch stacks.

use std::convert::Infallible;
use std::marker::PhantomData;

use jsonrill_pull::__private::Delivery;
use jsonrill_pull::Options;

use super::Whole;
use crate::error::Result;

/// There is never one of these.
pub(super) struct Suspending<T>(Infallible, PhantomData<T>);

impl<T> Suspending<T> {
    pub(super) fn start(_: &Options) -> Result<Option<Self>> {
        Ok(None)
    }

    pub(super) fn advance(&mut self, _: &mut Delivery<'_>) -> Option<Result<Whole<T>>> {
        match self.0 {}
    }
}
