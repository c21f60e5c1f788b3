//! Uses the serde layer alone.

use jsonrill_serde_stream::Decoder;

fn main() -> Result<(), jsonrill_serde_stream::Error> {
    let mut decoder = Decoder::<Vec<u8>>::new();
    decoder.feed(b"[1, 2")?;
    decoder.feed(b"3]")?;
    assert_eq!(decoder.finish()?, [1, 23]);
    Ok(())
}
