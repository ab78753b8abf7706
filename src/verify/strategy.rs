//! The order in which the techniques are tried.

use super::case::Case;
use super::context::{Attempt, Context};
use super::techniques::{Outcome, last_resort, paper, silent, small_inputs, staged, ws3};
use super::{Check, Engine, Options, Reason, Report, Verdict};
use crate::explore::Moves;
use crate::model::{Net, Protocol};

type Technique = fn(&mut Case, &mut Context) -> Attempt<Outcome>;

/// Cheap techniques come first, and exact ones last.
const FAST: &[Technique] = &[
    ws3::decide,
    small_inputs::first_look,
    small_inputs::note_vacuity,
    silent::by_facts,
    silent::by_flows,
    silent::refute_without_layers,
    staged::by_facts,
    staged::by_flows,
    small_inputs::second_look,
    last_resort::attempt,
];

const PAPER: &[Technique] = &[small_inputs::note_vacuity, paper::attempt, small_inputs::second_look];

/// What can still be done once the solver has failed.
const WITHOUT_SOLVER: &[Technique] = &[small_inputs::second_look];

pub fn run(protocol: &Protocol, options: Options, context: &mut Context) -> Report {
    let (net, moves) = (Net::new(protocol), Moves::new(protocol));
    let mut case = Case::new(&net, &moves, options);
    let order = if options.engine == Engine::Paper { PAPER } else { FAST };
    let verdict = try_all(order, &mut case, context).unwrap_or_else(|failure| {
        let refuted = try_all(WITHOUT_SOLVER, &mut case, context).ok().filter(|it| matches!(it, Verdict::Refuted(_)));
        refuted.unwrap_or(Verdict::Unknown(vec![Reason::Failed(failure)]))
    });

    let mut checks = case.checks;
    if protocol.predicate.is_some() || !protocol.claims_consensus() {
        checks.correctness = match verdict {
            Verdict::Verified(_) => Check::Holds,
            Verdict::Refuted(_) => Check::Fails,
            Verdict::Unknown(_) => Check::Unknown,
        };
    }
    Report {
        verdict,
        checks,
        correct_up_to: case.sweep.correct_up_to,
        is_vacuous: case.is_vacuous,
        effort: context.progress,
    }
}

/// The first verdict, or else what stood in the way of the last technique that was tried.
fn try_all(order: &[Technique], case: &mut Case, context: &mut Context) -> Attempt<Verdict> {
    let mut obstacles = Vec::new();
    for technique in order {
        match technique(case, context)? {
            Outcome::Proved(proof) => return Ok(Verdict::Verified(proof)),
            Outcome::Refuted(found) => return Ok(Verdict::Refuted(found)),
            Outcome::Open(reasons) => obstacles = reasons,
            Outcome::Passed => {}
        }
    }
    Ok(Verdict::Unknown(obstacles))
}
