//! Finds the field that a key names.

use std::collections::HashMap;

use arrow_schema::Fields;

use crate::watch::FewKeys;

pub(super) struct Keys {
    names: Vec<Box<str>>,
    /// A bit for the shape of each name, so that most other keys need no search.
    shapes: [u64; 4],
    places: HashMap<Box<str>, usize>,
    noted: Noted,
    /// Those without a field that have been noted.
    pub(super) strangers: FewKeys,
}

/// Which keys without a field are noted. Only a search does that, so other keys cost nothing more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Noted {
    None,
    /// Those that are a name in another case.
    OtherSpellings,
    All,
}

/// The key's length and its two ends in any case, as one of 256 bits.
#[inline(always)]
fn shape(key: &str) -> u8 {
    const LOWER_CASE: u32 = 0x0020_2000;
    let byte = |byte: Option<&u8>| byte.copied().unwrap_or(0);
    let bytes = [key.len() as u8, byte(key.as_bytes().first()), byte(key.as_bytes().last()), 0];
    ((u32::from_le_bytes(bytes) | LOWER_CASE).wrapping_mul(0x9e37_79b1) >> 24) as u8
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
        let mut keys = Self {
            names: Vec::new(),
            shapes: [0; 4],
            places: HashMap::new(),
            noted: Noted::None,
            strangers: FewKeys::default(),
        };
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

    pub(super) fn note(&mut self, noted: Noted) {
        self.noted = noted;
        if noted == Noted::All {
            self.shapes = [u64::MAX; 4];
        }
    }

    /// Keys mostly come in the fields' order, so `likely` is tried first.
    #[inline(always)]
    pub(super) fn place_of(&mut self, key: &str, likely: usize) -> Option<usize> {
        if self.names.get(likely).is_some_and(|name| is_same(name, key)) {
            return Some(likely);
        }
        let shape = shape(key);
        let may_be_known = self.shapes[usize::from(shape / 64)] >> (shape % 64) & 1 == 1;
        if may_be_known { self.search(key) } else { None }
    }

    #[inline(never)]
    fn search(&mut self, key: &str) -> Option<usize> {
        // Comparing this many names costs about as much as hashing one.
        const MAX_SEARCHED_LEN: usize = 24;
        let place = match self.names.len() {
            ..=MAX_SEARCHED_LEN => self.names.iter().position(|name| is_same(name, key)),
            _ => self.places.get(key).copied(),
        };
        if place.is_none() && self.is_noted(key) {
            self.strangers.add(key);
        }
        place
    }

    fn is_noted(&self, key: &str) -> bool {
        match self.noted {
            Noted::None => false,
            Noted::OtherSpellings => self.names.iter().any(|name| name.eq_ignore_ascii_case(key)),
            Noted::All => true,
        }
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
