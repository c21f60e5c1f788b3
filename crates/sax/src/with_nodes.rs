//! Keeps the stack of open nodes, for handlers that want it.

use core::fmt;
use core::ops::Range;

use jsonrill_pull::{Number, Text};

use crate::handler::{Flow, Handler};
use crate::node::{NodeKind, Nodes};

/// Is called as each node opens and closes, the root aside. Wrap it in [`WithNodes`].
///
/// ```
/// use std::convert::Infallible;
/// use jsonrill_sax::{Flow, NodeHandler, NodeKind, Nodes, Options, Parser, WithNodes};
///
/// struct Arrays(Vec<std::ops::Range<usize>>);
///
/// impl NodeHandler for Arrays {
///     type Error = Infallible;
///     type Data = ();
///
///     fn close(&mut self, nodes: &mut Nodes<()>) -> Result<Flow, Infallible> {
///         let node = nodes.current();
///         if let (NodeKind::Array, Some(end)) = (node.kind(), node.end()) {
///             self.0.push(node.start() as usize..end as usize);
///         }
///         Ok(Flow::Continue)
///     }
/// }
///
/// let input = r#"{"a": [1, 2], "b": 3}"#;
/// let mut arrays = Arrays(Vec::new());
/// Parser::new(WithNodes::new(&mut arrays), Options::new()).parse(input.as_bytes())?;
/// assert_eq!(&input[arrays.0[0].clone()], "[1, 2]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[allow(unused_variables)]
pub trait NodeHandler {
    /// What a callback can fail with.
    type Error;
    /// What the handler keeps on each open node.
    type Data: Default;

    /// The current node has opened. After [`Flow::Skip`] it does not close, and nor does a field
    /// whose value it is.
    ///
    /// # Errors
    ///
    /// The handler's own, which the parser returns as [`Error::Handler`](crate::Error::Handler).
    fn open(&mut self, nodes: &mut Nodes<Self::Data>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }

    /// The current node is whole.
    ///
    /// # Errors
    ///
    /// The handler's own, which the parser returns as [`Error::Handler`](crate::Error::Handler).
    fn close(&mut self, nodes: &mut Nodes<Self::Data>) -> Result<Flow, Self::Error> {
        Ok(Flow::Continue)
    }
}

impl<H: NodeHandler + ?Sized> NodeHandler for &mut H {
    type Error = H::Error;
    type Data = H::Data;

    fn open(&mut self, nodes: &mut Nodes<H::Data>) -> Result<Flow, H::Error> {
        (**self).open(nodes)
    }

    fn close(&mut self, nodes: &mut Nodes<H::Data>) -> Result<Flow, H::Error> {
        (**self).close(nodes)
    }
}

/// Makes a [`Handler`] of a [`NodeHandler`].
///
/// One token can open a scalar, close it and close its field. A pause or a failure takes
/// effect after all three.
pub struct WithNodes<H: NodeHandler> {
    handler: H,
    nodes: Nodes<H::Data>,
    span: Range<u64>,
}

impl<H: NodeHandler> WithNodes<H> {
    /// Wraps a handler.
    pub fn new(handler: H) -> Self {
        Self { handler, nodes: Nodes::new(), span: 0..0 }
    }

    /// The wrapped handler.
    pub fn handler(&self) -> &H {
        &self.handler
    }

    /// The wrapped handler, to change between calls.
    pub fn handler_mut(&mut self) -> &mut H {
        &mut self.handler
    }

    /// Gives up the wrapped handler.
    pub fn into_handler(self) -> H {
        self.handler
    }

    fn open(&mut self, kind: NodeKind, text: &str) -> Result<Flow, H::Error> {
        self.nodes.push(kind, text, self.span.start);
        let answer = self.handler.open(&mut self.nodes);
        if matches!(answer, Ok(Flow::Skip)) {
            self.pop_value();
        }
        answer
    }

    /// Takes the current node off the stack with no callback, with a field that holds it.
    fn pop_value(&mut self) {
        self.nodes.pop();
        if self.nodes.current().kind() == NodeKind::Field {
            self.nodes.pop();
        }
    }

    /// Closes a value, and then a field that holds it. Both are told, even after a failure, so
    /// that the handler's own list of what is open stays right.
    fn close(&mut self, mut answer: Result<Flow, H::Error>) -> Result<Flow, H::Error> {
        loop {
            self.nodes.end_current(self.span.end);
            let latest = self.handler.close(&mut self.nodes);
            answer = answer
                .and_then(|earlier| Ok(if latest? == Flow::Pause { Flow::Pause } else { earlier }));
            self.nodes.pop();
            if self.nodes.current().kind() != NodeKind::Field {
                return answer;
            }
        }
    }

    fn scalar(&mut self, kind: NodeKind, text: &str) -> Result<Flow, H::Error> {
        match self.open(kind, text) {
            Ok(Flow::Skip) => Ok(Flow::Continue),
            answer => self.close(answer),
        }
    }
}

impl<H: NodeHandler> Handler for WithNodes<H> {
    type Error = H::Error;

    fn start_object(&mut self) -> Result<Flow, H::Error> {
        self.open(NodeKind::Object, "")
    }

    fn end_object(&mut self) -> Result<Flow, H::Error> {
        self.close(Ok(Flow::Continue))
    }

    fn start_array(&mut self) -> Result<Flow, H::Error> {
        self.open(NodeKind::Array, "")
    }

    fn end_array(&mut self) -> Result<Flow, H::Error> {
        self.close(Ok(Flow::Continue))
    }

    fn key(&mut self, key: Text<'_>) -> Result<Flow, H::Error> {
        self.open(NodeKind::Field, &key.unescape())
    }

    fn string(&mut self, text: Text<'_>) -> Result<Flow, H::Error> {
        self.scalar(NodeKind::String, &text.unescape())
    }

    fn number(&mut self, number: Number<'_>) -> Result<Flow, H::Error> {
        self.scalar(NodeKind::Number, number.as_str())
    }

    fn bool(&mut self, value: bool) -> Result<Flow, H::Error> {
        self.scalar(if value { NodeKind::True } else { NodeKind::False }, "")
    }

    fn null(&mut self) -> Result<Flow, H::Error> {
        self.scalar(NodeKind::Null, "")
    }

    fn end_document(&mut self) -> Result<Flow, H::Error> {
        self.nodes.reset();
        Ok(Flow::Continue)
    }

    fn abandon_document(&mut self) {
        self.nodes.reset();
    }

    fn span(&mut self, span: Range<u64>) {
        self.span = span;
    }

    fn wants_spans(&self) -> bool {
        true
    }
}

impl<H: NodeHandler + fmt::Debug> fmt::Debug for WithNodes<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WithNodes").field("handler", &self.handler).finish_non_exhaustive()
    }
}
