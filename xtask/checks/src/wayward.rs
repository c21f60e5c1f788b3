//! A type that reads as a script says, and notes all that it is handed.
//!
//! Mostly it reads as derived code would. Now and then it asks for the wrong kind, reads nothing,
//! stops early, asks out of turn, or catches an error and goes on.

use std::cell::RefCell;
use std::fmt;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

thread_local! {
    /// The entry points take a type and no seed, so this is how the script reaches it.
    static SCRIPT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Some of the keys that the generators write, so that gaps have names and lack them.
const FIELDS: &[&str] = &["a", "b", "é", ""];

/// What it was handed, in order.
#[derive(Debug)]
pub struct Wayward(pub Vec<String>);

impl Wayward {
    /// Sets the script for this thread. It is repeated as often as needed.
    pub fn follow(script: &[u8]) {
        SCRIPT.set(script.to_vec());
    }
}

impl<'de> Deserialize<'de> for Wayward {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut play = Play { script: SCRIPT.with_borrow(Vec::clone), step: 0, seen: Vec::new() };
        Value(&mut play).deserialize(deserializer)?;
        Ok(Self(play.seen))
    }
}

struct Play {
    script: Vec<u8>,
    step: usize,
    seen: Vec<String>,
}

impl Play {
    fn pick(&mut self, count: u8) -> u8 {
        self.step += 1;
        self.script.get(self.step % self.script.len().max(1)).map_or(0, |byte| byte % count)
    }

    fn note<E>(&mut self, found: impl fmt::Debug) -> Result<(), E> {
        self.seen.push(format!("{found:?}"));
        Ok(())
    }

    /// Notes an error, and mostly goes on.
    fn catch<T: Default, E: Error>(&mut self, result: Result<T, E>) -> Result<T, E> {
        match result {
            Err(error) if self.pick(8) != 7 => self.note(error.to_string()).map(|()| T::default()),
            other => other,
        }
    }
}

/// Takes a value.
struct Value<'p>(&'p mut Play);

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        let play = self.0;
        let (way, visitor) = (play.pick(64), Value(&mut *play));
        let result = match way {
            ..24 => value.deserialize_struct("", FIELDS, visitor),
            24..48 => value.deserialize_any(visitor),
            48 | 49 => value.deserialize_ignored_any(visitor),
            50 | 51 => value.deserialize_option(visitor),
            52 => value.deserialize_u64(visitor),
            53 => value.deserialize_f32(visitor),
            54 => value.deserialize_bool(visitor),
            55 => value.deserialize_str(visitor),
            56 => value.deserialize_unit(visitor),
            57 => value.deserialize_seq(visitor),
            58 => value.deserialize_enum("", FIELDS, visitor),
            59 => value.deserialize_newtype_struct("$jsonrill::RawValue", visitor),
            60 => value.deserialize_i128(visitor),
            61 => Err(D::Error::custom("it has read nothing")),
            _ => Ok(()),
        };
        play.catch(result)
    }
}

macro_rules! note_scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E: Error>(self, found: $type) -> Result<(), E> {
            self.0.note(found)
        }
    )*};
}

impl<'de> Visitor<'de> for Value<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what the script says")
    }

    note_scalars! {
        visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_i128(i128) visit_f64(f64)
        visit_str(&str)
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.0.note(())
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.0.note("none")
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        match self.0.pick(8) {
            7 => Ok(()),
            _ => value.deserialize_any(self),
        }
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<(), A::Error> {
        // A script could ask for the name as an enum, and for that one's name again, without end.
        let (name, content) = variant.variant::<String>()?;
        self.0.note::<A::Error>(name)?;
        if self.0.pick(4) == 3 { Ok(()) } else { content.newtype_variant_seed(self) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        loop {
            let element = elements.next_element_seed(Value(&mut *self.0));
            let has_element = self.0.catch(element)?.is_some();
            match self.0.pick(32) {
                31 => return Ok(()),
                30 => drop(elements.next_element_seed(Value(&mut *self.0))),
                _ => {}
            }
            if !has_element {
                return self.0.note("]");
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        loop {
            if self.0.pick(64) == 63 {
                let unasked = members.next_value_seed(Value(&mut *self.0));
                self.0.catch(unasked)?;
            }
            let key = members.next_key::<String>();
            let Some(key) = self.0.catch(key)? else { return self.0.note("}") };
            self.0.note::<A::Error>(key)?;
            match self.0.pick(32) {
                31 => return Ok(()),
                30 => {}
                _ => members.next_value_seed(Value(&mut *self.0))?,
            }
        }
    }
}
