//! Turns a solver's witness into a real counterexample, where there is one.

use super::context::{Context, Phase};
use super::limits;
use super::outcome::{Attempt, Reason, Witness};
use super::problem::Problem;
use super::reach::{Exclusion, Reach};
use crate::certificate::{Precision, Query, Space};
use crate::explore::{Counterexample, Moves, refute_input};
use crate::model::Formula;
use crate::smt::Budget;

/// Whether every wrong input answers one of the queries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    AllFaults,
    SomeFaults,
}

/// `reason` tells why one of the queries is open.
pub fn hunt(
    problem: &mut Problem,
    context: &mut Context,
    queries: &[Query],
    coverage: Coverage,
    reason: &Reason,
    precisions: &[Precision],
) -> Attempt<Option<Counterexample>> {
    let Reason::NotExcluded { witness, .. } = reason else { return Ok(None) };
    context.enter(Phase::Counterexample);
    problem.suspect = Some(witness.input.clone());
    let mut hunt = Hunt {
        tried: &mut problem.tried,
        moves: problem.moves,
        queries,
        coverage,
        precisions,
        budget: problem.budget,
        correct_up_to: problem.sweep.correct_up_to,
    };
    hunt.run(context, &mut problem.reach, witness.clone())
}

struct Hunt<'h> {
    /// The inputs and flows on which no fault was found before.
    tried: &'h mut Vec<(Vec<u64>, Vec<Vec<u64>>)>,
    moves: &'h Moves<'h>,
    queries: &'h [Query],
    coverage: Coverage,
    precisions: &'h [Precision],
    budget: Budget,
    /// No input with at most so many agents is wrong.
    correct_up_to: u64,
}

impl Hunt<'_> {
    /// Narrows the witness down to a smallest one, and tries the inputs met on the way, smallest first.
    fn run(&mut self, context: &mut Context, reach: &mut Reach, witness: Witness) -> Attempt<Option<Counterexample>> {
        let protocol = self.moves.protocol;
        let mut cleared = self.correct_up_to;
        let mut is_sure = self.coverage == Coverage::AllFaults;
        let mut suspects = vec![witness];
        let mut size = protocol.population(&suspects[0].input);
        if size <= cleared {
            // That input is known to be right. Larger ones may not be.
            let Exclusion::Open(larger) = self.within(context, reach, None)? else { return Ok(None) };
            size = protocol.population(&larger.input);
            suspects = vec![larger];
        }
        // The solver's first answer is often the smallest already, so one step down is tried before bisection.
        let mut bound = size - 1;
        while cleared + 1 < size {
            match self.within(context, reach, Some(bound))? {
                Exclusion::Open(smaller) => {
                    size = protocol.population(&smaller.input);
                    suspects.push(smaller);
                }
                outcome => (cleared, is_sure) = (bound, is_sure && matches!(outcome, Exclusion::Excluded)),
            }
            bound = (cleared + size) / 2;
        }
        let last = suspects.len() - 1;
        for (at, suspect) in suspects.iter().enumerate().rev().take(limits::WITNESSES_TRIED) {
            let agents = protocol.population(&suspect.input);
            let attempt = (suspect.input.clone(), suspect.flows.clone());
            if agents > limits::AGENTS_OF_A_WITNESS || self.tried.contains(&attempt) {
                continue;
            }
            if let Some(mut found) = refute_input(self.moves, &suspect.input, &suspect.flows, limits::WORK_PER_WITNESS)
            {
                found.is_smallest = at == last && is_sure || agents == self.correct_up_to + 1;
                return Ok(Some(found));
            }
            self.tried.push(attempt);
            context.spend(limits::WORK_PER_WITNESS)?;
        }
        Ok(None)
    }

    /// Looks among the inputs that are not known to be right, up to a size.
    fn within(&self, context: &mut Context, reach: &mut Reach, most: Option<u64>) -> Attempt<Exclusion> {
        let space = Space::of(self.moves.protocol);
        let upper = most.map_or(Ok(Formula::Constant(true)), |most| space.population_at_most(most))?;
        let size = Formula::and([!space.population_at_most(self.correct_up_to)?, upper]);
        let mut result = Exclusion::Excluded;
        for query in self.queries {
            if reach.evidence(query).is_some() {
                continue;
            }
            let bounded = Query { formula: Formula::and([query.formula.clone(), size.clone()]), ..*query };
            match reach.exclude(context, &bounded, self.precisions, self.budget)? {
                Exclusion::Excluded => {}
                Exclusion::Undecided => result = Exclusion::Undecided,
                open => return Ok(open),
            }
        }
        Ok(result)
    }
}
