//! Finds the answer in a language model's reply.
//!
//! It only tells where values start and end. Whether one is valid is for the parser behind it to say.

mod choice;
mod errors;
mod extent;
mod layout;
mod opening;
mod sequel;
mod thinking;

use alloc::vec::Vec;
use core::mem::replace;

use choice::{Choice, Found, Role};
use extent::{Extent, Step};
use layout::Layout;
use opening::{Opening, Verdict};
use thinking::{Block, Tag, Tags};

use crate::error::Error;
use crate::event::Container;
use crate::position::Position;

/// Finds the JSON answer in a language model's reply. It stands in front of any parser, and passes on
/// the answer's bytes and nothing else.
///
/// ```
/// use jsonrill_pull::{Container, Reply};
///
/// let mut reply = Reply::new(Container::Object);
/// assert_eq!(reply.feed(b"<think>Maybe {\"score\": 2}? No.</th")?, b"");
/// assert_eq!(reply.feed(b"ink>I filled in {score}:\n```json\n{\"sco")?, b"{\"sco");
/// assert_eq!(reply.feed(b"re\": 9}\n```\nAnything else?")?, b"re\": 9}");
/// assert_eq!(reply.finish()?, b"");
/// # Ok::<(), jsonrill_pull::Error>(())
/// ```
///
/// - Text in a `<think>`, `<thinking>` or `<reasoning>` block is never the answer. Nor is the text
///   before a closing tag that has no opening one.
/// - A value in a code fence, or at the start of a line, is the answer, and is passed on as it arrives.
///   A second such value is an error.
/// - A value in the middle of prose is kept, and [`finish`](Self::finish) passes it on if the reply had
///   no other.
/// - A bracket that starts no JSON, as in `{score}` or `[the docs]`, is prose.
/// - A value inside another, or inside one that broke off, is not the answer. No answer is an error.
///
/// **Act on the value only once `finish` has succeeded**, since a second one may follow.
///
/// Nothing is repaired. `{'a': 1}` counts as a value, so that the parser can name its fault, and the
/// parser's options decide what is valid. The parser's errors count lines from the answer's first byte,
/// and those of a `Reply` from the reply's. The reply must be UTF-8.
///
/// In the source, `docs/replies.md` has the finer rules, and recipes.
#[derive(Clone, Debug)]
pub struct Reply {
    mode: Mode,
    /// Of the byte in hand.
    position: Position,
    layout: Layout,
    tags: Tags,
    choice: Choice,
    /// What the current call passes on.
    passed: Vec<u8>,
    max_kept_len: usize,
}

#[derive(Clone, Debug)]
enum Mode {
    Prose,
    Thinking(Block),
    /// After a bracket that may or may not start a value.
    Opening(Opening),
    /// Between the brackets of a value or an aside.
    Inside(Found, Extent),
    Finished,
    Failed(Error),
}

impl Reply {
    /// A filter for a reply whose answer is a container of this kind.
    pub fn new(container: Container) -> Self {
        Self {
            mode: Mode::Prose,
            position: Position::START,
            layout: Layout::default(),
            tags: Tags::default(),
            choice: Choice::new(container),
            passed: Vec::new(),
            max_kept_len: 16 << 20,
        }
    }

    /// The longest value in the middle of prose that is kept, in bytes. The default is 16 MiB.
    ///
    /// It also bounds the whitespace and the brackets before a value's first key or element. Prose,
    /// thinking and an answer that is passed on as it arrives may have any length.
    #[must_use]
    pub fn max_kept_len(mut self, len: usize) -> Self {
        self.max_kept_len = len;
        self
    }

    /// Takes the next piece of the reply, which may be cut anywhere. Gives the bytes for the parser,
    /// which are often none.
    ///
    /// # Errors
    ///
    /// At a second answer, at one that breaks off, or past [`max_kept_len`](Self::max_kept_len). If the
    /// chunk has part of the answer before the fault, that is given first, and the next call fails. Every
    /// error is fatal, and each later call returns it again.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<&[u8], Error> {
        const MAX_IDLE_CAPACITY: usize = 64 << 10;
        self.passed.clear();
        self.passed.shrink_to(MAX_IDLE_CAPACITY);
        if let Mode::Failed(error) = &self.mode {
            return Err(error.clone());
        }
        for &byte in chunk {
            if let Err(error) = self.take(byte) {
                self.mode = Mode::Failed(error.clone());
                return if self.passed.is_empty() { Err(error) } else { Ok(&self.passed) };
            }
            self.position = self.position.after(byte);
        }
        Ok(&self.passed)
    }

    /// Says that the reply has ended. Gives the answer if that stood in the middle of prose, and else
    /// nothing. Feed it to the parser, and then finish that too.
    ///
    /// # Errors
    ///
    /// If there is no answer, there are two, the answer is cut short, or an earlier feed has failed.
    pub fn finish(&mut self) -> Result<&[u8], Error> {
        self.passed =
            self.conclude().inspect_err(|error| self.mode = Mode::Failed(error.clone()))?;
        Ok(&self.passed)
    }

    fn conclude(&mut self) -> Result<Vec<u8>, Error> {
        match replace(&mut self.mode, Mode::Finished) {
            Mode::Prose => {}
            Mode::Thinking(_) => self.choice.veto(|| errors::endless_thinking(self.position)),
            Mode::Opening(mut opening) => {
                let verdict = opening.at_the_end();
                self.settle(opening, verdict)?;
                return self.conclude();
            }
            Mode::Inside(found, extent) => {
                self.choice.break_off(found, &extent, errors::Break::End(self.position))?;
            }
            Mode::Finished => return Ok(Vec::new()),
            Mode::Failed(error) => return Err(error),
        }
        self.choice.conclude(self.position, self.layout.has_had_json_fence())
    }

    fn take(&mut self, byte: u8) -> Result<(), Error> {
        match &mut self.mode {
            Mode::Prose => self.take_in_prose(byte),
            Mode::Thinking(block) => {
                if self.tags.push(byte) == Some(Tag::Closing(*block)) {
                    self.layout.start_anew();
                    self.mode = Mode::Prose;
                }
                Ok(())
            }
            Mode::Opening(opening) => match opening.push(byte) {
                None if opening.text().len() > self.max_kept_len => {
                    Err(errors::too_long(opening.start, self.max_kept_len))
                }
                None => {
                    self.layout.push(byte);
                    Ok(())
                }
                Some(verdict) => {
                    if let Mode::Opening(opening) = replace(&mut self.mode, Mode::Prose) {
                        self.settle(opening, verdict)?;
                    }
                    self.take(byte)
                }
            },
            Mode::Inside(found, extent) => {
                let (found, step) = (*found, extent.push(byte));
                let extent = *extent;
                self.route(found, &[byte])?;
                self.go_on_inside(found, &extent, step, byte)
            }
            Mode::Finished => Err(errors::fed_after_finish()),
            Mode::Failed(error) => Err(error.clone()),
        }
    }

    fn take_in_prose(&mut self, byte: u8) -> Result<(), Error> {
        if let Some(tag) = self.tags.push(byte) {
            return self.heed(tag);
        }
        let Some(container) = Container::starting_with(byte) else {
            if !self.is_in_byte_order_mark(byte) {
                self.layout.push(byte);
            }
            return self.choice.pass_prose(byte, self.position);
        };
        let place = self.layout.open_bracket();
        let opening = Opening::new(container, self.position, place, self.choice.last_in_prose());
        if place.must_be_json() {
            return self.settle(opening, Verdict::Value);
        }
        self.mode = Mode::Opening(opening);
        Ok(())
    }

    fn is_in_byte_order_mark(&self, byte: u8) -> bool {
        self.position.offset < 3 && "\u{feff}".as_bytes()[self.position.offset as usize] == byte
    }

    /// Acts on what a bracket has turned out to start.
    fn settle(&mut self, opening: Opening, verdict: Verdict) -> Result<(), Error> {
        let Some(found) = self.choice.meet(&opening, verdict)? else {
            self.mode = Mode::Prose;
            return Ok(());
        };
        self.mode = Mode::Inside(found, Extent::after(&opening, verdict, self.choice.wanted()));
        self.route(found, opening.text())
    }

    /// Passes on, keeps or drops some bytes of a value.
    fn route(&mut self, found: Found, bytes: &[u8]) -> Result<(), Error> {
        match found.role {
            Role::Answer => self.passed.extend_from_slice(bytes),
            Role::Kept => self.choice.keep(found, bytes, self.max_kept_len)?,
            Role::Rival | Role::OtherKind | Role::Aside => {}
        }
        Ok(())
    }

    fn go_on_inside(
        &mut self,
        found: Found,
        extent: &Extent,
        step: Step,
        byte: u8,
    ) -> Result<(), Error> {
        match step {
            Step::Quoted => {}
            // No JSON has a fence or a tag outside its strings, so one ends a value that is still open.
            Step::Bare => {
                self.layout.push(byte);
                let tag = self.tags.push(byte);
                if tag.is_some() || self.layout.is_at_fence() {
                    self.mode = Mode::Prose;
                    self.choice.break_off(found, extent, errors::Break::Markup(self.position))?;
                    return tag.map_or(Ok(()), |tag| self.heed(tag));
                }
            }
            Step::Closed(closer) => {
                self.mode = Mode::Prose;
                self.tags = Tags::default();
                self.layout.close_bracket(found.role != Role::Aside && found.place.starts_line);
                self.choice.close(found, extent, closer);
            }
        }
        Ok(())
    }

    /// Acts on a tag outside any thinking block.
    fn heed(&mut self, tag: Tag) -> Result<(), Error> {
        match tag {
            Tag::Opening(block) => self.mode = Mode::Thinking(block),
            // Some chat templates put the opening tag into the prompt, so all so far has been thinking.
            Tag::Closing(_) => {
                self.choice.forget_all(self.position)?;
                self.layout = Layout::default();
            }
        }
        Ok(())
    }
}
