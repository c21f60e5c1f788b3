//! The cap on stacks holds for a whole process, so this test has one to itself.

use jsonrill_serde_stream::{Decoder, ErrorKind, Options};

#[test]
fn decoders_past_the_cap_keep_their_text_and_leave_the_process_its_mappings() {
    let mut decoders: Vec<_> = (0..100_000).map(|_| Decoder::<[usize; 1]>::new()).collect();
    for (index, decoder) in decoders.iter_mut().enumerate() {
        decoder.feed(format!("[ {index}").as_bytes()).unwrap();
    }
    let allocate = || vec![1u8; 64 << 20].len();
    assert_eq!(std::thread::spawn(allocate).join().unwrap(), 64 << 20);

    let start_deep = || Decoder::<[u8; 1]>::with_options(Options::new().max_depth(257)).feed(b"[");
    if !cfg!(jsonrill_buffering) {
        let error = start_deep().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert!(error.to_string().contains("`max_depth` of 257"), "{error}");
    }

    for (index, mut decoder) in decoders.into_iter().enumerate() {
        decoder.feed(b"]").unwrap();
        assert_eq!(decoder.finish().unwrap(), [index]);
    }
    start_deep().unwrap();
}
