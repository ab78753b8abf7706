//! The Boolean half of the search: which literals are true and why, unit propagation, and learning from a conflict.

use super::clauses::Literal;
use super::refutation::Step;

#[derive(Clone, Copy)]
pub enum Reason {
    Decision,
    /// The step whose clause forced it.
    Clause(usize),
    /// Its negation would contradict this bound on the same form.
    Bound(Literal),
}

#[derive(Default)]
pub struct Assignment {
    /// The proof so far, and the clause of each step.
    pub steps: Vec<Step>,
    clauses: Vec<Vec<Literal>>,
    /// For each literal, the clauses that must be looked at when it becomes false.
    watchers: Vec<Vec<usize>>,
    is_true: Vec<bool>,
    /// For each proposition that has a value, the number of decisions up to it, and its reason.
    causes: Vec<(usize, Reason)>,
    /// For each proposition, how much it had to do with recent conflicts.
    pub activity: Vec<f64>,
    bonus: f64,
    is_marked: Vec<bool>,
    pub trail: Vec<Literal>,
    /// Where each decision stands in the trail.
    pub decisions: Vec<usize>,
    pub work: u64,
}

impl Assignment {
    pub fn make_room(&mut self, literals: usize) {
        self.watchers.resize(literals, Vec::new());
        self.is_true.resize(literals, false);
        self.causes.resize(literals / 2, (0, Reason::Decision));
        self.activity.resize(literals / 2, 0.0);
        self.is_marked.resize(literals / 2, false);
    }

    #[inline(always)]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal.index()]
    }

    /// The most decisions that one of the clause's literals rests on. All must be false.
    pub fn level_of(&self, step: usize) -> usize {
        self.clauses[step].iter().map(|it| self.causes[it.proposition()].0).max().unwrap_or(0)
    }

    fn record(&mut self, step: Step, clause: Vec<Literal>) -> usize {
        self.work += 20 + clause.len() as u64;
        self.steps.push(step);
        self.clauses.push(clause);
        self.steps.len() - 1
    }

    /// Returns the step.
    pub fn record_sum(&mut self, parts: Vec<(Literal, i64)>) -> usize {
        let clause = parts.iter().map(|part| !part.0).collect();
        self.record(Step::Sum(parts), clause)
    }

    /// Ends the proof with a clause that is false without any decision.
    pub fn conclude(&mut self, conflict: usize) {
        self.record(Step::Chain { clause: Vec::new(), steps: vec![conflict] }, Vec::new());
    }

    /// Takes on a given clause, before any decision. Returns its step if it is false.
    pub fn add_given(&mut self, at: usize, given: &[Literal]) -> Option<usize> {
        let mut clause: Vec<_> = given.iter().copied().filter(|&literal| !self.is_true(!literal)).collect();
        if clause.iter().any(|&literal| self.is_true(literal)) {
            return None;
        }
        clause.retain(|it| !std::mem::replace(&mut self.is_marked[it.proposition()], true));
        clause.iter().for_each(|it| self.is_marked[it.proposition()] = false);
        // A clause with a literal and its negation has lost one of the two, and is true anyway.
        if clause.len() < given.len() && clause.iter().any(|&literal| given.contains(&!literal)) {
            return None;
        }

        let step = self.record(Step::Given(at), clause);
        match self.clauses[step][..] {
            [] => return Some(step),
            [only] => self.assign(only, Reason::Clause(step)),
            _ => self.watch(step),
        }
        None
    }

    fn watch(&mut self, step: usize) {
        self.clauses[step][..2].iter().for_each(|literal| self.watchers[literal.index()].push(step));
    }

    pub fn assign(&mut self, literal: Literal, reason: Reason) {
        if matches!(reason, Reason::Decision) {
            self.decisions.push(self.trail.len());
        }
        self.is_true[literal.index()] = true;
        self.causes[literal.proposition()] = (self.decisions.len(), reason);
        self.trail.push(literal);
        if self.decisions.is_empty() {
            let steps = self.step_for(literal).into_iter().collect();
            self.record(Step::Chain { clause: vec![literal], steps }, Vec::new());
        }
    }

    /// The step whose clause forced the literal.
    fn step_for(&mut self, literal: Literal) -> Option<usize> {
        match self.causes[literal.proposition()].1 {
            Reason::Decision => None,
            Reason::Clause(step) => Some(step),
            Reason::Bound(other) => Some(self.record_sum(vec![(!literal, 1), (other, 1)])),
        }
    }

    /// Takes back the last literal of the trail.
    pub fn undo(&mut self) -> Option<Literal> {
        let literal = self.trail.pop()?;
        self.is_true[literal.index()] = false;
        self.decisions.pop_if(|at| *at == self.trail.len());
        Some(literal)
    }

    /// Assigns what the clauses force now that the literal is true. Returns a step whose clause is false, if there is one.
    #[inline(never)]
    pub fn propagate(&mut self, literal: Literal) -> Option<usize> {
        let mut watchers = std::mem::take(&mut self.watchers[(!literal).index()]);
        let mut conflict = None;
        self.work += 4 + 3 * watchers.len() as u64;
        watchers.retain(|&step| {
            let clause = &mut self.clauses[step];
            if clause[0] == !literal {
                clause.swap(0, 1);
            }
            let other = clause[0];
            if conflict.is_some() || self.is_true[other.index()] {
                return true;
            }
            if let Some(at) = (2..clause.len()).find(|&at| !self.is_true[(!clause[at]).index()]) {
                self.work += at as u64 / 2;
                clause.swap(1, at);
                self.watchers[clause[1].index()].push(step);
                return false;
            }
            match self.is_true(!other) {
                true => conflict = Some(step),
                false => self.assign(other, Reason::Clause(step)),
            }
            true
        });
        self.watchers[(!literal).index()] = watchers;
        conflict
    }

    /// Resolves a false clause until just one of its literals rests on the last decision. Returns the new step, and the
    /// number of decisions after which it forces that literal.
    pub fn learn(&mut self, conflict: usize) -> (usize, usize) {
        self.bonus = self.bonus.max(1.0) * 1.05;
        if self.bonus > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity /= 1e100);
            self.bonus /= 1e100;
        }

        let mut clause = Vec::new();
        let mut steps = vec![conflict];
        let mut open = self.mark(conflict, None, &mut clause);
        for at in (0..self.trail.len()).rev() {
            let literal = self.trail[at];
            if std::mem::take(&mut self.is_marked[literal.proposition()]) {
                open -= 1;
                let Some(step) = (open > 0).then(|| self.step_for(literal)).flatten() else {
                    clause.insert(0, !literal);
                    break;
                };
                steps.push(step);
                open += self.mark(step, Some(literal), &mut clause);
            }
        }
        clause.iter().for_each(|it| self.is_marked[it.proposition()] = false);
        steps.reverse();

        let level = |literal: Literal| self.causes[literal.proposition()].0;
        let latest = (1..clause.len()).max_by_key(|&at| level(clause[at]));
        let decisions = latest.map_or(0, |at| level(clause[at]));
        latest.into_iter().for_each(|at| clause.swap(1, at));
        (self.record(Step::Chain { clause: clause.clone(), steps }, clause), decisions)
    }

    /// Marks the literals of a clause. Earlier ones go into the new clause, and those of the last decision are counted.
    #[inline(never)]
    fn mark(&mut self, step: usize, forced: Option<Literal>, earlier: &mut Vec<Literal>) -> usize {
        let mut latest = 0;
        self.work += 4 * self.clauses[step].len() as u64;
        for &literal in self.clauses[step].iter().filter(|&&literal| Some(literal) != forced) {
            let proposition = literal.proposition();
            let level = self.causes[proposition].0;
            if level > 0 && !std::mem::replace(&mut self.is_marked[proposition], true) {
                self.activity[proposition] += self.bonus;
                if level == self.decisions.len() { latest += 1 } else { earlier.push(literal) }
            }
        }
        latest
    }

    /// Uses a clause that has just been learnt, once the later decisions are taken back.
    pub fn apply(&mut self, step: usize) {
        if self.clauses[step].len() > 1 {
            self.watch(step);
        }
        self.assign(self.clauses[step][0], Reason::Clause(step));
    }
}
