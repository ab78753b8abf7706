//! The order in which the techniques are tried, and the share of the effort that each one gets.

use super::context::Context;
use super::options::{Engine, Options, Scope};
use super::outcome::{Attempt, Failure, Findings, Halt, Outcome, Reason, Standing};
use super::problem::{Problem, Technique};
use super::techniques::{
    by_cases, dead_rules, exhaustion, idle_agents, induction, larger_inputs, last_resort, paper, predicate_first,
    recurrence, silent, small_inputs, staged, stated_lemmas, ws3,
};
use super::{gap, limits};
use crate::explore::Moves;
use crate::model::{Conjecture, Net, Protocol};
use crate::smt::SolverError;

const FIRST_LOOK: Technique = Technique { name: "first-look", run: &small_inputs::first_look, percent: 100 };
const SECOND_LOOK: Technique = Technique { name: "second-look", run: &small_inputs::second_look, percent: 100 };
const VACUITY: Technique = Technique { name: "vacuity", run: &small_inputs::note_vacuity, percent: 10 };
const FACTS: Technique = Technique { name: "facts", run: &silent::by_facts, percent: 60 };
const FLOWS: Technique = Technique { name: "flows", run: &silent::by_flows, percent: 50 };

/// Cheap techniques come first, and exact ones last.
pub const FAST: &[Technique] = &[
    Technique { name: "ws3", run: &ws3::decide, percent: 100 },
    FIRST_LOOK,
    VACUITY,
    Technique { name: "stated-lemmas", run: &stated_lemmas::prove, percent: 40 },
    Technique { name: "predicate-first", run: &predicate_first::attempt, percent: 20 },
    FACTS,
    FLOWS,
    Technique { name: "wrong-terminal", run: &silent::refute_without_layers, percent: 20 },
    Technique { name: "short-exhaustion", run: &exhaustion::of_few_configurations, percent: 10 },
    Technique { name: "wider-look", run: &small_inputs::wider_look, percent: 100 },
    Technique { name: "short-induction", run: &induction::of_safety_quickly, percent: 10 },
    Technique { name: "idle-agents", run: &idle_agents::attempt, percent: 20 },
    Technique { name: "recurrence", run: &recurrence::attempt, percent: 70 },
    Technique { name: "quick-stages", run: &staged::before_exhaustion, percent: 50 },
    Technique { name: "longer-exhaustion", run: &exhaustion::of_more_configurations, percent: 10 },
    Technique { name: "inductive-safety", run: &induction::of_safety, percent: 20 },
    Technique { name: "guarded-bounds", run: &induction::against_wrong_ends, percent: 20 },
    Technique { name: "stages", run: &staged::attempt, percent: 70 },
    Technique { name: "dead-rules", run: &dead_rules::attempt, percent: 50 },
    Technique { name: "exact-layers", run: &silent::by_exact_layers, percent: 50 },
    SECOND_LOOK,
    Technique { name: "larger-inputs", run: &larger_inputs::attempt, percent: 20 },
    Technique { name: "cases", run: &by_cases::of_predicate, percent: 50 },
    Technique { name: "constant-cases", run: &by_cases::of_constants, percent: 50 },
    Technique { name: "full-exhaustion", run: &exhaustion::of_many_configurations, percent: 100 },
    Technique { name: "last-resort", run: &last_resort::attempt, percent: 100 },
];

pub const PAPER: &[Technique] =
    &[VACUITY, Technique { name: "paper", run: &paper::attempt, percent: 100 }, SECOND_LOOK];

fn techniques(options: Options) -> &'static [Technique<'static>] {
    match (options.scope, options.engine) {
        (Scope::SmallInputs { is_patient: false }, _) => &[FIRST_LOOK],
        (Scope::SmallInputs { is_patient: true }, _) => &[FIRST_LOOK, SECOND_LOOK],
        (_, Engine::Paper) => PAPER,
        (Scope::Quick, _) => &[FIRST_LOOK, FACTS, FLOWS],
        (Scope::FirstVersion | Scope::Everything { .. }, _) => FAST,
    }
}

pub(crate) fn run(protocol: &Protocol, lemmas: &[Conjecture], options: Options, context: &mut Context) -> Findings {
    run_techniques(protocol, lemmas, options, techniques(options), context)
}

pub fn run_techniques(
    protocol: &Protocol,
    lemmas: &[Conjecture],
    options: Options,
    techniques: &[Technique],
    context: &mut Context,
) -> Findings {
    let net = Net::new(protocol);
    let moves = Moves::new(protocol);
    let mut problem = Problem::new(&net, &moves, options, techniques);
    problem.conjectures = lemmas.iter().map(|lemma| (lemma, Standing::Untried)).collect();

    // Only the usual search has a limit, and so only it has shares.
    let effort = match (options.scope, options.engine) {
        (Scope::Everything { effort }, Engine::Fast) => Some(effort),
        _ => None,
    };
    let usual = limits::BASE_EFFORT + limits::CALLS_IN_EFFORT * Problem::weight(protocol);
    let units = effort.map(|effort| usual.saturating_mul(effort.into()));

    context.has_run_out = false;
    if options.engine == Engine::Paper {
        context.checker.ask_z3_alone();
    }
    let outcome = context.within(units, |context| problem.try_techniques(context));
    let outcome = outcome.or_else(|halt| after_failure(halt, &mut problem, context));
    let mut outcome = outcome.unwrap_or(Outcome::Open(Vec::new()));
    let lemmas = problem.reach.lemmas().to_vec();
    let gap = (!options.bounded).then(|| gap::find(&mut problem, context, &mut outcome)).flatten();
    Findings {
        outcome,
        standings: problem.conjectures.into_iter().map(|entry| entry.1).collect(),
        lemmas,
        gap,
        checks: problem.checks,
        correct_up_to: problem.sweep.correct_up_to,
        is_vacuous: problem.is_vacuous,
        stopped_at_effort: effort.filter(|_| context.has_run_out),
    }
}

/// Small inputs can still refute a protocol once the solver has failed.
fn after_failure(halt: Halt, problem: &mut Problem, context: &mut Context) -> Attempt<Outcome> {
    let is_early = matches!(&halt, Halt::Failed(Failure::Solver(error)) if *error == SolverError::not_started());
    problem.techniques = if is_early { &[] } else { &[SECOND_LOOK] };
    Ok(match (problem.try_techniques(context)?, halt) {
        (Outcome::Counterexample(found), _) => Outcome::Counterexample(found),
        (_, Halt::Failed(failure)) => Outcome::Open(vec![Reason::Failed(failure)]),
        (_, Halt::OutOfEffort) => Outcome::Open(Vec::new()),
    })
}
