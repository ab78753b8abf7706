//! Puts obligations to the solver, and reads its models.

use crate::certificate::family::{Declared, Member, Obligation, Purpose};
use crate::family::{Term, Tree, Var};
use crate::model::Order;
use crate::search::context::Context;
use crate::search::limits;
use crate::search::outcome::Attempt;
use crate::smt::{Answer, Budget};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The slots of a name.
pub type Point = Vec<i64>;

#[derive(Clone)]
pub struct Model {
    pub params: Vec<i64>,
    pub inputs: Vec<Point>,
    /// For each configuration.
    pub agents: Vec<Vec<Point>>,
}

/// An obligation that is not ruled out.
#[derive(Clone)]
pub struct Reply {
    pub obligation: Rc<Obligation>,
    /// Absent if the solver gave up, or its numbers are too large.
    pub model: Option<Model>,
}

pub struct Oracle<'o> {
    is_wrong: &'o mut dyn FnMut(&[i64]) -> bool,
    /// The values in a model, if their instance was seen to be wrong.
    pub fault: Option<Vec<i64>>,
    open: Vec<Reply>,
}

/// `None` if the obligation is ruled out, and else the model if there is one.
fn solve(context: &mut Context, obligation: &Obligation) -> Attempt<Option<Option<Model>>> {
    if context.checker.has_ruled_out_of_family(obligation) {
        return Ok(None);
    }
    let mut declared = Declared::default();
    let answer = context.metered(Budget::UNLIMITED, |checker, budget| {
        let (answer, variables) = checker.solve_for_family(obligation, budget)?;
        declared = variables;
        Ok(answer)
    })?;
    match answer {
        Answer::Unsat => return Ok(None),
        Answer::Unknown => return Ok(Some(None)),
        Answer::Sat => {}
    }

    let mut wanted: Vec<_> = (0..obligation.params).map(Var::Param).collect();
    let mut note = |term: &Term| wanted.extend(if let Term::Var(var) = term { Some(*var) } else { None });
    for member in obligation.agents.iter().flatten().chain(&obligation.inputs) {
        member.is_present.visit(&mut note);
        member.name.0.iter().for_each(|slot| slot.visit(&mut note));
    }
    wanted.retain(|var| declared.contains_key(var));
    let values = context.values(&wanted.iter().map(|var| declared[var]).collect::<Vec<_>>())?;

    let model = values.and_then(|values| {
        let values: FxHashMap<_, _> = wanted.into_iter().zip(values).collect();
        let value = |var| values.get(&var).map_or(Some(0), |it| i64::try_from(it.numerator).ok());
        let points = |members: &Vec<Member>| {
            let present = members.iter().filter(|member| member.is_present.holds(&value) == Some(true));
            present.map(|member| member.name.0.iter().map(|slot| slot.value(&value)).collect()).collect::<Option<_>>()
        };
        Some(Model {
            params: (0..obligation.params).map(|at| value(Var::Param(at))).collect::<Option<_>>()?,
            inputs: points(&obligation.inputs)?,
            agents: obligation.agents.iter().map(points).collect::<Option<_>>()?,
        })
    });
    Ok(Some(model))
}

fn size(params: &[i64]) -> i64 {
    params.iter().fold(0, |sum, value| sum.saturating_add(value.saturating_abs()))
}

impl<'o> Oracle<'o> {
    pub fn new(is_wrong: &'o mut dyn FnMut(&[i64]) -> bool) -> Self {
        Self { is_wrong, fault: None, open: Vec::new() }
    }

    pub fn first_open(&mut self, context: &mut Context, obligations: Vec<Obligation>) -> Attempt<Option<Reply>> {
        for obligation in obligations {
            let Some(model) = solve(context, &obligation)? else { continue };
            self.fault = model.as_ref().map(|model| model.params.clone()).filter(|params| (self.is_wrong)(params));
            self.open.push(Reply { obligation: obligation.into(), model });
            return Ok(self.open.last().cloned());
        }
        Ok(None)
    }

    /// A fault that needs a large value breaks some step of the proof from that value on, and not before.
    pub fn find_suspects(&self, context: &mut Context, suspects: &mut Vec<Vec<i64>>) -> Attempt<()> {
        if let Some(fault) = &self.fault {
            suspects.push(fault.clone());
            return Ok(());
        }
        // Of the attempts at the claim, the last one had the most facts.
        let is_claim = |reply: &&Reply| reply.obligation.purpose == Purpose::Claim;
        let others = self.open.iter().filter(|reply| !is_claim(reply));
        let mut replies: Vec<_> = others.chain(self.open.iter().rfind(is_claim)).collect();
        replies.order_by_key(|reply| std::cmp::Reverse(reply.model.as_ref().map(|model| size(&model.params))));

        for Reply { obligation, model } in replies.into_iter().take(limits::REFUTED_GUESSES_SEARCHED) {
            let Some(Model { params, .. }) = model else { continue };
            let mut best = params.clone();
            let mut too_small = -1;
            while too_small + 1 < size(&best) {
                let bound = too_small + (size(&best) - too_small) / 2;
                let sum = Term::sum((0..obligation.params).map(|at| Term::from(Var::Param(at)).abs()));
                let mut bounded = Obligation::clone(obligation);
                bounded.assertions.push(sum.at_most(bound));
                match solve(context, &bounded)?.flatten() {
                    Some(smaller) => best = smaller.params,
                    None => too_small = bound,
                }
            }
            suspects.push(best);
        }
        Ok(())
    }
}
