//! One protocol under verification, with what the techniques have found out about it so far.

use super::context::{Context, Phase};
use super::lemmas::Guesser;
use super::limits;
use super::log::Stop;
use super::options::{Engine, Options, Scope};
use super::outcome::{Attempt, Candidate, Check, Checks, Failure, Halt, Outcome, Reason, Standing};
use super::precisions::ALL_PRECISIONS;
use super::reach::{Exclusion, Reach, Reasoning, prune};
use super::termination::exact::{Layering, decide_layers};
use super::termination::layers::find_layers;
use super::termination::restless::endless_rules;
use crate::certificate::{Argument, Direct, Endings, Goal, Layer, LowestPoint, Precision, Query, Rest, Space};
use crate::explore::{Moves, Sweep};
use crate::model::{Configuration, Conjecture, Net, Protocol, RuleId};
use crate::smt::Budget;

/// One way to look for a proof or a counterexample.
#[derive(Clone, Copy)]
pub struct Technique<'t> {
    /// What `--verbose` calls it.
    pub name: &'static str,
    pub run: &'t dyn Fn(&mut Problem, &mut Context) -> Attempt<Outcome>,
    /// How much of the remaining effort it may use.
    pub percent: u64,
}

#[derive(Clone)]
pub enum Termination {
    /// Nothing is claimed of how runs end.
    Unclaimed,
    Layers(Vec<Layer>),
    /// No layers are known. These rules seem able to fire in a cycle.
    Cycle(Vec<RuleId>),
}

impl Termination {
    pub fn endings(&self) -> Option<Endings> {
        match self {
            Termination::Unclaimed => Some(Endings::Unclaimed),
            Termination::Layers(layers) => Some(Endings::Layers(layers.clone())),
            Termination::Cycle(_) => None,
        }
    }
}

pub struct Problem<'a> {
    pub protocol: &'a Protocol,
    pub net: &'a Net<'a>,
    pub moves: &'a Moves<'a>,
    pub options: Options,
    /// In the order in which they are tried.
    pub techniques: &'a [Technique<'a>],
    /// How many reductions lead from the user's protocol to this one.
    pub depth: usize,
    /// For one solver call.
    pub budget: Budget,
    pub reach: Reach<'a>,
    pub sweep: Sweep,
    pub checks: Checks,
    pub is_vacuous: bool,
    /// The file's lemmas, with what has become of them.
    pub conjectures: Vec<(&'a Conjecture, Standing)>,
    /// The input of the last witness that a run was looked for, and all inputs and flows on which none was found.
    pub suspect: Option<Vec<u64>>,
    pub tried: Vec<(Vec<u64>, Vec<Vec<u64>>)>,
    pub guesser: Guesser<'a>,
    /// `None` until it has been asked for.
    pub(super) termination: Option<Termination>,
    /// Where the quick search for layers of all rules got stuck.
    cycle: Option<Vec<RuleId>>,
}

impl<'a> Problem<'a> {
    /// What the protocol's size adds to the budget of a solver call.
    pub fn weight(protocol: &Protocol) -> u64 {
        let rules = protocol.rules.len() as u64;
        let states = protocol.states.len() as u64;
        limits::BUDGET_PER_RULE * rules + limits::BUDGET_PER_PAIR_OF_STATES * states * states
    }

    pub fn new(net: &'a Net<'a>, moves: &'a Moves<'a>, options: Options, techniques: &'a [Technique<'a>]) -> Self {
        let protocol = net.protocol;
        let budget = Budget((limits::BASE_BUDGET + Self::weight(protocol)).try_into().unwrap_or(u32::MAX));
        let reach = match options.engine {
            Engine::Fast => Reach::new(net, net.unreachable(), Reasoning::Any),
            Engine::Paper => Reach::new(net, Vec::new(), Reasoning::PotentialReachability),
        };
        Self {
            protocol,
            net,
            moves,
            options,
            techniques,
            depth: 0,
            budget,
            reach,
            sweep: Sweep::default(),
            checks: Checks::default(),
            is_vacuous: false,
            conjectures: Vec::new(),
            suspect: None,
            tried: Vec::new(),
            guesser: Guesser::new(moves),
            termination: (!protocol.claims_endings()).then_some(Termination::Unclaimed),
            cycle: None,
        }
    }

    /// Whether a proof may use what only version 2 of the certificate can hold.
    pub fn allows_version_2(&self) -> bool {
        matches!(self.options.scope, Scope::Everything { .. })
    }

    /// Takes over the layers of a protocol with the same rules.
    pub fn adopt_termination(&mut self, other: &Problem) {
        self.termination.clone_from(&other.termination);
        self.checks.layered_termination = other.checks.layered_termination;
    }

    /// The first proof or counterexample, or else what stood in the way of the last technique that came to an end.
    pub fn try_techniques(&mut self, context: &mut Context) -> Attempt<Outcome> {
        let mut obstacles = Vec::new();
        for technique in self.techniques {
            let share = context.effort_left().map(|left| left / 100 * technique.percent);
            let run = |context: &mut Context| context.within(share, |context| (technique.run)(self, context));
            match context.logged(technique.name, run, Stop::of) {
                Ok(Outcome::Open(reasons)) => obstacles = reasons,
                Ok(Outcome::CutShort(reasons)) => {
                    obstacles = reasons;
                    context.has_run_out = true;
                }
                Ok(Outcome::Inconclusive(_) | Outcome::Done(_) | Outcome::Skipped(_)) => {}
                Err(Halt::OutOfEffort) => context.has_run_out = true,
                Ok(Outcome::Proof(mut candidate)) => {
                    candidate.argument.lemmas.splice(..0, self.reach.lemmas().iter().cloned());
                    return Ok(Outcome::Proof(candidate));
                }
                decided => return decided,
            }
        }
        Ok(Outcome::Open(obstacles))
    }

    /// Tries all techniques on a protocol that this one has been reduced to.
    pub fn try_reduced(&self, reduced: &Protocol, context: &mut Context) -> Attempt<Outcome> {
        // Its inputs are among those of this protocol, and have the same runs.
        self.try_other(reduced, self.sweep.correct_up_to, context)
    }

    /// Tries all techniques on a protocol that reaches no more than this one, and is right on inputs with so many agents.
    pub fn try_other(&self, other: &Protocol, correct_up_to: u64, context: &mut Context) -> Attempt<Outcome> {
        let net = Net::new(other);
        let moves = Moves::new(other);
        let options = Options { ws3: false, bounded: true, ..self.options };
        let mut problem = Problem::new(&net, &moves, options, self.techniques);
        problem.depth = self.depth + 1;
        problem.reach.inherit(&self.reach);
        problem.sweep.correct_up_to = correct_up_to;

        let correct_up_to = context.progress.correct_up_to;
        let outcome = problem.try_techniques(context);
        context.progress.correct_up_to = correct_up_to;
        outcome
    }

    /// Searches for layers the first time that it is asked.
    pub fn termination(&mut self, context: &mut Context) -> Attempt<&Termination> {
        let is_untried = self.termination.is_none() && self.checks.layered_termination == Check::Skipped;
        let most_rules =
            if self.allows_version_2() { limits::RULES_FOR_EARLY_EXACT_LAYERS } else { limits::RULES_FOR_EXACT_LAYERS };
        let is_small = self.protocol.rules.len() <= most_rules;
        if is_untried
            && !is_small
            && let Some(rules) = endless_rules(self.moves)
        {
            self.record(Layering::Impossible);
            self.termination = Some(Termination::Cycle(rules));
        } else if is_untried && !self.guess_termination(context) && is_small {
            self.decide_termination(context, limits::BUDGET_FOR_LAYERS)?;
        }
        // Rules that need an unreachable state may be dropped for the verdict, though not for the check.
        let cycle = self.cycle.take().filter(|_| self.reach.unreachable.is_empty());
        Ok(self.termination.get_or_insert_with(|| {
            match cycle.map_or_else(|| find_layers(self.net, &self.reach.live.active), Err) {
                Ok(layers) if self.options.engine == Engine::Fast => Termination::Layers(layers),
                found => Termination::Cycle(found.err().unwrap_or_default()),
            }
        }))
    }

    /// Looks for layers of all rules without the solver, and tells whether it has found some.
    pub fn guess_termination(&mut self, context: &mut Context) -> bool {
        context.enter(Phase::Termination);
        let found = find_layers(self.net, &self.net.all_except(&[]));
        self.cycle = found.as_ref().err().cloned();
        self.record(found.map_or(Layering::Undecided, Layering::Found));
        self.checks.layered_termination == Check::Holds
    }

    pub fn decide_termination(&mut self, context: &mut Context, budget: Budget) -> Attempt<()> {
        context.enter(Phase::Termination);
        self.record(Layering::Undecided);
        self.record(decide_layers(context, self.net, &self.net.all_except(&[]), budget)?);
        Ok(())
    }

    fn record(&mut self, layering: Layering) {
        self.checks.layered_termination = match layering {
            Layering::Found(_) => Check::Holds,
            Layering::Impossible => Check::Fails,
            Layering::Undecided => Check::Unknown,
        };
        if let (Layering::Found(layers), true) = (layering, self.protocol.claims_endings()) {
            self.termination = Some(Termination::Layers(layers));
        }
    }

    /// What must be unreachable if the protocol falls silent.
    pub fn silent_queries(&self) -> Attempt<Vec<Query>> {
        let space = Space::of(self.protocol);
        Ok(space.terminal_queries()?.into_iter().chain(space.safety_query()?).collect())
    }

    /// Whether there is an `always` formula that does not follow from what is known.
    pub fn has_open_safety(&mut self, context: &mut Context) -> Attempt<bool> {
        let queries = Vec::from_iter(Space::of(self.protocol).safety_query()?);
        Ok(self.first_open(context, &queries, ALL_PRECISIONS, self.budget)?.is_some())
    }

    /// The first query that cannot be excluded.
    pub fn first_open(
        &mut self,
        context: &mut Context,
        queries: &[Query],
        precisions: &[Precision],
        budget: Budget,
    ) -> Attempt<Option<Reason>> {
        for query in queries {
            context.enter(match query.goal {
                Goal::Disagreement => Phase::Consensus,
                Goal::Unsafe => Phase::Safety,
                _ => Phase::Correctness,
            });
            match self.reach.exclude(context, query, precisions, budget)? {
                Exclusion::Excluded => {}
                Exclusion::Open(witness) => return Ok(Some(Reason::NotExcluded { goal: query.goal, witness })),
                Exclusion::Undecided => return Ok(Some(Reason::Undecided { goal: query.goal })),
            }
        }
        Ok(None)
    }

    /// Decides StrongConsensus, as far as the precisions and the budget allow.
    pub fn strong_consensus(
        &mut self,
        context: &mut Context,
        precisions: &[Precision],
        budget: Budget,
    ) -> Attempt<Check> {
        context.enter(Phase::Consensus);
        Ok(match self.reach.exclude(context, &Space::of(self.protocol).disagreement(), precisions, budget)? {
            Exclusion::Excluded => Check::Holds,
            Exclusion::Open(witness) if witness.is_potentially_reachable() => Check::Fails,
            _ => Check::Unknown,
        })
    }

    /// The proof of a protocol that falls silent, once its [`Self::silent_queries`] have been excluded.
    pub fn conclude(&mut self, context: &mut Context, endings: Endings) -> Attempt<Outcome> {
        self.conclude_from(context, &self.silent_queries()?, endings, Vec::new(), Vec::new())
    }

    /// Turns excluded queries into a proof, which [`Self::try_techniques`] gives its lemmas.
    /// They must be the obligations that the checker will list, in its order.
    pub fn conclude_from(
        &mut self,
        context: &mut Context,
        queries: &[Query],
        endings: Endings,
        lowest_points: Vec<LowestPoint>,
        examples: Vec<Option<Configuration>>,
    ) -> Attempt<Outcome> {
        let protocol = self.protocol;
        let unreachable = self.reach.unreachable.clone();
        let (most_rules, most_queries) = match self.reach.assumes_nothing() {
            true => (limits::RULES_FOR_PRUNING, limits::OBLIGATIONS_FOR_PRUNING),
            false => (limits::RULES_FOR_PRUNING_WITH_LEMMAS, limits::OBLIGATIONS_FOR_PRUNING_WITH_LEMMAS),
        };
        let is_small = protocol.rules.len() <= most_rules && queries.len() <= most_queries;
        let is_worth_pruning = self.options.engine == Engine::Fast && self.options.scope != Scope::Quick && is_small;
        let mut calls = if is_worth_pruning { limits::CALLS_FOR_PRUNING } else { 0 };
        let mut evidence = Vec::new();
        for query in queries {
            let missing = || Failure::Refused(format!("Nothing rules out {}.", query.goal));
            let mut found = self.reach.evidence(query).ok_or_else(missing)?.clone();
            if calls > 0 {
                let query = self.reach.with_lemmas(query)?;
                context.free_of_charge(|it| prune(it, self.net, &unreachable, &query, &mut found, &mut calls))?;
            }
            evidence.push(found);
        }

        // A proof that keeps to potential reachability shows the paper's property too.
        let is_the_papers =
            matches!(endings, Endings::Layers(_)) && protocol.claims_consensus() && self.reach.assumes_nothing();
        if is_the_papers && evidence.iter().all(|it| self.reach.keeps_to_potential_reachability(it)) {
            self.checks.strong_consensus = Check::Holds;
        }
        let rest = Rest::Direct(Direct { unreachable, endings, lowest_points, evidence });
        Ok(Outcome::Proof(Box::new(Candidate { argument: Argument { lemmas: Vec::new(), rest }, examples })))
    }
}
