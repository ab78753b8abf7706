//! How a run stands, in a sentence, and which agents are to blame for a counterexample.

use super::run::Run;
use crate::explore::Fault;
use crate::model::{Condition, Configuration, Protocol, State};
use crate::report::Failing;
use crate::syntax::{counted, print};
use crate::ui::pictures::bars::opinion;
use crate::ui::pictures::names::changes;
use crate::ui::widgets::{link, plain, text, with_attributes};
use yew::prelude::*;

/// The states of the agents that say the wrong thing, or of which a goal wants fewer.
pub fn wrong_states(protocol: &Protocol, failing: &Failing, now: &Configuration) -> Vec<State> {
    let input: Vec<_> = failing.input.iter().map(|entry| entry.1).collect();
    let occupied = now.occupied().map(|entry| entry.0);
    let goals = match failing.fault {
        Fault::Unsafe => protocol.always.iter().collect(),
        Fault::MissedGoal => Vec::from_iter(protocol.lasting().into_iter().chain(protocol.recurring())),
        _ => {
            let right = protocol.predicate.as_ref().and_then(|predicate| predicate.holds(&input).ok());
            return occupied.filter(|&state| right == Some(!protocol.output(state))).collect();
        }
    };
    let holds = |goal: &Condition, counts: &[u64]| goal.holds(&[counts, &input].concat()) == Ok(true);
    let mut wrong = Vec::new();
    for goal in goals.into_iter().filter(|goal| !holds(goal, &now.0)) {
        let mut sums = Vec::new();
        goal.plain().for_each_atom(&mut |sum, _| {
            for is_positive in [true, false] {
                let terms = sum.terms().iter().filter(|term| (term.1 > 0) == is_positive).map(|term| State(term.0));
                sums.push(Vec::from_iter(
                    terms.filter(|state| now.0.get(state.index()).is_some_and(|&count| count > 0)),
                ));
            }
        });
        let are_too_many = |states: &Vec<State>| {
            let mut counts = now.0.clone();
            states.iter().flat_map(|&state| (0..now[state]).map(move |_| state)).any(|state| {
                counts[state.index()] -= 1;
                holds(goal, &counts)
            })
        };
        wrong.extend(sums.into_iter().filter(are_too_many).flatten());
    }
    wrong
}

/// At the end of a counterexample, or within its cycle.
fn fault(protocol: &Protocol, failing: &Failing, now: &Configuration, has_rings: bool) -> String {
    let says = opinion(protocol, now);
    let what = match failing.fault {
        Fault::TwoOutputs => format!("{says} The other run ends with the opposite."),
        _ if has_rings => "The ringed agents are wrong.".into(),
        Fault::NeverSettles => format!("{says} That never settles."),
        Fault::Unsafe => "What must always hold is false.".into(),
        Fault::MissedGoal => "The goal is missed.".into(),
        _ => says.into(),
    };
    if failing.cycle.is_empty() { what } else { format!("{what} The run is in an endless cycle.") }
}

/// How the run stands, and the rule at hand. `failing` is the counterexample that it plays, if any.
pub fn story(protocol: &Protocol, run: &Run, failing: Option<&Failing>, has_rings: bool) -> Vec<Html> {
    let rule = run.meetings.last().map(|meeting| meeting.rule).or(run.last).map(|id| {
        let written = changes(protocol, protocol.rule(id))
            .map_or_else(|| print::rule(protocol, protocol.rule(id)), |it| it.join("; "));
        with_attributes("code", &[("data-link", &link(Some(protocol), &[], &[id]))], vec![plain(&written)])
    });
    let now = run.configuration(protocol);
    let steps = if run.steps == 0 { "No agents have met yet".into() } else { counted(run.steps, "step") };
    let state = match failing {
        Some(failing) if run.is_at_fault() => fault(protocol, failing, &now, has_rings),
        Some(failing) if failing.fault == Fault::TwoOutputs => "This is one of two runs that end differently.".into(),
        Some(_) => "This run goes wrong.".into(),
        None => opinion(protocol, &now).into(),
    };
    let end = match run.is_silent(protocol) {
        true => " No rule can fire.",
        false if run.has_run_out(protocol) => " None of the lemma's rules can fire.",
        false => "",
    };
    [text("span", "", &format!("{steps}. {state}{end} "))].into_iter().chain(rule).collect()
}
