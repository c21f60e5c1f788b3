//! The documents, each with the type that it is decoded into.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::generate;
use crate::generate::buffered::{flattened_structs, tagged_enums};
use crate::generate::messages::{accounts, flight, one_account, order, update};
use crate::models::{buffered, corpus, flat, generated, messages, twitter};

pub trait Model: DeserializeOwned + Serialize + Send + 'static {}

impl<T: DeserializeOwned + Serialize + Send + 'static> Model for T {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Corpus,
    Generated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Document,
    /// The same bytes as another document, for a type that skips most of them.
    FewFields,
    /// For a type that serde buffers, so that much of the time is not the parser's.
    Buffered,
    Lines,
    Message,
}

#[derive(Clone, Copy)]
pub struct Document {
    pub name: &'static str,
    pub origin: Origin,
    pub shape: Shape,
    pub bytes: &'static [u8],
}

/// Something to do with each document and its type.
pub trait Visit {
    fn visit<T: Model>(&mut self, document: Document);
}

struct Tour<'a, V> {
    folder: &'a Path,
    visitor: &'a mut V,
    missing: Vec<&'static str>,
}

impl<V: Visit> Tour<'_, V> {
    fn file<T: Model>(&mut self, name: &'static str, file: &'static str, shape: Shape) {
        match fs::read(self.folder.join(file)) {
            Ok(bytes) => self.visitor.visit::<T>(Document {
                name,
                origin: Origin::Corpus,
                shape,
                bytes: bytes.leak(),
            }),
            Err(_) => self.missing.push(file),
        }
    }

    fn made<T: Model>(&mut self, name: &'static str, make: fn(&mut Rng) -> Vec<u8>, shape: Shape) {
        let bytes = make(&mut Rng::with_seed(7)).leak();
        self.visitor.visit::<T>(Document { name, origin: Origin::Generated, shape, bytes });
    }
}

/// Visits the corpus in `folder`, then the generated documents. Returns the files not found.
pub fn visit_all(folder: &Path, visitor: &mut impl Visit) -> Vec<&'static str> {
    use Shape::{Buffered, Document, FewFields, Lines, Message};
    let mut tour = Tour { folder, visitor, missing: Vec::new() };
    tour.file::<twitter::Page>("twitter", "twitter.json", Document);
    tour.file::<twitter::FewFields>("twitter, few fields", "twitter.json", FewFields);
    tour.file::<twitter::Page>("twitterescaped", "twitterescaped.json", Document);
    tour.file::<corpus::Catalog>("citm_catalog", "citm_catalog.json", Document);
    tour.file::<corpus::Features>("canada", "canada.json", Document);
    tour.file::<corpus::Projects>("gsoc-2018", "gsoc-2018.json", Document);
    tour.file::<corpus::Phone>("amazon_cellphones", "amazon_cellphones.ndjson", Lines);
    tour.made::<Vec<generated::Record>>("small records", generate::small_records, Document);
    tour.made::<Vec<flat::Flight>>("flights", generate::flat::flights, Document);
    tour.made::<Vec<flat::Movie>>("movies", generate::flat::movies, Document);
    tour.made::<Vec<flat::Review>>("sparse reviews", generate::flat::reviews, Document);
    tour.made::<Vec<generated::Series>>("short floats", generate::short_floats, Document);
    tour.made::<generated::Tree>("deep indentation", generate::deep_indentation, Document);
    tour.made::<Vec<generated::Comment>>("escaped text", generate::escaped_text, Document);
    tour.made::<Vec<buffered::Action>>("tagged enums", tagged_enums, Buffered);
    tour.made::<Vec<buffered::Entry>>("flattened structs", flattened_structs, Buffered);
    tour.made::<generated::Record>("100-byte lines", generate::record_lines, Lines);
    tour.made::<generated::Batch>("700-byte lines", |rng| generate::batch_lines(rng, 700), Lines);
    tour.made::<generated::Batch>("5 KB lines", |rng| generate::batch_lines(rng, 5000), Lines);
    tour.made::<flat::Flight>("90-byte record", |_| flight(), Message);
    tour.made::<generated::Message>("200-byte message", |_| update(), Message);
    tour.made::<messages::Account>("400-byte message", one_account, Message);
    tour.made::<messages::Order>("1.5 KB message", order, Message);
    tour.made::<messages::Accounts>("5 KB message", accounts, Message);
    tour.missing
}
