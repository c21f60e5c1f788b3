//! Spots the tags of thinking blocks, such as `<think>` and `</think>`, a byte at a time.

const NAMES: [&[u8]; 3] = [b"think", b"thinking", b"reasoning"];
const MAX_NAME_LEN: usize = 9;

/// A kind of block, by its place in [`NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Opening(Block),
    Closing(Block),
}

/// As much of a tag as the last bytes have been.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Tags {
    #[default]
    Outside,
    Name(Name),
    /// After the name and a space, as in `<think step="1">`.
    Attributes(Tag),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Name {
    follows_slash: bool,
    letters: [u8; MAX_NAME_LEN],
    len: usize,
}

impl Name {
    fn tag(&self) -> Option<Tag> {
        let letters = &self.letters[..self.len];
        let block = Block(NAMES.iter().position(|name| name.eq_ignore_ascii_case(letters))?);
        Some(if self.follows_slash { Tag::Closing(block) } else { Tag::Opening(block) })
    }
}

impl Tags {
    /// Gives the tag that this byte ends.
    pub(super) fn push(&mut self, byte: u8) -> Option<Tag> {
        match (core::mem::take(self), byte) {
            (_, b'<') => *self = Self::Name(Name::default()),
            (Self::Outside, _) => {}
            (Self::Name(name), b'>') => return name.tag(),
            (Self::Name(name), b' ') => *self = name.tag().map_or(Self::Outside, Self::Attributes),
            (Self::Name(name), b'/') if name.len == 0 && !name.follows_slash => {
                *self = Self::Name(Name { follows_slash: true, ..name });
            }
            (Self::Name(mut name), _) if name.len < MAX_NAME_LEN => {
                name.letters[name.len] = byte;
                name.len += 1;
                *self = Self::Name(name);
            }
            (Self::Name(_), _) => {}
            (Self::Attributes(tag), b'>') => return Some(tag),
            // `</think >` is a tag, but a closing one has no attributes.
            (Self::Attributes(Tag::Closing(_)), _) if byte != b' ' => {}
            // `<think />` holds nothing, and `<think about {…} >` is prose.
            (Self::Attributes(_), b'/' | b'\n' | b'{' | b'[') => {}
            (attributes, _) => *self = attributes,
        }
        None
    }
}
