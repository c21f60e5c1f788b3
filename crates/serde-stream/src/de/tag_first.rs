//! Hands out an object's members with the tag first, wherever that stands, for `DeserializeTagged`.
//!
//! The members before the tag are then read from their text as any others are. So their errors have a
//! path, and raw values and 128-bit integers work in them.

use alloc::boxed::Box;

use jsonrill_pull::__private::{Found, Head, Lent, NextMember, Typed, WayBack};
use jsonrill_pull::{Container, Kind};
use serde::de::{DeserializeSeed, Deserializer as _, Error as _, MapAccess, Visitor};

use super::access::{Members, Open};
use super::key::Key;
use super::{Name, NextValue};
use crate::error::{Error, Result};

#[inline]
pub(super) fn visit_tag_first<'de, V: Visitor<'de>>(
    typed: &mut Typed<'_, '_, 'de>,
    tag: Name,
    visitor: V,
) -> Result<V::Value> {
    let mut route = Route::Straight;
    if !typed.enter_at_key(tag) {
        if typed.kind()? != Kind::Object {
            return NextValue(typed).deserialize_seq(visitor);
        }
        match typed.find_member(tag)? {
            Found::First => {}
            Found::Later(way) => route = Route::Back(way),
            Found::Passed(head) => return visit_from_head(typed, head, tag, visitor),
            Found::Nowhere => return NextValue(typed).placed(Err(Error::missing_field(tag))),
        }
    }
    let object = Open::new(typed);
    let result = visitor.visit_map(&mut TagFirst::new(object.typed, tag, route));
    object.close(Container::Object, result)
}

/// Reads up to the tag from the `head`, and the other members from the input.
#[cold]
fn visit_from_head<'a, 'de, V: Visitor<'de>>(
    typed: &mut Typed<'_, 'a, 'de>,
    mut head: Box<Head<'a>>,
    tag: Name,
    visitor: V,
) -> Result<V::Value> {
    let object = Open::new(typed);
    let (mut again, mut input) = (Typed::new(&mut head.cursor), object.typed.reborrow());
    again.kind()?;
    let Found::Later(way) = again.find_member(tag)? else { unreachable!("the tag ends the head") };
    let mut members = TagFirst::new(&mut again, tag, Route::Back(way));
    members.after_head = Some(&mut input);
    let result = visitor.visit_map(&mut members);
    let is_in_head = members.after_head.is_some();
    let mut result = if is_in_head { NextValue(&mut again).placed(result) } else { result };
    drop((again, input));
    if is_in_head {
        result = result.map_err(|error| Error(head.adopt(error.0)));
    }
    object.close(Container::Object, result)
}

/// The members of an object that stands at its tag's value.
struct TagFirst<'t, 'c, 'a, 'de> {
    typed: &'t mut Typed<'c, 'a, 'de>,
    next: NextMember,
    /// The tag's key, until it has been handed out.
    tag: Option<Name>,
    route: Route,
    /// What takes over from `typed` past the tag, if that reads a head.
    after_head: Option<&'t mut Typed<'c, 'a, 'de>>,
}

/// How the key after the one in hand is reached.
#[derive(Clone, Copy)]
enum Route {
    /// From the object's start.
    Back(WayBack),
    /// So many members are left before the tag, which is then passed over.
    BeforeTag(usize),
    Straight,
}

impl<'t, 'c, 'a, 'de> TagFirst<'t, 'c, 'a, 'de> {
    #[inline(always)]
    fn new(typed: &'t mut Typed<'c, 'a, 'de>, tag: Name, route: Route) -> Self {
        Self { next: typed.found_member(tag), typed, tag: Some(tag), route, after_head: None }
    }

    /// Gets ready for the next key.
    #[inline(never)]
    fn follow_route(&mut self) -> Result<()> {
        self.route = match self.route {
            Route::Back(way) => {
                self.typed.go_back(way);
                self.typed.enter(Container::Object).expect("it has been entered before");
                self.next = self.typed.first_member(&[]);
                Route::BeforeTag(way.earlier_count - 1)
            }
            Route::BeforeTag(0) => {
                self.typed.key::<true>(&mut self.next)?;
                self.typed.begin_value(&mut self.next);
                self.typed.ignore()?;
                if let Some(input) = self.after_head.take() {
                    self.typed = input;
                }
                Route::Straight
            }
            Route::BeforeTag(left) => Route::BeforeTag(left - 1),
            Route::Straight => Route::Straight,
        };
        Ok(())
    }
}

impl<'de> MapAccess<'de> for TagFirst<'_, '_, '_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<Option<D::Value>> {
        let key = match self.tag.take() {
            Some(tag) => Lent::Input(tag),
            None => {
                if !matches!(self.route, Route::Straight) {
                    self.follow_route()?;
                }
                let Some(key) = self.typed.key::<true>(&mut self.next)? else { return Ok(None) };
                key
            }
        };
        let result = seed.deserialize(Key(key)).map(Some);
        NextValue(self.typed).placed(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<D: DeserializeSeed<'de>>(&mut self, seed: D) -> Result<D::Value> {
        Members::<true> { typed: self.typed, next: &mut self.next }.next_value_seed(seed)
    }
}
