//! Nearly all tests are in this one program, since each takes a while to link.

mod bodies;
mod differences;
mod differential;
mod drop_in;
mod loopback;
mod messages;
mod probe;
mod router;
mod server;
mod statuses;
