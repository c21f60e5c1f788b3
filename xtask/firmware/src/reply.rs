//! A reply of about a megabyte, which is made up as it is read, and the check of what comes of it.

use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::Write;

use jsonrill_serde_stream::{Error, ErrorKind};

pub const SLICE_LEN: usize = 64;

const ROW_COUNT: u32 = 10_000;

/// The row whose `celsius` is a string.
const BAD_ROW: u32 = 7_000;

/// A string before the rows has so many parts, and is itself several times as long as the heap.
const NOTE_PART_COUNT: u32 = 1_000;

#[derive(serde::Deserialize)]
pub struct Reading {
    id: u32,
    sensor: String,
    celsius: f32,
    flags: Vec<u8>,
}

/// Gives `{"note": "…", "readings": [{"id": 0, …}, …]}`.
#[derive(Default)]
pub struct Reply {
    part_count: u32,
    part: String,
    /// How much of the part has been read.
    used: usize,
}

impl Reply {
    /// Fills the slice, unless the reply ends first. Answers how many bytes that were.
    pub fn fill(&mut self, slice: &mut [u8]) -> usize {
        slice.iter_mut().map_while(|place| self.next_byte().map(|byte| *place = byte)).count()
    }

    fn next_byte(&mut self) -> Option<u8> {
        if self.used == self.part.len() {
            self.make_part();
        }
        let byte = *self.part.as_bytes().get(self.used)?;
        self.used += 1;
        Some(byte)
    }

    fn make_part(&mut self) {
        let Self { part, part_count, used } = self;
        part.clear();
        match part_count.checked_sub(NOTE_PART_COUNT) {
            None if *part_count == 0 => part.push_str(r#"{"note": ""#),
            None => part.push_str(r"Calibrated à la main, \u00b1 0.25.\n"),
            Some(id @ ..ROW_COUNT) => {
                part.push_str(if id == 0 { r#"", "readings": ["# } else { ",\n" });
                let (quote, flag) = (if id == BAD_ROW { "\"" } else { "" }, id % 256);
                let celsius = id % 90;
                write!(
                    part,
                    r#"{{"id": {id}, "sensor": "k\u00fcche-{id}", "celsius": {quote}-{celsius}.25{quote}, "unit": {{"of": "°C"}}, "flags": [{flag}, 1]}}"#
                )
                .unwrap();
            }
            Some(ROW_COUNT) => part.push_str("]}"),
            Some(_) => {}
        }
        (*used, *part_count) = (0, *part_count + 1);
    }
}

impl embedded_io::ErrorType for Reply {
    type Error = Infallible;
}

impl embedded_io::Read for Reply {
    fn read(&mut self, block: &mut [u8]) -> Result<usize, Infallible> {
        let len = block.len().min(SLICE_LEN);
        Ok(self.fill(&mut block[..len]))
    }
}

/// Checks that each row comes once, in order, and as it was written.
#[derive(Default)]
pub struct Tally {
    count: u32,
}

impl Tally {
    pub fn add(&mut self, row: Result<Reading, Error>) {
        let id = self.count;
        self.count += 1;
        match row {
            Ok(row) => {
                assert!(id != BAD_ROW && row.id == id && row.flags == [id as u8, 1]);
                assert!(row.sensor.strip_prefix("küche-").map(str::parse) == Some(Ok(id)));
                assert!(row.celsius == -((id % 90) as f32) - 0.25);
            }
            Err(error) => {
                assert!(id == BAD_ROW && error.kind() == ErrorKind::Data, "{error}");
                assert!(error.path() == "/readings/7000/celsius", "{error}");
            }
        }
    }

    pub fn finish(self) {
        assert!(self.count == ROW_COUNT, "{} rows", self.count);
    }
}
