//! Reads tokens in checked order.

#![no_std]
#![no_main]

use core::hint::black_box;

use jsonrill_lexer::{Checker, Error};

fn read_document() -> Result<(), Error> {
    // Opaque, so that the code for each extension is counted too.
    let mut checker = black_box(Checker::<32>::new());
    while let Some(mut chunk) = jsonrill_size::receive() {
        while let Some(token) = checker.next_token(&mut chunk)? {
            black_box(token);
        }
    }
    black_box(checker.finish()?);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    loop {
        let _ = black_box(read_document());
    }
}
