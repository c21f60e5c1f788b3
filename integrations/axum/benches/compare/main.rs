//! Compares `jsonrill_axum::Json` with `axum::Json`: speed on small bodies, and memory on large.
//!
//! `cargo bench --manifest-path integrations/Cargo.toml -p jsonrill-axum`

mod app;
mod client;
mod memory;
mod speed;

fn main() {
    if std::env::args().nth(1).as_deref() == Some(memory::SERVE_COMMAND) {
        return memory::serve();
    }
    speed::report();
    memory::report();
}
