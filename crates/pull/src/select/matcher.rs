//! Runs selectors down a document, one level at a time.

use alloc::vec::Vec;

use super::Selector;
use super::program::{Program, States, Word};

/// What the selectors say of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// Neither it nor anything in it matches, so it can be skipped.
    NoMatch,
    /// It does not match, but something in it may.
    MayMatchBelow,
    /// It matches. Something in it may match too.
    Match,
}

/// The progress of any number of selectors through a document.
///
/// Hand it to [`Events::next_match`](crate::Events::next_match) or
/// [`Reader::next_match`](crate::Reader::next_match):
///
/// ```
/// use jsonrill_pull::{Matcher, Options, Reader};
///
/// let mut matcher = Matcher::new(["/id".parse()?, "$.tags[*]".parse()?]);
/// let mut reader = Reader::from_slice(br#"{"tags": ["a"], "x": 0, "id": 7}"#, Options::new());
/// let mut found = Vec::new();
/// while let Some(value) = reader.next_match(&mut matcher)? {
///     let selectors: Vec<_> = matcher.matches().collect();
///     found.push(format!("{selectors:?} {} {}", value.path(), value.read_raw()?));
/// }
/// assert_eq!(found, [r#"[1] /tags/0 "a""#, "[0] /id 7"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Or move it yourself, with `enter_key`, `enter_index` and `leave`.
#[derive(Clone, Debug)]
pub struct Matcher {
    program: Program,
    /// For each level in turn, from the root's to that at `depth`, one set of states for each of the
    /// program's words.
    states: Vec<States>,
    depth: usize,
    /// The text offset of the match that was reported last.
    reported: Option<u64>,
}

impl From<Selector> for Matcher {
    fn from(selector: Selector) -> Self {
        Self::new([selector])
    }
}

impl Matcher {
    /// A matcher at the root of a document.
    pub fn new(selectors: impl IntoIterator<Item = Selector>) -> Self {
        let program = Program::of(selectors);
        let states = program.words.iter().map(|word| word.initial).collect();
        Self { program, states, depth: 0, reported: None }
    }

    /// What the selectors say of the current value.
    #[inline]
    pub fn verdict(&self) -> Verdict {
        if self.current().any(|(word, states)| word.accepts(states)) {
            Verdict::Match
        } else if self.may_match_below() {
            Verdict::MayMatchBelow
        } else {
            Verdict::NoMatch
        }
    }

    /// The selectors that match the current value, by their place in the list given to `new`.
    #[inline]
    pub fn matches(&self) -> impl Iterator<Item = usize> + '_ {
        self.current().flat_map(|(word, states)| word.selectors_accepting(states))
    }

    /// Whether anything inside the current value could match.
    #[inline]
    pub fn may_match_below(&self) -> bool {
        self.current().any(|(word, states)| word.goes_on(states))
    }

    /// Moves down to the member with this unescaped key.
    pub fn enter_key(&mut self, key: &str) {
        self.enter(|word, states| word.picking_key(states, key.as_bytes()));
    }

    /// Moves down to the element at this index.
    pub fn enter_index(&mut self, index: u64) {
        self.enter(|word, states| word.picking_index(states, index));
    }

    /// Moves up to the enclosing value. At the root it stays there.
    pub fn leave(&mut self) {
        self.truncate(self.depth.saturating_sub(1));
    }

    /// Moves up to the root, ready for another input.
    pub fn reset(&mut self) {
        self.truncate(0);
        self.reported = None;
    }

    /// Whether it stands at the root, and that is all it selects.
    #[inline]
    pub(crate) fn wants_only_documents(&self) -> bool {
        self.program.state_count == 1 && self.depth == 0
    }

    #[inline]
    fn current(&self) -> impl Iterator<Item = (&Word, States)> {
        let words = &self.program.words;
        debug_assert_eq!(self.states.len(), (self.depth + 1) * words.len());
        words.iter().zip(self.states[self.states.len() - words.len()..].iter().copied())
    }

    /// Moves down to a child, given which states of each word pick it.
    #[inline]
    fn enter(&mut self, picking: impl Fn(&Word, States) -> States) {
        let (parent, mut carry) = (self.states.len() - self.program.words.len(), 0);
        for (index, word) in self.program.words.iter().enumerate() {
            let states = self.states[parent + index];
            let picked = picking(word, states);
            self.states.push(word.of_child(states, picked) | carry);
            carry = picked >> (States::BITS - 1);
        }
        self.depth += 1;
    }

    #[inline]
    pub(crate) fn truncate(&mut self, depth: usize) {
        if depth < self.depth {
            self.states.truncate((depth + 1) * self.program.words.len());
            self.depth = depth;
        }
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Answers whether the match at this text offset is new.
    #[inline]
    pub(crate) fn report(&mut self, offset: u64) -> bool {
        self.reported.replace(offset) != Some(offset)
    }

    /// The numbers of the states at this depth, in rising order.
    pub(crate) fn level(&self, depth: usize) -> Vec<usize> {
        let level = self.states.chunks(self.program.words.len()).nth(depth).unwrap_or_default();
        let has =
            |state: &usize| level.get(state / 64).is_some_and(|set| set >> (state % 64) & 1 == 1);
        (0..self.program.state_count).filter(has).collect()
    }

    /// Moves down to a value with the states of these numbers, which are in the program.
    pub(crate) fn restore_level(&mut self, numbers: &[usize]) {
        let start = self.states.len();
        self.states.resize(start + self.program.words.len(), 0);
        numbers.iter().for_each(|state| self.states[start + state / 64] |= 1 << (state % 64));
        self.depth += 1;
    }

    /// The matcher as one word, as it is for all but huge selectors.
    #[inline(always)]
    pub(crate) fn narrow(&mut self) -> Option<NarrowMatcher<'_>> {
        let [word] = &*self.program.words else { return None };
        Some(NarrowMatcher { word, states: &mut self.states, depth: &mut self.depth })
    }
}

/// A matcher whose states fit one word, so that a loop can hold them in a register.
pub(crate) struct NarrowMatcher<'m> {
    pub(crate) word: &'m Word,
    states: &'m mut Vec<States>,
    depth: &'m mut usize,
}

impl NarrowMatcher<'_> {
    #[inline(always)]
    pub(crate) fn current(&self) -> States {
        debug_assert_eq!(self.states.len(), *self.depth + 1);
        self.states.last().copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn enter(&mut self, states: States) {
        self.states.push(states);
        *self.depth += 1;
    }

    /// It must not be at the root.
    #[inline(always)]
    pub(crate) fn leave(&mut self) {
        self.states.pop();
        *self.depth -= 1;
    }
}
