//! The jobs of earlier releases. New programs call the methods of [`crate::Request`].

mod types;

pub use crate::{
    AllValues, Built, ExpectedTimes as Timed, Exploring, Hint, HintEdit as ToldEdit, Method, Operator, ParsedExercise,
    Repairing, Runs, Sides, Simulated, Simulating, Simulation, SpeedBound as Bounded,
};
pub use types::{Checked, Checking, Drawing, Exploration, Judged, Parsed, Request, Settings, Verification};

use crate::certificate::Bound;
use crate::facade::Question;
use crate::search::Scope;
use crate::smt::Solver;
use crate::syntax::Range;
use crate::{CertificateCheck, Progress, Verdict, Verifying};

#[deprecated(since = "0.3.0", note = "use `flockproof::Result`")]
pub type Job<T> = crate::Result<T>;

/// Hears of the progress, and of the numbers of states and rules.
type Observer<'a> = &'a mut dyn FnMut((Progress, usize, usize));

fn passing_to(observer: Observer) -> impl FnMut(Verifying) {
    |report| observer((report.progress, report.states, report.transitions))
}

type Search = fn(&crate::Request, Scope, &mut dyn Solver, &mut dyn FnMut(Verifying)) -> Job<crate::Verification>;

/// A caller may read the certificate as one of version 1, so a later one is the last choice.
fn preferring_first_version(
    search: Search,
    request: &Request,
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Verification> {
    let request = request.current();
    let mut observer = passing_to(observer);
    let mut verification = search(&request, Scope::FirstVersion, solver, &mut observer)?;
    if verification.verdict == Verdict::Unknown {
        verification = search(&request, Scope::Everything { effort: 1 }, solver, &mut observer)?;
    }
    Ok(Judged::of(verification).verification)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::parse`")]
pub fn parse(request: &Request) -> Job<Parsed> {
    request.current().parse().map(Parsed::of)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::parse`")]
pub fn parse_with_chances(request: &Request) -> Job<(Parsed, Option<Vec<f64>>)> {
    let mut parsed = request.current().parse()?;
    let probabilities = parsed.probabilities.take();
    Ok((Parsed::of(parsed), probabilities))
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::parse_exercise`")]
pub fn parse_exercise(request: &Request) -> Job<ParsedExercise> {
    request.current().parse_exercise()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::parse_exercise`")]
pub fn read_exercise(request: &Request) -> Job<String> {
    parse_exercise(request).map(|exercise| exercise.title)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::admitted_values`")]
pub fn admitted_values(request: &Request, ranges: &[Range]) -> Job<Vec<Vec<(String, i64)>>> {
    request.with(Settings::default(), ranges).admitted_values()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::verify`")]
pub fn verify(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    if request.current().is_for_all_values() {
        return verify_in_full(request, solver, observer).map(|judged| judged.verification);
    }
    preferring_first_version(crate::Request::verify_within, request, solver, observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::verify`")]
pub fn verify_in_full(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    verify_with(request, Settings::default(), solver, observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::verify`")]
pub fn verify_with(request: &Request, settings: Settings, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    request.with(settings, &[]).verify(solver, &mut passing_to(observer)).map(Judged::of)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::verify`")]
pub fn verify_all_values(
    request: &Request,
    settings: Settings,
    ranges: &[Range],
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Judged> {
    let settings = Settings { all_params: Some(true), ..settings };
    request.with(settings, ranges).verify(solver, &mut passing_to(observer)).map(Judged::of)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::verify`")]
pub fn verify_early(request: &Request) -> Job<Option<Judged>> {
    early_refutation(request, Question::Verify)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::infer`")]
pub fn infer(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Verification> {
    preferring_first_version(crate::Request::infer_within, request, solver, observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::infer`")]
pub fn infer_in_full(request: &Request, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    infer_with(request, Settings::default(), solver, observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::infer`")]
pub fn infer_with(request: &Request, settings: Settings, solver: &mut dyn Solver, observer: Observer) -> Job<Judged> {
    request.with(settings, &[]).infer(solver, &mut passing_to(observer)).map(Judged::of)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::infer`")]
pub fn infer_early(request: &Request) -> Job<Option<Judged>> {
    early_refutation(request, Question::Infer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::hint`")]
pub fn hint(request: &Request, solver: &mut dyn Solver, observer: &mut dyn FnMut(Repairing)) -> Job<Hint> {
    request.current().hint(solver, observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::check`")]
pub fn check(request: &Request, solver: &mut dyn Solver) -> Job<Checking> {
    let Checked { mut checking, warnings } = check_in_full(request, solver)?;
    checking.message.extend(warnings.iter().map(|warning| format!("\nWarning: {warning}")));
    Ok(checking)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::check`")]
pub fn check_in_full(request: &Request, solver: &mut dyn Solver) -> Job<Checked> {
    check_with(request, Settings::default(), &[], solver)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::check`")]
pub fn check_with(request: &Request, settings: Settings, ranges: &[Range], solver: &mut dyn Solver) -> Job<Checked> {
    let CertificateCheck { valid, message, warnings } = request.with(settings, ranges).check(solver)?;
    Ok(Checked { checking: Checking { valid, message }, warnings })
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::smt_lib`")]
pub fn smt_lib(request: &Request) -> Job<String> {
    request.current().smt_lib()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::smt_lib`")]
pub fn smt_lib_with(request: &Request, settings: Settings, ranges: &[Range]) -> Job<String> {
    request.with(settings, ranges).smt_lib()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::explore`")]
pub fn explore(request: &Request, observer: &mut dyn FnMut(Exploring)) -> Job<Exploration> {
    request.current().explore(observer).map(Exploration::of)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::simulate`")]
pub fn simulate(request: &Request, observer: &mut dyn FnMut(Simulating)) -> Job<Simulation> {
    request.current().simulate_plainly(observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::simulate`")]
pub fn simulate_in_full(
    request: &Request,
    settings: Settings,
    observer: &mut dyn FnMut(&dyn Fn() -> Simulated),
) -> Job<Runs> {
    request.with(settings, &[]).simulate(observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::speed_bound`")]
pub fn bound(request: &Request, observer: &mut dyn FnMut(Bound)) -> Job<Bounded> {
    request.current().speed_bound(observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::expected_times`")]
pub fn expect(request: &Request, settings: Settings, observer: &mut dyn FnMut(Exploring, &Timed)) -> Job<Timed> {
    request.with(settings, &[]).expected_times(observer)
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::convert`")]
pub fn convert(request: &Request) -> Job<Built> {
    request.current().convert()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::synthesize`")]
pub fn synthesize(request: &Request) -> Job<Built> {
    request.current().synthesize()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::synthesize`")]
pub fn synthesize_with(request: &Request, settings: Settings) -> Job<Built> {
    request.with(settings, &[]).synthesize()
}

#[deprecated(since = "0.3.0", note = "use `flockproof::Request::combine`")]
pub fn combine(request: &Request) -> Job<Built> {
    request.current().combine()
}

fn early_refutation(request: &Request, question: Question) -> Job<Option<Judged>> {
    Ok(request.current().refute_early(question)?.map(Judged::of))
}
