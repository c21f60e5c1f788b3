//! The other documents of the corpus.

use std::collections::BTreeMap;

type Names = BTreeMap<u64, String>;

pub type Projects = BTreeMap<u32, Project>;

/// The two numeric columns hold strings in the header line.
pub type Phone = (String, String, String, String, String, Cell, String, Cell, String);

type Cell = serde_json::Value;

models! {
    #[serde(rename_all = "camelCase")]
    Catalog {
        area_names: Names, audience_sub_category_names: Names, block_names: Names,
        events: BTreeMap<u64, Event>, performances: Vec<Performance>, seat_category_names: Names,
        sub_topic_names: Names, subject_names: Names, topic_names: Names,
        topic_sub_topics: BTreeMap<u64, Vec<u64>>, venue_names: BTreeMap<String, String>,
    }
    #[serde(rename_all = "camelCase")]
    Event {
        description: Option<String>, id: u64, logo: Option<String>, name: String,
        sub_topic_ids: Vec<u64>, subject_code: Option<String>, subtitle: Option<String>,
        topic_ids: Vec<u64>,
    }
    #[serde(rename_all = "camelCase")]
    Performance {
        event_id: u64, id: u64, logo: Option<String>, name: Option<String>, prices: Vec<Price>,
        seat_categories: Vec<SeatCategory>, seat_map_image: Option<String>, start: u64,
        venue_code: String,
    }
    #[serde(rename_all = "camelCase")]
    Price { amount: u32, audience_sub_category_id: u64, seat_category_id: u64 }
    #[serde(rename_all = "camelCase")]
    SeatCategory { areas: Vec<Area>, seat_category_id: u64 }
    #[serde(rename_all = "camelCase")]
    Area { area_id: u64, block_ids: Vec<u64> }

    Features { r#type: String, features: Vec<Feature> }
    Feature { r#type: String, properties: BTreeMap<String, String>, geometry: Geometry }
    Geometry { r#type: String, coordinates: Vec<Vec<[f64; 2]>> }

    Project {
        #[serde(rename = "@context")] context: String,
        #[serde(rename = "@type")] kind: String,
        name: String, description: String, sponsor: Sponsor, author: Author,
    }
    #[serde(rename_all = "camelCase")]
    Sponsor {
        #[serde(rename = "@type")] kind: String,
        name: String, disambiguating_description: String, description: String, url: String,
        logo: String,
    }
    Author { #[serde(rename = "@type")] kind: String, name: String }
}
