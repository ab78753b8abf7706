//! What is known of a family for all values of its parameters, in its own terms.

mod terms;

use super::Note;
use super::explanation::{Passage, Topic};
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
fn scope(family: &Family) -> String {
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

pub(crate) fn summary(family: &Family) -> String {
    let claim = &family.claim;
    let texts = [
        claim.predicate.as_ref().map(|it| &it.text),
        claim.precondition.as_ref().map(|it| &it.text),
        claim.always.as_ref().map(|it| &it.text),
        claim.eventually.as_ref().map(|it| &it.text),
    ];
    format!(
        "For {}, and {}.",
        scope(family),
        super::proof::what_holds(
            claim.has_consensus(),
            texts.map(|it| it.cloned()),
            claim.recurring.iter().map(|it| it.text.clone()).collect()
        )
    )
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

pub(crate) fn explain(family: &Family, certificate: &FamilyCertificate) -> Vec<Passage> {
    let printer = Printer::new(family);
    let facts = &certificate.facts;
    let mut endings = Vec::new();
    let is_silent = certificate.endings.as_ref().map(|root| tell_stage(&printer, root, "", &mut endings));
    let invariants: Vec<_> = facts.invariants.iter().map(|it| invariant(family, &printer, facts, it)).collect();

    let mut short =
        vec!["The proof keeps the parameters as unknowns, so it covers all their values at once.".to_string()];
    short.extend(is_silent.map(|is_silent| match is_silent {
        true => "Every fair run falls silent.".into(),
        false => "Every fair run comes to a stage that it never leaves.".into(),
    }));
    short.extend(invariants.iter().take(2).cloned());
    short.push("No configuration that fits these facts goes against the claim.".into());

    let mut kept = invariants;
    kept.extend(facts.invariants.iter().flat_map(|it| counting(&printer, it)));
    kept.extend(
        facts
            .traps
            .iter()
            .map(|set| format!("Once there is an agent in {}, there always is one: that is a trap.", printer.set(set))),
    );
    kept.extend(facts.origins.iter().map(|set| {
        format!("If there is an agent in {}, then the input had one, or an earlier configuration enabled a rule that gave the first.", printer.set(set))
    }));

    let form = "For each of these values, the text can be read, and every rule uses only declared states.";
    let last = "The solver is given a wrong configuration, of which a few agents are named: one in each occupied set, and \
                further ones where the named agents do not add up to a sum. It finds that none fits the facts.";
    let notes = |texts: Vec<String>| texts.into_iter().map(Note::new).collect();
    let mut passages = vec![
        Passage::in_short(notes(short)),
        Passage::new(Topic::WellFormedness, "The family is well formed", vec![Note::new(form)]),
        Passage::new(Topic::FamilyStages, "Where every fair run ends", notes(endings)),
        Passage::new(Topic::Facts, "What holds all along", notes(kept)),
        Passage::new(Topic::Conclusion, "Nothing goes against the claim", vec![Note::new(last)]),
    ];
    passages.retain(|passage| !passage.notes.is_empty());
    passages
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

fn counting(printer: &Printer, Invariant { ladder, crowd, .. }: &Invariant) -> Vec<String> {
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
    ladder.chain(crowd).collect()
}
