//! What a value's first byte means. Every layer asks here.

/// The value that a byte starts. The extensions' `NaN` and `Infinity` are not among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum First {
    String,
    Number,
    True,
    False,
    Null,
    Array,
    Object,
}

impl First {
    /// For a caller who goes on to `match`: the compiler makes one branch of the two.
    #[inline(always)]
    pub const fn of(byte: u8) -> Option<Self> {
        Some(match byte {
            b'"' => Self::String,
            b'-' | b'0'..=b'9' => Self::Number,
            b't' => Self::True,
            b'f' => Self::False,
            b'n' => Self::Null,
            b'[' => Self::Array,
            b'{' => Self::Object,
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn starts_with(self, byte: u8) -> bool {
        Self::of(byte) == Some(self)
    }

    /// As [`Self::of`], from a table. That takes no branch.
    #[inline(always)]
    pub fn look_up(byte: u8) -> Option<Self> {
        const TABLE: [Option<First>; 256] = {
            let mut table = [None; 256];
            let mut byte = 0;
            while byte < table.len() {
                table[byte] = First::of(byte as u8);
                byte += 1;
            }
            table
        };
        TABLE[usize::from(byte)]
    }
}
