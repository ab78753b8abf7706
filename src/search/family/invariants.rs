//! Guesses invariants on the samples: one for each sum in the claim, with ladders and crowds where they fit.

use super::candidates::{Candidates, Set, Weight, visit_terms};
use super::linear::Template;
use super::samples::{Samples, Step, scene};
use crate::certificate::family::{Crowd, Facts, Invariant};
use crate::family::{Counted, Term, Test, Tree};
use crate::model::Order;
use crate::search::limits;

/// The candidates that no step of the samples empties: the true states if they are one, and then the smallest.
pub fn traps<'c>(samples: &Samples, candidates: &'c Candidates) -> Vec<&'c Set> {
    let is_trap = |set: &&Set| !samples.steps.iter().any(|step| step.empties(&set.members));
    let mut traps: Vec<_> = candidates.sets.iter().filter(is_trap).collect();
    let output = samples.members(&samples.family.output);
    let size = |set: &Set| set.members.iter().filter(|&&is_in| is_in).count();
    traps.order_by_key(|set| (output.as_ref() != Some(&set.members), !set.is_simple, size(set)));
    traps
}

/// The conditions under which a weight is to be kept.
struct Frame<'s> {
    until: Option<&'s Set>,
    modulus: Option<Term>,
    /// Of each state's sample. It is 0 for none.
    moduli: Vec<i64>,
    steps: Vec<&'s Step>,
}

impl Frame<'_> {
    fn vanishes(&self, number: i128, state: usize) -> bool {
        number.checked_rem(self.moduli[state].into()).unwrap_or(number) == 0
    }

    fn keeps(&self, weights: &[i64]) -> bool {
        self.steps.iter().all(|step| self.vanishes(step.change(weights).into(), step.left[0]))
    }

    fn fits(&self, weights: &[i64], factor: i64, starts: &[(usize, i64)]) -> bool {
        let agrees = |&(state, value): &(usize, i64)| {
            self.vanishes(i128::from(weights[state]) - i128::from(factor) * i128::from(value), state)
        };
        starts.iter().all(agrees) && self.keeps(weights)
    }

    fn add(&self, facts: &mut Facts, weight: Term, equals: Option<(i64, usize)>) {
        let until = self.until.map(|trap| {
            facts.traps.iter().position(|known| *known == trap.test).unwrap_or_else(|| {
                facts.traps.push(trap.test.clone());
                facts.origins.push(trap.test.clone());
                facts.traps.len() - 1
            })
        });
        facts.invariants.push(Invariant {
            weight,
            modulus: self.modulus.clone(),
            until,
            equals,
            ladder: None,
            crowd: None,
            may_fall: false,
        });
    }
}

fn outside<'s>(samples: &'s Samples, trap: Option<&[bool]>) -> Vec<&'s Step> {
    samples.steps.iter().filter(|step| trap.is_none_or(|set| !step.takes_from(set) && !step.puts_into(set))).collect()
}

fn frames<'s>(samples: &'s Samples, candidates: &'s Candidates) -> Vec<Frame<'s>> {
    let mut moduli = vec![None];
    visit_terms(samples.family, &mut |term| match term {
        Term::Remainder(parts) if parts[1].is_fixed() && !moduli.contains(&Some(parts[1].clone())) => {
            moduli.push(Some(parts[1].clone()))
        }
        _ => {}
    });
    moduli.truncate(3);

    let ends = [None]
        .into_iter()
        .chain(traps(samples, candidates).into_iter().take(limits::TRAPS_THAT_END_AN_INVARIANT).map(Some));
    let frame = |until: Option<&'s Set>, modulus: &Option<Term>| {
        let moduli = samples.weights(modulus.as_ref().unwrap_or(&0.into()))?;
        let steps = outside(samples, until.map(|it| &it.members[..]));
        Some(Frame { until, modulus: modulus.clone(), moduli, steps })
    };
    ends.flat_map(|until| moduli.iter().filter_map(move |modulus| frame(until, modulus))).collect()
}

/// The state of each input, with what the input weighs.
fn starts(samples: &Samples, weight: &Term) -> Option<Vec<(usize, i64)>> {
    let start =
        |(input, state): &(Vec<i64>, usize)| Some((*state, weight.value(&scene(samples.params_of(*state), &[input]))?));
    samples.inputs.iter().map(start).collect()
}

pub fn guess(samples: &Samples, candidates: &Candidates) -> Facts {
    let mut facts = Facts::default();
    let frames = frames(samples, candidates);
    let template = Template::new(samples, candidates);

    let totals = samples.family.totals.iter().enumerate().filter(|entry| entry.1.counted == Counted::Inputs);
    for (at, total) in totals.take(limits::GUIDED_INVARIANTS) {
        let Some(starts) = starts(samples, &total.weight) else { continue };
        let found = frames.iter().find_map(|frame| {
            let mut listed = candidates.weights.iter().flat_map(|weight| [(weight, 1), (weight, -1)]);
            let listed = listed.find(|(weight, factor)| frame.fits(&weight.values, *factor, &starts));
            let solved = || {
                let (weight, factor) = template.as_ref()?.solve(samples, &frame.steps, &starts)?;
                frame.fits(&samples.weights(&weight)?, factor, &starts).then_some((weight, factor))
            };
            Some((frame, listed.map(|(weight, factor)| (weight.term.clone(), factor)).or_else(solved)?))
        });
        found.into_iter().for_each(|(frame, (weight, factor))| frame.add(&mut facts, weight, Some((factor, at))));
    }

    let counts_leaders = |weight: &&Weight| {
        samples.inputs.iter().all(|entry| weight.values[entry.1] == 0)
            && samples.leaders.iter().all(|&leader| weight.values[leader] == 1)
            && weight.is_simple
            && frames[0].keeps(&weight.values)
    };
    if !samples.leaders.is_empty()
        && let Some(weight) = candidates.weights.iter().find(counts_leaders)
    {
        frames[0].add(&mut facts, weight.term.clone(), None);
    }
    facts
}

/// Adds weights that the inputs have and some step moves between agents, for a claim with no sum to go by.
pub fn add_unguided(samples: &Samples, candidates: &Candidates, facts: &mut Facts) {
    let frames = frames(samples, candidates);
    let is_number = |term: &Term| matches!(term, Term::Var(_));
    let mut simple: Vec<_> = candidates.weights.iter().filter(|weight| weight.is_simple).collect();
    simple.order_by_key(|weight| !is_number(&weight.term));

    let found = simple.into_iter().filter_map(|weight| {
        let is_moved = |step: &&Step| step.left.iter().any(|&at| weight.values[at] != 0);
        let is_useful = samples.inputs.iter().any(|entry| weight.values[entry.1] != 0);
        Some((
            frames.iter().find(|frame| is_useful && frame.keeps(&weight.values) && frame.steps.iter().any(is_moved))?,
            weight,
        ))
    });
    found.take(limits::UNGUIDED_INVARIANTS).for_each(|(frame, weight)| frame.add(facts, weight.term.clone(), None));
}

/// A sum in a goal, or its negative, that no step raises, and that the facts do not have yet.
pub fn falling_sum(samples: &Samples, facts: &Facts) -> Option<Invariant> {
    let totals = |counted| samples.family.totals.iter().enumerate().filter(move |entry| entry.1.counted == counted);
    let mut signed =
        totals(Counted::States).flat_map(|(_, total)| [1, -1].map(|sign| total.weight.clone().times(sign)));
    signed.find_map(|weight| {
        let values = samples.weights(&weight)?;
        let is_new =
            facts.invariants.iter().all(|it| it.weight != weight || it.until.is_some() || it.modulus.is_some());
        (is_new && samples.steps.iter().all(|step| step.change(&values) <= 0)).then_some(())?;
        let equals = totals(Counted::Inputs).find_map(|(at, total)| {
            let starts = starts(samples, &total.weight)?;
            let fits =
                |&factor: &i64| starts.iter().all(|&(state, value)| Some(values[state]) == value.checked_mul(factor));
            Some(([1, -1].into_iter().find(fits)?, at))
        });
        Some(Invariant { weight, modulus: None, until: None, equals, ladder: None, crowd: None, may_fall: true })
    })
}

/// For an invariant that counts the agents in a set: the ladder that they stand on, and the places that they have.
pub fn with_counting(
    samples: &Samples,
    candidates: &Candidates,
    facts: &Facts,
    invariant: &Invariant,
) -> Option<Invariant> {
    let weights = samples.weights(&invariant.weight).filter(|it| it.iter().all(|weight| (0..=1).contains(weight)))?;
    let trap = samples.members(invariant.until.map_or(&Test::FALSE, |at| &facts.traps[at]))?;
    let steps = outside(samples, Some(&trap));

    let marks = candidates.landmarks.iter().flat_map(|mark| [0, -1, 1].map(|by| mark.clone() + by.into()));
    let marks: Vec<_> = marks.collect();
    let levels = candidates.numbers().into_iter().flat_map(|number| {
        marks.iter().flat_map(move |mark| [number.clone() - mark.clone(), mark.clone() - number.clone()])
    });
    let ladder = levels
        .into_iter()
        .find(|level| samples.weights(level).is_some_and(|levels| is_ladder(samples, &steps, &weights, &levels)));

    let counted: Vec<_> = (0..weights.len()).filter(|&at| weights[at] > 0 && !trap[at]).collect();
    let crowd = candidates.numbers().into_iter().find_map(|place| {
        let places = samples.weights(&place)?;
        // The tightest bound is the one whose slack adds up to least.
        let bound = |sign: i64| {
            let slack = |mark: &Term| {
                let marks = samples.weights(mark)?;
                counted.iter().map(|&at| u128::try_from(sign * (marks[at] - places[at])).ok()).sum::<Option<u128>>()
            };
            marks
                .iter()
                .filter_map(|mark| Some((slack(mark)?, mark)))
                .min_by_key(|entry| entry.0)
                .map(|entry| entry.1.clone())
        };
        Some(Crowd { least: bound(-1)?, most: bound(1)?, place })
    });
    (ladder.is_some() || crowd.is_some()).then(|| Invariant { ladder, crowd, ..invariant.clone() })
}

fn is_ladder(samples: &Samples, steps: &[&Step], weights: &[i64], levels: &[i64]) -> bool {
    let is_kept = |step: &Step| {
        step.left.iter().all(|&at| levels[at] < 1 || step.right.iter().any(|&it| levels[it] == levels[at]))
    };
    let is_near = |step: &Step| {
        step.right.iter().all(|&at| levels[at] <= 1 || step.left.iter().any(|&it| levels[it] + 1 >= levels[at]))
    };
    let mut starts = samples.inputs.iter().map(|entry| &entry.1).chain(&samples.leaders);
    levels.iter().zip(weights).all(|(&level, &weight)| (level >= 1) == (weight >= 1))
        && starts.all(|&at| levels[at] <= 1)
        && steps.iter().all(|step| is_kept(step) && is_near(step))
}
