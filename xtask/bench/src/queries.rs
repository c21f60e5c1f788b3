//! The selectors that are timed on each document.

/// A kind of selector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// Names or indexes only, with one match.
    Child,
    /// With a match in each record.
    Wildcard,
    /// `..`, with at most a few matches.
    RareDescendant,
    /// `..`, with a match in each record.
    CommonDescendant,
}

impl Query {
    pub const ALL: [Self; 4] =
        [Self::Child, Self::Wildcard, Self::RareDescendant, Self::CommonDescendant];

    /// The selector of this kind for a document. No match lies inside another.
    pub fn for_document(self, name: &str) -> Option<&'static str> {
        let selectors = match name {
            "twitter" | "twitterescaped" => {
                ["$.search_metadata.count", "$.statuses[*].user.screen_name", "$..count", "$..name"]
            }
            "citm_catalog" => {
                ["$.venueNames.PLEYEL_PLEYEL", "$.events.*.name", "$..venueNames", "$..areaId"]
            }
            "canada" => [
                "$.type",
                "$.features[*].geometry.coordinates[*]",
                "$..name",
                "$..coordinates[*][*]",
            ],
            "gsoc-2018" => ["$['100'].name", "$.*.author.name", "$..missing", "$..name"],
            "small records" => ["$[5000].user", "$[*].user", "$..missing", "$..user"],
            "flights" => ["$[5000].origin", "$[*].origin", "$..missing", "$..origin"],
            "movies" => ["$[1500].Title", "$[*]['IMDB Rating']", "$..missing", "$..Title"],
            "sparse reviews" => ["$[1400].text", "$[*].stars", "$..missing", "$..product"],
            "short floats" => ["$[7].sensor", "$[*].sensor", "$..missing", "$..sensor"],
            "deep indentation" => {
                ["$.name", "$.children[*].children[*].name", "$..missing", "$..name"]
            }
            "escaped text" => ["$[7].author", "$[*].author", "$..missing", "$..author"],
            _ => return None,
        };
        Some(selectors[self as usize])
    }
}
