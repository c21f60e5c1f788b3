//! The arrays and objects of a document, and their iterators.

use core::fmt;
use core::iter::FusedIterator;

use super::node::{Contents, Node, step_over};
use super::{Document, ValueRef};

/// The children of a container that are still to come.
#[derive(Clone, Copy)]
struct Children<'a> {
    document: &'a Document,
    next: usize,
    len: usize,
}

impl<'a> Children<'a> {
    #[inline]
    fn of(document: &'a Document, index: usize, contents: Contents) -> Self {
        Self { document, next: index + 1, len: contents.len as usize }
    }
}

impl fmt::Debug for Children<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} left", self.len)
    }
}

/// An array in a [`Document`].
#[derive(Clone, Copy)]
pub struct ArrayRef<'a>(Children<'a>);

impl<'a> ArrayRef<'a> {
    #[inline]
    pub(super) fn at(document: &'a Document, index: usize, contents: Contents) -> Self {
        Self(Children::of(document, index, contents))
    }

    /// How many elements it has.
    #[inline]
    pub fn len(self) -> usize {
        self.0.len
    }

    /// Whether it has no elements.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The element at an index. It steps over those before, so to read them all, iterate.
    pub fn get(self, index: usize) -> Option<ValueRef<'a>> {
        self.iter().nth(index)
    }

    /// The elements, in order.
    #[inline]
    pub fn iter(self) -> Elements<'a> {
        Elements(self.0)
    }
}

/// An object in a [`Document`]. Its members are in the order in which their keys first came.
#[derive(Clone, Copy)]
pub struct ObjectRef<'a>(Children<'a>);

impl<'a> ObjectRef<'a> {
    #[inline]
    pub(super) fn at(document: &'a Document, index: usize, contents: Contents) -> Self {
        Self(Children::of(document, index, contents))
    }

    /// How many members it has.
    #[inline]
    pub fn len(self) -> usize {
        self.0.len
    }

    /// Whether it has no members.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether a member has this key.
    pub fn contains_key(self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The value of a key. It steps over the members before.
    pub fn get(self, key: &str) -> Option<ValueRef<'a>> {
        self.iter().find_map(|(own, value)| (own == key).then_some(value))
    }

    /// The keys and values, in order.
    #[inline]
    pub fn iter(self) -> Members<'a> {
        Members(self.0)
    }

    /// The keys, in order.
    pub fn keys(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in order.
    pub fn values(self) -> impl ExactSizeIterator<Item = ValueRef<'a>> {
        self.iter().map(|(_, value)| value)
    }
}

/// The elements of an [`ArrayRef`].
#[derive(Clone, Debug)]
pub struct Elements<'a>(Children<'a>);

impl<'a> Iterator for Elements<'a> {
    type Item = ValueRef<'a>;

    #[inline]
    fn next(&mut self) -> Option<ValueRef<'a>> {
        let Children { document, next, len } = self.0;
        self.0.len = len.checked_sub(1)?;
        self.0.next = step_over(&document.nodes, next);
        Some(ValueRef::at(document, next))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len, Some(self.0.len))
    }
}

/// The members of an [`ObjectRef`].
#[derive(Clone, Debug)]
pub struct Members<'a>(Children<'a>);

impl<'a> Iterator for Members<'a> {
    type Item = (&'a str, ValueRef<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let document = self.0.document;
        self.0.len = self.0.len.checked_sub(1)?;
        loop {
            let key = self.0.next;
            self.0.next = step_over(&document.nodes, key + 1);
            if let Node::Key { text, value, .. } = document.nodes[key] {
                return Some((
                    &document.text[text.range()],
                    ValueRef::at(document, value as usize),
                ));
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len, Some(self.0.len))
    }
}

macro_rules! iterate {
    ($($container:ident => $iterator:ident;)*) => {$(
        impl ExactSizeIterator for $iterator<'_> {}

        impl FusedIterator for $iterator<'_> {}

        impl<'a> IntoIterator for $container<'a> {
            type Item = <$iterator<'a> as Iterator>::Item;
            type IntoIter = $iterator<'a>;

            #[inline]
            fn into_iter(self) -> $iterator<'a> {
                self.iter()
            }
        }
    )*};
}

iterate! {
    ArrayRef => Elements;
    ObjectRef => Members;
}
