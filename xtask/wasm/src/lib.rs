//! Output through `host.mjs`, since wasm32-unknown-unknown discards what `std` prints.

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn print_line(start: *const u8, len: usize);
}

pub fn print(line: &str) {
    // SAFETY: the host only reads these bytes, and only during the call.
    unsafe { print_line(line.as_ptr(), line.len()) }
}

/// Without this a panic is a bare trap.
pub fn print_panics() {
    std::panic::set_hook(Box::new(|panic| print(&panic.to_string())));
}
