//! Verifies a family: by one proof for all values of its parameters, or else by trying values for a counterexample.

use super::suspects::Suspects;
use crate::certificate::family::FamilyCertificate;
use crate::decision::confirm_family;
use crate::facade::checking::is_vacuous;
use crate::facade::proving::{Observer, Verifying};
use crate::facade::request::{Request, Result};
use crate::family::{Family, Place};
use crate::model::Order;
use crate::report::Note;
use crate::report::all_values::{self, assignment};
use crate::report::explanation::Passage;
use crate::report::verification::{AllValues, Verdict, Verification};
use crate::search::family::{Gap, prove};
use crate::search::{Check, Checks, Context, Engine, Log, Phase, Progress, Scope, Stop, limits};
use crate::smt::Solver;
use crate::syntax::{Assignment, Diagnostic, Obstacle, Param, Severity, Values, read_family};

/// What single instances have shown.
#[derive(Default)]
struct Found {
    tried: Vec<Assignment>,
    verified: Vec<Assignment>,
    error: Option<(Assignment, Diagnostic)>,
    too_large: Option<Assignment>,
}

pub struct Trials<'t> {
    request: &'t Request,
    scope: Scope,
    values: &'t Values<'t>,
    suspects: Suspects<'t>,
    solver: &'t mut dyn Solver,
    log: &'t mut Log,
    observer: Observer<'t>,
    found: Found,
}

fn stop_of_looks(refuted: &Option<Verification>) -> Stop {
    if refuted.is_some() {
        Stop::Counterexample
    } else {
        Stop::Inconclusive("no instance that it tried fails on small inputs")
    }
}

impl<'t> Trials<'t> {
    pub fn new(
        request: &'t Request,
        values: &'t Values<'t>,
        scope: Scope,
        solver: &'t mut dyn Solver,
        log: &'t mut Log,
        observer: Observer<'t>,
    ) -> Self {
        let suspects = Suspects::new(&request.source, values);
        Self { request, scope, values, suspects, solver, log, observer, found: Found::default() }
    }

    fn instance(&self, values: &[(String, i64)]) -> Request {
        Request {
            read: self.values.at(values),
            ws3: false,
            engine: Engine::Fast,
            explain: false,
            ..self.request.clone()
        }
    }

    /// `verification` has the size and the warnings of the usual instance.
    pub fn run(
        &mut self,
        mut verification: Verification,
        mut small: Vec<Assignment>,
        usual: Assignment,
    ) -> Result<Verification> {
        self.begin("quick-looks", &verification);
        let refuted = self.look_quickly(&small, &usual);
        self.log.end(stop_of_looks(&refuted));
        if let Some(refuted) = refuted {
            return Ok(refuted);
        }

        self.begin("symbolic-reading", &verification);
        let family = read_family(&self.request.source, &self.values.options, self.values.ranges(), &[]);
        self.log.end(match family {
            Ok(_) => Stop::Done("it read the text with the parameters as unknowns"),
            Err(_) => Stop::Inconclusive("the text cannot be read with the parameters as unknowns"),
        });
        let (mut suspects, gap) = match &family {
            Ok(family) => match self.search(family, &small, &usual, &mut verification) {
                Ok(verified) => return Ok(self.with_vacuity_warning(verified, family, &usual)),
                Err((suspects, gap)) => (suspects, Ok(gap)),
            },
            Err(obstacle) => (Vec::new(), Err(obstacle)),
        };

        small.push(usual);
        suspects.extend(self.suspects.written());
        let large = self.suspects.with_neighbours(suspects, &small);
        self.begin("quick-looks", &verification);
        let refuted = self.refute_plainly(&large);
        self.log.end(stop_of_looks(&refuted));
        let refuted =
            refuted.or_else(|| self.verify_each(&small, limits::RULES_OF_SMALL_VALUES, limits::UNKNOWN_INSTANCES));
        let refuted =
            refuted.or_else(|| self.verify_each(&large, limits::RULES_OF_LARGE_VALUES, limits::UNKNOWN_INSTANCES));
        Ok(refuted.unwrap_or_else(|| self.unknown(verification, gap)))
    }

    fn begin(&mut self, name: &str, usual: &Verification) {
        self.log.begin(name);
        self.request.reporter(usual.states, usual.transitions, self.observer)(Progress::default(), self.log);
    }

    /// The verdict on an instance that small inputs refute: one of the smallest, the usual one, or one that the text names.
    fn look_quickly(&mut self, small: &[Assignment], usual: &Assignment) -> Option<Verification> {
        let first_wrong = small.iter().position(|values| self.suspects.is_plainly_wrong(values));
        let refuted = first_wrong.and_then(|at| self.verify_each(&small[..=at], usize::MAX, usize::MAX));
        refuted.or_else(|| self.refute_plainly(&[vec![usual.clone()], self.suspects.written()].concat()))
    }

    /// The verdict on an instance that exploration refutes, if the list has one.
    fn refute_plainly(&mut self, list: &[Assignment]) -> Option<Verification> {
        let wrong = list.iter().find(|values| self.suspects.is_plainly_wrong(values))?;
        let wrong = self.suspects.lessened(wrong.clone());
        self.verify_each(&[wrong], usize::MAX, usize::MAX)
    }

    /// The verdict if there is a proof, and else the values that are suspect. `verification` gets the claim and the effort spent.
    fn search(
        &mut self,
        family: &Family,
        small: &[Assignment],
        usual: &Assignment,
        verification: &mut Verification,
    ) -> Result<Verification, (Vec<Assignment>, Gap)> {
        // Small values make many things coincide, so the guesses also get values that differ from each other.
        let position = |param: &Param| self.values.names.iter().position(|name| *name == param.name).unwrap_or(0);
        let unlike = [[7, 3, 5], [4, -2, 9]].map(|wanted| self.values.nearest(|param| wanted[position(param) % 3]));
        let seeds = unlike.iter().flatten().chain([usual]).chain(small.iter().take(2));
        let mut seeds: Vec<Vec<_>> = seeds.map(|values| values.iter().map(|entry| entry.1).collect()).collect();
        seeds.order();
        seeds.dedup();

        let named = |values: &[i64]| self.values.names.iter().cloned().zip(values.iter().copied()).collect();
        let mut is_wrong = |values: &[i64]| self.suspects.is_plainly_wrong(&named(values));
        let mut report = self.request.reporter(verification.states, verification.transitions, self.observer);
        let mut context = Context::new(self.solver, self.log, &mut report);
        let search = prove(family, &seeds, &mut is_wrong, self.request.effort.max(1), &mut context);
        let theorem = search.result.and_then(|certificate| {
            let certificate = FamilyCertificate { claim: all_values::claim(family), ..certificate };
            confirm_family(family, certificate, &mut context).map_err(Gap::Failed)
        });

        verification.claim = all_values::claim(family);
        verification.expanded_claim = verification.claim.clone();
        verification.solver_calls = context.progress.solver_calls;
        verification.refinements = context.progress.refinements;
        let theorem = theorem.map_err(|gap| (search.suspects.iter().map(|it| named(it)).collect(), gap))?;
        Ok(verification.clone().with_theorem(&theorem))
    }

    fn with_vacuity_warning(
        &mut self,
        mut verified: Verification,
        family: &Family,
        usual: &Assignment,
    ) -> Verification {
        if family.claim.precondition.is_some() && self.is_vacuous(usual) {
            let values = assignment(usual);
            verified
                .warnings
                .push(format!("For {values}, the precondition admits no input, so the claim holds of nothing."));
        }
        verified
    }

    fn is_vacuous(&mut self, values: &Assignment) -> bool {
        self.instance(values).protocol().is_ok_and(|(protocol, _)| is_vacuous(&protocol, self.solver))
    }

    fn verify_one(&mut self, values: &Assignment) -> Result<Verification> {
        let request = self.instance(values);
        // What is known of the inputs of one instance says nothing of the family.
        let mut observer = |report: Verifying| {
            let progress = Progress { phase: Phase::Counterexample, correct_up_to: 0, ..report.progress };
            (self.observer)(Verifying { progress, ..report })
        };
        self.log.begin(&format!("instance {}", assignment(values)));
        let result = request.verify_instance(self.scope, self.solver, self.log, &mut observer);
        self.log.end(match result.as_ref().map(|it| it.verdict) {
            Ok(Verdict::Verified) => Stop::Done("it is correct for these values"),
            Ok(Verdict::Refuted) => Stop::Counterexample,
            Ok(Verdict::Unknown) => Stop::Open(Vec::new()),
            Err(_) => Stop::Inconclusive("the text cannot be read for these values"),
        });
        result
    }

    /// Verifies instances in turn, and gives the verdict on the first that is refuted.
    fn verify_each(
        &mut self,
        list: &[Assignment],
        mut rules_left: usize,
        mut unknown_left: usize,
    ) -> Option<Verification> {
        for values in list {
            if self.found.tried.contains(values) || rules_left == 0 || unknown_left == 0 {
                continue;
            }
            self.found.tried.push(values.clone());
            let mut verification = match self.verify_one(values) {
                Ok(verification) => verification,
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
            rules_left = rules_left.saturating_sub(verification.transitions);
            match verification.verdict {
                Verdict::Verified => self.found.verified.push(values.clone()),
                Verdict::Unknown => unknown_left -= 1,
                Verdict::Refuted => {
                    verification.summary = format!("It fails for {}. {}", assignment(values), verification.summary);
                    let verified = std::mem::take(&mut self.found.verified);
                    verification.all_values = Some(AllValues { params: Some(values.clone()), verified, line: None });
                    return Some(verification);
                }
            }
        }
        None
    }

    fn unknown(&mut self, mut verification: Verification, gap: Result<Gap, &Obstacle>) -> Verification {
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

        verification.next_effort =
            matches!(gap, Ok(Gap::OutOfEffort)).then(|| limits::next_effort(self.request.effort.max(1)));
        verification.summary = notes.join(" ");
        verification.explanation = vec![Passage::obstacles(notes.into_iter().map(Note::new).collect())];
        verification.checks = Checks { correctness: Check::Unknown, ..Checks::default() };
        verification.all_values = Some(AllValues { params: error.map(|entry| entry.0), verified, line });
        verification
    }
}
