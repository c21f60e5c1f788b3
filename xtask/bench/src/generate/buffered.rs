//! Minified arrays for types that serde buffers, of about a megabyte each.

use fastrand::Rng;

use super::text::{code, timestamp, word, words};
use super::{array, percent, price};
use crate::models::buffered::{Action, Audit, Entry};

pub fn tagged_enums(rng: &mut Rng) -> Vec<u8> {
    array(13_000, || {
        let time = rng.u64(1_700_000_000_000..1_800_000_000_000);
        match rng.u8(..10) {
            ..5 => {
                Action::Click { time, x: rng.u16(..1920), y: rng.u16(..1080), target: word(rng) }
            }
            5..8 => Action::Search { time, query: words(rng, 1..5), results: rng.u32(..5000) },
            _ => Action::Purchase {
                time,
                items: (0..rng.usize(1..5)).map(|_| rng.u32(..100_000)).collect(),
                total: price(rng),
                coupon: percent(rng, 20).then(|| code(rng, 8)),
            },
        }
    })
}

pub fn flattened_structs(rng: &mut Rng) -> Vec<u8> {
    array(6700, || Entry {
        id: rng.u32(..1_000_000),
        title: words(rng, 1..6),
        audit: Audit {
            created_by: word(rng),
            created_at: timestamp(rng),
            revision: rng.u16(1..40),
            deleted_at: percent(rng, 10).then(|| timestamp(rng)),
        },
        public: rng.bool(),
    })
}
