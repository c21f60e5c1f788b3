//! Reads an enum with `tag` and no `content`.
//!
//! Its twin has no tag, and so expects `{"image": {"width": 3}}`. Given `{"type": "image", "width": 3}`,
//! it gets the tag's value as the variant's name, and the object, still open, as the variant's content.

use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{EnumAccessDeserializer, SeqAccessDeserializer};
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, IgnoredAny,
    MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::kept::{Kept, Replay};
use super::rest::Rest;
use super::{Twin, ask_for_tag_first};
use crate::de::Names;

/// Reads the twin of an internally tagged enum.
#[inline]
pub fn internally_tagged<'de, T: Twin + Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    let is_human_readable = deserializer.is_human_readable();
    let tagged = Tagged { is_human_readable, twin: PhantomData };
    if is_from_our_trees::<D::Error>() {
        return deserializer.deserialize_newtype_struct(T::REQUEST, tagged);
    }
    ask_for_tag_first::<T, _, _>(deserializer, tagged)
}

/// Whether this is the error type of `jsonrill-dom`, whose trees know the request too. Neither crate depends
/// on the other, so it is known by its name. Were that spelled otherwise, `partial_as` would only show the
/// enum later.
#[inline(always)]
fn is_from_our_trees<E>() -> bool {
    core::any::type_name::<E>().starts_with("jsonrill_dom::")
}

/// Stands in for the content of a variant such as `Not(Box<Self>)`. No object can be one, since it would
/// need the tag twice. The compiler cannot know that, and would make a `Rest<Rest<…>>` without end.
pub fn refuse_own_enum<'de, T, D: Deserializer<'de>>(_: D) -> Result<T, D::Error> {
    Err(D::Error::custom("a variant that holds just its own enum would need the tag twice"))
}

struct Tagged<T> {
    is_human_readable: bool,
    twin: PhantomData<T>,
}

impl<'de, T: Twin + Deserialize<'de>> Visitor<'de> for Tagged<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<T, A::Error> {
        let mut rest = Rest::<T, A>::new(members, self.is_human_readable);
        rest.reach_tag()?;
        T::deserialize(EnumAccessDeserializer::new(InObject(&mut rest)))
    }

    /// serde also takes `["image", 3]`.
    #[cold]
    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<T, A::Error> {
        T::deserialize(EnumAccessDeserializer::new(InArray { tagged: self, elements }))
    }

    /// This is how `partial_as` gives an object that is still growing, since only it knows what must wait.
    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<T, A::Error> {
        if !is_from_our_trees::<A::Error>() {
            return Err(A::Error::invalid_type(de::Unexpected::Enum, &self));
        }
        T::deserialize(EnumAccessDeserializer::new(variant))
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, value: D) -> Result<T, D::Error> {
        value.deserialize_any(self)
    }
}

/// An object that stands at its tag's value.
struct InObject<'r, 'de, T, A>(&'r mut Rest<'de, T, A>);

impl<'de, T: Twin, A: MapAccess<'de>> EnumAccess<'de> for InObject<'_, 'de, T, A> {
    type Error = A::Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<(D::Value, Self), A::Error> {
        Ok((self.0.tag_value(seed)?, self))
    }
}

impl<'de, T: Twin, A: MapAccess<'de>> VariantAccess<'de> for InObject<'_, 'de, T, A> {
    type Error = A::Error;

    /// As in serde's derive, it takes any members, even under `deny_unknown_fields`.
    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.finish()
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        let value = seed.deserialize(&mut *self.0)?;
        self.0.finish().map(|()| value)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, A::Error> {
        self.0.deserialize_seq(visitor)
    }

    /// A derived visitor takes every member, so nothing is left to check.
    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, _: Names, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_map(self.0)
    }
}

/// An array that stands at its first element, which is the tag.
struct InArray<T, A> {
    tagged: Tagged<T>,
    elements: A,
}

impl<'de, T: Twin, A: SeqAccess<'de>> EnumAccess<'de> for InArray<T, A> {
    type Error = A::Error;
    type Variant = AfterTag<'de, A::Error>;

    /// This form is rare, so its elements are kept, which spares each variant more code.
    fn variant_seed<D: DeserializeSeed<'de>>(
        mut self,
        seed: D,
    ) -> Result<(D::Value, Self::Variant), A::Error> {
        let variant = self.elements.next_element_seed(seed)?;
        let variant = variant.ok_or_else(|| A::Error::missing_field(T::TAG))?;
        let others = Kept::deserialize(SeqAccessDeserializer::new(self.elements))?;
        Ok((variant, AfterTag(others.replay(self.tagged.is_human_readable))))
    }
}

/// The array without its tag.
struct AfterTag<'de, E>(Replay<'de, E>);

impl<'de, E: de::Error> VariantAccess<'de> for AfterTag<'de, E> {
    type Error = E;

    fn unit_variant(self) -> Result<(), E> {
        <[IgnoredAny; 0]>::deserialize(self.0).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, E> {
        seed.deserialize(self.0)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, E> {
        self.0.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: Names, visitor: V) -> Result<V::Value, E> {
        self.0.deserialize_seq(visitor)
    }
}
