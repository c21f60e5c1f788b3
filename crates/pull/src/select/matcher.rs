//! Runs selectors down a document, one level at a time.

use alloc::vec;
use alloc::vec::Vec;

use super::{Pick, Segment, Selector};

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
    /// Each selector's segments, followed by its `Accept`.
    program: Vec<Instruction>,
    /// For each level in turn, the indexes in `program` that have been reached, in rising order.
    states: Vec<usize>,
    /// Where each level starts in `states`. The root's is always there.
    levels: Vec<usize>,
    /// The text offset of the match that was reported last.
    reported: Option<u64>,
}

#[derive(Clone, Debug)]
enum Instruction {
    Step(Segment),
    Accept { selector: usize },
}

impl From<Selector> for Matcher {
    fn from(selector: Selector) -> Self {
        Self::new([selector])
    }
}

impl Matcher {
    /// A matcher at the root of a document.
    pub fn new(selectors: impl IntoIterator<Item = Selector>) -> Self {
        let (mut program, mut states) = (Vec::new(), Vec::new());
        for (index, selector) in selectors.into_iter().enumerate() {
            states.push(program.len());
            program.extend(selector.segments.iter().cloned().map(Instruction::Step));
            program.push(Instruction::Accept { selector: index });
        }
        Self { program, states, levels: vec![0], reported: None }
    }

    /// What the selectors say of the current value.
    #[inline]
    pub fn verdict(&self) -> Verdict {
        match self.matches().next() {
            Some(_) => Verdict::Match,
            None if self.current().len() == 0 => Verdict::NoMatch,
            None => Verdict::MayMatchBelow,
        }
    }

    /// The selectors that match the current value, by their place in the list given to `new`.
    #[inline]
    pub fn matches(&self) -> impl Iterator<Item = usize> + '_ {
        self.current().filter_map(|instruction| match instruction {
            Instruction::Accept { selector } => Some(*selector),
            Instruction::Step(_) => None,
        })
    }

    /// Whether anything inside the current value could match.
    #[inline]
    pub fn may_match_below(&self) -> bool {
        self.current().any(|instruction| matches!(instruction, Instruction::Step(_)))
    }

    /// Moves down to the member with this unescaped key.
    pub fn enter_key(&mut self, key: &str) {
        self.enter(|pick| match pick {
            Pick::Key(wanted) => wanted == key,
            Pick::AnyKey => true,
            Pick::Indexes { .. } => false,
        });
    }

    /// Moves down to the element at this index.
    pub fn enter_index(&mut self, index: u64) {
        self.enter(|pick| match *pick {
            Pick::Indexes { start, end, step } => {
                (start..end).contains(&index)
                    && (step == 1 || (index - start).checked_rem(step) == Some(0))
            }
            Pick::Key(_) | Pick::AnyKey => false,
        });
    }

    /// Moves up to the enclosing value. At the root it stays there.
    pub fn leave(&mut self) {
        self.truncate(self.levels.len().saturating_sub(2));
    }

    /// Moves up to the root, ready for another input.
    pub fn reset(&mut self) {
        self.truncate(0);
        self.reported = None;
    }

    /// Whether it stands at the root, and that is all it selects.
    #[inline]
    pub(crate) fn wants_only_documents(&self) -> bool {
        self.program.len() == 1 && self.depth() == 0
    }

    #[inline]
    fn current(&self) -> impl ExactSizeIterator<Item = &Instruction> {
        self.level(self.levels.len() - 1).iter().map(|&state| &self.program[state])
    }

    #[inline]
    pub(crate) fn level(&self, depth: usize) -> &[usize] {
        let bound = |depth: usize| self.levels.get(depth).copied().unwrap_or(self.states.len());
        &self.states[bound(depth)..bound(depth + 1)]
    }

    fn enter(&mut self, accepts: impl Fn(&Pick) -> bool) {
        let parent = self.levels[self.levels.len() - 1]..self.states.len();
        self.levels.push(parent.end);
        for index in parent.clone() {
            let state = self.states[index];
            let Instruction::Step(segment) = &self.program[state] else { continue };
            // States come in rising order, so only the last can be a repeat.
            if segment.is_descendant && self.states[parent.end..].last() != Some(&state) {
                self.states.push(state);
            }
            if segment.picks.iter().any(&accepts) {
                self.states.push(state + 1);
            }
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, depth: usize) {
        if let Some(&end) = self.levels.get(depth + 1) {
            self.states.truncate(end);
            self.levels.truncate(depth + 1);
        }
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    /// Answers whether the match at this text offset is new.
    #[inline]
    pub(crate) fn report(&mut self, offset: u64) -> bool {
        self.reported.replace(offset) != Some(offset)
    }

    /// Moves down to a value with these states, which are in rising order and in the program.
    pub(crate) fn restore_level(&mut self, states: &[usize]) {
        self.levels.push(self.states.len());
        self.states.extend(states);
    }
}
