//! Uses the SAX layer alone.

use jsonrill_sax::{Options, Parser, Writer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut text = String::new();
    let mut parser = Parser::select(Writer::to_fmt(&mut text), "/a".parse()?, Options::new());
    parser.parse(br#"{"a": [1, 2]}"#)?;
    assert_eq!(text, "[1,2]\n");
    Ok(())
}
