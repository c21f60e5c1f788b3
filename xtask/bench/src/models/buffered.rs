//! Types for which serde copies members into a buffer of its own before it decodes them.

#[derive(serde::Deserialize, serde::Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Action {
    Click { time: u64, x: u16, y: u16, target: String },
    Search { time: u64, query: String, results: u32 },
    Purchase { time: u64, items: Vec<u32>, total: f64, coupon: Option<String> },
}

models! {
    Entry { id: u32, title: String, #[serde(flatten)] audit: Audit, public: bool }
    Audit { created_by: String, created_at: String, revision: u16, deleted_at: Option<String> }
}
