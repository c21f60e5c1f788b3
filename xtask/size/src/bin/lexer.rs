//! Reads tokens with the bare lexer.

#![no_std]
#![no_main]

use core::hint::black_box;

use jsonrill_lexer::{Error, Lexer};

fn read_document() -> Result<(), Error> {
    // Opaque, so that the code for each extension is counted too.
    let mut lexer = black_box(Lexer::new());
    while let Some(mut chunk) = jsonrill_size::receive() {
        while let Some(token) = lexer.next_token(&mut chunk)? {
            black_box(token);
        }
    }
    black_box(lexer.finish()?);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    loop {
        let _ = black_box(read_document());
    }
}
