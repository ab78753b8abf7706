//! The order in which the techniques are tried.

use super::context::{Attempt, Context, Failure, Phase};
use super::layers::find_layers;
use super::paper::{Layering, decide_layers};
use super::prune::{self, prune};
use super::reach::{Outcome, Reach};
use super::refutation::Hunt;
use super::stages::{self, Built};
use super::{Check, Checks, Engine, Options, Proof, Reason, Report, Verdict};
use crate::certificate::{
    Certificate, Endings, Evidence, Goal, Layer, Precision, Query, Space, check_evidence, obligations,
};
use crate::explore::{Allowance, Moves, Sweep, sweep};
use crate::model::{Configuration, Formula, Net, Protocol};
use crate::smt::Budget;
use crate::syntax::print;

/// Agents and work for the look at small inputs before any proof, and for the longer one after a proof has failed.
const FIRST_LOOK: (u64, u64) = (12, 400_000);
const SECOND_LOOK: (u64, u64) = (200, 20_000_000);

const WITHOUT_FLOW: &[Precision] = &[Precision::RealCounts, Precision::IntegerCounts];
const WITH_FLOW: &[Precision] = &[Precision::RealFlow, Precision::IntegerFlow];

/// Up to so many rules, the paper's termination constraints are tried before stage graphs.
const FEW_RULES: usize = 60;
/// Stage graphs take time quadratic in the rules, so they are left to protocols up to this size.
const MOST_RULES_FOR_STAGES: usize = 5_000;
/// Flows make each of their many queries slow, and are a second try up to this size.
const MOST_RULES_FOR_STAGE_FLOWS: usize = 400;

/// Whether the first look refutes the protocol, so that its verification will not ask the solver.
pub fn fails_on_small_inputs(protocol: &Protocol) -> bool {
    let (mut done, (agents, work)) = (Sweep::default(), FIRST_LOOK);
    sweep(&Moves::new(protocol), &mut done, agents, &mut Allowance::of_work(work), &mut |_, _| {});
    done.counterexample.is_some()
}

pub fn run(protocol: &Protocol, options: Options, context: &mut Context) -> Report {
    let (net, moves) = (Net::new(protocol), Moves::new(protocol));
    // Simplex may pivot once for each state, on rows as long as there are states.
    let (rules, states) = (protocol.rules.len() as u64, protocol.states.len() as u64);
    let budget = Budget((5_000_000 + 2_000 * rules + 30 * states * states).try_into().unwrap_or(u32::MAX));
    let (checks, sweep, layers, reasons) = Default::default();
    let mut run = Run {
        context,
        options,
        net: &net,
        moves: &moves,
        budget,
        checks,
        sweep,
        layers,
        reasons,
        is_vacuous: false,
        has_looked_twice: false,
    };
    let verdict = run.verdict().unwrap_or_else(|failure| {
        run.reasons.insert(0, Reason::Failed(failure));
        None
    });
    let verdict = verdict
        .or_else(|| run.sweep.counterexample.clone().map(Verdict::Refuted))
        .or_else(|| run.look(SECOND_LOOK))
        .unwrap_or(Verdict::Unknown(run.reasons));
    let mut checks = run.checks;
    if protocol.predicate.is_some() || !protocol.claims_consensus() {
        checks.correctness = match verdict {
            Verdict::Verified(_) => Check::Holds,
            Verdict::Refuted(_) => Check::Fails,
            Verdict::Unknown(_) => Check::Unknown,
        };
    }
    Report {
        verdict,
        checks,
        correct_up_to: run.sweep.correct_up_to,
        is_vacuous: run.is_vacuous,
        effort: run.context.progress,
    }
}

struct Run<'r, 'c> {
    context: &'r mut Context<'c>,
    options: Options,
    net: &'r Net<'r>,
    moves: &'r Moves<'r>,
    budget: Budget,
    checks: Checks,
    sweep: Sweep,
    layers: Option<Vec<Layer>>,
    reasons: Vec<Reason>,
    is_vacuous: bool,
    has_looked_twice: bool,
}

/// Returns from the function if a step has reached a verdict.
macro_rules! settle {
    ($step:expr) => {
        if let Some(verdict) = $step {
            return Ok(Some(verdict));
        }
    };
}

impl Run<'_, '_> {
    fn verdict(&mut self) -> Attempt<Option<Verdict>> {
        if self.options.engine == Engine::Paper {
            return self.by_the_paper();
        }
        let refuted = self.look(FIRST_LOOK);
        let mut reach = Reach::new(self.net, self.net.unreachable(), !self.options.ws3)?;
        if self.options.ws3 {
            self.decide_ws3(&mut reach)?;
            reach.goes_beyond_paper = true;
        }
        settle!(refuted);
        self.check_precondition(&mut reach)?;
        if self.layers.is_none() && self.net.protocol.claims_endings() {
            self.find_layers(&reach)?;
        }
        let queries = self.silent_queries()?;
        if self.layers.is_some() || !self.net.protocol.claims_endings() {
            settle!(self.prove_silent(&mut reach, &queries, WITHOUT_FLOW, self.budget)?);
            settle!(self.prove_silent(&mut reach, &queries, WITH_FLOW, self.budget)?);
        } else if let Some(reason) = self.first_open(&mut reach, &queries, WITHOUT_FLOW, self.budget)? {
            settle!(self.hunt(&mut reach, &queries, &reason, WITHOUT_FLOW, false)?);
        }
        // With layers, the final stages would be the terminal configurations, which have just been tried.
        if self.layers.is_none()
            && self.net.protocol.claims_endings()
            && self.net.protocol.rules.len() <= MOST_RULES_FOR_STAGES
        {
            let known = self.reasons.len();
            settle!(self.prove_by_stages(&mut reach, WITHOUT_FLOW)?);
            if self.net.protocol.rules.len() <= MOST_RULES_FOR_STAGE_FLOWS {
                self.reasons.truncate(known);
                settle!(self.prove_by_stages(&mut reach, &[Precision::RealCounts, Precision::IntegerFlow])?);
            }
        }
        settle!(self.look(SECOND_LOOK));
        if self.options.bounded { Ok(None) } else { self.last_resort(&mut reach, &queries) }
    }

    fn look(&mut self, (agents, work): (u64, u64)) -> Option<Verdict> {
        if (agents, work) == SECOND_LOOK && std::mem::replace(&mut self.has_looked_twice, true) {
            return None;
        }
        self.context.enter(Phase::SmallInputs);
        sweep(self.moves, &mut self.sweep, agents, &mut Allowance::of_work(work), &mut |_, _| {});
        self.context.progress.correct_up_to = self.sweep.correct_up_to;
        self.sweep.counterexample.clone().map(Verdict::Refuted)
    }

    fn check_precondition(&mut self, reach: &mut Reach) -> Attempt<()> {
        if self.sweep.inputs == 0 && self.net.protocol.precondition.is_some() {
            let any_input = Query { goal: Goal::Probe, ends: 0, terminal: false, formula: Formula::Constant(true) };
            self.is_vacuous = matches!(
                reach.exclude(self.context, &any_input, &[Precision::IntegerCounts], self.budget)?,
                Outcome::Excluded
            );
        }
        Ok(())
    }

    /// What must be unreachable if the protocol falls silent.
    fn silent_queries(&self) -> Attempt<Vec<Query>> {
        let space = Space::of(self.net.protocol);
        Ok(space.terminal_queries()?.into_iter().chain(space.safety_query()?).collect())
    }

    fn by_the_paper(&mut self) -> Attempt<Option<Verdict>> {
        let mut reach = Reach::new(self.net, Vec::new(), false)?;
        self.check_precondition(&mut reach)?;
        self.decide_termination(&self.net.all_except(&[]), Budget::UNLIMITED)?;
        self.decide_consensus(&mut reach, &[Precision::Paper], Budget::UNLIMITED)?;
        let queries = self.silent_queries()?;
        let open = self.first_open(&mut reach, &queries, &[Precision::Paper], Budget::UNLIMITED)?;
        if self.layers.is_none() && self.net.protocol.claims_endings() {
            self.reasons
                .push(Reason::Cycle { rules: find_layers(self.net, &reach.live.active).err().unwrap_or_default() });
        }
        self.reasons.extend(open);
        if self.reasons.is_empty() { self.conclude_silent(&reach).map(Some) } else { Ok(None) }
    }

    fn decide_ws3(&mut self, reach: &mut Reach) -> Attempt<()> {
        self.context.enter(Phase::Termination);
        let all = self.net.all_except(&[]);
        match find_layers(self.net, &all) {
            Ok(layers) => (self.layers, self.checks.layered_termination) = (Some(layers), Check::Holds),
            Err(_) => self.decide_termination(&all, Budget::UNLIMITED)?,
        }
        // A correct protocol has a consensus, and a predicate splits that one query into two easier ones.
        let mut outputs = self.silent_queries()?;
        outputs.retain(|query| matches!(query.goal, Goal::WrongOutput(_)));
        let ladder = [WITHOUT_FLOW, WITH_FLOW].concat();
        // An answer is owed here, and the alternative to a relaxation that runs long is the exact query, which runs longer.
        let budget = Budget(self.budget.0.saturating_mul(50));
        if !outputs.is_empty()
            && self.sweep.counterexample.is_none()
            && self.first_open(reach, &outputs, &ladder, budget)?.is_none()
        {
            self.checks.strong_consensus = Check::Holds;
            return Ok(());
        }
        self.decide_consensus(reach, &ladder, budget)?;
        if self.checks.strong_consensus == Check::Unknown {
            self.decide_consensus(reach, &[Precision::IntegerFlow], Budget::UNLIMITED)?;
        }
        Ok(())
    }

    fn decide_termination(&mut self, active: &[bool], budget: Budget) -> Attempt<()> {
        self.context.enter(Phase::Termination);
        let is_whole = active.iter().all(|&active| active);
        if is_whole {
            self.checks.layered_termination = Check::Unknown;
        }
        match decide_layers(self.context, self.net, active, budget)? {
            Layering::Found(layers) => {
                self.layers = Some(layers);
                self.checks.layered_termination = if is_whole { Check::Holds } else { self.checks.layered_termination };
            }
            Layering::Impossible if is_whole => self.checks.layered_termination = Check::Fails,
            _ => {}
        }
        Ok(())
    }

    fn decide_consensus(&mut self, reach: &mut Reach, ladder: &[Precision], budget: Budget) -> Attempt<()> {
        self.context.enter(Phase::Consensus);
        self.checks.strong_consensus = Check::Unknown;
        match reach.exclude(self.context, &Space::of(self.net.protocol).disagreement(), ladder, budget)? {
            Outcome::Excluded => self.checks.strong_consensus = Check::Holds,
            Outcome::Open(witness) if witness.is_potentially_reachable() => self.checks.strong_consensus = Check::Fails,
            _ => {}
        }
        Ok(())
    }

    /// Rules that need an unreachable state may be dropped for the verdict, though not for the check.
    fn find_layers(&mut self, reach: &Reach) -> Attempt<()> {
        self.context.enter(Phase::Termination);
        let all = self.net.all_except(&[]);
        if self.checks.layered_termination == Check::Skipped {
            self.layers = find_layers(self.net, &all).ok();
            self.checks.layered_termination = if self.layers.is_some() { Check::Holds } else { Check::Unknown };
            if self.layers.is_none() && all.len() <= FEW_RULES {
                self.decide_termination(&all, Budget(1_000_000))?;
            }
        }
        if self.layers.is_none() {
            match find_layers(self.net, &reach.live.active) {
                Ok(layers) => self.layers = Some(layers),
                Err(rules) => self.reasons.push(Reason::Cycle { rules }),
            }
        }
        Ok(())
    }

    /// The first query that cannot be excluded.
    fn first_open(
        &mut self,
        reach: &mut Reach,
        queries: &[Query],
        ladder: &[Precision],
        budget: Budget,
    ) -> Attempt<Option<Reason>> {
        for query in queries {
            self.context.enter(match query.goal {
                Goal::Disagreement => Phase::Consensus,
                Goal::Unsafe => Phase::Safety,
                _ => Phase::Correctness,
            });
            match reach.exclude(self.context, query, ladder, budget)? {
                Outcome::Excluded => {}
                Outcome::Open(witness) => return Ok(Some(Reason::NotExcluded { goal: query.goal, witness })),
                Outcome::Undecided => return Ok(Some(Reason::Undecided { goal: query.goal })),
            }
        }
        Ok(None)
    }

    fn prove_silent(
        &mut self,
        reach: &mut Reach,
        queries: &[Query],
        ladder: &[Precision],
        budget: Budget,
    ) -> Attempt<Option<Verdict>> {
        let Some(reason) = self.first_open(reach, queries, ladder, budget)? else {
            return self.conclude_silent(reach).map(Some);
        };
        if let Reason::NotExcluded { goal: Goal::Disagreement, witness } = &reason
            && witness.is_potentially_reachable()
        {
            self.checks.strong_consensus = Check::Fails;
        }
        let refuted = self.hunt(reach, queries, &reason, ladder, true)?;
        self.reasons = vec![reason];
        Ok(refuted)
    }

    fn hunt(
        &mut self,
        reach: &mut Reach,
        queries: &[Query],
        reason: &Reason,
        ladder: &[Precision],
        is_exhaustive: bool,
    ) -> Attempt<Option<Verdict>> {
        let Reason::NotExcluded { witness, .. } = reason else { return Ok(None) };
        self.context.enter(Phase::Counterexample);
        let hunt = Hunt {
            moves: self.moves,
            queries,
            is_exhaustive,
            ladder,
            budget: self.budget,
            correct_up_to: self.sweep.correct_up_to,
        };
        Ok(hunt.run(self.context, reach, witness.clone())?.map(Verdict::Refuted))
    }

    fn prove_by_stages(&mut self, reach: &mut Reach, ladder: &[Precision]) -> Attempt<Option<Verdict>> {
        for is_eager in [false, true] {
            self.context.enter(Phase::Stages);
            let (queries, reason) = match stages::build(self.context, reach, ladder, is_eager)? {
                Built::Stuck(query, witness) => {
                    let goal = query.goal;
                    (
                        vec![query],
                        witness.map_or(Reason::Undecided { goal }, |witness| Reason::NotExcluded { goal, witness }),
                    )
                }
                Built::Complete(graph) => {
                    let endings = Endings::Stages(graph.stages);
                    let queries = obligations(self.net, &reach.unreachable, &endings)?;
                    match self.first_open(reach, &queries, ladder, self.budget)? {
                        None => return self.conclude(reach, endings, graph.examples).map(Some),
                        Some(Reason::NotExcluded { goal: Goal::Disagreement, .. }) if !is_eager => continue,
                        Some(reason) => (queries, reason),
                    }
                }
            };
            settle!(self.hunt(reach, &queries, &reason, ladder, false)?);
            self.reasons.push(reason);
            break;
        }
        Ok(None)
    }

    /// Repeats without a budget whatever a budget or a heuristic left open, so that this engine proves all that the
    /// paper's does.
    fn last_resort(&mut self, reach: &mut Reach, queries: &[Query]) -> Attempt<Option<Verdict>> {
        let is_final = |reason: &Reason| matches!(reason, Reason::NotExcluded { witness, .. } if witness.is_potentially_reachable());
        if self.layers.is_none() && self.net.protocol.claims_endings() {
            if self.checks.layered_termination == Check::Fails {
                return Ok(None);
            }
            // Layers would be of no use if a wrong terminal configuration is potentially reachable.
            if self
                .first_open(reach, queries, &[WITHOUT_FLOW, WITH_FLOW].concat(), self.budget)?
                .is_some_and(|reason| is_final(&reason))
            {
                return Ok(None);
            }
            self.decide_termination(&self.net.all_except(&[]), Budget::UNLIMITED)?;
            if self.layers.is_none() {
                return Ok(None);
            }
        } else if self.reasons.iter().any(is_final) {
            return Ok(None);
        }
        self.prove_silent(reach, queries, &[Precision::IntegerFlow], Budget::UNLIMITED)
    }

    fn conclude_silent(&mut self, reach: &Reach) -> Attempt<Verdict> {
        let layers = self.layers.clone().filter(|_| self.net.protocol.claims_endings());
        self.conclude(reach, layers.map_or(Endings::Unclaimed, Endings::Layers), Vec::new())
    }

    /// The only place that says "verified". The checker decides what had to be excluded, and vets the evidence.
    fn conclude(&mut self, reach: &Reach, endings: Endings, examples: Vec<Option<Configuration>>) -> Attempt<Verdict> {
        let (protocol, unreachable) = (self.net.protocol, reach.unreachable.clone());
        let mut evidence = Vec::new();
        let is_worth_pruning = self.options.engine == Engine::Fast && protocol.rules.len() <= prune::MOST_RULES;
        let mut calls = if is_worth_pruning { prune::MOST_CALLS } else { 0 };
        for query in obligations(self.net, &unreachable, &endings)? {
            let found =
                reach.evidence(&query).ok_or_else(|| Failure::Refused(format!("Nothing rules out {}.", query.goal)))?;
            let mut found = found.clone();
            if calls > 0 {
                prune(self.context, self.net, &unreachable, &query, &mut found, &mut calls)?;
            }
            check_evidence(self.net, &unreachable, &found)?;
            evidence.push(found);
        }
        // A proof that keeps to potential reachability shows the paper's property too.
        if matches!(endings, Endings::Layers(_))
            && protocol.claims_consensus()
            && evidence.iter().all(Evidence::is_within_potential_reachability)
        {
            self.checks.strong_consensus = Check::Holds;
        }
        let certificate = Certificate::new(protocol, print::claim(protocol), unreachable, endings, evidence);
        Ok(Verdict::Verified(Box::new(Proof { certificate, examples })))
    }
}
