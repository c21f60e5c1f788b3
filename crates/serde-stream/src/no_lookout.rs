//! Takes the place of `lookout` on targets without `std`, which have no sinks to look out for.

use crate::error::{Error, Result};

pub(crate) fn claim_offer(_: &mut Error) {}

pub(crate) struct Lookout;

impl Lookout {
    #[inline(always)]
    pub(crate) fn over<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
        decode()
    }
}
