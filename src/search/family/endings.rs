//! Guesses the stages of a family on its samples.

use super::candidates::{Candidates, Set, Weight};
use super::samples::{Agents, Samples, Step};
use crate::certificate::family::{MOST_SPLITS, MOST_STEPS, Next, Stage};
use crate::family::{Place, Term, Var};
use crate::model::{Order, Side};
use crate::search::limits;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

/// The stages, and the rules that are still live where they end.
pub fn guess(samples: &Samples, candidates: &Candidates) -> (Stage, Vec<Place>) {
    let search = Search { samples, candidates };
    let known = Known { live: samples.steps.iter().collect(), ..Known::default() };
    let (root, left) = search.stage(search.settled(known, Reach::All), 0);
    let mut restless: Vec<_> = left.iter().map(|step| step.place).collect();
    restless.order();
    restless.dedup();
    (root, restless)
}

/// What the checker knows at a stage, as far as the samples show it.
#[derive(Clone, Default)]
struct Known<'s> {
    live: Vec<&'s Step>,
    /// The left sides of dead steps.
    apart: FxHashSet<Agents>,
    occupied: Vec<&'s [bool]>,
    empty: Vec<&'s [bool]>,
    rankings: usize,
}

/// With how a step changes it.
struct Ranking<'s> {
    term: Term,
    change: Box<dyn Fn(&Step) -> Ordering + 's>,
}

/// Which rankings are tried.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Simple,
    All,
}

type Split<'s> = (&'s Set, Side, [Settled<'s>; 2]);

/// A stage whose rankings are all found.
struct Settled<'s> {
    /// Before the rankings, and after them.
    start: Known<'s>,
    known: Known<'s>,
    rankings: Vec<Ranking<'s>>,
    lowest: Option<Term>,
}

impl Settled<'_> {
    fn open_steps(&self) -> usize {
        if self.lowest.is_some() { 0 } else { self.known.live.len() }
    }
}

impl<'s> Known<'s> {
    fn can_join(&self, agents: &[usize], another: usize) -> bool {
        let is_apart = |states: &[usize]| self.apart.contains(states);
        !self.empty.iter().any(|set| set[another])
            && !is_apart(&[another])
            && !agents.iter().any(|&agent| is_apart(&[agent.min(another), agent.max(another)]))
    }

    /// Whether the agents can be completed to two or more, with one in each occupied set.
    fn can_complete(&self, agents: &[usize], core: &std::ops::Range<usize>) -> bool {
        let missing = self.occupied.iter().find(|set| !agents.iter().any(|&agent| set[agent]));
        let fits = |another: usize| {
            missing.is_none_or(|set| set[another])
                && self.can_join(agents, another)
                && self.can_complete(&[agents, &[another]].concat(), core)
        };
        missing.is_none() && agents.len() >= 2 || core.clone().any(fits)
    }

    fn narrowed(mut self, samples: &Samples) -> Self {
        let is_live = |step: &&Step| {
            !self.apart.contains(&step.left)
                && (0..step.left.len()).all(|at| self.can_join(&step.left[..at], step.left[at]))
                && self.can_complete(&step.left, &samples.cores[samples.states[step.left[0]].sample])
        };
        self.live = self.live.iter().copied().filter(is_live).collect();
        self
    }

    /// Whether the set is a trap or a siphon of the live steps.
    fn side(&self, set: &Set) -> Option<Side> {
        let is_trap = !self.live.iter().any(|step| step.empties(&set.members));
        let is_siphon = || !self.live.iter().any(|step| step.enters(&set.members));
        if is_trap { Some(Side::Trap) } else { is_siphon().then_some(Side::Siphon) }
    }

    fn without(&self, dies: impl Fn(&Step) -> bool) -> Self {
        let mut known = Self { rankings: self.rankings + 1, ..self.clone() };
        known.apart.extend(self.live.iter().filter(|step| dies(step)).map(|step| step.left.clone()));
        known
    }
}

struct Search<'s> {
    samples: &'s Samples<'s>,
    candidates: &'s Candidates,
}

impl<'s> Search<'s> {
    /// With the steps that stay live.
    fn stage(
        &self,
        Settled { start, known, mut rankings, lowest }: Settled<'s>,
        splits: usize,
    ) -> (Stage, Vec<&'s Step>) {
        let mut split = || {
            let (set, side, mut cases) = self.split(&known, MOST_SPLITS.checked_sub(splits + 1)? > 0)?;
            // The split may do the work of some rankings before it.
            for at in (0..rankings.len()).rev() {
                let fewer = self.after(&start, rankings[..at].iter().chain(&rankings[at + 1..]));
                let again = fewer.and_then(|fewer| self.settling(&fewer, set)).filter(|again| again.1 == side);
                if let Some((.., simpler)) = again {
                    cases = simpler;
                    rankings.remove(at);
                }
            }
            let [(occupied, first), (empty, second)] = cases.map(|case| self.stage(case, splits + 1));
            let has_helped = first.len().max(second.len()) < known.live.len();
            let next = Next::Split { set: set.test.clone(), side, occupied: occupied.into(), empty: empty.into() };
            has_helped.then_some((next, if first.len() > second.len() { first } else { second }))
        };
        let (then, left) = match lowest {
            _ if known.live.is_empty() => (Next::Silent, Vec::new()),
            Some(weight) => (Next::Lowest(weight), Vec::new()),
            None => split().unwrap_or_else(|| (Next::Right, known.live.clone())),
        };
        (Stage { rankings: rankings.into_iter().map(|ranking| ranking.term).collect(), then }, left)
    }

    /// `None` if a live step raises one of the rankings when its turn comes.
    fn after<'r>(&self, known: &Known<'s>, mut rankings: impl Iterator<Item = &'r Ranking<'s>>) -> Option<Known<'s>>
    where
        's: 'r,
    {
        rankings.try_fold(known.clone(), |known, Ranking { change, .. }| {
            let is_raised = known.live.iter().any(|step| change(step).is_gt());
            (!is_raised).then(|| known.without(|step| change(step).is_lt()).narrowed(self.samples))
        })
    }

    fn settled(&self, start: Known<'s>, reach: Reach) -> Settled<'s> {
        let harder = |known: &Known<'s>| self.pivoted(known).or_else(|| self.ranking(known, false));
        let mut known = start.clone();
        let mut rankings = Vec::new();
        while !known.live.is_empty()
            && known.rankings < MOST_STEPS
            && let Some(ranking) =
                self.ranking(&known, true).or_else(|| (reach == Reach::All).then(|| harder(&known))?)
        {
            known = known.without(|step| (ranking.change)(step).is_lt()).narrowed(self.samples);
            rankings.push(ranking);
        }

        // A later ranking may have done the work of an earlier one too.
        for at in (0..rankings.len().saturating_sub(1)).rev() {
            let others = rankings[..at].iter().chain(&rankings[at + 1..]);
            if let Some(same) = self.after(&start, others).filter(|it| it.live.len() == known.live.len()) {
                known = same;
                rankings.remove(at);
            }
        }
        let may_be_bottomless = reach == Reach::All && !known.live.is_empty() && !known.occupied.is_empty();
        let lowest = may_be_bottomless.then(|| self.lowest(&known)).flatten();
        Settled { start, known, rankings, lowest }
    }

    /// Of the weights that live steps change in one direction only, the one that most of them change.
    fn ranking(&self, known: &Known<'s>, is_simple: bool) -> Option<Ranking<'s>> {
        let mut best: Option<(&'s Weight, i64, usize)> = None;
        for weight in self.candidates.weights.iter().filter(|weight| weight.is_simple == is_simple) {
            let mut changes = known.live.iter().map(|step| step.change(&weight.values).signum()).filter(|&it| it != 0);
            let Some(sign) = changes.next() else { continue };
            let count = changes.try_fold(1, |count, other| (other == sign).then_some(count + 1));
            if let Some(count) = count.filter(|&count| best.is_none_or(|best| count > best.2)) {
                best = Some((weight, sign, count));
            }
        }
        let (weight, sign, _) = best?;
        let change = move |step: &Step| 0.cmp(&(sign * step.change(&weight.values)));
        Some(Ranking { term: weight.term.clone().times(-sign), change: Box::new(change) })
    }

    /// The distance from a pivot, for steps that bring numbers closer together or drive them apart.
    fn pivoted(&self, known: &Known<'s>) -> Option<Ranking<'s>> {
        let slots = self.candidates.indices.iter().filter(|index| index.flags.is_none()).map(|index| index.slot);
        slots.flat_map(|slot| [(slot, 1), (slot, -1)]).find_map(|(slot, sign)| {
            let states = &self.samples.states;
            let number = move |&at: &usize| i128::from(states[at].point.get(slot as usize).copied().unwrap_or(0));
            let change = move |step: &Step| {
                let at_pivot = |pivot: &usize| {
                    let sum =
                        |agents: &Agents| agents.iter().map(|at| (number(at) - number(pivot)).abs()).sum::<i128>();
                    (sum(&step.right) - sum(&step.left)) * i128::from(sign)
                };
                match step.left.iter().chain(&step.right).any(|pivot| at_pivot(pivot) > 0) {
                    true => Ordering::Greater,
                    false => step.right.iter().map(at_pivot).min().unwrap_or(0).cmp(&0),
                }
            };
            let changes = || known.live.iter().map(|step| change(step));
            let term = (super::candidates::slot(slot) - Var::Pivot.into()).abs().times(sign);
            (!changes().any(Ordering::is_gt) && changes().any(Ordering::is_lt))
                .then(|| Ranking { term, change: Box::new(change) })
        })
    }

    /// A weight that every configuration of the stage can lower.
    fn lowest(&self, known: &Known<'s>) -> Option<Term> {
        let simple = self.candidates.weights.iter().filter(|weight| weight.is_simple);
        let is_bottomless = |(weight, sign): &(&Weight, i64)| {
            let lowers = |step: &Step| step.change(&weight.values) * sign < 0;
            known.live.iter().any(|step| lowers(step)) && {
                let lowest = known.without(lowers);
                !self.samples.cores.iter().any(|core| lowest.can_complete(&[], core))
            }
        };
        let (weight, sign) = simple
            .take(limits::WEIGHTS_FOR_A_LOWEST_POINT)
            .flat_map(|weight| [(weight, 1), (weight, -1)])
            .find(is_bottomless)?;
        Some(weight.term.clone().times(sign))
    }

    /// The case in which the set is occupied, or the one in which it is empty.
    fn case(&self, known: &Known<'s>, set: &'s Set, is_occupied: bool, reach: Reach) -> Settled<'s> {
        let mut known = known.clone();
        if is_occupied { &mut known.occupied } else { &mut known.empty }.push(&set.members);
        self.settled(known.narrowed(self.samples), reach)
    }

    /// The split on the set, if simple rankings then settle both cases.
    fn settling(&self, known: &Known<'s>, set: &'s Set) -> Option<Split<'s>> {
        let settle =
            |is_occupied| Some(self.case(known, set, is_occupied, Reach::Simple)).filter(|it| it.open_steps() == 0);
        Some((set, known.side(set)?, [settle(true)?, settle(false)?]))
    }

    /// The closed set whose two cases leave the fewest steps.
    fn split(&self, known: &Known<'s>, looks_ahead: bool) -> Option<Split<'s>> {
        let mut seen = FxHashSet::default();
        let closed = self.candidates.sets.iter().filter_map(|set| {
            let side = known.side(set).filter(|_| !known.occupied.contains(&&set.members[..]))?;
            let touched: Vec<_> = known.live.iter().map(|step| step.takes_from(&set.members)).collect();
            (touched.contains(&true) && seen.insert(touched)).then_some((set, side))
        });
        let closed: Vec<_> = closed.take(limits::SPLITS_WITH_SIMPLE_RANKINGS).collect();
        if let Some(split) = closed.iter().find_map(|(set, _)| self.settling(known, set)) {
            return Some(split);
        }

        let mut splits = Vec::new();
        for (set, side) in closed.into_iter().take(limits::SPLITS_WITH_ALL_RANKINGS) {
            let split = (set, side, [true, false].map(|is_occupied| self.case(known, set, is_occupied, Reach::All)));
            if score(&split).0 == 0 {
                return Some(split);
            }
            splits.push(split);
        }

        let is_settled_next = |(.., cases): &Split<'s>| {
            let mut open = cases.iter().filter(|case| case.open_steps() > 0);
            open.all(|case| self.split(&case.known, false).is_some_and(|next| score(&next).0 == 0))
        };
        match splits.iter().take(if looks_ahead { limits::SPLITS_FOLLOWED_UP } else { 0 }).position(is_settled_next) {
            Some(at) => Some(splits.swap_remove(at)),
            None => splits.into_iter().min_by_key(score),
        }
    }
}

/// The steps that stay open: in the worse case, and in both.
fn score((.., cases): &Split) -> (usize, usize) {
    let [occupied, empty] = cases.each_ref().map(Settled::open_steps);
    (occupied.max(empty), occupied + empty)
}
