//! A stage graph as lemmas: one for each stretch without a split, which says what dies there.

use super::book::{Draft, Line, by, cite, items, sentence};
use super::direct::Writer;
use super::ends::Ends;
use super::{Behaviour, Gauge, facts};
use crate::certificate::lowest::turning_wrong;
use crate::certificate::{Goal, Knowledge, LowestPoint, Space, Stage, Step, Weights, replay_stages};
use crate::model::{Formula, Multiset, RuleId, Side};
use crate::report::explanation::Topic;
use crate::report::phrase::{Phrase, phrase};
use crate::report::words::all_of;

const MOST_GAUGES: usize = 4;

/// What is known on the way to a stage.
#[derive(Clone, Default)]
struct Branch {
    /// What the splits have supposed.
    suppositions: Vec<Phrase>,
    lemmas: Vec<usize>,
    /// The rules that no lemma has declared dead.
    live: Vec<bool>,
    /// States in which the solver has found no agent.
    empty: Vec<Multiset>,
}

impl Branch {
    /// "if the predicate is true, ", or nothing.
    fn condition(&self) -> Phrase {
        if self.suppositions.is_empty() {
            Phrase::default()
        } else {
            phrase!["if ", all_of(self.suppositions.clone()), ", "]
        }
    }
}

fn lost(before: &[bool], after: &[bool]) -> Vec<RuleId> {
    (0..before.len()).filter(|&at| before[at] && !after[at]).map(|at| RuleId(at as u32)).collect()
}

impl Writer<'_> {
    pub(super) fn stages(&mut self, stages: &[Stage]) -> Vec<Line> {
        let net = self.terms.net;
        let Ok((known, _)) = replay_stages(net, &self.terms.live, stages) else { return Vec::new() };
        self.steps = vec![Phrase::default(); stages.len()];
        let mut root = Branch { live: self.terms.live.clone(), ..Branch::default() };
        root.suppositions
            .extend(Space::of(net.protocol).sole_recurring().map(|_| "the run keeps away from the goal".into()));

        let mut lines = Vec::new();
        let mut waiting = vec![(0, root)];
        while let Some((first, mut branch)) = waiting.pop() {
            let at = self.stretch(stages, &known, first, &mut branch);
            let suppositions: [Phrase; 2] = match &stages[at].step {
                Step::SplitOnPredicate => ["true", "false"].map(|value| phrase!["the predicate is ", value]),
                Step::SplitOnSet(set) => {
                    branch.lemmas.push(self.split(set, &branch));
                    [" stays occupied", " stays empty"].map(|end| phrase![self.terms.set(&set.states), end])
                }
                _ => {
                    lines.extend(self.final_stage(at, &known[at], &branch));
                    continue;
                }
            };
            self.steps[at] = phrase!["Either ", suppositions[0].clone(), ", or ", suppositions[1].clone(), "."];
            for (&next, supposition) in stages[at].next.iter().zip(suppositions).rev() {
                waiting.push((
                    next,
                    Branch { suppositions: [&branch.suppositions[..], &[supposition]].concat(), ..branch.clone() },
                ));
            }
        }
        if Space::of(net.protocol).needs_disagreement() {
            let query = Space::of(net.protocol).disagreement();
            let query = crate::certificate::Query { terminal: false, ..query };
            lines.push(sentence(phrase![self.confirmed(&[query]), "no input can end so with both outputs."]));
        }
        lines
    }

    /// Writes the lemma for the stages from `first` up to a split or an end, and returns that stage.
    fn stretch(&mut self, stages: &[Stage], known: &[Knowledge], first: usize, branch: &mut Branch) -> usize {
        let before = branch.live.clone();
        let mut steps = Vec::new();
        let mut gauges = Vec::new();
        let mut at = first;
        loop {
            let arriving = lost(&branch.live, &known[at].live);
            let cause = if stages[at].backward.is_empty() {
                "no agents are left for "
            } else {
                "a dead rule never fires again, so no group of agents occurs from which one step would enable it"
            };
            match (stages[at].backward.is_empty(), arriving.is_empty()) {
                (true, true) => {}
                (true, false) => steps.push(phrase![cause, self.terms.rules(&arriving), "."]),
                (false, true) if steps.contains(&phrase![cause, "."]) => {}
                (false, true) => steps.push(phrase![cause, "."]),
                (false, false) => steps.push(phrase![cause, ". That kills ", self.terms.rules(&arriving), "."]),
            }
            branch.live.clone_from(&known[at].live);
            let [next] = stages[at].next[..] else { break };
            let after = known[at].after(self.terms.net, &stages[at].step).map_or(Vec::new(), |after| after.0);
            branch.live = after.first().map_or(branch.live.clone(), |it| it.live.clone());
            self.steps[at] = self.step(&stages[at].step, &known[at], branch, &mut gauges).capitalised();
            steps.push(self.steps[at].clone());
            at = next;
        }

        if !steps.is_empty() {
            let dying = lost(&before, &branch.live);
            let surviving = self.terms.net.flagged(&branch.live);
            let what = match (dying.len(), surviving.len()) {
                (0, _) => "some groups of agents come to occur no more".into(),
                (_, 0) => "all rules die".into(),
                (dead, live) if live <= dead => phrase!["all rules die but ", self.terms.rules(&surviving)],
                _ => phrase!["these rules die: ", self.terms.rules(&dying)],
            };
            let earlier =
                (!branch.lemmas.is_empty()).then(|| sentence(phrase!["go on from ", cite(&branch.lemmas), "."]));
            gauges.truncate(MOST_GAUGES);
            gauges.iter_mut().for_each(|gauge| gauge.predicate = known[first].predicate);
            let reason = earlier.into_iter().chain(items(steps)).collect();
            let statement = phrase!["in a fair run, ", branch.condition(), what, "."];
            branch.lemmas = vec![self.book.add(Draft { topic: Topic::Stages, statement, reason, gauges })];
        }
        at
    }

    fn step(&mut self, step: &Step, knowledge: &Knowledge, branch: &mut Branch, gauges: &mut Vec<Gauge>) -> Phrase {
        let net = self.terms.net;
        let dying = lost(&knowledge.live, &branch.live);
        let rules = if dying.is_empty() { "such steps".into() } else { self.terms.rules(&dying) };
        let dense = |weights: &Weights| weights.dense(net.protocol).unwrap_or_default();
        match step {
            Step::Ranking(weights) => {
                let weights = dense(weights);
                let (lowering, others): (Vec<_>, Vec<_>) =
                    net.flagged(&knowledge.live).into_iter().partition(|&id| net.rule(id).change(&weights) < 0);
                let ranking = self.terms.ranking(&weights, &lowering, &others);
                let mut told = phrase![
                    self.terms.rules(&lowering),
                    if lowering.len() == 1 { " dies. It " } else { " die. Each " }
                ];
                told.append(phrase![ranking.moves(), ", and no live rule ", ranking.opposite(), "."]);
                let along: Vec<_> = dying.into_iter().filter(|id| !lowering.contains(id)).collect();
                if !along.is_empty() {
                    told.append(phrase![" The same agents are needed for ", self.terms.rules(&along), "."]);
                }
                gauges.extend(ranking.gauges);
                told
            }
            Step::Layer { sequences, ranking } => {
                let singles: Option<Vec<_>> = sequences.iter().map(|it| (it.len() == 1).then(|| it[0])).collect();
                let ranking = self.terms.ranking(&dense(ranking), singles.as_deref().unwrap_or_default(), &[]);
                let query = knowledge.after(net, step).ok().and_then(|after| after.1);
                let moves = singles.map_or("some short sequences of rules".into(), |rules| self.terms.rules(&rules));
                let mut told =
                    phrase!["fire only ", moves, ". Each time that ", ranking.moves(), ", so it comes to an end. "];
                told.append(phrase![self.confirmed(query.as_slice()), "no later step lets them fire again."]);
                gauges.extend(ranking.gauges);
                told
            }
            Step::Disabled(disabled) => {
                let (grounds, cause) = self.why_disabled(knowledge, disabled, branch);
                phrase![by(&grounds), cause, ". That kills ", rules, "."]
            }
            _ => Phrase::default(),
        }
    }

    fn why_disabled(&mut self, knowledge: &Knowledge, rules: &[RuleId], branch: &mut Branch) -> (Vec<usize>, Phrase) {
        let net = self.terms.net;
        let space = Space::of(net.protocol);
        let mut shared = rules.first().map_or(Vec::new(), |&id| net.rule(id).pre.to_vec());
        shared.dedup();
        shared.retain(|state| rules.iter().all(|&id| net.rule(id).pre.contains(state)));
        for state in shared {
            let query = knowledge.query(space, Goal::Probe, space.occupies(0, &[state]));
            if let Some(entries) = self.reasons.as_mut().and_then(|reasons| reasons.needed(&[query], &self.entries)) {
                branch.empty.push(vec![state].into());
                return (self.lemmas_of(&entries), phrase!["no agent is then left in ", self.terms.set(&[state])]);
            }
        }
        (self.grounds(&[knowledge.enabled(net, rules)]), "some agents are then never there together".into())
    }

    fn split(&mut self, set: &crate::certificate::Set, branch: &Branch) -> usize {
        let (behaviour, never) = match set.side {
            Side::Trap => (Behaviour::StaysOccupied, "takes the last agent from there."),
            Side::Siphon => (Behaviour::StaysEmpty, "puts the first agent there."),
        };
        let statement = phrase![
            "in a fair run, ",
            branch.condition(),
            self.terms.set(&set.states),
            " comes to stay occupied, or to stay empty."
        ];
        let draft =
            Draft::new(Topic::Stages, statement, phrase![by(&branch.lemmas), "in the end no live rule ", never]);
        self.book
            .add(Draft { gauges: facts::region(self.terms, behaviour, &set.states).into_iter().collect(), ..draft })
    }

    fn final_stage(&mut self, at: usize, knowledge: &Knowledge, branch: &Branch) -> Vec<Line> {
        let net = self.terms.net;
        let space = Space::of(net.protocol);
        self.steps[at] = phrase!["This is a final stage. Here every run ", self.rightness(), "."];
        let lead = match branch.lemmas[..] {
            [] => phrase![branch.condition(), "take any configuration that a run reaches."],
            _ => phrase![branch.condition(), by(&branch.lemmas), "a fair run ends where no dead rule can fire."],
        };
        if let Some(lowest) = self.certificate.lowest_points.iter().find(|it| it.stage == at) {
            return vec![sentence(phrase![lead, self.lowest_point(knowledge, lowest)])];
        }
        if space.needs_disagreement() {
            return vec![sentence(lead)];
        }
        let ends = Ends {
            forbidden: [&knowledge.forbidden[..], &branch.empty].concat(),
            predicate: knowledge.predicate,
            any: knowledge.query(space, Goal::Probe, Formula::Constant(true)),
            wrong: knowledge.wrong_ends(space).unwrap_or_default(),
        };
        match space.sole_recurring() {
            Some(_) => vec![sentence(phrase![lead, " ", self.confirmed(&ends.wrong), "it ", self.rightness(), "."])],
            None => self.conclude(lead, &ends, "such configuration"),
        }
    }

    fn lowest_point(&mut self, knowledge: &Knowledge, LowestPoint { sequences, ranking, .. }: &LowestPoint) -> Phrase {
        let net = self.terms.net;
        let space = Space::of(net.protocol);
        let sum = crate::report::phrase::math![self.terms.states.sum(&ranking.dense(net.protocol).unwrap_or_default())];
        let wrong =
            knowledge.at_lowest(net, sequences, ranking).and_then(|it| it.wrong_ends(space)).unwrap_or_default();
        let mut told =
            phrase![" Among the configurations that it visits for ever, take one where ", sum, " is lowest. "];
        told.append(phrase![
            "No steps from there lower that sum, and ",
            self.confirmed(&wrong),
            "it then ",
            self.rightness(),
            "."
        ]);
        if space.sole_recurring().is_none() {
            told.append(phrase![
                " And ",
                self.confirmed(turning_wrong(net, knowledge).ok().as_slice()),
                "no live rule undoes that."
            ]);
        }
        told
    }
}
