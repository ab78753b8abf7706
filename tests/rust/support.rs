//! The real z3, and short ways to read and verify. Every verdict comes from `Request`, as on the page and the command line.

use flockproof::certificate::FullCertificate;
use flockproof::explore::{Allowance, Moves, Sweep, sweep};
use flockproof::model::Protocol;
use flockproof::report::Failing;
use flockproof::smt::{Process, Solver};
use flockproof::syntax::{self, Format, Options};
use flockproof::{Request, TechniqueOutcome, Verdict, Verification};
use std::process::Command;
use std::sync::Mutex;

/// The z3 processes that no test is using. Starting one, and warming it up, takes longer than most tests.
static IDLE: Mutex<Vec<Process>> = Mutex::new(Vec::new());

/// Each verification begins a new context, so no result depends on what a process has solved before.
pub fn with_z3<T>(work: impl FnOnce(&mut dyn Solver) -> T) -> T {
    let idle = IDLE.lock().unwrap().pop();
    let mut z3 = idle.unwrap_or_else(|| Process::spawn(Command::new("node").arg("pkg/z3-stdio.js")).unwrap());
    let result = work(&mut z3);
    IDLE.lock().unwrap().push(z3);
    result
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
    Request::new(source)
}

pub fn as_text(protocol: &Protocol) -> String {
    syntax::write(protocol, Format::Flock).text
}

/// A request for the protocol, with its states, inputs and rules in the same order.
pub fn request_for(protocol: &Protocol) -> Request {
    Request::new(as_text(protocol))
}

/// A request with some fields changed. Outside the crate, `Request { .. }` cannot be written.
macro_rules! with {
    ($request:expr, $($field:ident $(: $value:expr)?),+ $(,)?) => {{
        let mut request: flockproof::Request = $request;
        $(request.$field = with!(@value $field $($value)?);)+
        request
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}
pub(crate) use with;

pub fn example_text(name: &str) -> String {
    std::fs::read_to_string(format!("www/examples/{name}.flock")).unwrap()
}

pub fn written_case(name: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/as-written/{name}.flock")).unwrap()
}

/// The first error in a text, as its line and its message.
#[track_caller]
pub fn first_error(text: &str) -> (usize, String) {
    let error = syntax::read(text, &Options::default()).diagnostics.into_iter().find(|it| it.is_error());
    error.map(|it| (it.line as usize, it.message)).unwrap_or_else(|| panic!("no error in\n{text}"))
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

/// Checks a saved certificate, and gives the message if it is refused.
#[track_caller]
pub fn check(request: &Request, certificate: &str) -> Result<(), String> {
    let checked = with_z3(|z3| with!(request.clone(), certificate: certificate.into()).check(z3)).unwrap();
    if checked.valid.expect(&checked.message) { Ok(()) } else { Err(checked.message) }
}

#[track_caller]
pub fn assert_refused(checked: Result<(), String>, because: &str) {
    assert!(checked.as_ref().is_err_and(|why| why.contains(because)), "{because}: {checked:?}");
}

/// No technique has failed, and the checker has found every obligation in its ledger.
#[track_caller]
pub fn assert_went_smoothly(verification: &Verification) {
    for run in &verification.techniques {
        assert!(run.outcome != TechniqueOutcome::Failed && (run.name != "checker" || run.solver_calls == 0), "{run:?}");
    }
}

/// Verifies, and checks any certificate once more with a checker that has seen nothing of the search.
#[track_caller]
pub fn verify(request: &Request) -> Verification {
    let verification = with_z3(|z3| with!(request.clone(), verbose: true).verify(z3, &mut |_| {}));
    let verification = verification.unwrap_or_else(|errors| panic!("{errors:?} in\n{}", request.source));
    assert_went_smoothly(&verification);
    assert_eq!(verification.certificate.is_some(), verification.verdict == Verdict::Verified);
    if let Some(certificate) = &verification.certificate {
        assert_eq!(check(request, certificate), Ok(()), "{}", request.source);
    }
    verification
}

/// z3 alone, which has seen nothing of the built-in solver's work, rules out each obligation of the certificate.
#[track_caller]
pub fn assert_z3_agrees(request: &Request, certificate: &str) {
    let script = with!(request.clone(), certificate: certificate.into()).smt_lib().unwrap().replace("(exit)", "");
    let reply = with_z3(|z3| z3.run(&format!("; new session\n(reset)(set-option :rlimit 3000000){script}"))).unwrap();
    assert_eq!(reply.lines().count(), script.matches("(check-sat)").count(), "{reply}");
    assert!(reply.lines().all(|answer| answer == "unsat" || answer == "unknown"), "{reply} for\n{}", request.source);
}

/// A stored certificate with one value put in, at a JSON pointer.
pub fn tampered(name: &str, pointer: &str, value: &serde_json::Value) -> String {
    let mut certificate: serde_json::Value = serde_json::from_str(&stored(name, "certificate.json")).unwrap();
    *certificate.pointer_mut(pointer).expect(pointer) = value.clone();
    certificate.to_string()
}

pub fn stored(name: &str, extension: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/{name}.{extension}")).unwrap()
}

/// Each row puts one value into a stored certificate, and names the refusal.
#[track_caller]
pub fn assert_tamperings_refused(name: &str, rows: &[(&str, serde_json::Value, &str)]) {
    let request = request(&stored(name, "flock"));
    assert_eq!(check(&request, &stored(name, "certificate.json")), Ok(()), "{name}");
    for (pointer, value, because) in rows {
        assert_refused(check(&request, &tampered(name, pointer, value)), because);
    }
}

/// Each row changes the text beside a stored certificate, and names the refusal.
#[track_caller]
pub fn assert_claims_refused(name: &str, rows: &[(&str, &str, &str)]) {
    for (old, new, because) in rows {
        let source = stored(name, "flock");
        assert!(source.contains(old), "{old}");
        assert_refused(check(&request(&source.replace(old, new)), &stored(name, "certificate.json")), because);
    }
}

#[track_caller]
pub fn infer(request: &Request) -> Verification {
    let verification = with_z3(|z3| with!(request.clone(), verbose: true).infer(z3, &mut |_| {})).unwrap();
    assert_went_smoothly(&verification);
    verification
}

#[track_caller]
pub fn proof(protocol: &Protocol) -> FullCertificate {
    let verification = verify(&request_for(protocol));
    let certificate =
        verification.certificate.unwrap_or_else(|| panic!("{}: {}", protocol.title, verification.summary));
    FullCertificate::from_json(&certificate).unwrap()
}

#[track_caller]
pub fn counterexample(protocol: &Protocol) -> Failing {
    let verification = verify(&request_for(protocol));
    verification.counterexample.unwrap_or_else(|| panic!("{}: {}", protocol.title, verification.summary))
}

/// The count of each input symbol.
pub fn input_of(found: &Failing) -> Vec<u64> {
    found.input.iter().map(|entry| entry.1).collect()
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
