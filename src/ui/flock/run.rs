//! A run in which each agent is an individual. The simulator says which rule fires, and chance picks its agents.

use crate::model::{Chances, Configuration, Protocol, RuleId, State};
use crate::simulate::{Random, Scheduler, Simulator};

/// Some agents, in the order of the left side of the rule that they fire.
#[derive(Clone, PartialEq)]
pub struct Meeting {
    pub agents: Vec<usize>,
    pub rule: RuleId,
}

/// For a lemma that speaks of firing only some rules.
#[derive(Clone, Default, PartialEq)]
pub struct Agenda {
    /// These groups of rules fire, each for as long as it can, before the run is shown.
    pub before: Vec<Vec<RuleId>>,
    /// Then only these, the earliest group that can.
    pub shown: Vec<Vec<RuleId>>,
}

const MOST_UNSEEN_STEPS: usize = 2_000;

pub struct Run {
    pub agents: Vec<State>,
    /// Those that have begun. No agent is in two of them.
    pub meetings: Vec<Meeting>,
    /// The rule that fired last.
    pub last: Option<RuleId>,
    pub steps: usize,
    /// The counts before the first step.
    pub start: Configuration,
    /// For each state, whether an agent has been in it since.
    pub was_entered: Vec<bool>,
    /// The rules that a counterexample fires, and how many at its end repeat for ever.
    script: Option<(Vec<RuleId>, usize)>,
    /// If there are any, only these groups of rules fire.
    groups: Vec<Vec<RuleId>>,
    /// A rule that the simulator has drawn, and whose agents were all in a meeting.
    waiting: Option<RuleId>,
    random: Random,
}

impl Run {
    pub fn new(start: &Configuration, script: Option<(Vec<RuleId>, usize)>, seed: u64) -> Self {
        let mut random = Random::new(seed, 0, start.agents());
        let mut agents: Vec<_> = start.occupied().flat_map(|(state, count)| (0..count).map(move |_| state)).collect();
        (1..agents.len()).for_each(|at| agents.swap(at, random.below(at as u64 + 1) as usize));
        Self {
            agents,
            meetings: Vec::new(),
            last: None,
            steps: 0,
            start: start.clone(),
            was_entered: start.0.iter().map(|&count| count > 0).collect(),
            script,
            groups: Vec::new(),
            waiting: None,
            random,
        }
    }

    pub fn configuration(&self, protocol: &Protocol) -> Configuration {
        let mut counts = Configuration(vec![0; protocol.states.len()]);
        self.agents.iter().for_each(|state| counts.0[state.index()] += 1);
        counts
    }

    pub fn is_silent(&self, protocol: &Protocol) -> bool {
        let configuration = self.configuration(protocol);
        !protocol.rules.iter().any(|rule| configuration.covers(&rule.pre))
    }

    pub fn follow(&mut self, protocol: &Protocol, agenda: &Agenda) {
        self.groups.clone_from(&agenda.before);
        while self.steps < MOST_UNSEEN_STEPS && self.follow_groups(protocol) {
            self.finish(protocol);
        }
        self.groups.clone_from(&agenda.shown);
        self.start = self.configuration(protocol);
        self.steps = 0;
        self.last = None;
    }

    /// Those of the earliest group that has any.
    fn enabled_in_groups(&self, protocol: &Protocol) -> Option<Vec<RuleId>> {
        let configuration = self.configuration(protocol);
        let enabled = |group: &Vec<RuleId>| {
            Vec::from_iter(group.iter().copied().filter(|&id| configuration.covers(&protocol.rule(id).pre)))
        };
        self.groups.iter().map(enabled).find(|rules| !rules.is_empty())
    }

    /// Whether it follows an agenda, and has come to its end.
    pub fn has_run_out(&self, protocol: &Protocol) -> bool {
        !self.groups.is_empty() && self.enabled_in_groups(protocol).is_none()
    }

    fn follow_groups(&mut self, protocol: &Protocol) -> bool {
        let Some(rules) = self.enabled_in_groups(protocol) else { return false };
        let rule = rules[self.random.below(rules.len() as u64) as usize];
        self.cast(protocol, rule)
    }

    pub fn is_scripted(&self) -> bool {
        self.script.is_some()
    }

    /// Whether a counterexample has got to where it shows the fault.
    pub fn is_at_fault(&self) -> bool {
        self.script.as_ref().is_some_and(|(rules, cycle)| self.steps + cycle >= rules.len())
    }

    /// The step of a counterexample that it stands at. Its cycle begins anew after its last step.
    pub fn position(&self) -> Option<usize> {
        let (rules, cycle) = self.script.as_ref()?;
        let beyond = self.steps.checked_sub(rules.len() + 1).and_then(|beyond| beyond.checked_rem(*cycle));
        Some(beyond.map_or(self.steps, |beyond| rules.len() - cycle + beyond + 1))
    }

    pub fn script_length(&self) -> usize {
        self.script.as_ref().map_or(0, |script| script.0.len())
    }

    /// Takes the steps of a counterexample at once, up to the given one or its end.
    pub fn skip_to(&mut self, protocol: &Protocol, step: usize) {
        while self.steps < step.min(self.script_length()) && self.follow_script(protocol) {
            self.finish(protocol);
        }
    }

    fn follow_script(&mut self, protocol: &Protocol) -> bool {
        let Some((rules, cycle)) = &self.script else { return false };
        let beyond = self.steps.checked_sub(rules.len());
        let at = beyond.map_or(Some(self.steps), |beyond| Some(rules.len() - cycle + beyond.checked_rem(*cycle)?));
        at.map(|at| rules[at]).is_some_and(|rule| self.cast(protocol, rule))
    }

    /// Begins up to so many meetings, in the order of a real run. Tells whether there is any.
    pub fn begin(&mut self, protocol: &Protocol, chances: &Chances, most: usize) -> bool {
        if self.is_scripted() {
            return self.follow_script(protocol);
        }
        if !self.groups.is_empty() {
            return self.follow_groups(protocol);
        }
        if let Some(rule) = self.waiting.take() {
            return self.cast(protocol, rule);
        }

        let scheduler = Scheduler::with_chances(protocol, chances);
        let mut simulator = Simulator::new(&scheduler, self.configuration(protocol), self.random.below(u64::MAX), 0);
        while self.meetings.len() < most && self.waiting.is_none() {
            let Some([pre, post]) = simulator.next_firing() else { break };
            let Some(rule) =
                protocol.rule_ids().find(|&id| *protocol.rule(id).pre == *pre && *protocol.rule(id).post == *post)
            else {
                break;
            };
            self.waiting = (!self.cast(protocol, rule)).then_some(rule);
        }
        !self.meetings.is_empty()
    }

    /// Finds agents for the rule among those that are in no meeting.
    fn cast(&mut self, protocol: &Protocol, rule: RuleId) -> bool {
        let mut agents = Vec::new();
        for &state in &protocol.rule(rule).left {
            let is_free = |at: &usize| !agents.contains(at) && self.meetings.iter().all(|it| !it.agents.contains(at));
            let fitting: Vec<_> =
                (0..self.agents.len()).filter(|&at| self.agents[at] == state).filter(is_free).collect();
            if fitting.is_empty() {
                return false;
            }
            agents.push(fitting[self.random.below(fitting.len() as u64) as usize]);
        }
        self.meetings.push(Meeting { agents, rule });
        true
    }

    /// The rules that just these agents can fire.
    pub fn rules_for(&self, protocol: &Protocol, agents: &[usize]) -> Vec<RuleId> {
        let states = agents.iter().map(|&at| self.agents[at]).collect();
        protocol.rule_ids().filter(|&id| protocol.rule(id).pre == states).collect()
    }

    /// Whether some rule needs these agents and more.
    pub fn needs_more(&self, protocol: &Protocol, agents: &[usize]) -> bool {
        let states = agents.iter().map(|&at| self.agents[at]).collect();
        protocol.rules.iter().any(|rule| rule.pre.len() > agents.len() && rule.pre.covers(&states))
    }

    /// Begins a meeting that the user has arranged, after which the run follows no script.
    pub fn arrange(&mut self, protocol: &Protocol, mut chosen: Vec<usize>, rule: RuleId) {
        let take = |state: &State| Some(chosen.remove(chosen.iter().position(|&at| self.agents[at] == *state)?));
        let agents: Option<Vec<_>> = protocol.rule(rule).left.iter().map(take).collect();
        self.meetings.extend(agents.map(|agents| Meeting { agents, rule }));
        self.script = None;
        self.waiting = None;
    }

    /// Ends the meetings that have begun.
    pub fn finish(&mut self, protocol: &Protocol) {
        for Meeting { agents, rule } in self.meetings.drain(..) {
            agents.iter().zip(&protocol.rule(rule).right).for_each(|(&at, &state)| self.agents[at] = state);
            protocol.rule(rule).right.iter().for_each(|state| self.was_entered[state.index()] = true);
            self.last = Some(rule);
            self.steps += 1;
        }
    }
}
