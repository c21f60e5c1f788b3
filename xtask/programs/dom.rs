//! Uses the DOM alone.

use jsonrill_dom::{Builder, Options};

fn main() -> Result<(), jsonrill_dom::Error> {
    let mut builder = Builder::new(Options::new());
    builder.feed(br#"["gro"#)?;
    assert_eq!(builder.partial().and_then(|value| value[0].as_str()), Some("gro"));
    Ok(())
}
