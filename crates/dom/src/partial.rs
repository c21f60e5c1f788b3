//! Shows the value that is being built, at a cost that follows its depth and not its size.

use alloc::string::String;

use jsonrill_lexer::__private::push_unescaped;
use jsonrill_pull::__private::ChunkCursor;

use crate::assembler::Assembler;
use crate::value::Value;

/// What has been moved out of an assembler to be shown. It must go back before that goes on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Showcase {
    shown: Option<Value>,
    string: Option<OpenString>,
}

/// As much of an unfinished string as has been unescaped to be shown.
#[derive(Clone, Debug)]
struct OpenString {
    start: u64,
    raw_len: usize,
    /// Empty while it is being shown.
    text: String,
}

/// A value so far.
#[derive(Clone, Copy)]
pub(crate) struct Partial<'a> {
    pub(crate) value: &'a Value,
    /// How many values in it are unfinished: itself, its child in hand, that one's child, and so on.
    #[cfg(feature = "serde")]
    pub(crate) open_count: usize,
    #[cfg(feature = "serde")]
    pub(crate) assembler: &'a Assembler,
}

impl Showcase {
    pub(crate) fn show<'a>(
        &'a mut self,
        assembler: &'a mut Assembler,
        cursor: &ChunkCursor<'_>,
    ) -> Option<Partial<'a>> {
        if self.shown.is_none() {
            let string = self.extend_string(cursor);
            self.shown = assembler.show(string);
        }
        Some(Partial {
            value: self.shown.as_ref().or(assembler.whole_value())?,
            #[cfg(feature = "serde")]
            open_count: assembler.depth() + usize::from(self.string.is_some()),
            #[cfg(feature = "serde")]
            assembler,
        })
    }

    /// Hands the open containers back.
    pub(crate) fn restore(&mut self, assembler: &mut Assembler) {
        let Some(shown) = self.shown.take() else { return };
        let lent = assembler.restore(shown, self.string.is_some());
        if let (Some(string), Some(Value::String(text))) = (&mut self.string, lent) {
            string.text = text;
        }
    }

    /// Unescapes what the open string has gained, and lends out its text.
    fn extend_string(&mut self, cursor: &ChunkCursor<'_>) -> Option<String> {
        let earlier = self.string.take();
        let open = cursor.unfinished_string()?;
        let fresh = OpenString { start: open.start, raw_len: 0, text: String::new() };
        let OpenString { start, raw_len, mut text } =
            earlier.filter(|string| string.start == open.start).unwrap_or(fresh);
        push_unescaped(open.raw.get(raw_len..).unwrap_or_default(), &mut text);
        self.string = Some(OpenString { start, raw_len: open.raw.len(), text: String::new() });
        Some(text)
    }
}
