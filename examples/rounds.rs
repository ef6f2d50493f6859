//! Measures a long dialogue: rounds of push, declare, assert, check and pop, through the SMT-LIB
//! front end. Time for each round and resident memory should both stay flat.
//!
//! ```text
//! cargo run --release --example rounds -- [ROUNDS] [--proof]
//! ```

use std::error::Error;
use std::io::{self, Cursor, Read};
use std::time::Instant;

use clap::Parser;
use probity_solver::{Answer, Config, Response, Script};

const BACKGROUND: &str = "(declare-fun f (Int) Int) (declare-const a (Array Int Int))
    (declare-const x Int) (declare-const y Int) (assert (< 0 x y))";

#[derive(Parser)]
struct Arguments {
    #[arg(default_value_t = 100_000)]
    rounds: u64,
    /// Also produce a proof, and throw it away
    #[arg(long)]
    proof: bool,
}

/// Every round has a name and numbers of its own. The odd ones are unsatisfiable.
fn round(n: u64) -> String {
    let last =
        if n.is_multiple_of(2) { format!("(> v{n} {n})") } else { format!("(= (f v{n}) (f y))") };
    format!(
        "(push 1) (declare-const v{n} Int)
         (assert (or (= v{n} (+ x {n})) (< y v{n} (+ y {n} 5))))
         (assert (< (f v{n}) (select (store a x (f y)) x)))
         (assert {last}) (check-sat) (pop 1)\n"
    )
}

/// Makes the text as it is read, so that the text's size is not part of the measurement.
struct Dialogue {
    rounds: std::ops::Range<u64>,
    text: Cursor<String>,
}

impl Read for Dialogue {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            self.text = Cursor::new(self.rounds.by_ref().take(100).map(round).collect());
        }
        self.text.read(buffer)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { rounds, proof } = Arguments::parse();
    let config = if proof { Config::default().proof(io::sink()) } else { Config::default() };
    let dialogue = Dialogue { rounds: 0..rounds, text: Cursor::new(BACKGROUND.to_owned()) };
    let mut script = Script::new(dialogue, config);
    let (batch, mut start) = ((rounds / 10).max(1), Instant::now());
    println!("{:>8} {:>12} {:>12}", "rounds", "µs a round", "resident MB");
    for done in 1..=rounds {
        let expected = if done % 2 == 1 { Answer::Sat } else { Answer::Unsat };
        match script.next_response()? {
            Some(Response::Answer(answer)) if answer == expected => {}
            other => return Err(format!("round {done}: expected {expected}, got {other:?}").into()),
        }
        if done % batch == 0 {
            let each = start.elapsed().as_secs_f64() * 1e6 / batch as f64;
            let resident = memory_stats::memory_stats().map_or(0, |now| now.physical_mem);
            println!("{done:>8} {each:>12.1} {:>12.1}", resident as f64 / f64::from(1 << 20));
            start = Instant::now();
        }
    }
    Ok(())
}
