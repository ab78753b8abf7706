//! Finds the agents that can occur, by letting all that are known meet, and notes the rules on the way.

use crate::model::{Fraction, Order, Rule, State, limits};
use crate::syntax::draft::{Declared, Draft};
use crate::syntax::meaning::{Codes, Evaluator, Fields, Program};
use crate::syntax::text::diagnostic::{Parsed, Span};
use num_traits::{CheckedAdd, CheckedMul, One};
use rustc_hash::FxHashMap;

/// A position in [`Occurring::agents`].
type Agent = u32;

/// What two agents can become, whichever of them is the initiator.
struct Outcome {
    left: [Agent; 2],
    right: [Agent; 2],
    chance: Fraction,
    /// Of the last assignment on the way.
    span: Span,
}

/// All agents of all runs are among these, since the agents of any rule on them are too.
#[derive(Default)]
pub(super) struct Occurring {
    agents: Vec<Codes>,
    positions: FxHashMap<Codes, Agent>,
    outcomes: Vec<Outcome>,
    /// The agents that the text names, whether they occur or not.
    named: Vec<Codes>,
}

fn sorted([first, second]: [Agent; 2]) -> [Agent; 2] {
    [first.min(second), first.max(second)]
}

impl Occurring {
    /// `sketch` has the starts and the written rules, and a state for each agent that those or other lines name.
    pub fn find(
        sketch: &Draft,
        fields: &Fields,
        program: Option<(&Program, Span)>,
        evaluator: &mut Evaluator,
    ) -> Parsed<Self> {
        let named: Vec<_> = sketch.protocol.states.iter().filter_map(|state| fields.codes(&state.name)).collect();
        let mut found = Self::default();
        sketch.protocol.starting_states().for_each(|state| _ = found.add(&named[state.index()]));
        let mut waiting: Vec<_> = sketch.rules().iter().filter(|_| program.is_some()).collect();
        let mut met = 0;
        while let Some((program, span)) = program.filter(|_| met < found.agents.len()) {
            while met < found.agents.len() {
                (0..=met)
                    .try_for_each(|other| found.meet([other, met].map(|it| it as Agent), program, span, evaluator))?;
                met += 1;
            }
            evaluator.spend(waiting.len() as u64, span)?;
            while let Some(enabled) = found.take_enabled(&mut waiting, &named) {
                evaluator.spend(waiting.len() as u64, span)?;
                enabled.iter().flat_map(|rule| rule.post.iter()).for_each(|state| _ = found.add(&named[state.index()]));
            }
        }
        Ok(Self { named, ..found })
    }

    /// The written rules whose agents all occur, if there are any.
    fn take_enabled<'r>(&self, rules: &mut Vec<&'r Rule>, named: &[Codes]) -> Option<Vec<&'r Rule>> {
        let is_enabled =
            |rule: &mut &Rule| rule.pre.iter().all(|state| self.positions.contains_key(&named[state.index()]));
        Some(rules.extract_if(.., is_enabled).collect::<Vec<_>>()).filter(|enabled| !enabled.is_empty())
    }

    fn add(&mut self, codes: &Codes) -> Agent {
        self.positions.get(codes).copied().unwrap_or_else(|| {
            self.positions.insert(codes.clone(), self.agents.len() as Agent);
            self.agents.push(codes.clone());
            self.agents.len() as Agent - 1
        })
    }

    /// Each of two different agents is the initiator half the time.
    fn meet(
        &mut self,
        [one, other]: [Agent; 2],
        program: &Program,
        span: Span,
        evaluator: &mut Evaluator,
    ) -> Parsed<()> {
        let orders = if one == other { &[[one, one]][..] } else { &[[one, other], [other, one]] };
        let share = Fraction::new(1, orders.len() as i128);
        let first = self.outcomes.len();
        for &left in orders {
            let mut ways = Vec::new();
            let agents = left.map(|agent| &self.agents[agent as usize]);
            evaluator.meet(program, agents, span, &mut |right, chance, span| ways.push((right, chance, span)))?;
            for (right, chance, span) in ways {
                let right = right.each_ref().map(|codes| self.add(codes));
                let too_fine = || span.error("The probability of this outcome does not fit into 128 bits.");
                let chance = chance.checked_mul(&share).ok_or_else(too_fine)?;
                evaluator.spend((self.outcomes.len() - first) as u64 / 8, span)?;
                match self.outcomes[first..].iter_mut().find(|known| sorted(known.right) == sorted(right)) {
                    Some(known) => known.chance = known.chance.checked_add(&chance).ok_or_else(too_fine)?,
                    None if sorted(left) == sorted(right) => {}
                    None => self.outcomes.push(Outcome { left, right, chance, span }),
                }
            }
        }
        match (self.outcomes.len() > limits::RULES, self.agents.len() > limits::STATES) {
            (true, _) => Err(span.limit(limits::RULES, "rules")),
            (_, true) => Err(span.limit(limits::STATES, "states")),
            _ => Ok(()),
        }
    }

    /// Declares the agents in the order of their fields, and adds the rules of their meetings.
    pub fn build(mut self, fields: &Fields, span: Span, draft: &mut Draft) -> Parsed<()> {
        let mut all: Vec<_> = self.agents.iter().chain(&self.named).collect();
        all.order();
        all.dedup();
        for codes in &all {
            draft.declare(&fields.name(codes), Declared { span, is_product: true })?;
        }

        let state = |codes: &Codes| State(all.partition_point(|other| *other < codes) as u32);
        let states: Vec<_> = self.agents.iter().map(state).collect();
        let side = |agents: [Agent; 2]| agents.map(|agent| states[agent as usize]);
        self.outcomes.order_by_key(|outcome| (draft.lines.line(outcome.span.start), side(outcome.left)));
        for Outcome { left, right, chance, span } in self.outcomes {
            let rule = Rule { line: draft.lines.line(span.start), ..Rule::new(side(left).into(), side(right).into()) };
            draft.check_agents(&rule, span)?;
            if !chance.is_one() {
                draft.timing.add_outcome(&rule, chance, span)?;
            }
            draft.keep_rule(rule, span)?;
        }
        Ok(())
    }
}
