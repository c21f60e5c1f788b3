//! Hands out the elements of an open array.

use core::iter::Enumerate;
use core::slice;

use serde::de::{DeserializeSeed, SeqAccess};

use super::open::{InHand, Inside, Open};
use super::{Attempt, Setback};
use crate::serde::children::surplus_element;
use crate::serde::{Depth, DeserializeError as Error};
use crate::value::Value;

pub(super) struct OpenElements<'a, 'de> {
    finished: Enumerate<slice::Iter<'de, Value>>,
    finished_count: usize,
    in_hand: Option<&'de Value>,
    depth: Depth,
    attempt: &'a Attempt<'de>,
}

impl<'a, 'de> OpenElements<'a, 'de> {
    pub(super) fn of(array: &'de [Value], open: Open<'a, 'de>) -> Result<Self, Error> {
        let Inside { depth, in_hand } = open.inside()?;
        let finished_count = array.len().saturating_sub((in_hand != InHand::Nothing).into());
        Ok(Self {
            finished: array[..finished_count].iter().enumerate(),
            finished_count,
            in_hand: array.last().filter(|_| in_hand == InHand::Shown),
            depth,
            attempt: open.attempt,
        })
    }

    /// Checks that the visitor took all that are finished.
    pub(super) fn end(mut self) -> Result<(), Error> {
        let Some((index, _)) = self.finished.next() else { return Ok(()) };
        self.attempt.note(Setback::Misfit);
        Err(surplus_element(index))
    }
}

impl<'de> SeqAccess<'de> for OpenElements<'_, 'de> {
    type Error = Error;

    fn next_element_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, Error> {
        if let Some((index, value)) = self.finished.next() {
            let element = self.attempt.read_finished(seed, value, self.depth);
            return element.map(Some).map_err(|error| error.in_element(index));
        }
        let Some(value) = self.in_hand.take() else { return Ok(None) };
        match self.attempt.read_open(seed, value, self.depth) {
            Err(_) if self.attempt.setback.get() == Some(Setback::TooEarly) => {
                self.attempt.setback.set(None);
                Ok(None)
            }
            element => element.map(Some).map_err(|error| error.in_element(self.finished_count)),
        }
    }
}
