//! Tries one edit and then two, and verifies what the filter lets through.

use super::Edit;
use super::candidates::{Candidates, Distance};
use super::filter::Filter;
use crate::decision::{Conclusion, decide};
use crate::explore::Counterexample;
use crate::model::{Order, Protocol};
use crate::search::{Context, Failure, Log, Options, Reason, Scope, has_layers};
use crate::smt::{Solver, SolverError};
use serde::{Deserialize, Serialize};

/// The filter's work after which the search with one edit, and the whole search, give up.
const WORK_FOR_ONE: u64 = 60_000_000;
const WORK_FOR_TWO: u64 = 120_000_000;
const MOST_PROOFS: u32 = 40;
/// Candidates without termination layers take longest to prove. They wait for the others, and only so many are tried.
const MOST_POSTPONED: usize = 4;
const REPORT_EVERY: u64 = 200;

/// How far the search is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Repairing {
    /// How many edits the candidates at hand have. It is 0 while the protocol itself is verified.
    pub edits: u32,
    pub tried: u64,
    /// How many were handed to the prover.
    pub proofs: u32,
}

/// The edits, if some are found.
type Found = Result<Option<Vec<Edit>>, SolverError>;

pub(crate) struct Search<'a> {
    original: &'a Protocol,
    arities: Vec<usize>,
    solver: &'a mut dyn Solver,
    observer: &'a mut dyn FnMut(Repairing),
    /// The original with the edits that were last tried.
    edited: Protocol,
    filter: Filter,
    postponed: Vec<Vec<Edit>>,
    progress: Repairing,
}

impl<'a> Search<'a> {
    pub fn new(
        original: &'a Protocol,
        most_arity: Option<usize>,
        solver: &'a mut dyn Solver,
        observer: &'a mut dyn FnMut(Repairing),
    ) -> Self {
        let mut arities: Vec<_> = original.rules.iter().map(|rule| rule.pre.len()).chain([2]).collect();
        arities.order();
        arities.dedup();
        arities.retain(|&arity| most_arity.is_none_or(|most| arity <= most));
        Self {
            original,
            arities,
            solver,
            observer,
            edited: original.clone(),
            filter: Filter::default(),
            postponed: Vec::new(),
            progress: Repairing::default(),
        }
    }

    pub fn repair(&mut self, found: &Counterexample) -> Found {
        self.filter.learn(found.input());
        match self.with_one_edit(found)? {
            None => self.with_two_edits(found),
            repair => Ok(repair),
        }
    }

    fn with_one_edit(&mut self, found: &Counterexample) -> Found {
        self.progress.edits = 1;
        let edits = Candidates::against(self.original, found, &self.arities).up_to(Distance::BothSides);
        match self.first_of(edits.into_iter().map(|edit| vec![edit]), WORK_FOR_ONE)? {
            None => self.first_postponed(),
            repair => Ok(repair),
        }
    }

    /// The second edit has to do away with a counterexample that the first one leaves.
    fn with_two_edits(&mut self, found: &Counterexample) -> Found {
        self.progress.edits = 2;
        let mut firsts = Vec::new();
        for first in Candidates::against(self.original, found, &self.arities).up_to(Distance::OneSide) {
            if self.filter.work < WORK_FOR_TWO {
                self.edit(std::slice::from_ref(&first));
                firsts.extend(self.filter.standing(&self.edited).map(|(failures, left)| (failures, first, left)));
            }
        }
        firsts.order_by_key(|first| first.0);

        for distance in [Distance::OneAgent, Distance::OneSide] {
            for (_, first, left) in &firsts {
                if self.filter.work >= WORK_FOR_TWO {
                    break;
                }
                self.edit(std::slice::from_ref(first));
                let mut seconds = Candidates::against(&self.edited, left, &self.arities).up_to(distance);
                seconds.retain(|second| first.added().is_none() || second.removed() != first.added());
                let pairs = seconds.into_iter().map(|second| vec![first.clone(), second]);
                if let Some(repair) = self.first_of(pairs, WORK_FOR_TWO)? {
                    return Ok(Some(repair));
                }
            }
        }
        self.first_postponed()
    }

    fn edit(&mut self, edits: &[Edit]) {
        self.edited.rules.clone_from(&self.original.rules);
        self.edited.states.iter_mut().zip(&self.original.states).for_each(|(state, old)| state.output = old.output);
        edits.iter().for_each(|edit| edit.apply(&mut self.edited));
    }

    fn first_of(&mut self, candidates: impl Iterator<Item = Vec<Edit>>, most_work: u64) -> Found {
        for edits in candidates {
            if self.filter.work >= most_work {
                break;
            }
            self.progress.tried += 1;
            if self.progress.tried.is_multiple_of(REPORT_EVERY) {
                (self.observer)(self.progress);
            }
            self.edit(&edits);
            if !self.filter.passes(&self.edited) {
                continue;
            }
            let is_quick = !self.edited.claims_endings() || has_layers(&self.edited);
            match if is_quick { self.is_correct(Scope::Quick)? } else { None } {
                Some(true) => return Ok(Some(edits)),
                Some(false) => {}
                None => self.postponed.push(edits),
            }
        }
        Ok(None)
    }

    fn first_postponed(&mut self) -> Found {
        let last_proof = self.progress.proofs + MOST_POSTPONED as u32;
        for edits in std::mem::take(&mut self.postponed) {
            self.edit(&edits);
            let is_worth_a_proof = self.progress.proofs < last_proof && self.filter.passes(&self.edited);
            if is_worth_a_proof && self.is_correct(Scope::Everything { effort: 1 })? == Some(true) {
                return Ok(Some(edits));
            }
        }
        Ok(None)
    }

    /// `None` if the edited protocol gets no verdict.
    fn is_correct(&mut self, scope: Scope) -> Result<Option<bool>, SolverError> {
        if self.progress.proofs >= MOST_PROOFS {
            self.filter.work = WORK_FOR_TWO;
            return Ok(None);
        }
        self.progress.proofs += 1;
        (self.observer)(self.progress);
        let mut log = Log::default();
        let mut unobserved = |_, _: &Log| {};
        let mut context = Context::new(self.solver, &mut log, &mut unobserved);
        match decide(&self.edited, Options::bounded(scope), &mut context).conclusion {
            Conclusion::Verified { .. } => Ok(Some(true)),
            Conclusion::Refuted(found) => {
                self.filter.learn(found.input());
                Ok(Some(false))
            }
            Conclusion::Unknown(reasons) => match reasons.into_iter().next() {
                Some(Reason::Failed(Failure::Solver(error))) => Err(error),
                _ => Ok(None),
            },
        }
    }
}
