//! The facts, origins, cuts and lemmas that earlier queries have taught, with which each later one begins.

use super::facts::unconditional;
use super::invariants::Invariants;
use super::origins::new_origin;
use super::sets::single_state_facts;
use crate::certificate::induction::{Assumed, induction_queries, invariant};
use crate::certificate::{Evidence, Fact, Law, Lemma, Origin, Precision, Query, Set, Subnet, Test};
use crate::model::{Formula, Net, Order, Side, State};
use crate::search::outcome::Attempt;
use rustc_hash::FxHashMap;

/// What a query may be excluded with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reasoning {
    /// Only what follows from the paper's potential reachability.
    PotentialReachability,
    /// Also any origin, and the last step.
    Any,
}

/// What has been learnt of the configurations that a protocol's inputs reach.
pub struct Reach<'a> {
    pub net: &'a Net<'a>,
    pub unreachable: Vec<State>,
    pub live: Subnet,
    pub reasoning: Reasoning,
    /// Whether `facts` has got the invariants and traps that cost no solver call.
    pub seeded: bool,
    pub facts: Vec<Fact>,
    pub(super) origins: Vec<Origin>,
    pub(super) cuts: Vec<Set>,
    lemmas: Vec<Lemma>,
    assumed: Assumed,
    pub(super) proved: FxHashMap<Query, Evidence>,
}

impl<'a> Reach<'a> {
    /// `unreachable` is a siphon that starts empty, which the checker confirms later.
    pub fn new(net: &'a Net<'a>, unreachable: Vec<State>, reasoning: Reasoning) -> Self {
        Self {
            net,
            live: Subnet { active: net.all_except(&net.answering(Side::Siphon, &unreachable)) },
            unreachable,
            reasoning,
            seeded: false,
            facts: Vec::new(),
            origins: Vec::new(),
            cuts: Vec::new(),
            lemmas: Vec::new(),
            assumed: Assumed::default(),
            proved: FxHashMap::default(),
        }
    }

    /// The evidence with which the query was excluded.
    pub fn evidence(&self, query: &Query) -> Option<&Evidence> {
        self.proved.get(query)
    }

    /// Assumes all that the other does. That must be about the same states, and reach at least as much.
    pub fn inherit(&mut self, other: &Reach) {
        self.assumed.clone_from(&other.assumed);
    }

    /// Assumes formulas that are proved elsewhere.
    pub fn suppose(&mut self, formulas: impl Iterator<Item = Formula>) {
        formulas.for_each(|formula| self.assumed.add(formula));
    }

    pub fn assumes_nothing(&self) -> bool {
        self.assumed.is_empty()
    }

    /// Takes on a lemma that has an argument of its own, with what it says of the first end of a query.
    pub fn assume(&mut self, lemma: Lemma, formula: Formula) {
        self.lemmas.push(lemma);
        self.assumed.add(formula);
    }

    /// The invariants that all later queries assume, but for those that were inherited.
    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    pub fn with_lemmas(&self, query: &Query) -> Attempt<Query> {
        Ok(self.assumed.within(self.net.protocol, query)?)
    }

    /// Takes an invariant on if both queries of its induction have been excluded, and tells whether it has.
    pub fn add_lemma(&mut self, test: Test, with_always: bool) -> Attempt<bool> {
        let formula = invariant(self.net.protocol, &test, with_always)?;
        let queries = induction_queries(self.net, &self.live.active, &formula)?;
        let [Some(start), Some(step)] = queries.map(|query| self.evidence(&query).cloned()) else { return Ok(false) };
        let evidence = Box::new([start, step]);
        self.assume(Lemma::Invariant { test, with_always, evidence }, formula);
        Ok(true)
    }

    fn seed(&mut self) {
        let net = self.net;
        let protocol = self.net.protocol;
        let invariants = Invariants::of(net, &self.live.active);
        let mut laws = invariants.linear_laws(&self.unreachable);
        // Other congruences cost integer reasoning, so with a predicate they wait until a solution violates them.
        match &protocol.predicate {
            Some(predicate) => laws.extend(invariants.matching(net, predicate.plain())),
            None => laws.extend(invariants.modular_laws()),
        }
        self.facts = unconditional(laws).chain(single_state_facts(net, &self.live.active, &self.unreachable)).collect();
    }

    /// What is known already.
    pub(super) fn stock(&mut self, query: &Query, precision: Precision) -> Evidence {
        let nothing = Evidence::none(precision);
        if precision == Precision::Paper || query.ends == 0 || query.formula == Formula::Constant(false) {
            return nothing;
        }
        if !self.seeded {
            self.seeded = true;
            self.seed();
        }
        let cuts = if precision >= Precision::RealFlow { self.cuts.clone() } else { Vec::new() };
        Evidence { facts: self.facts.clone(), origins: self.origins.clone(), cuts, ..nothing }
    }

    /// The origin of a trap, with the facts that come with it.
    pub(super) fn origin(&self, states: Vec<State>) -> (Origin, Vec<Fact>) {
        let (subnet, empty) = self.before(&states);
        let origin = new_origin(self.net, &subnet, &empty, states);
        // A run that ends with the trap empty keeps to the same rules, so it has the same invariants. Waiting for a
        // solution to violate them could mean having the solver build a huge one.
        let given = vec![Set { side: Side::Trap, states: origin.states.clone() }];
        let invariants = origin.facts.iter().filter(|fact| matches!(fact.law, Law::Invariant { .. }));
        let facts = invariants.map(|fact| Fact { given: given.clone(), law: fact.law.clone() }).collect();
        (origin, facts)
    }

    /// The rules and the empty states of the runs before an origin.
    pub(super) fn before(&self, states: &[State]) -> (Subnet, Vec<State>) {
        let mut empty = [&self.unreachable, states].concat();
        empty.order();
        (self.live.before_entering(self.net, states), empty)
    }
}
