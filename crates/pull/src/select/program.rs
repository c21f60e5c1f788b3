//! Selectors as an automaton whose states are bits.
//!
//! Each selector has a state for each of its segments, and then one that accepts. A value is in a
//! segment's state if the path to it matches the segments before. Where that segment picks a child,
//! the child is in the next state, which is one shift for them all.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Pick, Selector};

/// A set of one word's states.
pub(crate) type States = u64;

#[derive(Clone, Debug)]
pub(super) struct Program {
    /// There is at least one.
    pub(super) words: Box<[Word]>,
    pub(super) state_count: usize,
}

/// 64 states, and what each of them does.
#[derive(Clone, Debug, Default)]
pub(crate) struct Word {
    pub(super) initial: States,
    accepting: States,
    /// How many selectors end in earlier words.
    selectors_before: usize,
    /// These pass on to every child.
    descending: States,
    any_key: States,
    any_index: States,
    names: Vec<Name>,
    /// A bit for the length of each name, modulo 64, so that most keys need no comparison.
    name_lengths: u64,
    slices: Vec<Slice>,
}

#[derive(Clone, Debug)]
struct Name {
    state: States,
    text: Box<[u8]>,
}

#[derive(Clone, Copy, Debug)]
struct Slice {
    state: States,
    start: u64,
    end: u64,
    step: u64,
}

impl Program {
    pub(super) fn of(selectors: impl IntoIterator<Item = Selector>) -> Self {
        let (mut words, mut state_count) = (Vec::<Word>::new(), 0);
        for (index, selector) in selectors.into_iter().enumerate() {
            let segments = selector.segments.iter().map(Some);
            for (place, segment) in segments.chain([None]).enumerate() {
                if state_count % 64 == 0 {
                    words.push(Word { selectors_before: index, ..Word::default() });
                }
                let (word, state) = (&mut words[state_count / 64], 1 << (state_count % 64));
                state_count += 1;
                word.initial |= if place == 0 { state } else { 0 };
                let Some(segment) = segment else {
                    word.accepting |= state;
                    continue;
                };
                word.descending |= if segment.is_descendant { state } else { 0 };
                segment.picks.iter().for_each(|pick| word.add(state, pick));
            }
        }
        words.resize_with(words.len().max(1), Word::default);
        Self { words: words.into(), state_count }
    }
}

impl Word {
    fn add(&mut self, state: States, pick: &Pick) {
        match *pick {
            Pick::AnyKey => self.any_key |= state,
            Pick::Key(ref name) => {
                self.name_lengths |= 1 << (name.len() % 64);
                self.names.push(Name { state, text: name.as_bytes().into() });
            }
            Pick::Indexes { .. } if *pick == Pick::ANY_INDEX => self.any_index |= state,
            Pick::Indexes { start, end, step } => {
                self.slices.push(Slice { state, start, end, step })
            }
        }
    }

    /// Whether a value in these states is a match.
    #[inline(always)]
    pub(crate) fn accepts(&self, states: States) -> bool {
        states & self.accepting != 0
    }

    /// Whether something inside a value in these states may be one.
    #[inline(always)]
    pub(super) fn goes_on(&self, states: States) -> bool {
        states & !self.accepting != 0
    }

    pub(super) fn selectors_accepting(&self, states: States) -> impl Iterator<Item = usize> {
        let mut rest = states & self.accepting;
        core::iter::from_fn(move || {
            let below_lowest = rest.checked_sub(1)? & !rest;
            rest &= rest - 1;
            Some(self.selectors_before + (self.accepting & below_lowest).count_ones() as usize)
        })
    }

    /// Those of an object's `states` that pick the member with this unescaped key.
    #[inline(always)]
    pub(crate) fn picking_key(&self, states: States, key: &[u8]) -> States {
        let mut picking = self.any_key;
        if self.name_lengths >> (key.len() % 64) & 1 == 1 {
            for name in &self.names {
                // Names are short, and mostly differ from the key at once.
                if name.text.len() == key.len() && name.text.iter().zip(key).all(|(a, b)| a == b) {
                    picking |= name.state;
                }
            }
        }
        states & picking
    }

    /// Those of an array's `states` that pick the element at this index.
    #[inline(always)]
    pub(crate) fn picking_index(&self, states: States, index: u64) -> States {
        let mut picking = self.any_index;
        for &Slice { state, start, end, step } in &self.slices {
            let is_in_step = || step == 1 || (index - start).checked_rem(step) == Some(0);
            if (start..end).contains(&index) && is_in_step() {
                picking |= state;
            }
        }
        states & picking
    }

    /// A child's states, given its parent's and those of them that pick it.
    #[inline(always)]
    pub(crate) fn of_child(&self, parent: States, picking: States) -> States {
        parent & self.descending | picking << 1
    }
}
