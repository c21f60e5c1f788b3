//! Seeded rows of two shapes.

use std::io::{self, Write};

use fastrand::Rng;

const WORDS: [&str; 12] = [
    "river",
    "stone",
    "quick",
    "über",
    "delivery",
    "a",
    "the",
    "warehouse",
    "東京",
    "blue",
    "returned",
    "of",
];

fn words(rng: &mut Rng, count: usize) -> String {
    (0..count).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

fn price(rng: &mut Rng) -> String {
    format!("{}.{:02}", rng.u32(..500), rng.u32(..100))
}

/// About 80 bytes.
pub fn flat(rng: &mut Rng, id: u64) -> String {
    let (name, price, count, is_active) = (words(rng, 2), price(rng), rng.u32(..1000), rng.bool());
    format!(r#"{{"id":{id},"name":"{name}","price":{price},"count":{count},"active":{is_active}}}"#)
}

/// An order of about 900 bytes, with 31 leaves, some of them in lists, null or missing.
pub fn nested(rng: &mut Rng, id: u64) -> String {
    let line = |rng: &mut Rng| {
        let (sku, title, count, price) = (rng.u32(..), words(rng, 4), rng.u32(1..9), price(rng));
        format!(
            r#"{{"sku":"{sku:08x}","title":"{title}","quantity":{count},"unit_price":{price}}}"#
        )
    };
    let lines: Vec<_> = (0..rng.usize(1..5)).map(|_| line(rng)).collect();
    let tags: Vec<_> = (0..rng.usize(..4)).map(|_| format!("\"{}\"", words(rng, 1))).collect();
    let coupon =
        if rng.u32(..4) == 0 { format!("\"SAVE{}\"", rng.u32(..99)) } else { "null".into() };
    let gift = if rng.u32(..8) == 0 { r#""gift_wrap":true,"# } else { "" };
    let address = format!(
        r#"{{"street":"{}","city":"{}","zip":"{:05}","country":"NO","lat":{:.6},"lon":{:.6}}}"#,
        words(rng, 3),
        words(rng, 1),
        rng.u32(..99_999),
        rng.f64() * 180.0 - 90.0,
        rng.f64() * 360.0 - 180.0,
    );
    let customer = format!(
        r#"{{"id":{},"name":"{}","email":"user{}@example.com","verified":{},"orders":{},"address":{address}}}"#,
        rng.u64(..1 << 40),
        words(rng, 2),
        rng.u32(..),
        rng.bool(),
        rng.u32(..300),
    );
    let device = format!(
        r#"{{"agent":"Mozilla/5.0 (X11; Linux x86_64) Firefox/{}.0","width":{},"mobile":{}}}"#,
        rng.u32(100..140),
        rng.u32(300..4000),
        rng.bool(),
    );
    format!(
        r#"{{"id":{id},"created":"2026-03-{:02}T10:{:02}:00Z","name":"{}","price":{},"count":{},"paid":{},"coupon":{coupon},{gift}"customer":{customer},"lines":[{}],"tags":[{}],"device":{device},"note":"{}\n\"{}\""}}"#,
        rng.u32(1..29),
        rng.u32(..60),
        words(rng, 2),
        price(rng),
        lines.len(),
        rng.bool(),
        lines.join(","),
        tags.join(","),
        words(rng, 12),
        words(rng, 3),
    )
}

pub type Row = fn(&mut Rng, u64) -> String;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    Lines,
    Array,
}

/// Writes rows until there are about `len` bytes.
pub fn write(mut out: impl Write, row: Row, framing: Framing, len: usize) -> io::Result<()> {
    let [open, between, close] =
        if framing == Framing::Array { ["[", ",\n", "]"] } else { ["", "\n", "\n"] };
    let (mut rng, mut written, mut id) = (Rng::with_seed(1), 0, 0);
    while written < len {
        let row = row(&mut rng, id);
        write!(out, "{}{row}", if id == 0 { open } else { between })?;
        (written, id) = (written + row.len() + between.len(), id + 1);
    }
    out.write_all(close.as_bytes())?;
    out.flush()
}
