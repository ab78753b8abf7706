//! The jobs that are about many values of the parameters.

mod suspects;

use super::proving::{Judged, Observer, verify_instance};
use super::{Job, Request, Settings, bad};
use crate::certificate::family::FamilyCertificate;
use crate::family::{Family, Place};
use crate::report::all_values::{self, assignment};
use crate::report::{Answer, Note, Section, Told};
use crate::smt::Solver;
use crate::syntax::{self, Assignment, Diagnostic, Obstacle, Param, Range, Severity, Values, read_family};
use crate::verify::family::{Gap, prove};
use crate::verify::{Check, Checks, Options, Phase, Progress};
use serde::{Deserialize, Serialize};
use suspects::Suspects;

/// How many values are tried before any proof.
const SMALL_VALUES: usize = 12;
/// No further instance of a kind is tried once those before it had so many rules, or so many ended unknown.
const RULES_OF_SMALL_VALUES: usize = 30_000;
const RULES_OF_LARGE_VALUES: usize = 700_000;
const MOST_UNKNOWN: usize = 2;

/// What a verdict for all values adds to one on a single instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AllValues {
    /// The values that the counterexample is for, or for which the text is an error.
    pub params: Option<Assignment>,
    /// Without a proof for all values, those that have one of their own.
    pub verified: Vec<Assignment>,
    /// Of the file, if one stood in the way.
    pub line: Option<u32>,
}

/// All combinations from the ranges that the declarations admit, in ascending order.
pub fn admitted_values(request: &Request, ranges: &[Range]) -> Job<Vec<Assignment>> {
    let values = Values::new(&request.source, &request.read, ranges)?;
    let listed = values.listed().map_err(|message| bad("params", message))?;
    // An error for all values, such as a misspelt keyword, is told once.
    let errors = |at: &Assignment| syntax::read(&request.source, &values.at(at)).diagnostics;
    match &listed[..] {
        [first, .., last] if request.source.len() < 100_000 => match errors(first) {
            found if found.iter().any(Diagnostic::is_error) && errors(last) == found => Err(found),
            _ => Ok(listed),
        },
        _ => Ok(listed),
    }
}

/// Proves the claim for all values that the declarations and the ranges admit, but for those that the request fixes.
pub fn verify_all_values(
    request: &Request,
    settings: Settings,
    ranges: &[Range],
    solver: &mut dyn Solver,
    observer: Observer,
) -> Job<Judged> {
    let values = Values::new(&request.source, &request.read, ranges)?.free_what_is_asked();
    if values.names.iter().all(|name| values.is_fixed(name)) {
        return verify_instance(request, settings, solver, observer);
    }
    let small = values.smallest(SMALL_VALUES);
    let usual = values.nearest(|param| param.default).ok_or_else(|| match request.protocol() {
        Err(errors) if ranges.is_empty() => errors,
        _ => bad("params", values.nothing_admitted()),
    });
    let usual = usual.or_else(|errors| small.first().cloned().ok_or(errors))?;

    let suspects = Suspects::new(&request.source, &values);
    let mut trials = Trials { request, settings, values: &values, suspects, solver, observer, found: Found::default() };
    let judged = trials.open(&usual, &small)?;
    trials.run(judged, small, usual)
}

/// What single instances have shown.
#[derive(Default)]
struct Found {
    tried: Vec<Assignment>,
    verified: Vec<Assignment>,
    error: Option<(Assignment, Diagnostic)>,
    too_large: Option<Assignment>,
}

struct Trials<'t> {
    request: &'t Request,
    settings: Settings,
    values: &'t Values<'t>,
    suspects: Suspects<'t>,
    solver: &'t mut dyn Solver,
    observer: Observer<'t>,
    found: Found,
}

impl Trials<'_> {
    fn instance(&self, values: &[(String, i64)]) -> Request {
        Request { read: self.values.at(values), ws3: false, engine: Options::default().engine, ..self.request.clone() }
    }

    /// The size and the warnings of the usual instance. A text that is an error for all values tried is bad input.
    fn open(&self, usual: &Assignment, small: &[Assignment]) -> Job<Judged> {
        let read = |values: &Assignment| self.instance(values).protocol();
        let (protocol, diagnostics) =
            read(usual).or_else(|errors| small.iter().find_map(|it| read(it).ok()).ok_or(errors))?;
        let mut judged = Judged::default();
        (judged.verification.states, judged.verification.transitions) = (protocol.states.len(), protocol.rules.len());
        judged.verification.diagnostics = diagnostics;
        Ok(judged)
    }

    fn run(&mut self, mut judged: Judged, mut small: Vec<Assignment>, usual: Assignment) -> Job<Judged> {
        (self.observer)((Progress::default(), judged.states, judged.transitions));
        if let Some(at) = small.iter().position(|values| self.suspects.is_plainly_wrong(values))
            && let Some(refuted) = self.verify_each(&small[..=at], usize::MAX, usize::MAX)
        {
            return Ok(refuted);
        }

        if let Some(refuted) = self.refute_plainly(&[vec![usual.clone()], self.suspects.written()].concat()) {
            return Ok(refuted);
        }

        let family = read_family(&self.request.source, &self.values.options, self.values.ranges(), &[]);
        let (mut suspects, gap) = match &family {
            Ok(family) => match self.search(family, &small, &usual, &mut judged) {
                Ok(()) => return Ok(judged),
                Err((suspects, gap)) => (suspects, Ok(gap)),
            },
            Err(obstacle) => (Vec::new(), Err(obstacle)),
        };

        small.push(usual);
        suspects.extend(self.suspects.written());
        let large = self.suspects.with_neighbours(suspects, &small);
        let refuted =
            self.refute_plainly(&large).or_else(|| self.verify_each(&small, RULES_OF_SMALL_VALUES, MOST_UNKNOWN));
        let refuted = refuted.or_else(|| self.verify_each(&large, RULES_OF_LARGE_VALUES, MOST_UNKNOWN));
        Ok(refuted.unwrap_or_else(|| self.unknown(judged, gap)))
    }

    /// The verdict on an instance that exploration refutes, if the list has one.
    fn refute_plainly(&mut self, list: &[Assignment]) -> Option<Judged> {
        let wrong = list.iter().find(|values| self.suspects.is_plainly_wrong(values))?;
        let wrong = self.suspects.lessened(wrong.clone());
        self.verify_each(&[wrong], usize::MAX, usize::MAX)
    }

    /// Completes `judged` if there is a proof.
    fn search(
        &mut self,
        family: &Family,
        small: &[Assignment],
        usual: &Assignment,
        judged: &mut Judged,
    ) -> Result<(), (Vec<Assignment>, Gap)> {
        // Small values make many things coincide, so the guesses also get values that differ from each other.
        let position = |param: &Param| self.values.names.iter().position(|name| *name == param.name).unwrap_or(0);
        let unlike = [[7, 3, 5], [4, -2, 9]].map(|wanted| self.values.nearest(|param| wanted[position(param) % 3]));
        let seeds = unlike.iter().flatten().chain([usual]).chain(small.iter().take(2));
        let mut seeds: Vec<Vec<_>> = seeds.map(|values| values.iter().map(|entry| entry.1).collect()).collect();
        seeds.sort();
        seeds.dedup();

        let (claim, sizes, effort) =
            (all_values::claim(family), (judged.states, judged.transitions), self.settings.effort.max(1));
        let mut observer = |progress| (self.observer)((progress, sizes.0, sizes.1));
        let named = |values: &[i64]| self.values.names.iter().cloned().zip(values.iter().copied()).collect();
        let mut is_wrong = |values: &[i64]| self.suspects.is_plainly_wrong(&named(values));
        let search = prove(family, &seeds, &mut is_wrong, effort, self.solver, &mut observer);
        (judged.claim, judged.expanded_claim) = (claim.clone(), claim);
        let told = &mut judged.verification.told;
        (told.solver_calls, told.refinements) = (search.progress.solver_calls, search.progress.refinements);

        let certificate = search.result.map_err(|gap| (search.suspects.iter().map(|it| named(it)).collect(), gap))?;
        let certificate = FamilyCertificate { claim: judged.claim.clone(), ..certificate };
        told.verdict = Answer::Verified;
        told.checks.correctness = if family.claim.is_well_specification() { Check::Skipped } else { Check::Holds };
        (told.summary, told.explanation) = (all_values::summary(family), all_values::explain(family, &certificate));
        told.certificate = Some(certificate.to_json());
        if family.claim.precondition.is_some() && self.is_vacuous(usual) {
            told.warnings.push(format!(
                "For {}, the precondition admits no input, so the claim holds of nothing.",
                assignment(usual)
            ));
        }
        judged.all_values = Some(AllValues::default());
        Ok(())
    }

    fn is_vacuous(&mut self, values: &Assignment) -> bool {
        self.instance(values).protocol().is_ok_and(|(protocol, _)| super::checking::is_vacuous(&protocol, self.solver))
    }

    /// Verifies instances in turn, and gives the verdict on the first that is refuted.
    fn verify_each(&mut self, list: &[Assignment], mut rules_left: usize, mut unknown_left: usize) -> Option<Judged> {
        for values in list {
            if self.found.tried.contains(values) || rules_left == 0 || unknown_left == 0 {
                continue;
            }
            self.found.tried.push(values.clone());
            let (request, settings) = (self.instance(values), Settings { explain: false, ..self.settings });
            // What is known of the inputs of one instance says nothing of the family.
            let mut observer = |(progress, states, rules): (Progress, _, _)| {
                (self.observer)((
                    Progress { phase: Phase::Counterexample, correct_up_to: 0, ..progress },
                    states,
                    rules,
                ))
            };
            let mut judged = match verify_instance(&request, settings, self.solver, &mut observer) {
                Ok(judged) => judged,
                Err(errors) => {
                    match errors.into_iter().find(Diagnostic::is_error) {
                        Some(error) if error.severity == Severity::Error => {
                            _ = self.found.error.get_or_insert((values.clone(), error))
                        }
                        _ => _ = self.found.too_large.get_or_insert(values.clone()),
                    }
                    continue;
                }
            };
            rules_left = rules_left.saturating_sub(judged.transitions);
            match judged.told.verdict {
                Answer::Verified => self.found.verified.push(values.clone()),
                Answer::Unknown => unknown_left -= 1,
                Answer::Refuted => {
                    let told = &mut judged.verification.told;
                    told.summary = format!("It fails for {}. {}", assignment(values), told.summary);
                    let verified = std::mem::take(&mut self.found.verified);
                    judged.all_values = Some(AllValues { params: Some(values.clone()), verified, line: None });
                    return Some(judged);
                }
            }
        }
        None
    }

    fn unknown(&mut self, mut judged: Judged, gap: Result<Gap, &Obstacle>) -> Judged {
        let Found { verified, error, too_large, .. } = std::mem::take(&mut self.found);
        let (mut why, place) = all_values::gap(&gap);
        let mut line = if let Some(Place::Line(line)) = place { Some(line) } else { None };
        if let Some((values, error)) = &error {
            why = all_values::error(values, error);
            line = error.within.is_none().then_some(error.line);
        }
        let too_large = too_large
            .map(|values| format!("A fault may show for {}, which is too large to expand.", assignment(&values)));
        let notes: Vec<_> = [why, all_values::verified_values(&verified)].into_iter().chain(too_large).collect();

        let effort = self.settings.effort.max(1);
        judged.next_effort = matches!(gap, Ok(Gap::OutOfEffort)).then(|| effort.saturating_mul(5).min(1_000_000));
        judged.verification.told = Told {
            summary: notes.join(" "),
            explanation: vec![Section {
                title: "What stands in the way".into(),
                notes: notes.into_iter().map(Note::new).collect(),
            }],
            checks: Checks { correctness: Check::Unknown, ..Checks::default() },
            ..judged.verification.told
        };
        judged.all_values = Some(AllValues { params: error.map(|entry| entry.0), verified, line });
        judged
    }
}
