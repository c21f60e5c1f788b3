//! What both programs need. Input and results pass through `black_box`, so that the optimiser can
//! drop no part of the work.

#![no_std]

use core::hint::{black_box, spin_loop};
use core::panic::PanicInfo;

/// The next chunk, or `None` at the end of the input.
pub fn receive() -> Option<&'static [u8]> {
    black_box(None)
}

#[panic_handler]
fn halt(_: &PanicInfo<'_>) -> ! {
    loop {
        spin_loop();
    }
}
