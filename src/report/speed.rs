//! Expected times and their bounds, in words.

use super::words::{self, weighted_sum};
use crate::certificate::speed::{Bound, CheckedPhase, Phase, SpeedTheorem, Then};
use crate::model::{Chances, Condition, Measure, Order, Protocol};
use crate::speed::Expectation;
use crate::speed::growth::Fit;
use crate::syntax::{counted, grouped, print};
use serde::{Deserialize, Serialize};

/// The phase of a run that costs most.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Costliest {
    pub description: String,
    /// Those that differ only in their numbers are written as one.
    pub rules: Vec<String>,
    /// Where they stand in the text.
    pub lines: Vec<u32>,
}

pub(crate) const NO_BOUND: &str =
    "No upper bound on the expected interactions was found. That does not mean that the protocol is slow.";

/// What the exact times of small populations suggest. It is not proved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Growth {
    /// The nearest of the bounds.
    pub suggests: Bound,
    /// The time of the slowest input grows like n to this power, between the two numbers of agents.
    pub exponent: f64,
    pub agents: [u64; 2],
    pub summary: String,
}

impl Growth {
    pub(crate) fn of(Fit { bound, exponent, agents }: Fit, proved: Option<Bound>) -> Self {
        let like = match bound {
            Bound::Constant => "hardly grow",
            Bound::NLogN => "grow like n log n",
            Bound::Square => "grow like n^2",
            Bound::SquareLog => "grow like n^2 log n",
            Bound::Cube => "grow like n^3",
            Bound::Polynomial => "grow faster than n^3",
            Bound::Exponential | Bound::ExponentialInPolynomial => "grow exponentially",
        };
        let standing = match proved {
            None => "That is not proved.",
            Some(proved) if proved == bound => "So the bound seems tight, but only the bound is proved.",
            Some(proved) if proved > bound => "So the bound may be loose, but only the bound is proved.",
            Some(_) => "The bound is proved, so that must slow down for more agents.",
        };
        let [from, to] = agents;
        let summary = format!(
            "Exact times of the slowest inputs seem to {like}: from {from} to {to} agents, the exponent is {exponent:.1}. {standing}"
        );
        Self { suggests: bound, exponent, agents, summary }
    }
}

/// What the theorem says, as a clause.
pub(crate) fn claim(theorem: &SpeedTheorem) -> String {
    let certificate = theorem.certificate();
    let protocol = theorem.subject();
    let admitted = if certificate.uses_precondition() && protocol.precondition.is_some() { "admitted " } else { "" };
    let end = match protocol.measure() {
        Measure::Silence => "falls silent or enters a bottom component",
        _ => "is stable",
    };
    format!("every {admitted}input with n agents {end} after at most {}, on average", certificate.bound)
}

pub(crate) fn bound(theorem: &SpeedTheorem, chances: &Chances) -> String {
    let certificate = theorem.certificate();
    let of_rates = match chances.kinetics.map(|kinetics| kinetics.volume) {
        None => "",
        Some(None) => " In the time of the rates, that is the bound divided by n.",
        Some(Some(_)) => " That is for a volume of n, and says nothing of the time in the file's fixed volume.",
    };
    let of_chances = if certificate.uses_chances() { " That is for the chances that its rules have now." } else { "" };
    let standing = match certificate.bound {
        Bound::Constant => {
            "That is so because there are only finitely many inputs, and does not say how large the constant is."
        }
        _ if certificate.proof.is_some() => {
            "That follows from the proof of its claim. The protocol may be much faster."
        }
        _ => "The protocol may be faster, and this does not say that it is correct.",
    };
    format!("Upper bound: {}.{of_rates}{of_chances} {standing}", claim(theorem))
}

/// Phases of the highest cost that follow each other in one case count as one.
pub(crate) fn costliest(protocol: &Protocol, checked: &[CheckedPhase]) -> Option<Costliest> {
    let groups = checked.chunk_by(|a, b| a.cost == b.cost && a.cases == b.cases);
    let phases =
        groups.rev().max_by_key(|phases| (phases[0].cost, phases.iter().map(|it| it.rules.len()).sum::<usize>()))?;
    let rules: Vec<_> = phases.iter().flat_map(|it| it.rules.iter().copied()).collect();

    let case = |&(split, is_first): &(&Then, bool)| match split {
        Then::Split { set, .. } => Some(format!(
            "{} agent is in `{}`",
            if is_first { "some" } else { "no" },
            words::set(protocol, &set.states)
        )),
        Then::Sign { weights, .. } => {
            Some(format!("`{} {} 0`", weighted_sum(protocol, weights), if is_first { ">=" } else { "<=" }))
        }
        Then::Predicate { .. } => Some(format!("the predicate is {is_first}")),
        Then::Stable | Then::Absent { .. } | Then::Right(_) | Then::Few { .. } => None,
    };
    let cases: Vec<_> = phases[0].cases.iter().filter_map(case).collect();
    let when = if cases.is_empty() { String::new() } else { format!(" while {}", words::and(&cases)) };
    let ranking = weighted_sum(protocol, &phases[0].phase.ranking);
    let how = match phases {
        [CheckedPhase { phase: Phase { walk: Some(walk), .. }, .. }, ..] => {
            format!("They make `{}` walk at random, with no drift towards 0", weighted_sum(protocol, walk))
        }
        [only] if only.cost == Bound::Exponential => {
            format!("They lower `{ranking}`, which other rules can raise again")
        }
        [only] if only.phase.ranking.0.is_empty() => "The first of them to fire ends it".into(),
        [_] => format!("They lower `{ranking}`, which no other rule then raises"),
        _ => format!("They do so in {}, each with a count that only falls", counted(phases.len(), "step")),
    };

    let mut lines: Vec<_> = rules.iter().map(|&id| protocol.rule(id).line).filter(|&line| line > 0).collect();
    lines.order();
    lines.dedup();
    let description = format!("The phase that costs most is the one in which these rules run out{when}. {how}.");
    Some(Costliest { description, rules: words::rules(protocol, &rules), lines })
}

/// With four significant digits, from its logarithm.
fn number(log10: f64) -> String {
    let value = libm::pow(10.0, log10);
    match log10 {
        ..3.0 => format!("{}", format!("{value:.3e}").parse::<f64>().unwrap_or(value)),
        ..9.0 => grouped(value.round() as u64),
        _ => {
            // Rounding may carry over into the exponent.
            let exponent = (log10 - libm::log10(0.99995)).floor();
            format!("{:.3}e{exponent}", libm::pow(10.0, log10 - exponent))
        }
    }
}

fn chance(chance: f64) -> String {
    match chance {
        ..0.001 => format!("{chance:.3e}"),
        ..0.9999 => format!("{chance:.4}"),
        _ => "nearly 1".into(),
    }
}

/// "takes 3.5 interactions on average until ...", or `None` if no time passes.
fn duration(found: &Expectation, until: &str) -> Option<String> {
    let time = number(found.log10_time?);
    let past = if found.parallel_time.is_none() { ", which is past the range of floats" } else { "" };
    Some(match found.log10_interactions {
        Some(log10) => {
            format!(
                "takes {} interactions on average until {until}{past}. That is a parallel time of {time}",
                number(log10)
            )
        }
        None => format!("takes the time {time} on average until {until}{past}"),
    })
}

/// `until` is the formula that the time is counted until, if there is one.
pub(crate) fn expectation(protocol: &Protocol, found: &Expectation, until: Option<&Condition>) -> String {
    let input = format!("The input {}", print::input(protocol, &found.input));
    let probability = found.probability.unwrap_or(1.0);
    let tiny =
        if found.has_tiny_probability { " Some probability is positive, but below the range of floats." } else { "" };
    if let Some(formula) = until.map(|it| print::stated_goal(protocol, it)) {
        return match duration(found, &format!("{formula} first holds")) {
            None if probability == 1.0 => format!("{input} meets {formula} from the start."),
            None => format!("{input} can never reach {formula}."),
            Some(time) if probability == 1.0 => format!("{input} {time}. It gets there with probability 1."),
            Some(time) => format!(
                "{input} reaches {formula} with probability {}. A run that does {time}.{tiny}",
                chance(probability)
            ),
        };
    }

    let time = match found.measure {
        Measure::Silence if probability == 1.0 => {
            duration(found, "it falls silent").unwrap_or("is silent from the start".into())
        }
        Measure::Silence => {
            let silent = if probability == 0.0 && tiny.is_empty() {
                "never falls silent".into()
            } else {
                format!("falls silent with probability {}", chance(probability))
            };
            match duration(found, "it is in a bottom component") {
                Some(time) => format!("{silent}, and {time}"),
                None => format!("{silent}, and is in a bottom component from the start"),
            }
        }
        _ => duration(found, "it is stable").unwrap_or("is stable from the start".into()),
    };
    match protocol.has_outputs() || protocol.has_goals() {
        true => format!("{input} {time}. It {}.{tiny}", endings(protocol, found)),
        false => format!("{input} {time}.{tiny}"),
    }
}

fn endings(protocol: &Protocol, found: &Expectation) -> String {
    let chances = &found.probabilities;
    let is_wrong = |output: bool| found.expected == Some(!output);
    let endings = [
        ("ends true", is_wrong(true), chances.ends_true),
        ("ends false", is_wrong(false), chances.ends_false),
        ("ends without consensus", false, chances.no_consensus),
        ("meets the goal", false, chances.goal_met.filter(|_| !protocol.claims_consensus()).unwrap_or(0.0)),
        ("misses the goal", false, chances.goal_missed.unwrap_or(0.0)),
    ];
    let possible: Vec<_> = endings.into_iter().filter(|ending| ending.2 > 0.0).collect();
    let with_chance = |&(ending, is_wrong, probability): &(&str, bool, f64)| {
        format!("{ending}{} with probability {}", if is_wrong { ", which is wrong," } else { "" }, chance(probability))
    };
    match possible[..] {
        [(only, is_wrong, _)] if !found.has_tiny_probability => {
            format!("always {only}{}", if is_wrong { ", which is wrong" } else { "" })
        }
        _ => words::and(&possible.iter().map(with_chance).collect::<Vec<_>>()),
    }
}
