//! Handlers that change some callbacks, and pass the rest on.

use core::ops::Range;

use jsonrill_pull::{Number, Text};

use crate::handler::{Flow, Handler};

/// Stands in front of a handler. Every method passes its callback on to `next`, so write only those
/// that you change. [`Filtered`] joins the two into a [`Handler`].
///
/// ```
/// use jsonrill_sax::{Filter, Filtered, Flow, Handler, Options, Parser, Text, Writer};
///
/// struct HideAddresses;
///
/// impl<H: Handler> Filter<H> for HideAddresses {
///     fn string(&mut self, text: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
///         next.string(if text.unescape().contains('@') { "hidden".into() } else { text })
///     }
/// }
///
/// let mut out = String::new();
/// let handler = Filtered::new(HideAddresses, Writer::to_fmt(&mut out));
/// Parser::new(handler, Options::new()).parse(br#"{"to": "ada@example.com", "n": 1.50}"#)?;
/// assert_eq!(out, "{\"to\":\"hidden\",\"n\":1.50}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// A callback fails with the error of `next`, or with one of the filter's own of that type.
pub trait Filter<H: Handler> {
    /// `{`. [May fail](Self#errors).
    fn start_object(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.start_object()
    }

    /// `}`. [May fail](Self#errors).
    fn end_object(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.end_object()
    }

    /// `[`. [May fail](Self#errors).
    fn start_array(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.start_array()
    }

    /// `]`. [May fail](Self#errors).
    fn end_array(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.end_array()
    }

    /// A member's key. To drop the member, answer [`Flow::Skip`] and pass nothing on.
    /// [May fail](Self#errors).
    fn key(&mut self, key: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
        next.key(key)
    }

    /// A string. It is whole, unless the filter wants fragments. [May fail](Self#errors).
    fn string(&mut self, text: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
        next.string(text)
    }

    /// A part of a string, if the filter wants fragments. [May fail](Self#errors).
    fn fragment(&mut self, text: Text<'_>, next: &mut H) -> Result<Flow, H::Error> {
        next.fragment(text)
    }

    /// A number. [May fail](Self#errors).
    fn number(&mut self, number: Number<'_>, next: &mut H) -> Result<Flow, H::Error> {
        next.number(number)
    }

    /// `true` or `false`. [May fail](Self#errors).
    fn bool(&mut self, value: bool, next: &mut H) -> Result<Flow, H::Error> {
        next.bool(value)
    }

    /// `null`. [May fail](Self#errors).
    fn null(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.null()
    }

    /// A document or a match is whole. [May fail](Self#errors).
    fn end_document(&mut self, next: &mut H) -> Result<Flow, H::Error> {
        next.end_document()
    }

    /// The document or match in hand lies in a bad record, and will never end.
    fn abandon_document(&mut self, next: &mut H) {
        next.abandon_document();
    }

    /// The input offsets of the token whose callback comes next, if spans are wanted.
    fn span(&mut self, span: Range<u64>, next: &mut H) {
        next.span(span);
    }

    /// Whether the filter itself wants spans. They also come if the next handler wants them.
    fn wants_spans(&self) -> bool {
        false
    }

    /// Whether strings may come in fragments, so that any length takes constant memory. They do
    /// only if the next handler wants that too.
    ///
    /// By default they come whole, so that [`string`](Self::string) never sees just the end of one.
    fn wants_fragments(&self) -> bool {
        false
    }
}

/// A [`Filter`] in front of a handler. That may be another `Filtered`.
#[derive(Clone, Debug)]
pub struct Filtered<F, H> {
    /// Gets each callback first.
    pub filter: F,
    /// Gets what the filter passes on.
    pub handler: H,
}

impl<F: Filter<H>, H: Handler> Filtered<F, H> {
    /// Puts `filter` in front of `handler`.
    pub fn new(filter: F, handler: H) -> Self {
        Self { filter, handler }
    }
}

macro_rules! through_filter {
    ($($callback:ident($($argument:ident: $type:ty)?))*) => {$(
        #[inline]
        fn $callback(&mut self $(, $argument: $type)?) -> Result<Flow, H::Error> {
            self.filter.$callback($($argument,)? &mut self.handler)
        }
    )*};
}

impl<F: Filter<H>, H: Handler> Handler for Filtered<F, H> {
    type Error = H::Error;

    through_filter! {
        start_object() end_object() start_array() end_array() null() end_document()
        key(key: Text<'_>) string(text: Text<'_>) fragment(text: Text<'_>)
        number(number: Number<'_>) bool(value: bool)
    }

    fn abandon_document(&mut self) {
        self.filter.abandon_document(&mut self.handler);
    }

    #[inline]
    fn span(&mut self, span: Range<u64>) {
        self.filter.span(span, &mut self.handler);
    }

    #[inline]
    fn wants_spans(&self) -> bool {
        self.filter.wants_spans() || self.handler.wants_spans()
    }

    #[inline]
    fn wants_fragments(&self) -> bool {
        self.filter.wants_fragments() && self.handler.wants_fragments()
    }
}
