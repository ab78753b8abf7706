//! A query and its evidence as one formula.
//!
//! The soundness argument is the same for every assertion here: take real runs that answer the query, give each variable
//! its value in them, and the assertion is true. So if the formula is unsatisfiable, there are no such runs.

use super::terminal::Terminal;
use super::{Checked, Evidence, Fact, Law, Origin, Precision, Query, Set, Subnet, Weights, entering};
use crate::model::{Formula, Linear, Multiset, Net, Order, Relation, Side, State};
use crate::smt::{Script, Sort, Sum, Term, Var};
use rustc_hash::FxHashMap;

/// A configuration that the input reaches.
#[derive(Clone)]
pub struct Point {
    /// `None` for a state that is certainly empty.
    pub counts: Vec<Option<Var>>,
    /// How often each rule fired on the way: empty without flow, and `None` for a dead rule.
    pub flow: Vec<Option<Var>>,
}

impl Point {
    fn count(&self, state: State) -> Sum {
        self.counts[state.index()].into_iter().collect()
    }

    fn weigh(&self, weights: &Weights) -> Sum {
        weigh(weights, &|state| self.count(state))
    }

    fn firings(&self, rules: Vec<crate::model::RuleId>) -> Sum {
        rules.into_iter().filter_map(|id| self.flow[id.index()]).collect()
    }

    fn covers(&self, agents: &Multiset) -> Term {
        Term::and(agents.counts().map(|(state, count)| self.count(state).at_least(count.into())))
    }
}

fn weigh(weights: &Weights, count: &dyn Fn(State) -> Sum) -> Sum {
    weights.0.iter().fold(Sum::default(), |sum, &(state, weight)| sum.plus(weight, &count(state)))
}

fn total(states: &[State], count: &dyn Fn(State) -> Sum) -> Sum {
    states.iter().fold(Sum::default(), |sum, &state| sum.plus(1, &count(state)))
}

/// State by state and not as one sum, so that the solver can propagate without arithmetic.
fn occupancy(occupied: bool, states: &[State], count: &dyn Fn(State) -> Sum) -> Term {
    match occupied {
        true => Term::or(states.iter().map(|&state| count(state).at_least(1))),
        false => Term::and(states.iter().map(|&state| count(state).at_most(0))),
    }
}

pub struct Encoding<'a> {
    pub script: Script,
    pub input: Vec<Var>,
    pub ends: Vec<Point>,
    /// For each origin and for all ends alike, the configuration before the first agent enters, with a flag for
    /// whether one does.
    pub origins: Vec<(Point, Var)>,
    net: &'a Net<'a>,
    unreachable: &'a [State],
    live: Subnet,
    precision: Precision,
    initial: Vec<Sum>,
    residues: FxHashMap<(Vec<(Var, i128)>, i64), Var>,
}

impl<'a> Encoding<'a> {
    /// The evidence must have passed [`super::check_evidence`].
    pub fn new(
        net: &'a Net<'a>,
        unreachable: &'a [State],
        query: &Query,
        evidence: &Evidence,
        script: Script,
    ) -> Checked<Self> {
        let mut this = Self::relaxed(net, unreachable, query, evidence, script)?;
        this.separate_inputs();
        Ok(this)
    }

    /// Leaves out [`Self::separate_inputs`]. If this is unsatisfiable, so is the whole.
    pub(crate) fn relaxed(
        net: &'a Net<'a>,
        unreachable: &'a [State],
        query: &Query,
        evidence: &Evidence,
        script: Script,
    ) -> Checked<Self> {
        let live = Subnet::live(net, unreachable)?;
        let precision = evidence.precision;
        let mut this = Self {
            script,
            input: Vec::new(),
            ends: Vec::new(),
            origins: Vec::new(),
            net,
            unreachable,
            live,
            precision,
            initial: Vec::new(),
            residues: FxHashMap::default(),
        };
        this.initial()?;
        let terminal = query.terminal.then(|| match precision {
            Precision::Paper => Terminal::plain(net, &this.live.active),
            _ => Terminal::grouped(net, &this.live.active),
        });
        for end in 1..=query.ends {
            this.script.comment(|| format!("Configuration {end}, which the input reaches"));
            let mut point = this.point('c', &[]);
            if precision >= Precision::RealFlow {
                this.flow_equation(&mut point);
            }
            terminal.iter().for_each(|terminal| this.terminal(&point, terminal));
            this.ends.push(point);
        }
        this.script.comment(|| "What is asked for".into());
        this.assert(&query.formula)?;
        evidence.facts.iter().for_each(|fact| this.add_fact(None, fact));
        evidence.origins.iter().try_for_each(|origin| this.add_origin(origin))?;
        evidence.cuts.iter().for_each(|cut| this.add_cut(cut));
        if evidence.last_step {
            this.add_last_step();
        }
        Ok(this)
    }

    fn non_negative(&mut self, letter: char) -> Var {
        let sort = if self.precision == Precision::RealCounts { Sort::Real } else { Sort::Int };
        let var = self.script.declare(letter, sort);
        self.script.assert(Sum::from(var).at_least(0));
        var
    }

    /// A real count is not between 0 and 1.
    fn separate(&mut self, var: Var) {
        if self.precision == Precision::RealCounts {
            self.script.assert(Term::or([Sum::from(var).at_most(0), Sum::from(var).at_least(1)]));
        }
    }

    /// This costs the solver a case split for each input, and is seldom needed.
    pub(crate) fn separate_inputs(&mut self) {
        self.input.clone().into_iter().for_each(|var| self.separate(var));
    }

    fn initial(&mut self) -> Checked {
        let protocol = self.net.protocol;
        self.initial = protocol
            .initial(&[])
            .0
            .into_iter()
            .map(|leaders| Sum { terms: Vec::new(), constant: leaders.into() })
            .collect();
        for symbol in &protocol.inputs {
            self.script.comment(|| format!("Agents with the input {}", symbol.name));
            let var = self.non_negative('x');
            self.input.push(var);
            self.initial[symbol.state.index()].terms.push((var, 1));
        }
        self.script.comment(|| "There are at least two agents, and the precondition holds".into());
        self.script.assert(self.population().at_least(2));
        protocol.precondition.iter().try_for_each(|precondition| self.assert(precondition.plain()))
    }

    fn population(&self) -> Sum {
        Sum { constant: self.net.protocol.leaders.len() as i128, ..self.input.iter().copied().collect() }
    }

    fn point(&mut self, letter: char, empty: &[State]) -> Point {
        let protocol = self.net.protocol;
        let count = |state: State| {
            (self.unreachable.binary_search(&state).is_err() && empty.binary_search(&state).is_err()).then(|| {
                self.script.comment(|| format!("Agents in the state {}", protocol.name(state)));
                let var = self.non_negative(letter);
                self.separate(var);
                var
            })
        };
        let point = Point { counts: protocol.state_ids().map(count).collect(), flow: Vec::new() };
        // An origin's configuration need not exist, so its size is asserted together with its flag.
        if empty.is_empty() && self.precision != Precision::Paper {
            self.script.comment(|| "No rule changes the number of agents".into());
            self.script.assert(self.same_size(&point));
        }
        point
    }

    fn same_size(&self, point: &Point) -> Term {
        point.counts.iter().flatten().copied().collect::<Sum>().plus(-1, &self.population()).equals(0)
    }

    fn flow_equation(&mut self, point: &mut Point) {
        self.script.comment(|| "The flow equation, with a number of firings for each rule".into());
        let sort = if self.precision == Precision::RealFlow { Sort::Real } else { Sort::Int };
        let mut rows = self.initial.clone();
        for (rule, &live) in self.net.protocol.rules.iter().zip(&self.live.active) {
            let var = live.then(|| self.script.declare('t', sort));
            if let Some(var) = var {
                self.script.assert(Sum::from(var).at_least(0));
                rule.effect().iter().for_each(|&(state, change)| rows[state.index()].terms.push((var, change.into())));
            }
            point.flow.push(var);
        }
        for (state, row) in self.net.protocol.state_ids().zip(rows) {
            self.script.assert(row.plus(-1, &point.count(state)).equals(0));
        }
    }

    fn terminal(&mut self, point: &Point, terminal: &Terminal) {
        self.script.comment(|| "It is terminal: no rule is enabled".into());
        for group in &terminal.groups {
            self.script.assert(total(group, &|state| point.count(state)).at_most(1));
        }
        for pre in &terminal.others {
            self.script
                .assert(Term::or(pre.counts().map(|(state, count)| point.count(state).at_most(i128::from(count) - 1))));
        }
    }

    /// Adds a fact for every end, or for the configuration before one origin.
    pub fn add_fact(&mut self, origin: Option<usize>, fact: &Fact) {
        let protocol = self.net.protocol;
        self.script.comment(|| {
            let names = |set: &Set| set.states.iter().map(|&state| protocol.name(state)).collect::<Vec<_>>().join(", ");
            let given: String =
                fact.given.iter().map(|set| format!(", given the empty {:?} {{{}}}", set.side, names(set))).collect();
            match &fact.law {
                Law::Invariant { modulus: 0, .. } => format!("Invariant{given}"),
                Law::Invariant { modulus, .. } => format!("Invariant modulo {modulus}{given}"),
                Law::Closed(set) => format!("{:?} {{{}}}{given}", set.side, names(set)),
            }
        });
        for at in origin.map_or(0..self.ends.len(), |origin| origin..origin + 1) {
            let invariant = match &fact.law {
                Law::Invariant { weights, modulus } => {
                    let point = if origin.is_some() { &self.origins[at].0 } else { &self.ends[at] };
                    Some(self.invariant(
                        weigh(weights, &|state| self.initial[state.index()].clone()),
                        point.weigh(weights),
                        *modulus,
                    ))
                }
                Law::Closed(_) => None,
            };
            let point = if origin.is_some() { &self.origins[at].0 } else { &self.ends[at] };
            let start = |state: State| self.initial[state.index()].clone();
            let end = |state: State| point.count(state);
            // A trap is judged at the end of the run, and a siphon at its start.
            let occupied = |set: &Set| occupancy(true, &set.states, if set.side == Side::Trap { &end } else { &start });
            let mut cases: Vec<_> = fact.given.iter().map(occupied).chain(invariant).collect();
            if let Law::Closed(set) = &fact.law {
                cases.extend([
                    occupied(set),
                    occupancy(false, &set.states, if set.side == Side::Trap { &start } else { &end }),
                ]);
            }
            cases.extend(origin.map(|at| Term::Flag(self.origins[at].1, false)));
            self.script.assert(Term::or(cases));
        }
    }

    fn invariant(&mut self, start: Sum, end: Sum, modulus: i64) -> Term {
        if modulus == 0 {
            return end.plus(-1, &start).equals(0);
        }
        let residue = self.residue(&start, modulus);
        let quotient = self.script.declare_quotient();
        end.plus(-1, &residue.into()).plus(-modulus, &quotient.into()).equals(start.constant)
    }

    /// A variable for the terms of the sum modulo `modulus`. Equal sums share it, which is how an invariant meets the
    /// predicate without any integer reasoning on the counts.
    fn residue(&mut self, sum: &Sum, modulus: i64) -> Var {
        let mut terms: Vec<_> = sum
            .terms
            .iter()
            .map(|&(var, by)| (var, by.rem_euclid(modulus.into())))
            .filter(|term| term.1 != 0)
            .collect();
        terms.order();
        *self.residues.entry((terms.clone(), modulus)).or_insert_with(|| {
            let residue = self.script.declare('r', Sort::Int);
            let quotient = self.script.declare_quotient();
            self.script.assert(Sum::from(residue).at_least(0));
            self.script.assert(Sum::from(residue).at_most(i128::from(modulus) - 1));
            self.script.assert(
                Sum { terms, constant: 0 }.plus(-1, &residue.into()).plus(-modulus, &quotient.into()).equals(0),
            );
            residue
        })
    }

    /// Two ends may enter the states from different configurations. Either one will do for both.
    pub fn add_origin(&mut self, origin: &Origin) -> Checked {
        let net = self.net;
        let states = &origin.states[..];
        self.script.comment(|| {
            let names: Vec<_> = states.iter().map(|&state| net.protocol.name(state)).collect();
            format!("The configuration just before the first agent enters {{{}}}, if one does", names.join(", "))
        });
        let point = self.point('d', states);
        let entered = self.script.declare('e', Sort::Bool);
        for end in &self.ends {
            let from_the_start = occupancy(true, states, &|state| self.initial[state.index()].clone());
            self.script.assert(Term::or([
                from_the_start,
                occupancy(false, states, &|state| end.count(state)),
                Term::Flag(entered, true),
            ]));
        }
        let mut needs: Vec<_> = entering(net, &self.live, states).into_iter().map(|id| &net.rule(id).pre).collect();
        needs.order();
        needs.dedup();
        let mut consequences = vec![self.same_size(&point), Term::or(needs.iter().map(|pre| point.covers(pre)))];
        for floor in &origin.floors {
            let weights = floor.dense(net.protocol)?;
            let least = needs.iter().map(|pre| pre.iter().map(|state| i128::from(weights[state.index()])).sum()).min();
            consequences.push(point.weigh(floor).at_least(least.unwrap_or_default()));
        }
        self.script.assert(Term::or([Term::Flag(entered, false), Term::and(consequences)]));
        self.origins.push((point, entered));
        origin.facts.iter().for_each(|fact| self.add_fact(Some(self.origins.len() - 1), fact));
        Ok(())
    }

    pub fn add_last_step(&mut self) {
        self.script.comment(|| "No rule has fired, or the agents that the last one left are still there".into());
        let mut posts: Vec<_> =
            self.net.flagged(&self.live.active).into_iter().map(|id| &self.net.rule(id).post).collect();
        posts.order();
        posts.dedup();
        for point in &self.ends {
            let unmoved = self
                .net
                .protocol
                .state_ids()
                .map(|state| point.count(state).plus(-1, &self.initial[state.index()]).equals(0));
            self.script.assert(Term::or(posts.iter().map(|post| point.covers(post)).chain([Term::and(unmoved)])));
        }
    }

    /// The paper's U-trap or U-siphon constraint, for every end.
    pub fn add_cut(&mut self, Set { side, states }: &Set) {
        let net = self.net;
        self.script.comment(|| {
            format!("U-{side:?} {{{}}}", states.iter().map(|&it| net.protocol.name(it)).collect::<Vec<_>>().join(", "))
        });
        for point in &self.ends {
            let start = total(states, &|state| self.initial[state.index()].clone());
            let end = total(states, &|state| point.count(state));
            let (cause, witness) = if *side == Side::Trap { (start, end) } else { (end, start) };
            let used = point.firings(net.answering(*side, states));
            let broken = point.firings(net.breaking(*side, states));
            self.script.assert(match self.precision {
                Precision::Paper => Term::or([used.at_most(0), broken.at_least(1), witness.at_least(1)]),
                // One atom in place of two spares the solver a case split, and is stronger over the reals.
                _ => Term::or([used.plus(1, &cause).at_most(0), broken.plus(1, &witness).at_least(1)]),
            });
        }
    }

    /// Asserts a formula over the variables of [`super::Space`].
    pub fn assert(&mut self, formula: &Formula) -> Checked {
        let term = self.term(&formula.normal_form(true)?)?;
        self.script.assert(term);
        Ok(())
    }

    fn sum(&self, linear: &Linear) -> Sum {
        let states = self.net.protocol.states.len();
        let var = |variable: usize| match variable.checked_sub(self.input.len()) {
            None => Some(self.input[variable]),
            Some(at) => self.ends[at / states].counts[at % states],
        };
        let terms = linear.terms().iter().filter_map(|&(variable, by)| Some((var(variable as usize)?, by.into())));
        Sum { terms: terms.collect(), constant: linear.constant().into() }
    }

    /// The residue of the expression's terms, and the value that makes the whole a multiple.
    fn congruence(&mut self, linear: &Linear, modulus: i64) -> (Sum, i128) {
        let sum = self.sum(linear);
        (self.residue(&sum, modulus).into(), (-sum.constant).rem_euclid(modulus.into()))
    }

    fn term(&mut self, formula: &Formula) -> Checked<Term> {
        let not_normal = || super::Rejection::Invalid("A formula is not in normal form.".into());
        Ok(match formula {
            Formula::Constant(value) => Term::Constant(*value),
            Formula::Compare(linear, Relation::AtLeast) if linear.terms().iter().all(|term| term.1 < 0) => {
                self.sum(&linear.negated()).at_most(0)
            }
            Formula::Compare(linear, Relation::AtLeast) => self.sum(linear).at_least(0),
            Formula::Compare(linear, Relation::Equal) => self.sum(linear).equals(0),
            Formula::Multiple(linear, modulus) => {
                let (residue, value) = self.congruence(linear, *modulus);
                residue.equals(value)
            }
            Formula::Not(inner) => {
                let Formula::Multiple(linear, modulus) = &**inner else { return Err(not_normal()) };
                let (residue, value) = self.congruence(linear, *modulus);
                Term::or([residue.clone().at_most(value - 1), residue.at_least(value + 1)])
            }
            Formula::And(parts) => Term::and(parts.iter().map(|part| self.term(part)).collect::<Checked<Vec<_>>>()?),
            Formula::Or(parts) => Term::or(parts.iter().map(|part| self.term(part)).collect::<Checked<Vec<_>>>()?),
            _ => return Err(not_normal()),
        })
    }
}
