//! Some states of the family for some values of its parameters, with all steps among them.

use super::oracle::Point;
use crate::family::{Family, Name, Names, Place, Rounds, Term, Test, Var};
use crate::model::Order;
use crate::search::limits;
use smallvec::SmallVec;

/// Positions in the list of states.
pub type Agents = SmallVec<[usize; 4]>;

pub struct Step {
    pub left: Agents,
    pub right: Agents,
    pub place: Place,
}

pub struct State {
    pub sample: usize,
    pub point: Point,
}

pub struct Samples<'f> {
    pub family: &'f Family,
    /// For each sample, the values of the parameters, and the states among which all steps are listed.
    pub params: Vec<Vec<i64>>,
    pub cores: Vec<std::ops::Range<usize>>,
    pub states: Vec<State>,
    pub steps: Vec<Step>,
    /// Each input with its state.
    pub inputs: Vec<(Point, usize)>,
    pub leaders: Vec<usize>,
}

/// The values of the variables, for some parameters and agents.
pub fn scene<'s>(params: &'s [i64], agents: &'s [&'s Point]) -> impl Fn(Var) -> Option<i64> + 's {
    |var| match var {
        Var::Param(at) => params.get(at as usize).copied(),
        Var::Slot(agent, slot) => Some(agents.get(agent as usize)?.get(slot as usize).copied().unwrap_or(0)),
        _ => None,
    }
}

/// Without zeros at the end, so that a name has one point.
pub fn point(name: &Name, values: &dyn Fn(Var) -> Option<i64>) -> Option<Point> {
    name.0.iter().map(|slot| slot.value(values)).collect::<Option<_>>().map(trimmed)
}

fn trimmed(mut point: Point) -> Point {
    while point.last() == Some(&0) {
        point.pop();
    }
    point
}

/// All of a short range. Of a long one, the numbers near its ends, its middle, zero and the parameters.
fn picks(low: i64, high: i64, params: &[i64]) -> Vec<i64> {
    if high.saturating_sub(low) < 12 {
        return (low..=high).collect();
    }
    let marks = [low + 1, high - 1, low.midpoint(high), 0].into_iter().chain(params.iter().copied());
    let mut near: Vec<_> = marks.flat_map(|mark| [mark.saturating_sub(1), mark, mark.saturating_add(1)]).collect();
    near.retain(|number| (low..=high).contains(number));
    near.order();
    near.dedup();
    near
}

/// The names that some of the rounds give, each round's together.
fn some_rounds(rounds: &Rounds, names: &[Name], params: &[i64], agents: &[&Point]) -> Vec<Vec<Point>> {
    let outer = scene(params, agents);
    let value = |round: &[i64], var| match rounds.variables.iter().position(|it| it.var == var) {
        Some(at) => round.get(at).copied(),
        None => outer(var),
    };
    let mut all = vec![Vec::new()];
    for variable in &rounds.variables {
        let longer = |round: &Vec<i64>| {
            let [low, high] = [&variable.low, &variable.high].map(|end| end.value(&|var| value(round, var)));
            let picks = low.zip(high).map_or(Vec::new(), |(low, high)| picks(low, high, params));
            picks.into_iter().map(|pick| [&round[..], &[pick]].concat()).collect::<Vec<_>>()
        };
        all = thinned(all.iter().flat_map(longer).collect(), limits::SAMPLED_ROUNDS);
    }
    all.retain(|round| rounds.filter.holds(&|var| value(round, var)) == Some(true));
    all.iter().filter_map(|round| names.iter().map(|name| point(name, &|var| value(round, var))).collect()).collect()
}

/// At most so many of the items, spread over the list.
fn thinned<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let count = items.len().max(1);
    items.into_iter().enumerate().filter(|(at, _)| at * most % count < most).map(|entry| entry.1).collect()
}

fn some_names(names: &Names, params: &[i64], most: usize) -> Vec<Point> {
    let of_entry = |(rounds, name): &(Rounds, Name)| {
        thinned(some_rounds(rounds, std::slice::from_ref(name), params, &[]).concat(), most - most / 4)
    };
    thinned(names.listed.iter().flat_map(of_entry).collect(), most)
}

impl<'f> Samples<'f> {
    pub fn new(family: &'f Family, seeds: &[Vec<i64>]) -> Self {
        let mut samples = Self {
            family,
            params: Vec::new(),
            cores: Vec::new(),
            states: Vec::new(),
            steps: Vec::new(),
            inputs: Vec::new(),
            leaders: Vec::new(),
        };
        seeds.iter().for_each(|params| samples.add(params, Vec::new()));
        samples
    }

    /// Adds a sample that has the given states, and others.
    pub fn add(&mut self, params: &[i64], given: Vec<Point>) {
        let family = self.family;
        let first = self.states.len();
        let arity = family.rules.iter().map(|rule| rule.right.len()).max().unwrap_or(0);
        self.params.push(params.into());
        for point in given.into_iter().chain(some_names(&family.states, params, limits::SAMPLED_STATES[arity])) {
            self.position(first, trimmed(point));
        }
        let core = first..self.states.len();
        self.cores.push(core.clone());

        for input in some_names(&family.inputs, params, limits::SAMPLED_STATES[0]) {
            let start = point(&family.start, &scene(params, &[&input]));
            if let Some(start) = start {
                let start = self.position(first, start);
                self.inputs.push((input, start));
            }
        }
        for leader in family.leaders.iter().filter_map(|leader| point(leader, &scene(params, &[]))) {
            let leader = self.position(first, leader);
            self.leaders.push(leader);
        }

        let most = self.steps.len() + limits::SAMPLED_STEPS;
        for rule in &family.rules {
            let longer = |lefts: Vec<Agents>, _| {
                lefts
                    .iter()
                    .flat_map(|left| core.clone().map(move |at| left.iter().copied().chain([at]).collect()))
                    .collect()
            };
            for left in rule.right.iter().fold(vec![Agents::new()], longer) {
                let agents: Vec<_> = left.iter().map(|&at| &self.states[at].point).collect();
                for right in some_rounds(&rule.rounds, &rule.right, params, &agents) {
                    let (mut left, mut right): (_, Agents) =
                        (left.clone(), right.into_iter().map(|it| self.position(first, it)).collect());
                    left.order();
                    right.order();
                    if left != right && self.steps.len() < most {
                        self.steps.push(Step { left, right, place: rule.place });
                    }
                }
            }
        }
    }

    /// Of a state of the last sample, whose states begin at `first`. It is added if it is new.
    fn position(&mut self, first: usize, point: Point) -> usize {
        (first..self.states.len()).find(|&at| self.states[at].point == point).unwrap_or_else(|| {
            self.states.push(State { sample: self.params.len() - 1, point });
            self.states.len() - 1
        })
    }

    pub fn params_of(&self, state: usize) -> &[i64] {
        &self.params[self.states[state].sample]
    }

    /// Values that are this far below the limit can be added up without a check.
    pub fn weights(&self, weight: &Term) -> Option<Vec<i64>> {
        let value = |state: &State| weight.value(&scene(&self.params[state.sample], &[&state.point]));
        self.states.iter().map(|state| value(state).filter(|value| value.unsigned_abs() < 1 << 58)).collect()
    }

    pub fn members(&self, set: &Test) -> Option<Vec<bool>> {
        self.states.iter().map(|state| set.holds(&scene(&self.params[state.sample], &[&state.point]))).collect()
    }
}

impl Step {
    pub fn change(&self, weights: &[i64]) -> i64 {
        self.right.iter().zip(&self.left).map(|(&after, &before)| weights[after] - weights[before]).sum()
    }

    pub fn takes_from(&self, set: &[bool]) -> bool {
        self.left.iter().any(|&at| set[at])
    }

    pub fn puts_into(&self, set: &[bool]) -> bool {
        self.right.iter().any(|&at| set[at])
    }

    pub fn empties(&self, set: &[bool]) -> bool {
        self.takes_from(set) && !self.puts_into(set)
    }

    pub fn enters(&self, set: &[bool]) -> bool {
        self.puts_into(set) && !self.takes_from(set)
    }
}
