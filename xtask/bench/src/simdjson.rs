//! The C++ simdjson, with its parser reused. Without the feature `simdjson` there are no contenders.

use crate::contest::Contender;
use crate::documents::Model;

#[cfg(feature = "simdjson")]
thread_local! {
    static PARSER: std::cell::RefCell<simdjson_rust::dom::Parser> = Default::default();
}

/// The input gets its padding once, outside the timing.
#[cfg(feature = "simdjson")]
fn with_tape<T>(
    bytes: &'static [u8],
    read: fn(simdjson_rust::tape::TapeRef<'_>) -> T,
) -> impl Fn() -> T + Clone {
    const PADDING_LEN: usize = 64;
    let mut text = String::with_capacity(bytes.len() + PADDING_LEN);
    text.push_str(std::str::from_utf8(bytes).unwrap());
    let text = &*Box::leak(Box::new(std::cell::RefCell::new(text)));
    move || {
        PARSER.with_borrow_mut(|parser| read(parser.parse_padded(&mut text.borrow_mut()).unwrap()))
    }
}

/// `None` also if it cannot decode the type, as with numbers for keys.
#[cfg(feature = "simdjson")]
pub fn typed<T: Model>(bytes: &'static [u8]) -> Option<Contender> {
    let decode = with_tape(bytes, |tape| simdjson_rust::serde::from_tape::<T>(tape));
    decode().ok().map(|_| Contender::new("simdjson serde", move || decode().unwrap()))
}

#[cfg(feature = "simdjson")]
pub fn tape(bytes: &'static [u8]) -> Option<Contender> {
    Some(Contender::yardstick("simdjson tape", with_tape(bytes, |_| ())))
}

#[cfg(not(feature = "simdjson"))]
pub fn typed<T: Model>(_: &'static [u8]) -> Option<Contender> {
    None
}

#[cfg(not(feature = "simdjson"))]
pub fn tape(_: &'static [u8]) -> Option<Contender> {
    None
}
