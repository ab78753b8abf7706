//! The rules and leaders of a family.

use super::Reader;
use super::declarations::UNDECLARED;
use crate::family::{self, Counted, Name, Rounds, Rule, Test, tuples};
use crate::model::Fraction;
use crate::syntax::flock::agents::{Agents, RuleText};
use crate::syntax::flock::rules::{Part, parts, resolve_rule};
use crate::syntax::flock::statement::Heading;
use crate::syntax::grammar::tree::Run;
use crate::syntax::meaning::Loop;
use crate::syntax::meaning::symbolic::{Cause, Read, Symbolic, Unrolling, Value};
use crate::syntax::text::diagnostic::Span;
use num_traits::One;

/// A proof goes through the agents of a rule in every order.
const MOST_AGENTS: usize = 4;
const MOST_LEADERS: usize = 20;
pub(super) const MOST_RULES: usize = 300;

/// What the side of a rule or a `leaders` line lists.
#[derive(Default)]
struct Side {
    agents: Vec<Value>,
    /// The states that are taken no times, as in `0 * L`. An exercise declares them all the same.
    absent: Vec<Value>,
}

/// Appends the agents of a part. Each is checked to be a state, even if it is taken no times.
fn agents(symbolic: &mut Symbolic, part: &Part, span: Span, found: &mut Side) -> Read<()> {
    match part {
        Part::One(expr) => found.agents.push(state(symbolic, expr)?),
        Part::Times(parts) => {
            let count = symbolic.number(&parts.0)?.constant().and_then(|count| usize::try_from(count).ok());
            let Some(count) = count.filter(|&count| count <= MOST_LEADERS) else {
                return symbolic.refuse(span, Cause::UnfixedAgents);
            };
            let mut once = Side::default();
            agents(symbolic, &parts.1, span, &mut once)?;
            (0..count).for_each(|_| found.agents.extend_from_slice(&once.agents));
            found.absent.extend(once.absent);
            if count == 0 {
                found.absent.extend(once.agents);
            }
        }
        Part::Group(parts, loops) => {
            // A set may give an element twice, which then counts once or twice by how the set is written.
            if loops.iter().any(|it| matches!(it, Loop::Over { set, .. } if !set.is_range())) {
                return symbolic.refuse(span, Cause::AgentsFromSet);
            }
            for part in parts {
                let round = |symbolic: &mut Symbolic| agents(symbolic, part, span, found);
                if symbolic.gather(loops, Unrolling::Everywhere, round)?.iter().any(|it| it.0 != Rounds::ONCE) {
                    return symbolic.refuse(span, Cause::UnfixedAgents);
                }
            }
        }
        Part::Tuple(readings) => {
            let whole = symbolic.value(&readings.0)?;
            let is_state = |case: &Value| {
                case.pattern().is_some_and(|it| symbolic.declares(Counted::States, |shape| *shape == it.shape))
            };
            if whole.cases().iter().any(|case| is_state(case.1)) {
                return symbolic.refuse(span, Cause::StateOrList);
            }
            found.agents.extend(readings.1.iter().map(|item| state(symbolic, item)).collect::<Read<Vec<_>>>()?);
        }
    }
    if found.agents.len() > MOST_LEADERS { symbolic.refuse(span, Cause::UnfixedAgents) } else { Ok(()) }
}

fn state(symbolic: &mut Symbolic, expr: &crate::syntax::meaning::Resolved) -> Read<Value> {
    let value = symbolic.value(expr)?;
    let name = symbolic.name(&value, expr.span)?;
    if let Some(states) = symbolic.states.as_ref().filter(|_| !symbolic.is_exercise) {
        symbolic.flaw(expr.span, UNDECLARED, !states.test.of(&name))?;
    }
    Ok(value)
}

fn side(symbolic: &mut Symbolic, parts: &[Part], span: Span) -> Read<Side> {
    let mut found = Side::default();
    parts.iter().try_for_each(|part| agents(symbolic, part, span, &mut found)).map(|()| found)
}

/// One rule for each way in which the agents on the left can be spelt.
pub(super) fn solved(symbolic: &mut Symbolic, left: &[Value], right: &[Value], span: Span) -> Read<Vec<Rule>> {
    let mut lefts: Vec<(Test, Vec<Name>)> = vec![(symbolic.rounds.filter.clone(), Vec::new())];
    for agent in left {
        let spellings = symbolic.spellings(agent, span)?;
        symbolic.spend(1_000 * lefts.len() * spellings.len(), span)?;
        let longer = |(filter, names): &(Test, Vec<Name>)| {
            let with = |(test, name): &(Test, Name)| {
                (filter.clone().and(test.clone()), [names.clone(), vec![name.clone()]].concat())
            };
            spellings.iter().map(with).collect::<Vec<_>>()
        };
        lefts = lefts.iter().flat_map(longer).collect();
    }

    let right = right.iter().map(|agent| symbolic.name(agent, span)).collect::<Read<Vec<_>>>()?;
    let rule = |(filter, names): (Test, Vec<Name>)| {
        let (rounds, round) = Rounds { filter, ..symbolic.rounds.clone() }.matching(&names.iter().collect::<Vec<_>>());
        Rule {
            place: symbolic.place(span),
            rounds,
            right: right.iter().map(|it| it.with(&|var| round.get(var))).collect(),
        }
    };
    Ok(lefts.into_iter().map(rule).collect())
}

impl Reader<'_> {
    pub(super) fn add_rules(&mut self, text: &RuleText, span: Span) -> Read<()> {
        let (resolved, loops) = resolve_rule(&mut self.symbolic.resolver(), self.state_resolver(), text);
        let is_rate = text.pace.as_ref().is_some_and(|pace| pace.is_rate);
        self.paces.push((is_rate, span));
        let rules = &mut self.parts.rules;
        let chances = &mut self.chances;
        let has_pair_rule = &mut self.has_pair_rule;
        let unrolling = self.symbolic.tables.unrolling;
        self.symbolic.for_each(&loops, unrolling, &mut |symbolic| {
            let left = side(symbolic, &resolved.sides[0], span)?.agents;
            let right = side(symbolic, &resolved.sides[1], span)?.agents;
            if let Some(label) = &resolved.name {
                let value = symbolic.value(label)?;
                if value.cases().iter().any(|case| case.1.pattern().is_none()) {
                    return symbolic.refuse(span, Cause::WrongKind("a name"));
                }
            }
            if left.len() != right.len() || left.is_empty() || left.len() > MOST_AGENTS {
                return symbolic.refuse(span, Cause::Arity(MOST_AGENTS));
            }

            *has_pair_rule |= left.len() == 2;
            let chance = resolved.pace.as_ref().filter(|_| !is_rate).map(|it| symbolic.frequency(it)).transpose()?;
            if chance > Some(Fraction::one()) {
                return symbolic.refuse(span, Cause::Error);
            }
            let backwards = resolved.backwards.as_ref().or(resolved.pace.as_ref());
            let directions = [(&left, &right, resolved.pace.as_ref()), (&right, &left, backwards)];
            for (from, to, pace) in directions.into_iter().take(1 + usize::from(text.reversible)) {
                let can_fire = pace.map_or(Ok(Test::TRUE), |pace| symbolic.is_positive_rate(pace))?;
                symbolic.within(Rounds { filter: can_fire, ..Rounds::ONCE }, &mut |symbolic| {
                    solved(symbolic, from, to, span).map(|found| rules.extend(found))
                })?;
            }
            chances.resize(rules.len(), (chance, span));
            if rules.len() > MOST_RULES { symbolic.refuse(span, Cause::Rules(MOST_RULES)) } else { Ok(()) }
        })
    }

    /// Probabilities cannot add up to too much if a rule that states one has its agents to itself.
    pub(super) fn check_chances(&mut self) -> Read<()> {
        let is_ordered = self.outline.first(Heading::Ordered).is_some();
        let rules = self.parts.rules.iter().zip(&self.chances);
        for (rule, &(chance, span)) in rules.clone().filter(|entry| entry.1.0.is_some()) {
            let slots = self.parts.states.listed.iter().map(|entry| entry.1.0.len()).max().unwrap_or(1);
            let left: Vec<_> =
                rule.right.iter().map(|_| Name((0..slots).map(|_| self.symbolic.fresh().into()).collect())).collect();
            let mut orders = tuples(left.len(), left.len());
            orders.truncate(if is_ordered { 1 } else { orders.len() });
            let mut instance = |rule: &Rule, order: &[usize]| {
                let round = rule.rounds.corner(|_| self.symbolic.fresh().into());
                let left = Vec::from_iter(order.iter().map(|&at| &left[at]));
                let right: Vec<_> = rule
                    .right
                    .iter()
                    .map(|name| name.with(&|var| round.get(var)).with(&family::agents(&left)))
                    .collect();
                (rule.rounds.guard().with(&|var| round.get(var)).with(&family::agents(&left)), right)
            };

            let (is_enabled, right) = instance(rule, &orders[0]);
            let mut rivals = Vec::new();
            for (other, &(other_chance, _)) in rules.clone().filter(|entry| entry.0.right.len() == left.len()) {
                for (is_also_enabled, result) in orders.iter().map(|order| instance(other, order)) {
                    let is_same = Test::any(
                        orders
                            .iter()
                            .map(|order| Test::all(order.iter().zip(&right).map(|(&at, name)| result[at].same(name)))),
                    );
                    rivals.push(is_also_enabled.and(!is_same.and(Test::Constant(other_chance == chance))));
                }
            }
            self.symbolic.flaw(
                span,
                "a rule with a probability that shares its agents with another",
                is_enabled.and(Test::any(rivals)),
            )?;
        }
        Ok(())
    }

    /// Either all rules have rates, or nothing in the file speaks of one.
    pub(super) fn check_rates(&self) -> Read<()> {
        let needs_rates = self.paces.iter().find(|pace| pace.0).map(|pace| pace.1).or(self.volume);
        let lacks_rate = self.paces.iter().any(|pace| !pace.0) || self.outline.first(Heading::Ordered).is_some();
        needs_rates.filter(|_| lacks_rate).map_or(Ok(()), |span| self.symbolic.refuse(span, Cause::Error))
    }

    pub(super) fn add_leaders(&mut self, runs: &[Run<Agents>], span: Span) -> Read<()> {
        if runs.iter().flat_map(|run| &run.items).any(|agents| agents.neighbour.is_some()) {
            return self.symbolic.refuse(span, Cause::LeadersWithoutCommas);
        }
        let resolved = parts(&mut self.symbolic.resolver(), self.state_resolver(), runs);
        let Side { agents, absent } = side(&mut self.symbolic, &resolved, span)?;
        for state in absent {
            let name = self.symbolic.name(&state, span)?;
            self.use_state(&Rounds::ONCE, &name, span)?;
        }
        for leader in agents {
            let name = self.symbolic.name(&leader, span)?;
            self.use_state(&Rounds::ONCE, &name, span)?;
            self.parts.leaders.push(name);
        }
        Ok(())
    }
}
