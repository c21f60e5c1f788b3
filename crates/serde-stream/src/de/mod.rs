//! The one `serde::Deserializer`, which asks a cursor of the pull layer for whole steps.

mod access;
#[cfg(not(target_os = "none"))]
mod fragments;
mod key;
mod next_value;
mod number;
mod serde_json;
#[cfg(feature = "derive")]
mod tag_first;

use jsonrill_pull::__private::{
    AnyCursor, BorrowItem, ChunkCursor, Lent, Round, Taken, Taker, Typed,
};
use jsonrill_pull::Step;
pub(crate) use next_value::NextValue;
use serde::de::{Deserialize, DeserializeOwned, Visitor};

use crate::error::{Error, Result};
use crate::lookout::Lookout;

/// What serde tells of a type, and of its fields or variants.
pub(crate) type Name = &'static str;
pub(crate) type Names = &'static [Name];

/// The stack that serde's recursion is given, where we make one for it.
#[cfg(not(target_os = "none"))]
pub(crate) fn stack_len(max_depth: usize) -> usize {
    const BASE_LEN: usize = 1 << 20;
    const LEN_PER_LEVEL: usize = 16 << 10;
    max_depth.saturating_mul(LEN_PER_LEVEL).saturating_add(BASE_LEN)
}

/// Reads a value into a place of its own. Code that takes one of these is compiled once, in this
/// crate, and not again for each of a user's types.
pub(crate) type Read<'r, 'de> = dyn FnMut(NextValue<'_, '_, '_, 'de>) -> Result<()> + 'r;

/// Gives what `make` makes of the value that `run` hands it.
#[inline]
pub(crate) fn with_read<'de, T>(
    make: impl FnOnce(NextValue<'_, '_, '_, 'de>) -> Result<T>,
    run: impl FnOnce(&mut Read<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let (mut make, mut value) = (Some(make), None);
    run(&mut |next| {
        value = Some(make.take().expect("a value is read once")(next)?);
        Ok(())
    })?;
    Ok(value.expect("no error, so a value has been read"))
}

/// Has `read` take the value that comes next, which must be there.
pub(crate) fn decode<'c, 'de>(
    cursor: &'c mut AnyCursor<'c, 'de>,
    read: &mut Read<'_, 'de>,
) -> Result<()> {
    let mut typed = Typed::new(cursor);
    typed.kind()?;
    let mut result = Lookout::over(|| read(NextValue(&mut typed)));
    typed.conclude(result.as_mut().err().map(|error| &mut error.0))?;
    result
}

/// Gives what `make` makes of the item that `search` hands it, perhaps at a second try.
#[inline]
pub(crate) fn with_item<T>(
    mut make: impl FnMut(NextValue<'_, '_, '_, '_>, Round) -> Result<T>,
    search: impl FnOnce(&mut Taker<'_>) -> Taken,
) -> Option<Result<T>> {
    let mut item = None;
    let taken = search(&mut Taker::Item(&mut |typed, round| {
        read_into(&mut item, || make(NextValue(typed), round))
    }));
    taken?.map(|()| item).map_err(Error).transpose()
}

/// As [`with_item`], for a type that needs no seed.
#[inline]
pub(crate) fn item<T: DeserializeOwned>(
    search: impl FnOnce(&mut Taker<'_>) -> Taken,
) -> Option<Result<T>> {
    with_item(|value, _| T::deserialize(value), search)
}

/// As [`item`], for a type that borrows.
#[inline]
pub(crate) fn borrowed_item<'s, T: Deserialize<'s>>(
    search: impl FnOnce(&mut BorrowItem<'_, 's>) -> Taken,
) -> Option<Result<T>> {
    let mut item = None;
    let taken = search(&mut |typed| read_into(&mut item, || T::deserialize(NextValue(typed))));
    taken?.map(|()| item).map_err(Error).transpose()
}

/// One try at an item. The value of an earlier try is dropped first, and with it any sink.
#[inline(always)]
fn read_into<T>(
    item: &mut Option<T>,
    read: impl FnOnce() -> Result<T>,
) -> core::result::Result<(), jsonrill_pull::Error> {
    *item = None;
    Lookout::over(|| read().map(|value| *item = Some(value))).map_err(|error| error.0)
}

/// Has `read` take whichever value comes next, as an item.
pub(crate) fn next_item<T>(
    cursor: &mut ChunkCursor<'_>,
    read: fn(NextValue<'_, '_, '_, '_>) -> Result<T>,
) -> Result<Step<T>> {
    let item = match cursor.steps().next_unbegun_value()? {
        Step::Ready(()) => {
            with_item(|value, _| read(value), |taker| taker.take(cursor, &mut (0..0)))
                .transpose()?
        }
        Step::End => return Ok(Step::End),
        Step::NeedMore => None,
    };
    if item.is_none() && cursor.has_failed() {
        return Err(cursor.take_error().into());
    }
    Ok(item.map_or(Step::NeedMore, Step::Ready))
}

#[inline(always)]
pub(crate) fn visit_text<'de, V: Visitor<'de>, E: serde::de::Error>(
    text: Lent<'de, '_>,
    visitor: V,
) -> core::result::Result<V::Value, E> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_str(text),
        Lent::Transient(text) => visitor.visit_str(text),
    }
}

#[inline]
fn visit_bytes<'de, V: Visitor<'de>>(text: Lent<'de, '_>, visitor: V) -> Result<V::Value> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
        Lent::Transient(text) => visitor.visit_bytes(text.as_bytes()),
    }
}
