//! The generated documents.

models! {
    Record { id: u64, user: String, active: bool, score: f64, tags: Vec<String>, parent: Option<u32> }
    Batch { id: usize, records: Vec<Record> }
    Series { sensor: String, readings: Vec<f64> }
    Tree { name: String, size: u32, children: Vec<Tree> }
    Comment { author: String, body: String }
    Message {
        id: u64, method: String, session: String, sent_at: String, retries: u8, urgent: bool,
        record: Record,
    }
}
