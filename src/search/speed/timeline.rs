//! Builds a timeline whose phases cost no more than an aim.

use super::oracle::Oracle;
use super::rankings::{self, Rankings, lowered_by};
use super::{start, walks};
use crate::certificate::speed::{Bound, Known, Phase, Then, Timeline};
use crate::certificate::{Set, Weights};
use crate::model::{Multiset, Side, State};
use crate::search::limits;
use crate::search::reach::invariants::Invariants;
use rustc_hash::FxHashSet;

/// For each rule, whether it is live and stays within the case.
pub fn flags(known: &Known) -> Vec<bool> {
    let mut flags = vec![false; known.net.protocol.rules.len()];
    known.live.iter().for_each(|&id| flags[id.index()] = !known.is_exit(known.net.rule(id)));
    flags
}

pub struct Search<'o, 'a, 'c> {
    pub aim: Bound,
    pub work: usize,
    pub rankings: &'o mut Rankings,
    pub oracle: Option<Oracle<'o, 'a, 'c>>,
}

impl Search<'_, '_, '_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work = self.work.checked_sub(work)?;
        Some(())
    }

    /// More knowledge never hurts, so no phase is taken back.
    pub fn timeline(&mut self, mut known: Known, splits: usize) -> Option<Timeline> {
        let mut phases = Vec::new();
        while !known.is_stable() {
            if let Some(evidence) = self.oracle.as_mut().and_then(|oracle| oracle.right(&known)) {
                return Some(Timeline { phases, then: Then::Right(evidence) });
            }
            let phase = self.phase(&known, self.aim.min(Bound::Polynomial));
            if phase.is_none()
                && splits < limits::NESTED_CASES
                && let Some(then) = self.ask(&known, splits).or_else(|| self.split(&known, splits))
            {
                return Some(Timeline { phases, then: then? });
            }
            let phase = phase.or_else(|| (self.aim == Bound::Exponential).then(|| self.phase(&known, self.aim))?)?;
            known.keep_apart(&phase.parted);
            phases.push(phase);
        }
        Some(Timeline { phases, then: Then::Stable })
    }

    /// Learns from the solver, about this case or about each value of the predicate. The result is as for [`Self::split`].
    fn ask(&mut self, known: &Known, splits: usize) -> Option<Option<Then>> {
        if let Some((groups, evidence)) = self.oracle.as_mut()?.absent(known) {
            let mut later = known.clone();
            later.keep_apart(&groups);
            return Some(self.timeline(later, splits + 1).map(|rest| Then::Absent {
                groups,
                evidence,
                rest: rest.into(),
            }));
        }
        let [holds, fails] = known.split_on_predicate().ok().filter(|_| known.predicate.is_none())?;
        let mut next = |case| self.timeline(case, splits + 1).map(Box::new);
        Some(next(holds).and_then(|holds| Some(Then::Predicate { holds, fails: next(fails)? })))
    }

    /// A phase that costs no more than the aim.
    fn phase(&mut self, known: &Known, aim: Bound) -> Option<Phase> {
        self.spend(known.live.len() + known.net.protocol.states.len())?;
        for source in rankings::SOURCES {
            for weights in source(self.rankings, known, aim) {
                self.spend(4 * known.live.len())?;
                let has_heavy = |group: &Multiset| group.iter().any(|state| weights[state.index()] > 0);
                let all = lowered_by(known, &weights, |_| true);
                // A rule that ends the case may fit into the phase, or spoil it.
                let narrow =
                    Some(all.iter().filter(|group| has_heavy(group)).cloned().collect()).filter(|it| *it != all);
                for parted in [all].into_iter().chain(narrow) {
                    let phase = Phase {
                        ranking: Weights::from_dense(&weights),
                        parted: self.for_good(known, parted)?,
                        walk: None,
                    };
                    if !phase.parted.is_empty() && known.cost_of(&phase).is_ok_and(|(cost, _)| cost <= aim) {
                        return Some(phase);
                    }
                }
            }
        }
        for mut phase in (aim >= Bound::Polynomial).then(|| walks::phases(known)).into_iter().flatten() {
            self.spend(4 * known.live.len())?;
            phase.parted = self.for_good(known, phase.parted)?;
            if !phase.parted.is_empty() && known.cost_of(&phase).is_ok() {
                return Some(phase);
            }
        }
        None
    }

    /// The most of the groups that no step brings together again.
    pub fn for_good(&mut self, known: &Known, mut groups: Vec<Multiset>) -> Option<Vec<Multiset>> {
        loop {
            self.spend(4 * known.live.len())?;
            match known.returning(&groups) {
                returning if returning.is_empty() => return Some(groups),
                returning => returning.iter().rev().for_each(|&at| _ = groups.swap_remove(at)),
            }
        }
    }

    /// Whether knowing more has made a rule dead, or lets a phase go ahead.
    fn has_helped(&mut self, before: &Known, after: &Known) -> bool {
        after.live.len() < before.live.len()
            || after.is_stable()
            || self.phase(after, self.aim.min(Bound::Polynomial)).is_some()
    }

    /// `None` if no split helps, and `Some(None)` if one does, but not enough.
    fn split(&mut self, known: &Known, splits: usize) -> Option<Option<Then>> {
        let by_sets = |this: &mut Self, sets: Vec<Set>| {
            let (set, [occupied, empty]) = sets.into_iter().find_map(|set| {
                let cases = known
                    .split(&set)
                    .ok()
                    .filter(|_| !set.states.is_empty() && !known.occupied.contains(&set.states))?;
                this.has_helped(known, &cases[0]).then_some((set, cases))
            })?;
            let mut next = |case| this.timeline(case, splits + 1).map(Box::new);
            Some(next(occupied).and_then(|occupied| Some(Then::Split { set, occupied, empty: next(empty)? })))
        };
        by_sets(self, traps_of_outputs(known))
            .or_else(|| self.split_on_sign(known, splits))
            .or_else(|| by_sets(self, other_sets(known)))
    }

    fn split_on_sign(&mut self, known: &Known, splits: usize) -> Option<Option<Then>> {
        if self.aim != Bound::SquareLog || !known.signs.is_empty() {
            return None;
        }
        let reachable = Known::at_start(known.net, known.chances, &start::never_together(known.net)).ok()?;
        let sums = Invariants::of(known.net, &flags(&reachable)).linear;
        let (weights, [first, second]) = sums.iter().take(limits::SETS_FOR_A_SPLIT).find_map(|sum| {
            let weights =
                Weights::from_dense(&sum.iter().map(|&it| i64::try_from(it).ok()).collect::<Option<Vec<_>>>()?);
            let cases = known.split_on_sign(&weights).ok()?;
            cases.iter().all(|case| self.has_helped(known, case)).then_some((weights, cases))
        })?;
        let mut next = |case| self.timeline(case, splits + 1).map(Box::new);
        Some(
            next(first)
                .and_then(|not_negative| Some(Then::Sign { weights, not_negative, not_positive: next(second)? })),
        )
    }
}

fn largest_trap(known: &Known, active: &[bool], is_within: impl Fn(State) -> bool) -> Set {
    let within: Vec<_> = known.possible().filter(|&state| is_within(state)).collect();
    Set { side: Side::Trap, states: known.net.largest(Side::Trap, &within, active) }
}

/// The states that hold on to an output.
fn traps_of_outputs(known: &Known) -> Vec<Set> {
    let active = flags(known);
    [true, false].map(|output| largest_trap(known, &active, |state| known.net.protocol.output(state) == output)).into()
}

/// Traps whose agents rule out a state that a live rule needs, and single states that are closed.
fn other_sets(known: &Known) -> Vec<Set> {
    let active = flags(known);
    let mut seen = FxHashSet::default();
    let needed: Vec<_> = known
        .live
        .iter()
        .flat_map(|&id| known.net.rule(id).pre.iter().copied())
        .filter(|&it| seen.insert(it))
        .collect();
    let rivals = needed
        .iter()
        .take(limits::SETS_FOR_A_SPLIT)
        .map(|&state| largest_trap(known, &active, |it| it != state && known.apart.within_pair(it, state)));

    let is_closed = |set: &Set| known.net.breaking(set.side, &set.states).iter().all(|id| !active[id.index()]);
    let singles =
        needed.iter().flat_map(|&state| [Side::Trap, Side::Siphon].map(|side| Set { side, states: vec![state] }));
    let mut seen = FxHashSet::default();
    rivals
        .chain(singles.filter(is_closed).take(limits::SETS_FOR_A_SPLIT))
        .filter(|set| seen.insert(set.states.clone()))
        .collect()
}
