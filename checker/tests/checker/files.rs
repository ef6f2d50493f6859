//! Problems as they are saved, and as they arrive over a pipe.

use std::io::{self, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use probity_check::{Error, Event, Verdict, check, check_streaming};
use probity_proof::{Conclusion, Model, Record, Rule, Sort, Writer};

use crate::support::*;

/// Hands over one byte at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

fn utf16(text: &str, split: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(split).collect()
}

/// Asserts that `problem` asserts the constant `name` and has one check, however it arrives.
#[track_caller]
fn assert_asserts(problem: &[u8], name: &str) {
    let mut proof = Proof::unread("");
    let term = proof.constant(name, Sort::Bool);
    proof.step(Rule::Assume(term));
    proof.unknown();
    let proof = proof.finish();
    let report = check(problem, &proof[..]).unwrap();
    assert_eq!(
        (&report.verdicts[..], &report.problem_errors[..]),
        (&[Verdict::Unknown][..], &[][..])
    );
    assert_eq!(check(Trickle(problem, false), Trickle(&proof, false)).unwrap(), report);
}

#[test]
fn every_encoding_gives_the_same_reading() {
    let script = "; é\n(set-info :source |à\nb|)\n(declare-const |é𝔸| Bool)\n\
        (assert |é𝔸|)\n(check-sat)";
    for (text, name) in [(script, "é𝔸"), ("c é\np cnf 1 1\n1 0", "1")] {
        let marked = format!("\u{feff}{text}");
        for text in [text, &marked, &text.replace('\n', "\r\n"), &text.replace('\n', "\r")] {
            assert_asserts(text.as_bytes(), name);
            assert_asserts(&utf16(text, u16::to_le_bytes), name);
            assert_asserts(&utf16(text, u16::to_be_bytes), name);
        }
    }
}

#[test]
fn bytes_that_are_not_utf8_are_latin1() {
    assert_asserts(
        b"; \xff\n(echo \"\xe0\")(declare-const |\xe9| Bool)(assert |\xc3\xa9|)(check-sat)",
        "é",
    );
}

#[test]
fn malformed_utf16_is_unreadable() {
    for tail in [&[0x20][..], &[0, 0xd8], &[0, 0xd8, 0x20, 0], &[0, 0xdc, 0x20, 0]] {
        let problem = [&utf16("\u{feff}; ", u16::to_le_bytes), tail].concat();
        let result = check(&problem[..], &Proof::unread("").finish()[..]);
        assert!(matches!(result, Err(Error::ProblemIo(_))));
    }
}

#[test]
fn columns_count_characters() {
    let report = Proof::unread("\u{feff}\r\n(echo \"éé\") (assert x)").check().unwrap();
    assert_eq!(report.problem_errors[0].to_string(), "2:21: unknown symbol `x`");
}

#[test]
fn a_failing_reader_is_not_the_end_of_the_problem() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
    }
    for start in ["(check-sat)", "(check-sat) (assert", "p cnf 1 0\n"] {
        let mut proof = Proof::unread("");
        proof.sat();
        let result = check(start.as_bytes().chain(Broken), &proof.finish()[..]);
        assert!(matches!(result, Err(Error::ProblemIo(_))));
    }
}

#[test]
fn each_answer_is_confirmed_while_the_pipes_are_open() {
    let (problem_reader, mut problem) = io::pipe().unwrap();
    let (proof_reader, proof) = io::pipe().unwrap();
    let (sender, events) = mpsc::channel();
    let checker = std::thread::spawn(move || {
        check_streaming(problem_reader, proof_reader, |event| sender.send(event).unwrap())
    });
    let next_event = || events.recv_timeout(Duration::from_secs(30)).unwrap();
    let mut proof = Writer::new(proof);
    for commands in ["(typo)(check-sat)", "(push)(assert (typo))(check-sat-assuming (true))"] {
        problem.write_all(commands.as_bytes()).unwrap();
        proof.write(&Record::Conclude(Conclusion::Sat(Model::default()))).unwrap();
        proof.flush().unwrap();
        assert!(matches!(next_event(), Event::ProblemError(_)));
        assert_eq!(next_event(), Event::Verdict(Verdict::SatVerified));
    }
    problem.write_all(b"(exit)").unwrap();
    drop(proof.finish().unwrap());
    checker.join().unwrap().unwrap();
}
