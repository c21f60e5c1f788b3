//! The callbacks.

use core::ops::Range;

use jsonrill_pull::{Number, Text};

/// What the parser should do after a callback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flow {
    /// Go on.
    #[default]
    Continue,
    /// Check and pass, with no more callbacks for it, the container that has just started, the
    /// value of this key, or the rest of this fragment's string. Elsewhere, go on.
    Skip,
    /// Return [`Status::Paused`](crate::Status::Paused). The next call carries on from here.
    Pause,
}

/// Receives a document piece by piece. Every method has a default that does nothing.
///
/// Text is not unescaped and numbers are not converted until you ask.
///
/// ```
/// use std::convert::Infallible;
/// use jsonrill_sax::{Flow, Handler, Options, Parser, Text};
///
/// struct TopKeys(Vec<String>);
///
/// impl Handler for TopKeys {
///     type Error = Infallible;
///
///     fn key(&mut self, key: Text<'_>) -> Result<Flow, Infallible> {
///         self.0.push(key.unescape().into_owned());
///         Ok(Flow::Skip)
///     }
/// }
///
/// let mut keys = TopKeys(Vec::new());
/// Parser::new(&mut keys, Options::new()).parse(br#"{"a": {"inner": 1}, "b": 2}"#)?;
/// assert_eq!(keys.0, ["a", "b"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[allow(unused_variables)]
pub trait Handler {
    /// What a callback can fail with. Use `core::convert::Infallible` if none can. The parser
    /// returns it as [`Error::Handler`](crate::Error::Handler).
    type Error;

    /// `{`
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn start_object(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// `}`
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn end_object(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// `[`
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn start_array(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// `]`
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn end_array(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// A member's key. Its value comes next.
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn key(&mut self, key: Text<'_>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// A string, or the last part of one that came in fragments.
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn string(&mut self, text: Text<'_>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// A part of a string, with more to come. See [`wants_fragments`](Self::wants_fragments).
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn fragment(&mut self, text: Text<'_>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// A number.
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn number(&mut self, number: Number<'_>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// `true` or `false`.
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn bool(&mut self, value: bool) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// `null`
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn null(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// A document, or a match of [`Parser::select`](crate::Parser::select), is whole. In `Lines`
    /// and `Sequence`, a document is whole once its record has ended well.
    ///
    /// # Errors
    ///
    /// The handler's own; see [`Self::Error`].
    fn end_document(&mut self) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// The document or match in hand lies in a bad record, and will never end. Forget what is open.
    fn abandon_document(&mut self) {}

    /// The input offsets of the token whose callback comes next. See
    /// [`wants_spans`](Self::wants_spans).
    fn span(&mut self, span: Range<u64>) {}

    /// Whether to call [`span`](Self::span).
    fn wants_spans(&self) -> bool {
        false
    }

    /// Whether a string that is not whole in the chunk should come as
    /// [`fragment`](Self::fragment)s, so that any length takes constant memory.
    fn wants_fragments(&self) -> bool {
        false
    }
}

/// Implements every callback but `key` by passing it to another handler.
macro_rules! forward_callbacks {
    ($this:ident => $inner:expr) => {
        forward_callbacks!($this => $inner;
            start_object() end_object() start_array() end_array() null() end_document()
            string(text: Text<'_>) fragment(text: Text<'_>) number(number: Number<'_>)
            bool(value: bool)
        );

        #[inline]
        fn abandon_document(&mut $this) {
            $inner.abandon_document();
        }

        #[inline]
        fn span(&mut $this, span: Range<u64>) {
            $inner.span(span);
        }

        #[inline]
        fn wants_spans(&$this) -> bool {
            $inner.wants_spans()
        }

        #[inline]
        fn wants_fragments(&$this) -> bool {
            $inner.wants_fragments()
        }
    };
    ($this:ident => $inner:expr; $($callback:ident($($argument:ident: $type:ty)?))*) => {$(
        #[inline(always)]
        fn $callback(&mut $this $(, $argument: $type)?) -> Result<Flow, Self::Error> {
            $inner.$callback($($argument)?)
        }
    )*};
}
pub(crate) use forward_callbacks;

impl<H: Handler + ?Sized> Handler for &mut H {
    type Error = H::Error;

    forward_callbacks!(self => (**self));
    forward_callbacks!(self => (**self); key(key: Text<'_>));
}
