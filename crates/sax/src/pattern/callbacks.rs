//! Calls back for the nodes that patterns and selectors match.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt;

use jsonrill_pull::{Matcher, Verdict};

use super::Pattern;
use crate::handler::Flow;
use crate::node::{NodeKind, Nodes};
use crate::with_nodes::NodeHandler;

/// Callbacks for [`Pattern`]s and [`Selector`](crate::Selector)s. What cannot match is skipped.
///
/// The callbacks share a state `S`, may keep a `D` on each open node, and may fail with an `E`.
///
/// ```
/// use jsonrill_sax::{Flow, Options, Parser, Pattern, Patterns, WithNodes};
///
/// let days: Pattern = "field:days/array/string".parse()?;
/// let mut patterns = Patterns::<Vec<String>>::new(Vec::new()).on_close(days, |days, nodes| {
///     days.extend(nodes.current().text().map(String::from));
///     Ok(Flow::Continue)
/// });
/// let input = br#"{"hours": {"days": ["mon", "tue"], "zone": "UTC"}}"#;
/// Parser::new(WithNodes::new(&mut patterns), Options::new()).parse(input)?;
/// assert_eq!(patterns.into_state(), ["mon", "tue"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Patterns<'c, S, D = (), E = Infallible> {
    state: S,
    rules: Vec<Rule<'c, S, D, E>>,
    matcher: Matcher,
    /// The rule that each of the matcher's selectors belongs to.
    owners: Vec<usize>,
}

type Callback<'c, S, D, E> = Box<dyn FnMut(&mut S, &mut Nodes<D>) -> Result<Flow, E> + Send + 'c>;

struct Rule<'c, S, D, E> {
    pattern: Pattern,
    moment: Moment,
    callback: Callback<'c, S, D, E>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    Open,
    Close,
}

impl<'c, S, D, E> Patterns<'c, S, D, E> {
    /// No callbacks yet.
    pub fn new(state: S) -> Self {
        Self { state, rules: Vec::new(), matcher: Matcher::new([]), owners: Vec::new() }
    }

    /// Adds a setup callback, for when the pattern's last node opens.
    ///
    /// ```
    /// use jsonrill_sax::{Flow, Options, Parser, Patterns, Selector, WithNodes};
    ///
    /// let rows: Selector = "$.rows[*]".parse()?;
    /// let mut patterns = Patterns::<usize>::new(0).on_open(rows, |count, _| {
    ///     *count += 1;
    ///     Ok(Flow::Skip)
    /// });
    /// Parser::new(WithNodes::new(&mut patterns), Options::new()).parse(br#"{"rows": [[1], [2]]}"#)?;
    /// assert_eq!(patterns.into_state(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn on_open(
        self,
        pattern: impl Into<Pattern>,
        callback: impl FnMut(&mut S, &mut Nodes<D>) -> Result<Flow, E> + Send + 'c,
    ) -> Self {
        self.with(Rule {
            pattern: pattern.into(),
            moment: Moment::Open,
            callback: Box::new(callback),
        })
    }

    /// Adds a match callback, for when the pattern's last node closes.
    #[must_use]
    pub fn on_close(
        self,
        pattern: impl Into<Pattern>,
        callback: impl FnMut(&mut S, &mut Nodes<D>) -> Result<Flow, E> + Send + 'c,
    ) -> Self {
        self.with(Rule {
            pattern: pattern.into(),
            moment: Moment::Close,
            callback: Box::new(callback),
        })
    }

    /// The shared state.
    pub fn state_mut(&mut self) -> &mut S {
        &mut self.state
    }

    /// Gives up the shared state.
    pub fn into_state(self) -> S {
        self.state
    }

    fn with(mut self, rule: Rule<'c, S, D, E>) -> Self {
        self.owners.extend(rule.pattern.selectors.iter().map(|_| self.rules.len()));
        self.rules.push(rule);
        self.matcher =
            Matcher::new(self.rules.iter().flat_map(|rule| rule.pattern.selectors.iter().cloned()));
        self
    }

    /// Makes the callbacks for the current node, in the order in which they were added. A pause
    /// wins over a skip.
    fn call(&mut self, moment: Moment, nodes: &mut Nodes<D>) -> Result<Flow, E> {
        let mut flow = Flow::Continue;
        for selector in self.matcher.matches() {
            let rule = &mut self.rules[self.owners[selector]];
            if rule.moment == moment && rule.pattern.accepts(nodes.current()) {
                let answer = (rule.callback)(&mut self.state, nodes)?;
                if answer != Flow::Continue && flow != Flow::Pause {
                    flow = answer;
                }
            }
        }
        Ok(flow)
    }
}

impl<S, D: Default, E> NodeHandler for Patterns<'_, S, D, E> {
    type Error = E;
    type Data = D;

    fn open(&mut self, nodes: &mut Nodes<D>) -> Result<Flow, E> {
        // A field and its value share one level of the matcher.
        match nodes.above(1).map(|parent| parent.kind()) {
            Some(NodeKind::Object) => {
                self.matcher.enter_key(nodes.current().text().unwrap_or_default())
            }
            Some(NodeKind::Array) => self.matcher.enter_index(nodes.current().index()),
            Some(NodeKind::Field) => {}
            _ => self.matcher.reset(),
        }
        let flow = match self.matcher.verdict() {
            Verdict::NoMatch => Flow::Skip,
            _ => self.call(Moment::Open, nodes)?,
        };
        if flow == Flow::Skip {
            self.matcher.leave();
        }
        Ok(flow)
    }

    fn close(&mut self, nodes: &mut Nodes<D>) -> Result<Flow, E> {
        let answer = self.call(Moment::Close, nodes);
        if nodes.above(1).is_none_or(|parent| parent.kind() != NodeKind::Field) {
            self.matcher.leave();
        }
        answer
    }
}

impl<S: fmt::Debug, D, E> fmt::Debug for Patterns<'_, S, D, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patterns").field("state", &self.state).finish_non_exhaustive()
    }
}
