//! How one part of a proof speaks of its protocol's rules and rankings.

use super::book::gauge;
use super::{Behaviour, Gauge};
use crate::model::{Net, Order, RuleId, State};
use crate::report::notation::{Letters, Notation};
use crate::report::phrase::{Phrase, math, phrase};
use crate::report::progression::progressions;
use crate::report::words::all_of;
use crate::syntax::counted;
use std::collections::BTreeMap;

/// Up to so many rules are written out, and more are cited by their lines.
const FEW_RULES: usize = 3;
const MOST_IN_A_ROW: usize = 100;
const MOST_LINES: usize = 8;
/// A ranking with more terms is told as a list of plain counts, if one does the same.
const FEW_TERMS: usize = 3;
const MOST_LEVELS: usize = 4;
/// So many counts are tried for the first place in the list, and half as many for each next.
const FIRST_LEVELS: usize = 8;
/// For finding that list: the rules, times the counts that are tried.
const WORK: usize = 300_000;

pub(super) struct Terms<'a> {
    pub net: &'a Net<'a>,
    pub states: Notation<'a>,
    pub inputs: Notation<'a>,
    /// The rules that need no unreachable state.
    pub live: Vec<bool>,
    /// For each rule, the one that it is in the user's protocol.
    originals: &'a [RuleId],
}

/// One or more counts, of which each rule moves the first that it changes in the given direction.
pub(super) struct Ranking {
    levels: Vec<(Phrase, bool)>,
    pub gauges: Vec<Gauge>,
}

impl<'a> Terms<'a> {
    pub fn new(net: &'a Net<'a>, letters: &Letters, unreachable: &[State], originals: &'a [RuleId]) -> Self {
        let is_live =
            |rule: &crate::model::Rule| rule.pre.iter().all(|state| unreachable.binary_search(state).is_err());
        Self {
            net,
            states: Notation::of_states(net.protocol, letters, unreachable),
            inputs: Notation::of_inputs(net.protocol, letters),
            live: net.protocol.rules.iter().map(is_live).collect(),
            originals,
        }
    }

    pub fn set(&self, states: &[State]) -> Phrase {
        math![self.states.set(states)]
    }

    /// What the weights add up to at the start, over the input symbols, and what the leaders add to that.
    pub fn at_start(&self, weights: &[i64]) -> (Vec<i64>, i128) {
        let protocol = self.net.protocol;
        let leaders = protocol.leaders.iter().map(|state| i128::from(weights[state.index()])).sum();
        (protocol.inputs.iter().map(|it| weights[it.state.index()]).collect(), leaders)
    }

    fn linked(&self, phrase: Phrase, rules: &[RuleId]) -> Phrase {
        phrase.about(&[], &rules.iter().map(|id| self.originals[id.index()]).collect::<Vec<_>>())
    }

    pub fn rule(&self, id: RuleId) -> Phrase {
        let rule = self.net.rule(id);
        let side = |states: &[State]| Phrase::joined(states.iter().map(|&state| self.states.state(state)), ",");
        self.linked(math!["(", side(&rule.left), "→", side(&rule.right), ")"], &[id])
    }

    /// Such as "the rules of line 12 and `(a, b → b, b)`".
    pub fn rules(&self, rules: &[RuleId]) -> Phrase {
        let mut by_line: BTreeMap<u32, (Vec<RuleId>, Vec<RuleId>)> = BTreeMap::new();
        rules.iter().for_each(|&id| by_line.entry(self.net.rule(id).line).or_default().0.push(id));
        let chosen: rustc_hash::FxHashSet<_> = rules.iter().collect();
        for id in self.net.flagged(&self.live).into_iter().filter(|id| !chosen.contains(id)) {
            by_line.entry(self.net.rule(id).line).and_modify(|line| line.1.push(id));
        }
        if by_line.len() > MOST_LINES {
            let all = self.live.iter().filter(|it| **it).count();
            let some =
                if rules.len() == all { "all rules".into() } else { format!("{} of the {all} rules", rules.len()) };
            return self.linked(some.as_str().into(), rules);
        }
        if rules.len() <= FEW_RULES + 1
            || by_line.len() <= 2
            || rules.iter().all(|&id| self.net.rule(id).name.is_some())
        {
            return all_of(
                by_line.into_iter().flat_map(|(line, (own, others))| self.rules_of_line(line, &own, &others)).collect(),
            );
        }
        let (whole, parts): (Vec<_>, Vec<_>) = by_line.into_iter().partition(|(_, (_, others))| others.is_empty());
        let number = |(line, (own, _)): &(u32, (Vec<RuleId>, _))| self.linked(i64::from(*line).into(), own);
        let lead = if whole.len() == 1 { "the rules of line " } else { "the rules of lines " };
        let whole = (!whole.is_empty()).then(|| phrase![lead, all_of(whole.iter().map(number).collect())]);
        let part = |it: &(u32, (Vec<RuleId>, _))| phrase![&*counted(it.1.0.len(), "rule"), " of line ", number(it)];
        all_of(parts.iter().map(part).chain(whole).collect())
    }

    /// The rules one by one, or all with one index. `None` if that would be long.
    fn spelt(&self, rules: &[RuleId]) -> Option<Vec<Phrase>> {
        (rules.len() <= if self.states.has_fields() { 1 } else { MOST_IN_A_ROW }).then_some(())?;
        let each: Vec<_> = rules.iter().map(|&id| self.rule(id)).collect();
        match &progressions(&each)[..] {
            _ if rules.len() <= FEW_RULES => Some(each),
            [only] => Some(vec![self.linked(only.whole(), rules)]),
            _ => None,
        }
    }

    fn rules_of_line(&self, line: u32, own: &[RuleId], others: &[RuleId]) -> Vec<Phrase> {
        let name = self.net.rule(own[0]).name.as_ref();
        let name = name.filter(|_| own.iter().chain(others).all(|&id| self.net.rule(id).name.as_ref() == name));
        let source = match (name, line) {
            (Some(name), _) => phrase!["the rule ", math![Phrase::word(name)]],
            (None, 0) => "the protocol".into(),
            (None, _) => phrase!["line ", i64::from(line)],
        };
        let phrase = match (name, others.len(), self.spelt(own), self.spelt(others)) {
            (Some(_), 0, ..) => source,
            (_, 0, spelt, _) if own.len() > FEW_RULES || spelt.is_none() => phrase!["the rules of ", source],
            (.., Some(spelt), _) => return spelt,
            (.., Some(spelt)) => phrase!["the rules of ", source, " other than ", all_of(spelt)],
            _ => phrase![&*counted(own.len(), "rule"), " of ", source],
        };
        vec![self.linked(phrase, own)]
    }

    /// The weights, which the `lowering` rules lower and the `others` do not raise. Where they are hard to read, a list of
    /// plain counts takes their place. That is checked here to do the same.
    pub fn ranking(&self, weights: &[i64], lowering: &[RuleId], others: &[RuleId]) -> Ranking {
        let is_long = self.states.measured_sum(weights).1 > if self.states.has_indices() { 1 } else { FEW_TERMS };
        let plain = is_long.then(|| self.plain_levels(lowering, others)).flatten();
        let mut ranking = Ranking { levels: Vec::new(), gauges: Vec::new() };
        for weights in plain.unwrap_or_else(|| vec![weights.to_vec()]) {
            let opposite: Vec<_> = weights.iter().map(|weight| weight.saturating_neg()).collect();
            let rises = weights.iter().map(|it| it.signum()).sum::<i64>() < 0 && !self.is_index(&weights)
                || self.is_index(&opposite);
            let shown = if rises { &opposite } else { &weights };
            let sum = self.states.sum(shown);
            let gauge = gauge(if rises { Behaviour::Rises } else { Behaviour::Falls }, sum.clone(), shown);
            let rules = lowering.iter().map(|id| self.originals[id.index()]).collect();
            ranking.gauges.extend(gauge.map(|gauge| Gauge { rules, ..gauge }));
            let counted: Vec<_> = (0..).map(State).zip(shown).filter(|entry| *entry.1 != 0).collect();
            let level = match counted[..] {
                [(only, 1)] => phrase!["the count of ", self.set(&[only])],
                _ => math![sum],
            };
            ranking.levels.push((level, rises));
        }
        ranking
    }

    fn candidates(&self) -> impl Iterator<Item = Vec<i64>> {
        let protocol = self.net.protocol;
        self.states.simple_weights().take(WORK / (protocol.rules.len() + protocol.states.len()))
    }

    fn is_index(&self, weights: &[i64]) -> bool {
        self.candidates().any(|candidate| candidate == weights)
    }

    fn plain_levels(&self, lowering: &[RuleId], others: &[RuleId]) -> Option<Vec<Vec<i64>>> {
        let negated = |weights: &Vec<i64>| weights.iter().map(|weight| -weight).collect();
        let candidates: Vec<_> = self.candidates().flat_map(|it| [negated(&it), it].into_iter().rev()).collect();
        let tries = if candidates.len() * (lowering.len() + others.len()) <= WORK / 10 { FIRST_LEVELS } else { 1 };
        self.fewest_levels(&candidates, [lowering.to_vec(), others.to_vec()], MOST_LEVELS, tries)
            .filter(|it| !it.is_empty())
    }

    /// `open` has the rules that are still to be lowered, and the others that no level has changed so far.
    fn fewest_levels(
        &self,
        candidates: &[Vec<i64>],
        open: [Vec<RuleId>; 2],
        most: usize,
        tries: usize,
    ) -> Option<Vec<Vec<i64>>> {
        if open[0].is_empty() {
            return Some(Vec::new());
        }
        let change = |id: &RuleId, weights: &[i64]| self.net.rule(*id).change(weights);
        let left = |weights: &[i64]| {
            open.clone().map(|rules| Vec::from_iter(rules.into_iter().filter(|id| change(id, weights) == 0)))
        };
        let allowed = candidates.iter().filter(|it| most > 0 && open.iter().flatten().all(|id| change(id, it) <= 0));
        let mut steps: Vec<_> = allowed.map(|it| (it, left(it))).filter(|it| it.1[0].len() < open[0].len()).collect();
        steps.order_by_key(|step| step.1[0].len());
        let whole = |(level, left): (&Vec<i64>, _)| {
            Some([vec![level.clone()], self.fewest_levels(candidates, left, most - 1, tries.div_ceil(2))?].concat())
        };
        steps.into_iter().take(tries).filter_map(whole).min_by_key(Vec::len)
    }
}

impl Ranking {
    /// Such as "lowers `a`, or keeps that and raises `b`".
    pub fn moves(&self) -> Phrase {
        let level = |(at, (sum, rises)): (usize, &(Phrase, bool))| {
            let lead = ["", "keeps that and ", "keeps both and ", "keeps all three and "][at];
            phrase![lead, if *rises { "raises " } else { "lowers " }, sum.clone()]
        };
        Phrase::joined(self.levels.iter().enumerate().map(level), ", or ")
    }

    /// What no rule does.
    pub fn opposite(&self) -> &'static str {
        match self.levels[..] {
            [(_, true)] => "lowers that",
            [(_, false)] => "raises that",
            _ => "does the opposite",
        }
    }
}
