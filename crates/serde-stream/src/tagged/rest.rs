//! An object without its tag, as a map and as a value.
//!
//! Our own deserializers give the tag first. From any other, the members before it are kept.

use alloc::collections::VecDeque;
use core::marker::PhantomData;

use jsonrill_pull::__private::shorten;
use serde::de::{
    self, DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, Unexpected, Visitor,
};

use super::Twin;
use super::kept::Kept;
use super::key::{Sorted, UnlessTag};
use super::name::VariantName;
use super::one_member::OneMember;
use crate::de::{Name, Names};
use crate::error::MAX_QUOTED_CHARS;

pub(super) struct Rest<'de, T, A> {
    members: A,
    /// Those before the tag, if any: dropping even an empty queue shows in a benchmark. The first stays
    /// until its value is taken.
    earlier: Option<VecDeque<Member<'de>>>,
    state: State,
    is_human_readable: bool,
    twin: PhantomData<T>,
}

struct Member<'de> {
    key: Kept<'de>,
    value: Kept<'de>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The next key is that of the first of the earlier members.
    EarlierKey,
    /// That key has been handed out.
    EarlierValue,
    /// No earlier member is left.
    Later,
    Ended,
    /// That is remembered, since a variant may catch the error.
    TagRepeated,
}

impl<'de, T: Twin, A: MapAccess<'de>> Rest<'de, T, A> {
    #[inline]
    pub(super) fn new(members: A, is_human_readable: bool) -> Self {
        Self { members, earlier: None, state: State::Later, is_human_readable, twin: PhantomData }
    }

    /// Takes the tag's key, and keeps the members before it.
    #[inline]
    pub(super) fn reach_tag(&mut self) -> Result<(), A::Error> {
        loop {
            match self.unless_tag(PhantomData::<Kept<'de>>)? {
                Some(Sorted::Tag) => return Ok(()),
                Some(Sorted::Other(key)) => self.keep(key)?,
                None => return Err(A::Error::missing_field(T::TAG)),
            }
        }
    }

    #[cold]
    fn keep(&mut self, key: Kept<'de>) -> Result<(), A::Error> {
        self.earlier
            .get_or_insert_default()
            .push_back(Member { key, value: self.members.next_value()? });
        self.state = State::EarlierKey;
        Ok(())
    }

    #[inline]
    pub(super) fn tag_value<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<D::Value, A::Error> {
        self.members.next_value_seed(VariantName(seed))
    }

    /// Passes any members that the variant has not asked for, in case the tag is among them.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<(), A::Error> {
        if self.state == State::Ended { Ok(()) } else { self.pass_members() }
    }

    fn pass_members(&mut self) -> Result<(), A::Error> {
        IgnoredAny.visit_map(self).map(drop)
    }

    /// Fails if a visitor that has had the map has left some of it.
    #[inline]
    fn ended<V>(&mut self, value: V) -> Result<V, A::Error> {
        if self.state == State::Ended || self.is_used_up()? {
            return Ok(value);
        }
        Err(A::Error::custom("the object has more members than expected"))
    }

    #[cold]
    fn is_used_up(&mut self) -> Result<bool, A::Error> {
        Ok(self.next_entry::<IgnoredAny, IgnoredAny>()?.is_none())
    }

    #[inline(always)]
    fn unless_tag<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<Sorted<D::Value>>, A::Error> {
        self.members.next_key_seed(UnlessTag::<T, D>::new(seed, self.is_human_readable))
    }

    /// Answers `None` if the next key is not an earlier member's.
    #[cold]
    fn earlier_key(&mut self) -> Result<Option<Kept<'de>>, A::Error> {
        let earlier = match self.state {
            State::TagRepeated => return Err(A::Error::duplicate_field(T::TAG)),
            State::Later | State::Ended => return Ok(None),
            State::EarlierKey | State::EarlierValue => self.earlier.get_or_insert_default(),
        };
        if self.state == State::EarlierValue {
            earlier.pop_front();
        }
        let key = earlier.front().map(|member| member.key.clone());
        self.state = if key.is_some() { State::EarlierValue } else { State::Later };
        Ok(key)
    }

    #[cold]
    fn earlier_value<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value, A::Error> {
        self.state = State::EarlierKey;
        let Member { key, value } = self
            .earlier
            .as_mut()
            .and_then(VecDeque::pop_front)
            .expect("its key has been handed out");
        seed.deserialize(value.replay(self.is_human_readable))
            .map_err(|error| in_member(error, &key))
    }
}

/// The format has gone on to the tag, so its own place for the error would mislead.
fn in_member<E: de::Error>(error: E, key: &Kept<'_>) -> E {
    let Kept::String(key) = key else { return error };
    E::custom(format_args!("{error}, in the member `{}`", shorten(key, MAX_QUOTED_CHARS)))
}

impl<'de, T: Twin, A: MapAccess<'de>> MapAccess<'de> for Rest<'de, T, A> {
    type Error = A::Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<D: DeserializeSeed<'de>>(
        &mut self,
        seed: D,
    ) -> Result<Option<D::Value>, A::Error> {
        if self.state != State::Later {
            if let Some(key) = self.earlier_key()? {
                return key.give_to(seed, self.is_human_readable).map(Some);
            }
            if self.state == State::Ended {
                return Ok(None);
            }
        }
        match self.unless_tag(seed)? {
            Some(Sorted::Other(key)) => Ok(Some(key)),
            Some(Sorted::Tag) => {
                self.state = State::TagRepeated;
                Err(A::Error::duplicate_field(T::TAG))
            }
            None => {
                self.state = State::Ended;
                Ok(None)
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value, A::Error> {
        if self.state == State::EarlierValue {
            self.earlier_value(seed)
        } else {
            self.members.next_value_seed(seed)
        }
    }
}

/// Methods for values that an object is not.
macro_rules! refuse {
    ($($method:ident $(($($unused:ty),*))?)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($(_: $unused,)*)? visitor: V) -> Result<V::Value, A::Error> {
            Err(A::Error::invalid_type(Unexpected::Map, &visitor))
        }
    )*};
}

/// It answers as the buffer of serde's own derive does.
impl<'de, T: Twin, A: MapAccess<'de>> Deserializer<'de> for &mut Rest<'de, T, A> {
    type Error = A::Error;

    serde::forward_to_deserialize_any!(map struct ignored_any);
    refuse! {
        deserialize_bool deserialize_char deserialize_str deserialize_string deserialize_identifier
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64 deserialize_bytes deserialize_byte_buf
        deserialize_seq deserialize_tuple(usize) deserialize_tuple_struct(Name, usize)
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        let value = visitor.visit_map(&mut *self)?;
        self.ended(value)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_some(self)
    }

    /// For a variant such as `Done(())`, which is written as just its tag.
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        match self.is_used_up()? {
            true => visitor.visit_unit(),
            false => Err(A::Error::invalid_type(Unexpected::Map, &visitor)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        let value = visitor.visit_enum(OneMember(&mut *self))?;
        self.ended(value)
    }

    fn is_human_readable(&self) -> bool {
        self.is_human_readable
    }
}
