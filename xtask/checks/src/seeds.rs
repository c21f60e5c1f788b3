//! An `ItemSeed` is rolled back just when it must be.

use jsonrill_dom::Value;
use jsonrill_serde_stream::{Feed, ItemSeed, Items};
use serde::{Deserialize, Deserializer};

use crate::job::Job;
use crate::property::Case;
use crate::rules::ensure_same;

/// Not every document fits it.
type Item = Vec<Value>;

/// Notes every try, also one that fails.
#[derive(Default)]
struct Log(Vec<Option<Item>>);

impl ItemSeed for Log {
    type Value = ();

    fn deserialize<'de, D: Deserializer<'de>>(&mut self, item: D) -> Result<(), D::Error> {
        let item = Item::deserialize(item);
        self.0.push(item.as_ref().ok().cloned());
        item.map(drop)
    }

    /// Gives up on items of an odd length.
    fn attempt<'de, D: Deserializer<'de>>(&mut self, item: D) -> Result<(), D::Error> {
        self.deserialize(item)?;
        let is_odd = self.0.last().is_some_and(|item| item.iter().flatten().count() % 2 == 1);
        if is_odd { Err(serde::de::Error::custom("not this one")) } else { Ok(()) }
    }

    fn roll_back(&mut self) {
        self.0.pop().expect("there is a try to undo");
    }
}

/// After each feed, the seed holds the items that the type gives, and has had the same errors.
pub fn seed_agrees_with_type(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let mut typed = Items::<Item>::new(job.selector.clone(), job.options.clone());
    let mut seeded = typed.clone();
    let (mut log, mut items) = (Log::default(), Vec::new());
    let mut compare = |typed: Feed<'_, Item>, mut seeded: Feed<'_, Item>| {
        let expected: Vec<_> = typed.map(|item| item.map(|item| items.push(Some(item)))).collect();
        let found: Vec<_> = std::iter::from_fn(|| seeded.next_seed(&mut log)).collect();
        ensure_same!(format!("{found:?}"), format!("{expected:?}"), "the results");
        ensure_same!(format!("{:?}", log.0), format!("{items:?}"), "what is kept");
        Ok(())
    };
    chunks.iter().try_for_each(|chunk| compare(typed.feed(chunk), seeded.feed(chunk)))?;
    compare(typed.finish(), seeded.finish())?;
    Ok(Case::checked_if(!items.is_empty()))
}
