//! Single messages, from 90 bytes to about 5 KB.

use fastrand::Rng;

use super::text::{code, hex, one_of, timestamp, word, words};
use super::{compact, percent, pretty, price};
use crate::models::flat::Flight;
use crate::models::generated::{Message, Record};
use crate::models::messages::{Account, Accounts, Address, LineItem, Order};

/// A flat record of exactly 90 bytes.
pub fn flight() -> Vec<u8> {
    compact(&Flight {
        date: "2026-03-14 06:55".into(),
        delay: -12,
        distance: 1846,
        origin: "SFO".into(),
        destination: "ORD".into(),
    })
}

/// One message of exactly 200 bytes.
pub fn update() -> Vec<u8> {
    let record = Record {
        id: 4711,
        user: "ada".into(),
        active: true,
        score: 9.5,
        tags: vec!["new".into()],
        parent: None,
    };
    let mut message = Message {
        id: 982_451_653,
        method: "update".into(),
        session: String::new(),
        sent_at: "2026-01-02T03:04:05Z".into(),
        retries: 0,
        urgent: false,
        record,
    };
    message.session = "f".repeat(200 - compact(&message).len());
    compact(&message)
}

fn account(rng: &mut Rng) -> Account {
    Account {
        id: format!("acct_{}", hex(rng, 16)),
        email: format!("{}@example.com", word(rng)),
        display_name: words(rng, 1..3),
        avatar_url: format!("https://example.com/a/{}.png", hex(rng, 8)),
        locale: one_of(rng, &["en-US", "de", "pt-BR", "ja"]),
        roles: (0..rng.usize(1..3)).map(|_| one_of(rng, &["admin", "member", "billing"])).collect(),
        email_verified: percent(rng, 80),
        two_factor_authentication_enabled: rng.bool(),
        login_count: rng.u32(..2000),
        balance: price(rng),
        phone: percent(rng, 40).then(|| format!("+1555{:07}", rng.u32(..10_000_000))),
        created_at: timestamp(rng),
        bio: words(rng, 0..12),
    }
}

/// One account of exactly 400 bytes.
pub fn one_account(rng: &mut Rng) -> Vec<u8> {
    let mut account = Account { bio: String::new(), ..account(rng) };
    account.bio = words(rng, 40..41)[..400 - compact(&account).len()].to_owned();
    compact(&account)
}

/// Nested and pretty-printed, of about 1.5 KB.
pub fn order(rng: &mut Rng) -> Vec<u8> {
    let line_item = |rng: &mut Rng| LineItem {
        sku: format!("{}-{}", code(rng, 3), rng.u32(..100_000)),
        description: words(rng, 2..6),
        qty: rng.u16(1..12),
        unit_price: price(rng),
        gift_wrapped: percent(rng, 20),
    };
    pretty(&Order {
        order_id: rng.u64(..10_000_000_000),
        status: "awaiting_shipment".into(),
        placed_at: timestamp(rng),
        customer: account(rng),
        shipping_address: Address {
            street: format!("Königstraße {}", rng.u8(1..)),
            city: word(rng),
            postal_code: rng.u32(10_000..100_000).to_string(),
            country: code(rng, 2),
        },
        line_items: (0..4).map(|_| line_item(rng)).collect(),
        currency: "EUR".into(),
        note: Some("Ring twice.\nThe bell says \"Office\".".into()),
    })
}

/// A page of a list, of about 5 KB.
pub fn accounts(rng: &mut Rng) -> Vec<u8> {
    compact(&Accounts {
        total_count: rng.u32(100..10_000),
        next_cursor: Some(hex(rng, 32)),
        data: (0..13).map(|_| account(rng)).collect(),
    })
}
