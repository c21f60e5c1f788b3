//! Finds the field that a key names.

use std::collections::HashMap;

use arrow_schema::Fields;

pub(super) struct Keys {
    names: Vec<Box<str>>,
    /// A bit for the shape of each name, so that most other keys need no search.
    shapes: [u64; 4],
    places: HashMap<Box<str>, usize>,
}

/// The key's length and its two ends, as one of 256 bits.
#[inline(always)]
fn shape(key: &str) -> u8 {
    let byte = |byte: Option<&u8>| byte.copied().unwrap_or(0);
    let bytes = [key.len() as u8, byte(key.as_bytes().first()), byte(key.as_bytes().last()), 0];
    (u32::from_le_bytes(bytes).wrapping_mul(0x9e37_79b1) >> 24) as u8
}

/// Most keys are short, and are compared by their two ends sooner than `memcmp` is called.
#[inline(always)]
fn is_same(name: &str, key: &str) -> bool {
    #[inline(always)]
    fn by_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    let (name, key) = (name.as_bytes(), key.as_bytes());
    name.len() == key.len()
        && match key.len() {
            4..=8 => by_ends::<4>(name, key),
            9..=16 => by_ends::<8>(name, key),
            2..=3 => by_ends::<2>(name, key),
            _ => name == key,
        }
}

impl Keys {
    /// `Err` with a name that two fields share.
    pub(super) fn of(fields: &Fields) -> Result<Self, &str> {
        let mut keys = Self { names: Vec::new(), shapes: [0; 4], places: HashMap::new() };
        for (place, field) in fields.iter().enumerate() {
            let name = field.name().as_str();
            if keys.places.insert(name.into(), place).is_some() {
                return Err(name);
            }
            keys.names.push(name.into());
            keys.shapes[usize::from(shape(name) / 64)] |= 1 << (shape(name) % 64);
        }
        Ok(keys)
    }

    /// Keys mostly come in the fields' order, so `likely` is tried first.
    #[inline(always)]
    pub(super) fn place_of(&self, key: &str, likely: usize) -> Option<usize> {
        if self.names.get(likely).is_some_and(|name| is_same(name, key)) {
            return Some(likely);
        }
        let shape = shape(key);
        let may_be_known = self.shapes[usize::from(shape / 64)] >> (shape % 64) & 1 == 1;
        if may_be_known { self.search(key) } else { None }
    }

    #[inline(never)]
    fn search(&self, key: &str) -> Option<usize> {
        // Comparing this many names costs about as much as hashing one.
        const MAX_SEARCHED_LEN: usize = 24;
        if self.names.len() <= MAX_SEARCHED_LEN {
            return self.names.iter().position(|name| is_same(name, key));
        }
        self.places.get(key).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::is_same;

    #[test]
    fn keys_that_differ_in_any_one_byte_are_told_apart() {
        for len in 0..20 {
            let name = "a".repeat(len);
            assert!(is_same(&name, &name.clone()) && !is_same(&name, &"a".repeat(len + 1)));
            for at in 0..len {
                assert!(!is_same(&name, &[&name[..at], "b", &name[at + 1..]].concat()));
            }
        }
    }
}
