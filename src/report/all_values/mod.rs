//! What is known of a family for all values of its parameters, in its own terms.

mod terms;

use super::proof::claim::Claim;
use super::words::{and, capitalised};
use crate::certificate::family::{Crowd, Facts, FamilyCertificate, Invariant, Next, Stage};
use crate::family::{Family, Parameter, Place, Term, Tree, Var};
use crate::model::Side;
use crate::search::family::Gap;
use crate::syntax::{Assignment, Diagnostic, Obstacle};
use terms::Printer;

/// Such as `m = 3, c = 1`.
pub(crate) fn assignment(values: &[(String, i64)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// Such as "every c in 1..".
pub(super) fn scope(family: &Family) -> String {
    let printer = Printer::new(family);
    let end = |bounds: &[Term], tighter: fn(Term, Term) -> Term| {
        bounds.iter().cloned().reduce(tighter).map_or(String::new(), |bound| printer.term(&bound))
    };
    let part =
        |Parameter { name, lows, highs, fixed }: &Parameter| match (fixed, end(lows, Term::max), end(highs, Term::min))
        {
            (Some(value), ..) => format!("{name} = {value}"),
            (None, low, high) => match (low.is_empty(), high.is_empty()) {
                (true, true) => format!("every {name}"),
                (false, true) => format!("every {name} >= {low}"),
                (true, false) => format!("every {name} <= {high}"),
                (false, false) => format!("every {name} in {low}..{high}"),
            },
        };
    and(&family.params.iter().map(part).chain(family.decimals.iter().cloned()).collect::<Vec<_>>())
}

/// In one line, as `print::stated_claim` has it for one instance.
pub(crate) fn claim(family: &Family) -> String {
    let claim = &family.claim;
    let consensus = claim.predicate.as_ref().map_or("well-specified".into(), |it| format!("predicate {}", it.text));
    let parts = [
        claim.has_consensus().then_some(consensus),
        claim.always.as_ref().map(|it| format!("always {}", it.text)),
        claim.eventually.as_ref().map(|it| format!("eventually always {}", it.text)),
    ];
    let recurring = claim.recurring.iter().map(|it| format!("always eventually {}", it.text));
    let precondition = claim.precondition.as_ref().map(|it| format!("precondition {}", it.text));
    format!(
        "{}, for {}",
        parts.into_iter().flatten().chain(recurring).chain(precondition).collect::<Vec<_>>().join("; "),
        scope(family)
    )
}

pub(super) fn formulas(family: &Family) -> Claim {
    let claim = &family.claim;
    Claim {
        has_consensus: claim.has_consensus(),
        predicate: claim.predicate.as_ref().map(|it| it.text.clone()),
        precondition: claim.precondition.as_ref().map(|it| it.text.clone()),
        always: claim.always.as_ref().map(|it| it.text.clone()),
        lasting: claim.eventually.as_ref().map(|it| it.text.clone()),
        recurring: claim.recurring.iter().map(|it| it.text.clone()).collect(),
    }
}

pub(crate) fn summary(family: &Family) -> String {
    format!("For {}, and {}.", scope(family), formulas(family).as_text())
}

/// The sentence on the values that have a proof of their own.
pub(crate) fn verified_values(values: &[Assignment]) -> String {
    match values {
        [] => "No single value was verified either.".into(),
        [first, ..] if first.len() == 1 => {
            let numbers: Vec<_> = values.iter().flatten().map(|entry| entry.1.to_string()).collect();
            format!("Verified one by one: {} = {}.", first[0].0, numbers.join(", "))
        }
        _ => format!("Verified one by one: {}.", values.iter().map(|it| assignment(it)).collect::<Vec<_>>().join("; ")),
    }
}

/// Why there is no proof for all values, and where that lies.
pub(crate) fn gap(gap: &Result<Gap, &Obstacle>) -> (String, Option<Place>) {
    let (why, place) = match gap {
        Err(obstacle) => return (obstacle.to_string(), Some(obstacle.place)),
        Ok(Gap::Open { what, place }) => (format!("the proof could not rule out {what}"), *place),
        Ok(Gap::Restless(places)) => {
            let lines: Vec<_> = places.iter().map(Place::to_string).collect();
            (format!("nothing was found that makes the rules of {} stop", and(&lines)), places.first().copied())
        }
        Ok(Gap::OutOfEffort) => ("the search ran out of effort, and a higher one may help".into(), None),
        Ok(Gap::Failed(failure)) => return (super::unknown::failure(failure), None),
    };
    (format!("There is no proof for all values: {why}."), place)
}

pub(crate) fn error(values: &Assignment, Diagnostic { line, message, within, .. }: &Diagnostic) -> String {
    let text = within.as_deref().unwrap_or("text");
    let example = if values.iter().any(|entry| entry.1 < 1) { ", such as `in 1..`" } else { "" };
    format!(
        "For {}, the {text} is an error in line {line}: {message} If that value is not meant, give the parameter a range \
         that leaves it out{example}.",
        assignment(values)
    )
}

/// The parts of a proof for all values, with their formulas between backticks.
pub(super) struct Sentences {
    pub endings: Vec<String>,
    /// `None` if nothing is claimed of how runs end.
    pub is_silent: Option<bool>,
    /// Each with its reason.
    pub facts: Vec<(String, &'static str)>,
}

pub(super) fn sentences(family: &Family, certificate: &FamilyCertificate) -> Sentences {
    let printer = Printer::new(family);
    let known = &certificate.facts;
    let mut endings = Vec::new();
    let is_silent = certificate.endings.as_ref().map(|root| tell_stage(&printer, root, "", &mut endings));

    let mut facts = Vec::new();
    for it in &known.invariants {
        let reason = if it.may_fall {
            "No step adds more than it takes away."
        } else {
            "Each step adds as much as it takes away."
        };
        facts.push((invariant(family, &printer, known, it), reason));
        facts.extend(counting(&printer, it));
    }
    for set in known.traps.iter().map(|set| printer.set(set)) {
        let reason = "Each step that takes an agent from there also puts one there: it is a trap.";
        facts.push((format!("Once there is an agent in {set}, there always is one."), reason));
    }
    for set in known.origins.iter().map(|set| printer.set(set)) {
        let claim = format!(
            "If there is an agent in {set}, then one started there, or an earlier configuration enabled a step into it."
        );
        facts.push((claim, "Take the configuration just before the first agent got there."));
    }
    Sentences { endings, is_silent, facts }
}

/// A weight without its minus sign, with the verbs for its two directions.
fn directed(printer: &Printer, ranking: &Term) -> (String, &'static str, &'static str) {
    match ranking {
        Term::Times(-1, inner) => (printer.sum(inner), "lower", "raise"),
        _ => (printer.sum(ranking), "raise", "lower"),
    }
}

/// Tells whether all cases end in silence.
fn tell_stage(printer: &Printer, stage: &Stage, case: &str, notes: &mut Vec<String>) -> bool {
    let lead = if case.is_empty() { String::new() } else { format!("Case {case}: ") };
    let mut say = |text: String| notes.push(if lead.is_empty() { capitalised(&text) } else { format!("{lead}{text}") });
    for ranking in &stage.rankings {
        let (sum, never, dies) = directed(printer, ranking);
        let pivot = printer.term(&Var::Pivot.into());
        let scope = if ranking.mentions(|var| var == Var::Pivot) {
            format!("for any number `{pivot}`, ")
        } else {
            String::new()
        };
        say(format!("{scope}no live rule {never}s {sum}. So the rules that {dies} it die."));
    }
    match &stage.then {
        Next::Silent => say("no rule is left, so the run is silent.".into()),
        Next::Right => say("some rules may go on firing, but the configuration is right.".into()),
        Next::Lowest(weight) => {
            let (sum, _, verb) = directed(printer, weight);
            say(format!("some rule can always {verb} {sum}. That cannot go on, so no run stays in this case."));
        }
        Next::Split { set, side, occupied, empty } => {
            let kind = if *side == Side::Trap { "trap" } else { "siphon" };
            let [yes, no] =
                [1, 2].map(|number| if case.is_empty() { number.to_string() } else { format!("{case}.{number}") });
            say(format!(
                "in the end there is always an agent in {} (case {yes}), or never (case {no}), since that is a {kind} of the live rules.",
                printer.set(set)
            ));
            return tell_stage(printer, occupied, &yes, notes) & tell_stage(printer, empty, &no, notes);
        }
    }
    stage.then != Next::Right
}

fn invariant(family: &Family, printer: &Printer, facts: &Facts, invariant: &Invariant) -> String {
    let leaders = Term::sum(family.leaders.iter().map(|leader| invariant.weight.of(leader)));
    let leaders = if leaders == 0.into() { String::new() } else { format!(" + {}", printer.term(&leaders)) };
    let (kept, related) = if invariant.may_fall { ("never rises", "is at most") } else { ("stays the same", "equals") };
    let value = invariant.equals.map_or(kept.into(), |(factor, at)| {
        format!("{related} `{}{leaders}`", printer.total(factor, &family.totals[at]))
    });
    let modulus = invariant.modulus.as_ref().map_or(String::new(), |it| format!(", modulo `{}`", printer.term(it)));
    let until =
        invariant.until.map_or(String::new(), |at| format!(" until {} is entered", printer.set(&facts.traps[at])));
    capitalised(&format!("{} {value}{modulus}{until}.", printer.sum(&invariant.weight)))
}

fn counting(printer: &Printer, Invariant { ladder, crowd, .. }: &Invariant) -> Vec<(String, &'static str)> {
    let ladder = ladder.iter().map(|level| {
        format!(
            "Until then, no level from 1 up is skipped or left empty, where the level is {}. So there are at least as many of \
             these agents as the highest level says.",
            printer.of_state(level)
        )
    });
    let crowd = crowd.iter().map(|Crowd { place, least, most }| {
        format!(
            "If they are more than the places from `{}` to `{}`, two of them share a place, which is {}.",
            printer.term(least),
            printer.term(most),
            printer.of_state(place)
        )
    });
    let ladder = ladder.map(|claim| {
        (claim, "Each step keeps an agent on every level that it takes one from, and climbs by at most one.")
    });
    ladder.chain(crowd.map(|claim| (claim, "That is the pigeonhole principle."))).collect()
}
