//! Runs a property, and counts the cases that have put it to the test.

use std::cell::Cell;
use std::rc::Rc;

use quickcheck::{Gen, QuickCheck, TestResult, Testable};

/// What a rule that has held says of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// It had what the rule is about.
    Checked,
    /// It had not, as when a rule about rejected text is given no bad record.
    PassedOver,
}

impl Case {
    /// `Checked` if the input had what the rule is about.
    pub fn checked_if(is_relevant: bool) -> Self {
        if is_relevant { Self::Checked } else { Self::PassedOver }
    }
}

impl Testable for Case {
    fn result(&self, _: &mut Gen) -> TestResult {
        if *self == Self::Checked { TestResult::passed() } else { TestResult::discard() }
    }
}

/// Random numbers that are the same in every run.
pub fn seeded() -> Gen {
    Gen::from_size_and_seed(12, 2026)
}

/// `JSONRILL_CASES` multiplies the number of cases, for a longer search by hand or a shorter one
/// under an emulator.
pub(crate) fn case_factor() -> f64 {
    std::env::var("JSONRILL_CASES").map_or(1.0, |factor| factor.parse().unwrap())
}

/// Tests a property until it has checked so many cases, which are the same in every run. Fails if it
/// passes over more than about one in three on the way.
pub fn check(cases: u64, property: impl Testable) {
    /// Keeps a short run from failing by chance.
    const SPARE_TRIES: u64 = 20;
    let wanted = (cases as f64 * case_factor()).ceil() as u64;
    let tried = Rc::new(Cell::new(0));
    let checked = QuickCheck::new()
        .rng(seeded())
        .tests(wanted)
        .max_tests(wanted + wanted / 2 + SPARE_TRIES)
        .quicktest(Counting { property, tried: Rc::clone(&tried) })
        .unwrap_or_else(|failure| panic!("{failure:#?}"));
    let name = std::thread::current().name().unwrap_or_default().to_owned();
    let tally = format!("{name} checked {checked} of {} cases", tried.get());
    assert!(checked == wanted, "{tally}; generate those that it needs");
    println!("{tally}");
}

struct Counting<P> {
    property: P,
    tried: Rc<Cell<u64>>,
}

impl<P: Testable> Testable for Counting<P> {
    fn result(&self, rng: &mut Gen) -> TestResult {
        self.tried.set(self.tried.get() + 1);
        self.property.result(rng)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "generate those that it needs"]
    fn a_property_that_passes_over_half_of_its_cases_fails() {
        check(10_000, Case::checked_if as fn(bool) -> Case);
    }
}
