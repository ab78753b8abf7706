//! The real z3, and short ways to read and verify.

use flockproof::certificate::{self, Certificate, FullCertificate};
use flockproof::explore::{Allowance, Counterexample, Moves, Sweep, sweep};
use flockproof::jobs::Request;
use flockproof::model::Protocol;
use flockproof::smt::{Process, Solver};
use flockproof::syntax::{self, Options};
use flockproof::verify::{self, Conclusion, Findings, Report, Verdict};
use std::cell::RefCell;
use std::process::Command;

thread_local! {
    static Z3: RefCell<Process> = Process::spawn(Command::new("node").arg("pkg/z3-stdio.js")).unwrap().into();
}

pub fn with_z3<T>(work: impl FnOnce(&mut dyn Solver) -> T) -> T {
    Z3.with_borrow_mut(|z3| work(z3))
}

#[track_caller]
pub fn read_with(text: &str, options: &Options) -> Protocol {
    let reading = syntax::read(text, options);
    reading.protocol.unwrap_or_else(|| panic!("{:?} in\n{text}", reading.diagnostics))
}

#[track_caller]
pub fn read(text: &str) -> Protocol {
    read_with(text, &Options::default())
}

pub fn request(source: &str) -> Request {
    Request { source: source.into(), ..Request::default() }
}

pub fn example_text(name: &str) -> String {
    std::fs::read_to_string(format!("www/examples/{name}.flock")).unwrap()
}

pub fn example(name: &str, params: &[(&str, i64)]) -> Protocol {
    let params = params.iter().map(|&(name, value)| (name.into(), value)).collect();
    read_with(&example_text(name), &Options { params, ..Options::default() })
}

/// The protocol without what depends on where its rules stood in the text.
pub fn without_lines(mut protocol: Protocol) -> Protocol {
    protocol.rules.iter_mut().for_each(|rule| rule.line = 0);
    protocol
}

#[track_caller]
pub fn assert_same(text: &str, clean: &str) {
    assert_eq!(without_lines(read(text)), without_lines(read(clean)), "{text}");
}

/// Verifies, and has the checker confirm any proof after a trip through JSON.
pub fn verify_with(protocol: &Protocol, options: verify::Options) -> Report {
    with_z3(|z3| {
        let report = verify::verify(protocol, options, z3, &mut |_| {});
        if let Verdict::Verified(proof) = &report.verdict {
            let certificate = Certificate::from_json(&proof.certificate.to_json()).unwrap();
            assert_eq!(certificate::check(protocol, &certificate, z3), Ok(()), "{}", protocol.title);
        }
        report
    })
}

/// Like [`verify_with`], with all techniques.
pub fn prove(protocol: &Protocol, options: verify::Options) -> Findings {
    with_z3(|z3| {
        let findings = verify::prove(protocol, options, 1, z3, &mut |_| {});
        if let Conclusion::Verified { certificate, .. } = &findings.conclusion {
            let certificate = FullCertificate::from_json(&certificate.to_json()).unwrap();
            assert_eq!(certificate::check_in_full(protocol, &certificate, z3), Ok(()), "{}", protocol.title);
        }
        findings
    })
}

#[track_caller]
pub fn proof(protocol: &Protocol) -> Certificate {
    match verify_with(protocol, verify::Options::default()).verdict {
        Verdict::Verified(proof) => proof.certificate,
        other => panic!("{} is not verified: {other:?}", protocol.title),
    }
}

#[track_caller]
pub fn counterexample(protocol: &Protocol) -> Counterexample {
    match verify_with(protocol, verify::Options::default()).verdict {
        Verdict::Refuted(found) => found,
        other => panic!("{} is not refuted: {other:?}", protocol.title),
    }
}

#[track_caller]
pub fn assert_correct_up_to(protocol: &Protocol, agents: u64) {
    let mut done = Sweep::default();
    sweep(&Moves::new(protocol), &mut done, agents, &mut Allowance::of_work(u64::MAX), &mut |_, _| {});
    assert_eq!(done.correct_up_to, agents, "{}", protocol.title);
}

/// A count from the environment, for running a property test at length.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}
