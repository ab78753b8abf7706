//! Searches for formulas that hold at the start, and that no step breaks. Each failed induction teaches the next guess.

mod guarded;
mod guess;
mod inequality;
mod safety;
mod samples;

pub use guess::{Induction, try_guess};
pub use safety::inductive_safety;
pub use samples::Samples;

use super::context::Context;
use super::limits;
use super::outcome::{Attempt, Witness};
use super::reach::Reach;
use crate::certificate::Test;
use crate::explore::Moves;
use crate::model::Configuration;
use crate::smt::Budget;

/// Guesses why no input leads to a witness.
pub struct Guesser<'a> {
    moves: &'a Moves<'a>,
    /// `None` until they are needed.
    samples: Option<Samples>,
}

impl<'a> Guesser<'a> {
    pub fn new(moves: &'a Moves<'a>) -> Self {
        Self { moves, samples: None }
    }

    pub fn samples(&mut self) -> &Samples {
        self.samples.get_or_insert_with(|| Samples::of(self.moves))
    }

    /// Tells whether a lemma has been added that an end of the witness breaks.
    pub fn rule_out(
        &mut self,
        context: &mut Context,
        reach: &mut Reach,
        witness: &Witness,
        budget: Budget,
    ) -> Attempt<bool> {
        if reach.net.protocol.rules.len() > limits::RULES_FOR_GUESSED_LEMMAS {
            return Ok(false);
        }
        if guarded::guarded_bound(context, reach, witness, budget)?
            || inequality::rule_out(context, reach, witness, budget)?
        {
            return Ok(true);
        }
        for end in &witness.ends {
            if self.by_samples(context, reach, end.clone(), budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Guesses what tells the configuration from the explored ones. Where a step breaks that, does the same for its start.
    fn by_samples(
        &mut self,
        context: &mut Context,
        reach: &mut Reach,
        mut unwanted: Configuration,
        budget: Budget,
    ) -> Attempt<bool> {
        let mut guesses = Vec::new();
        while guesses.len() < limits::GUESSES_FROM_SAMPLES {
            let Some(guess) = self.samples().separating(context, &unwanted)? else { break };
            guesses.push(guess);
            match try_guess(context, reach, Test::All(guesses.clone()), false, budget)? {
                Induction::Holds => return Ok(true),
                Induction::FailsInAStep(slip) => unwanted = slip.before,
                Induction::FailsAtTheStart(_) | Induction::Undecided => break,
            }
        }
        Ok(false)
    }
}
