//! Dropping, cloning and comparing containers of any depth, on a bounded stack.

use alloc::vec;
use alloc::vec::Vec;
use core::mem::{forget, take};

use super::number::Repr;
use super::object::Member;
use super::{Array, Object, Value};

/// A borrowed array or object.
#[derive(Clone, Copy)]
enum Parent<'a> {
    Array(&'a Array),
    Object(&'a Object),
}

impl<'a> Parent<'a> {
    fn of(value: &'a Value) -> Option<Self> {
        value.as_array().map(Self::Array).or_else(|| value.as_object().map(Self::Object))
    }

    fn children(self) -> impl Iterator<Item = &'a Value> {
        let (elements, members) = match self {
            Self::Array(array) => (&array[..], &[][..]),
            Self::Object(object) => (&[][..], &object.members[..]),
        };
        elements.iter().chain(members.iter().map(|member| &member.value))
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_empty() {
            dismantle(&mut self.0);
        }
    }
}

impl Drop for Object {
    #[inline]
    fn drop(&mut self) {
        if !self.members.is_empty() {
            dismantle(&mut self.members);
        }
    }
}

/// An element or a member.
trait Slot {
    fn value_mut(&mut self) -> &mut Value;

    /// Whether dropping it would free nothing.
    fn is_inert(&self) -> bool {
        false
    }
}

impl Slot for Value {
    fn value_mut(&mut self) -> &mut Value {
        self
    }

    #[inline(always)]
    fn is_inert(&self) -> bool {
        match self {
            Self::Null | Self::Bool(_) => true,
            Self::Number(number) => !matches!(number.0, Repr::Text(_) | Repr::Exact(_)),
            _ => false,
        }
    }
}

impl Slot for Member {
    fn value_mut(&mut self) -> &mut Value {
        &mut self.value
    }
}

fn dismantle(slots: &mut Vec<impl Slot>) {
    let mut deferred = Vec::new();
    empty(slots, 0, &mut deferred);
    while !deferred.is_empty() {
        empty(&mut take(&mut deferred), 0, &mut deferred);
    }
}

/// Recursion is the fastest way down, so it is used to a safe depth. What lies deeper is deferred.
fn empty(slots: &mut Vec<impl Slot>, depth: usize, deferred: &mut Vec<Value>) {
    const MAX_RECURSION: usize = 32;
    // Arrays of numbers are common, and a call to drop each would cost more than all the rest.
    if slots.iter().all(Slot::is_inert) {
        return slots.drain(..).for_each(forget);
    }
    for mut slot in slots.drain(..) {
        match slot.value_mut() {
            value @ (Value::Array(_) | Value::Object(_)) if depth == MAX_RECURSION => {
                deferred.push(value.take())
            }
            Value::Array(array) => empty(&mut array.0, depth + 1, deferred),
            Value::Object(object) => empty(&mut object.members, depth + 1, deferred),
            _ => {}
        }
    }
}

/// A container whose children have yet to be filled in, and the one that it copies.
struct Unfilled<'a> {
    original: &'a Value,
    copy: &'a mut Value,
}

/// A copy in which any container is left as `null`.
fn clone_scalar(value: &Value) -> Value {
    if Parent::of(value).is_some() { Value::Null } else { value.clone() }
}

fn shallow_array(array: &Array) -> Array {
    array.iter().map(clone_scalar).collect()
}

fn shallow_object(object: &Object) -> Object {
    let copy =
        |member: &Member| Member { key: member.key.clone(), value: clone_scalar(&member.value) };
    Object { members: object.members.iter().map(copy).collect(), places: object.places.clone() }
}

fn unfilled<'a>(
    original: Parent<'a>,
    copies: &'a mut [impl Slot],
) -> impl Iterator<Item = Unfilled<'a>> {
    let pairs = original.children().zip(copies).filter(|(child, _)| Parent::of(child).is_some());
    pairs.map(|(child, slot)| Unfilled { original: child, copy: slot.value_mut() })
}

fn fill<'a>(original: Parent<'a>, copies: &'a mut [impl Slot]) {
    let mut pending: Vec<_> = unfilled(original, copies).collect();
    while let Some(Unfilled { original, copy }) = pending.pop() {
        let Some(original) = Parent::of(original) else { continue };
        *copy = match original {
            Parent::Array(array) => Value::Array(shallow_array(array)),
            Parent::Object(object) => Value::Object(shallow_object(object)),
        };
        match copy {
            Value::Array(array) => pending.extend(unfilled(original, &mut array.0)),
            Value::Object(object) => pending.extend(unfilled(original, &mut object.members)),
            _ => {}
        }
    }
}

impl Clone for Array {
    fn clone(&self) -> Self {
        let mut copy = shallow_array(self);
        fill(Parent::Array(self), &mut copy.0);
        copy
    }
}

impl Clone for Object {
    fn clone(&self) -> Self {
        let mut copy = shallow_object(self);
        fill(Parent::Object(self), &mut copy.members);
        copy
    }
}

fn equal(left: Parent<'_>, right: Parent<'_>) -> bool {
    let mut pending = vec![[left, right]];
    while let Some(pair) = pending.pop() {
        let mut compare = |left, right| match [left, right].map(Parent::of) {
            [Some(left), Some(right)] => {
                pending.push([left, right]);
                true
            }
            _ => left == right,
        };
        let is_alike = match pair {
            [Parent::Array(left), Parent::Array(right)] => {
                left.len() == right.len()
                    && left.iter().zip(right).all(|(left, right)| compare(left, right))
            }
            [Parent::Object(left), Parent::Object(right)] => {
                left.len() == right.len()
                    && left
                        .iter()
                        .all(|(key, left)| right.get(key).is_some_and(|right| compare(left, right)))
            }
            _ => false,
        };
        if !is_alike {
            return false;
        }
    }
    true
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        equal(Parent::Array(self), Parent::Array(other))
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        equal(Parent::Object(self), Parent::Object(other))
    }
}

impl Eq for Array {}
impl Eq for Object {}
