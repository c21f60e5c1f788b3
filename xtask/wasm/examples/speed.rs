//! The contenders that `speed.mjs` times.

use std::hint::black_box;
use std::sync::Mutex;

use jsonrill_serde_stream::{Decoder, from_slice};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

#[path = "../../bench/src/models/mod.rs"]
#[allow(dead_code, reason = "only whole documents of the corpus are read here")]
mod models;

const CHUNK_LEN: usize = 64 * 1024;

static INPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Makes room for a document, which the host then writes there.
#[unsafe(no_mangle)]
extern "C" fn input(len: usize) -> *mut u8 {
    jsonrill_wasm::print_panics();
    let mut input = INPUT.lock().unwrap();
    input.resize(len, 0);
    input.as_mut_ptr()
}

/// Contenders are numbered as in `speed.mjs`.
fn decode<T: DeserializeOwned + 'static>(contender: u32) -> T {
    let bytes = INPUT.lock().unwrap();
    match contender {
        0 => serde_json::from_slice(&bytes).unwrap(),
        1 => from_slice(&bytes).unwrap(),
        2 => {
            let mut decoder = Decoder::new();
            for chunk in bytes.chunks(CHUNK_LEN) {
                decoder.feed(chunk).unwrap();
            }
            decoder.finish().unwrap()
        }
        _ => panic!("no contender {contender}"),
    }
}

fn run<T: DeserializeOwned + Serialize + 'static>(contender: u32, check: bool) {
    let result = black_box(decode::<T>(contender));
    if check {
        let [ours, theirs] = [result, decode(0)].map(|it| serde_json::to_value(it).unwrap());
        assert!(is_alike(&ours, &theirs), "contender {contender} differs from serde_json");
    }
}

/// Equal, but for the last bits of a float: serde_json's default conversion is not exact.
fn is_alike(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_alike(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| is_alike(a, b))
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| a.to_bits().abs_diff(b.to_bits()) <= 2)
        }
        _ => left == right,
    }
}

macro_rules! export {
    ($($name:ident: $model:ty,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(contender: u32, check: bool) {
            run::<$model>(contender, check);
        }
    )*};
}

export! {
    page: models::twitter::Page,
    few_fields: models::twitter::FewFields,
    catalog: models::corpus::Catalog,
    features: models::corpus::Features,
    projects: models::corpus::Projects,
}
