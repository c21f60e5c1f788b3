//! Peak memory for many large uploads at once. Each server is a new process.
//!
//! It is the resident set that is measured, so threads' stacks and the allocator's waste count.

use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use axum::extract::DefaultBodyLimit;

use crate::app::{self, Contender, Fields, Sample, Server};
use crate::client::{self, Connection};

/// Has this program be a server.
pub const SERVE_COMMAND: &str = "serve";

const SERVER_THREAD_COUNT: usize = 2;
const ROUND_COUNT: usize = 3;
/// The uploads take turns to send this much, so all are under way at once.
const TURN_LEN: usize = 64 << 10;

struct Load {
    upload_count: usize,
    body_len: usize,
    fields: Fields,
}

const LOADS: [Load; 5] = [
    Load { upload_count: 24, body_len: 16_000_000, fields: Fields::All },
    Load { upload_count: 24, body_len: 16_000_000, fields: Fields::OneNumber },
    Load { upload_count: 100, body_len: 1_000_000, fields: Fields::All },
    Load { upload_count: 100, body_len: 1_000_000, fields: Fields::OneNumber },
    Load { upload_count: 100, body_len: 200_000, fields: Fields::All },
];

struct Cost {
    peak_megabytes: f64,
    seconds: f64,
}

pub fn report() {
    if !cfg!(target_os = "linux") {
        return println!("\nMemory is measured only on Linux.");
    }
    println!("\nThe server's peak resident memory: medians of {ROUND_COUNT} interleaved rounds\n");
    println!(
        "| Uploads | Each, MB | Fields kept | axum::Json, MB | ours, MB | ours / axum | Time, ours / axum |"
    );
    println!("|--:|--:|---|--:|--:|--:|--:|");
    for load in &LOADS {
        let sample = Sample::new(load.body_len, load.fields);
        let rounds = [(); ROUND_COUNT].map(|()| Contender::BOTH.map(|c| run(c, load, &sample)));
        let median = |figure: fn(&[Cost; 2]) -> f64| {
            let mut figures = rounds.each_ref().map(figure);
            figures.sort_by(f64::total_cmp);
            figures[ROUND_COUNT / 2]
        };
        let axum = median(|[axum, _]| axum.peak_megabytes);
        let ours = median(|[_, ours]| ours.peak_megabytes);
        let time = median(|[axum, ours]| ours.seconds / axum.seconds);
        println!(
            "| {} | {:.1} | {} | {axum:.0} | {ours:.0} | {:.2} | {time:.2} |",
            load.upload_count,
            sample.text.len() as f64 / 1e6,
            load.fields.name(),
            ours / axum,
        );
    }
}

fn run(contender: Contender, load: &Load, sample: &Sample) -> Cost {
    let mut command = Command::new(env::current_exe().unwrap());
    command.arg(SERVE_COMMAND).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = command.spawn().unwrap();
    let first_line = BufReader::new(server.stdout.take().unwrap()).lines().next();
    let address = first_line.unwrap().unwrap().parse().unwrap();

    let request = client::request(&app::path(contender, load.fields), sample);
    let mut uploads: Vec<_> = (0..load.upload_count).map(|_| Connection::open(address)).collect();
    let start = Instant::now();
    for part in request.chunks(TURN_LEN) {
        uploads.iter_mut().for_each(|upload| upload.send(part));
    }
    uploads.iter_mut().for_each(|upload| upload.check_answer(sample));
    let seconds = start.elapsed().as_secs_f64();

    let peak_megabytes = peak_megabytes(server.id());
    // This closes the server's standard input first.
    assert!(server.wait().unwrap().success());
    Cost { peak_megabytes, seconds }
}

fn peak_megabytes(process_id: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process_id}/status")).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let kibibytes: f64 = peak.trim_end_matches("kB").trim().parse().unwrap();
    kibibytes * 1024.0 / 1e6
}

/// Prints its address, and serves until its standard input is closed.
pub fn serve() {
    let server = Server::start(SERVER_THREAD_COUNT, Some(DefaultBodyLimit::max(32 << 20)));
    println!("{}", server.address);
    io::copy(&mut io::stdin(), &mut io::sink()).unwrap();
}
