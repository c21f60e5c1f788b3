//! Where a scheduler listens.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Debug)]
pub struct Address {
    pub host: String,
    pub port: u16,
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.rsplit_once(':').filter(|(host, _)| !host.is_empty() && !host.contains('/'));
        parts
            .and_then(|(host, port)| Some(Self { host: host.into(), port: port.parse().ok()? }))
            .ok_or("expected HOST:PORT, such as localhost:50050")
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.host, self.port)
    }
}
