//! Rules out a query by refinement: solve, find what the solution violates, add that, and solve again.

use super::context::{Attempt, Context};
use super::facts::{Span, entered_trap, new_origin, unconditional, violated_facts};
use super::invariants::Invariants;
use super::sets::{single_state_facts, violated_cuts};
use crate::certificate::{Encoding, Evidence, Fact, Law, Origin, Point, Precision, Query, Set, Subnet};
use crate::model::{Configuration, Formula, Net, Side, State};
use crate::smt::{Answer, Budget, Rational, Script, Var};
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_ORIGINS: usize = 4;
/// Rounds in which plain facts come before anything dearer.
const PATIENCE: usize = 2;
/// Rounds that may add facts to one query. Flows have no such limit: their cuts are finitely many, and decide exactly.
const MOST_FACT_ROUNDS: usize = 100;

/// An input and configurations that the solver could not tell from reachable ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub input: Vec<u64>,
    pub ends: Vec<Configuration>,
    /// For each end, how often each rule fires. Empty unless the ends are potentially reachable in the paper's sense.
    pub flows: Vec<Vec<u64>>,
}

impl Witness {
    pub fn is_potentially_reachable(&self) -> bool {
        !self.flows.is_empty()
    }
}

pub enum Outcome {
    Excluded,
    Open(Witness),
    /// The budget ran out, or the only solution was fractional.
    Undecided,
}

pub struct Reach<'a> {
    pub net: &'a Net<'a>,
    pub unreachable: Vec<State>,
    pub live: Subnet,
    /// Whether to use origins and the last step, which prove more than the paper's potential reachability allows.
    pub goes_beyond_paper: bool,
    seeded: bool,
    facts: Vec<Fact>,
    origins: Vec<Origin>,
    cuts: Vec<Set>,
    proved: FxHashMap<Query, Evidence>,
}

/// The values of one point.
struct Solved {
    counts: Vec<Rational>,
    flow: Vec<Rational>,
}

impl<'a> Reach<'a> {
    pub fn new(net: &'a Net<'a>, unreachable: Vec<State>, goes_beyond_paper: bool) -> Attempt<Self> {
        let live = Subnet::live(net, &unreachable)?;
        let (facts, origins, cuts, proved) = Default::default();
        Ok(Self { net, unreachable, live, goes_beyond_paper, seeded: false, facts, origins, cuts, proved })
    }

    /// The evidence with which the query was excluded.
    pub fn evidence(&self, query: &Query) -> Option<&Evidence> {
        self.proved.get(query)
    }

    fn seed(&mut self) {
        let (net, protocol) = (self.net, self.net.protocol);
        let invariants = Invariants::of(net, &self.live.active);
        let mut laws = invariants.linear_laws(&self.unreachable);
        // Other congruences cost integer reasoning, so with a predicate they wait until a solution violates them.
        match &protocol.predicate {
            Some(predicate) => laws.extend(invariants.matching(net, predicate.plain())),
            None => laws.extend(invariants.modular_laws()),
        }
        self.facts = unconditional(laws).chain(single_state_facts(net, &self.live.active, &self.unreachable)).collect();
    }

    /// Tries the precisions in turn. The outcome is that of the last one that came to an end.
    pub fn exclude(
        &mut self,
        context: &mut Context,
        query: &Query,
        ladder: &[Precision],
        budget: Budget,
    ) -> Attempt<Outcome> {
        if self.proved.contains_key(query) {
            return Ok(Outcome::Excluded);
        }
        let mut best = Outcome::Undecided;
        for &precision in ladder {
            if precision == Precision::IntegerCounts && matches!(best, Outcome::Open(_)) {
                continue;
            }
            match self.refine(context, query, precision, budget)? {
                Outcome::Excluded => return Ok(Outcome::Excluded),
                Outcome::Open(witness) if witness.is_potentially_reachable() => return Ok(Outcome::Open(witness)),
                Outcome::Undecided => {}
                open => best = open,
            }
        }
        Ok(best)
    }

    fn refine(
        &mut self,
        context: &mut Context,
        query: &Query,
        precision: Precision,
        budget: Budget,
    ) -> Attempt<Outcome> {
        let is_trivial = query.formula == Formula::Constant(false);
        let (is_plain, has_flow) = (precision == Precision::Paper || is_trivial, precision >= Precision::RealFlow);
        let mut evidence =
            Evidence { precision, facts: Vec::new(), origins: Vec::new(), cuts: Vec::new(), last_step: false };
        if !is_plain && query.ends > 0 {
            if !std::mem::replace(&mut self.seeded, true) {
                self.seed();
            }
            evidence.facts.clone_from(&self.facts);
            evidence.origins.clone_from(&self.origins);
            evidence.cuts = if has_flow { self.cuts.clone() } else { Vec::new() };
        }
        let (net, unreachable) = (self.net, self.unreachable.clone());
        let mut encoding = Encoding::new(net, &unreachable, query, &evidence, Script::default())?;
        let mut answer = if is_trivial { Answer::Unsat } else { context.check(&mut encoding.script, budget)? };
        for round in 0.. {
            match answer {
                Answer::Unsat => break,
                Answer::Unknown => return Ok(Outcome::Undecided),
                Answer::Sat => {}
            }
            let Some(input) = context.values(&encoding.input)? else { return Ok(Outcome::Undecided) };
            let Some(ends) =
                encoding.ends.iter().map(|point| solve(context, point)).collect::<Attempt<Option<Vec<_>>>>()?
            else {
                return Ok(Outcome::Undecided);
            };
            let spans: Vec<_> = ends.iter().map(|end| self.span(&input, end)).collect();
            let mut is_refined = has_flow && self.add_cuts(&mut encoding, &mut evidence, &spans, &ends);
            if !is_plain && !is_refined && round < MOST_FACT_ROUNDS {
                let is_explained = |span: &&Span| {
                    !has_flow
                        && self.learn(&mut encoding, &mut evidence, violated_facts(net, &self.live, &unreachable, span))
                };
                let (explained, stubborn): (Vec<_>, Vec<_>) = spans.iter().partition(is_explained);
                let has_stalled = !self.goes_beyond_paper && round >= 4 * PATIENCE && !stubborn.is_empty();
                is_refined = !explained.is_empty() && !has_stalled;
                // One end can keep offering harmless violations while the spurious one is the other.
                if self.goes_beyond_paper && (!is_refined || round >= PATIENCE && !stubborn.is_empty()) {
                    is_refined |= self.refine_origins(context, &mut encoding, &mut evidence, &input)?
                        || self.add_origin(&mut encoding, &mut evidence, &stubborn)?
                        || self.add_last_step(&mut encoding, &mut evidence, &stubborn);
                }
            }
            if !is_refined {
                return Ok(witness(&input, &ends, has_flow).map_or(Outcome::Undecided, Outcome::Open));
            }
            context.progress.refinements += 1;
            answer = context.check_again(&mut encoding.script, budget)?;
        }
        self.proved.insert(query.clone(), evidence);
        Ok(Outcome::Excluded)
    }

    fn span(&self, input: &[Rational], end: &Solved) -> Span {
        let protocol = self.net.protocol;
        let mut start: Vec<_> = protocol.initial(&[]).0.into_iter().map(|leaders| leaders as f64).collect();
        protocol
            .inputs
            .iter()
            .zip(input)
            .for_each(|(symbol, count)| start[symbol.state.index()] += count.approximately());
        Span { start, end: end.counts.iter().map(|count| count.approximately()).collect() }
    }

    fn add_cuts(&mut self, encoding: &mut Encoding, evidence: &mut Evidence, spans: &[Span], ends: &[Solved]) -> bool {
        let thorough = evidence.precision != Precision::Paper;
        let mut seen = FxHashSet::default();
        for (span, end) in spans.iter().zip(ends) {
            let used: Vec<_> = end.flow.iter().map(|firings| firings.is_positive()).collect();
            for cut in violated_cuts(self.net, &span.support(), &used, thorough) {
                if seen.insert(cut.clone()) {
                    encoding.add_cut(&cut);
                    self.cuts.extend(thorough.then(|| cut.clone()));
                    evidence.cuts.push(cut);
                }
            }
        }
        !seen.is_empty()
    }

    /// Tells whether any of the facts was new.
    fn learn(&mut self, encoding: &mut Encoding, evidence: &mut Evidence, facts: Vec<Fact>) -> bool {
        let known = self.facts.len();
        for fact in facts {
            if !self.facts.contains(&fact) {
                encoding.add_fact(None, &fact);
                self.facts.push(fact);
            }
        }
        evidence.facts.extend_from_slice(&self.facts[known..]);
        self.facts.len() > known
    }

    /// The rules and the empty states of the runs before an origin.
    fn before(&self, states: &[State]) -> (Subnet, Vec<State>) {
        let mut empty = [&self.unreachable, states].concat();
        empty.sort();
        (self.live.before_entering(self.net, states), empty)
    }

    fn refine_origins(
        &mut self,
        context: &mut Context,
        encoding: &mut Encoding,
        evidence: &mut Evidence,
        input: &[Rational],
    ) -> Attempt<bool> {
        let mut is_refined = false;
        for at in 0..encoding.origins.len() {
            let (point, entered) = &encoding.origins[at];
            let is_entered = context.values(&[*entered])?.is_some_and(|values| values[0].is_positive());
            let Some(solved) = (if is_entered { solve(context, point)? } else { None }) else { continue };
            let (subnet, empty) = self.before(&self.origins[at].states);
            for fact in violated_facts(self.net, &subnet, &empty, &self.span(input, &solved)) {
                if !self.origins[at].facts.contains(&fact) {
                    encoding.add_fact(Some(at), &fact);
                    evidence.origins[at].facts.push(fact.clone());
                    self.origins[at].facts.push(fact);
                    is_refined = true;
                }
            }
        }
        Ok(is_refined)
    }

    fn add_origin(&mut self, encoding: &mut Encoding, evidence: &mut Evidence, spans: &[&Span]) -> Attempt<bool> {
        if self.origins.len() >= MOST_ORIGINS {
            return Ok(false);
        }
        let mut traps = spans.iter().filter_map(|span| entered_trap(self.net, &self.live, &self.unreachable, span));
        let Some(states) = traps.find(|states| self.origins.iter().all(|origin| origin.states != *states)) else {
            return Ok(false);
        };
        let (subnet, empty) = self.before(&states);
        let origin = new_origin(self.net, &subnet, &empty, states);
        encoding.add_origin(&origin)?;
        // A run that ends with the trap empty keeps to the same rules, so it has the same invariants. Waiting for a
        // solution to violate them could mean having the solver build a huge one.
        let given = vec![Set { side: Side::Trap, states: origin.states.clone() }];
        let invariants = origin.facts.iter().filter(|fact| matches!(fact.law, Law::Invariant { .. }));
        self.learn(
            encoding,
            evidence,
            invariants.map(|fact| Fact { given: given.clone(), law: fact.law.clone() }).collect(),
        );
        evidence.origins.push(origin.clone());
        self.origins.push(origin);
        Ok(true)
    }

    fn add_last_step(&self, encoding: &mut Encoding, evidence: &mut Evidence, spans: &[&Span]) -> bool {
        let rules = self.net.flagged(&self.live.active);
        let was_last = |span: &Span, id| {
            self.net.rule(id).post.counts().all(|(state, count)| span.end[state.index()] >= count as f64)
        };
        let helps = !evidence.last_step
            && spans.iter().any(|span| span.start != span.end && !rules.iter().any(|&id| was_last(span, id)));
        if helps {
            evidence.last_step = true;
            encoding.add_last_step();
        }
        helps
    }
}

fn solve(context: &mut Context, point: &Point) -> Attempt<Option<Solved>> {
    let all: Vec<Var> = point.counts.iter().chain(&point.flow).flatten().copied().collect();
    Ok(context.values(&all)?.map(|values| {
        let mut values = values.into_iter();
        let mut read = |vars: &[Option<Var>]| {
            vars.iter().map(|var| var.and_then(|_| values.next()).unwrap_or(Rational::whole(0))).collect()
        };
        Solved { counts: read(&point.counts), flow: read(&point.flow) }
    }))
}

fn witness(input: &[Rational], ends: &[Solved], has_flow: bool) -> Option<Witness> {
    let naturals = |values: &[Rational]| {
        values.iter().map(|value| value.natural().filter(|&count| count < 1 << 46)).collect::<Option<Vec<_>>>()
    };
    let flows =
        ends.iter().map(|end| naturals(&end.flow).filter(|_| has_flow)).collect::<Option<_>>().unwrap_or_default();
    let ends = ends.iter().map(|end| naturals(&end.counts).map(Configuration)).collect::<Option<_>>()?;
    Some(Witness { input: naturals(input)?, ends, flows })
}
