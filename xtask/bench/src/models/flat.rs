//! Flat records, like the rows of public data sets.

models! {
    LogLine { time: String, level: String, service: String, status: u16, text: String }
    Flight { date: String, delay: i16, distance: u16, origin: String, destination: String }
    #[serde(rename_all = "PascalCase")]
    Movie {
        title: String,
        #[serde(rename = "US Gross")] us_gross: Option<u64>,
        #[serde(rename = "Worldwide Gross")] worldwide_gross: Option<u64>,
        #[serde(rename = "US DVD Sales")] dvd_sales: Option<u64>,
        #[serde(rename = "Production Budget")] budget: u64,
        #[serde(rename = "Release Date")] release_date: String,
        #[serde(rename = "MPAA Rating")] mpaa_rating: Option<String>,
        #[serde(rename = "Running Time min")] minutes: Option<u16>,
        distributor: Option<String>,
        #[serde(rename = "Major Genre")] genre: Option<String>,
        director: Option<String>,
        #[serde(rename = "Critics Score")] critics_score: Option<f64>,
        #[serde(rename = "IMDB Rating")] rating: Option<f64>,
        #[serde(rename = "IMDB Votes")] votes: Option<u32>,
    }
    Review {
        id: u32,
        product: String,
        #[serde(skip_serializing_if = "Option::is_none")] reviewer: Option<String>,
        stars: u8,
        #[serde(skip_serializing_if = "Option::is_none")] summary: Option<String>,
        text: String,
        #[serde(skip_serializing_if = "Option::is_none")] helpful_votes: Option<u16>,
        verified: bool,
        #[serde(skip_serializing_if = "Option::is_none")] reply: Option<String>,
        time: u32,
    }
}
