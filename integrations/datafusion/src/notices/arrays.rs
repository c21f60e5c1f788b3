//! Finds a document that is no array among several arrays. `$[*]` would take an object's values
//! for rows, and pass anything else over.

use jsonrill_serde_stream::pull::{Kind, Parser, Step};

use crate::layout::Layout;

pub(crate) struct ArrayCheck {
    /// `None` once it has nothing more to find.
    parser: Option<Parser>,
    is_in_document: bool,
    has_failed: bool,
}

impl ArrayCheck {
    pub(crate) fn of(layout: &Layout) -> Option<Self> {
        let parser = || Some(Parser::new(layout.options.clone()));
        layout.expects_more_arrays().then(|| Self {
            parser: parser(),
            is_in_document: false,
            has_failed: false,
        })
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub(crate) fn feed(&mut self, chunk: &[u8]) {
        let Some(mut parser) = self.parser.take() else { return };
        let mut feed = parser.feed(chunk);
        loop {
            let step = match self.is_in_document {
                true => feed.skip().map(|step| matches!(step, Step::Ready(_))),
                false => feed.peek().map(|step| {
                    self.has_failed = matches!(step, Step::Ready(kind) if kind != Kind::Array);
                    matches!(step, Step::Ready(_))
                }),
            };
            match step {
                Ok(true) if !self.has_failed => self.is_in_document = !self.is_in_document,
                Ok(false) => break,
                _ => return,
            }
        }
        drop(feed);
        self.parser = Some(parser);
    }
}
