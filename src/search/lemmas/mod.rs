//! Searches for formulas that hold at the start, and that no step breaks. Each failed induction teaches the next guess.

mod guarded;
mod guess;
mod inequality;
mod safety;
mod samples;

pub use guess::{Induction, try_guess};
pub use safety::inductive_safety;

use super::context::Context;
use super::limits;
use super::outcome::{Attempt, Witness};
use super::reach::Reach;
use crate::certificate::Test;
use crate::explore::Moves;
use crate::model::Configuration;
use crate::smt::Budget;
use samples::{Samples, predicate_on};

/// Guesses why no input leads to a witness.
pub struct Guesser<'a> {
    moves: &'a Moves<'a>,
    /// Of all inputs, and of those on either side of the predicate. Each is `None` until it is needed.
    samples: [Option<Samples>; 3],
}

impl<'a> Guesser<'a> {
    pub fn new(moves: &'a Moves<'a>) -> Self {
        Self { moves, samples: Default::default() }
    }

    /// A formula that is false where the input is said to lead, and the agents up to which it holds on all inputs.
    pub fn separating(
        &mut self,
        context: &mut Context,
        input: &[u64],
        unwanted: &Configuration,
    ) -> Attempt<Option<(Test, u64)>> {
        for value in [None].into_iter().chain(predicate_on(self.moves.protocol, input).map(Some)) {
            let samples = &mut self.samples[value.map_or(2, usize::from)];
            let samples = samples.get_or_insert_with(|| Samples::of(self.moves, value));
            if let Some(test) = samples.separating(context, unwanted)? {
                return Ok(Some((test, samples.agents)));
            }
        }
        Ok(None)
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
            if self.by_samples(context, reach, (witness.input.clone(), end.clone()), budget)? {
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
        mut unwanted: (Vec<u64>, Configuration),
        budget: Budget,
    ) -> Attempt<bool> {
        let mut guesses = Vec::new();
        while guesses.len() < limits::GUESSES_FROM_SAMPLES {
            let Some((guess, _)) = self.separating(context, &unwanted.0, &unwanted.1)? else { break };
            guesses.push(guess);
            match try_guess(context, reach, Test::All(guesses.clone()), false, budget)? {
                Induction::Holds => return Ok(true),
                Induction::FailsInAStep(slip) => unwanted = (slip.input, slip.before),
                Induction::FailsAtTheStart(_) | Induction::Undecided => break,
            }
        }
        Ok(false)
    }
}
