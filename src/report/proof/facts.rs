//! The lemmas on what every run obeys, with each fact stated once and each progression of facts as one.

use super::book::{Draft, gauge, sentence};
use super::terms::Terms;
use super::{Behaviour, Gauge};
use crate::certificate::{Direct, Evidence, Fact, Law, Precision, Set};
use crate::model::{Order, RuleId, Side, State};
use crate::report::explanation::Topic;
use crate::report::phrase::{Phrase, math, phrase};
use crate::report::progression::{Progression, progressions};
use crate::report::words::all_of;
use rustc_hash::FxHashSet;

/// For writing out facts: their number, times that of the states.
const WORK: usize = 200_000;
/// Nobody reads more lemmas of this kind.
const MOST_ENTRIES: usize = 24;

/// One thing that the evidence uses, whichever obligation or origin it came with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Statement {
    /// A fact of the part of a run in which no agent has entered the states `until`.
    Law {
        until: Vec<State>,
        fact: Fact,
    },
    Origin(Vec<State>),
    LastStep,
    /// The flow equation with all of its cuts.
    Flow,
}

impl Statement {
    /// A fact that is conditional on an empty trap is one that holds until the trap is entered.
    pub fn of_fact(fact: &Fact) -> Self {
        match (&fact.given[..], &fact.law) {
            ([Set { side: Side::Trap, states }, rest @ ..], Law::Invariant { .. }) => {
                Self::Law { until: states.clone(), fact: Fact { given: rest.to_vec(), law: fact.law.clone() } }
            }
            _ => Self::Law { until: Vec::new(), fact: fact.clone() },
        }
    }

    pub fn before(origin: &[State], fact: &Fact) -> Self {
        Self::Law { until: origin.to_vec(), fact: fact.clone() }
    }
}

/// Statements that make one lemma.
pub(super) struct Entry {
    /// `None` for those that are too many to tell.
    claim: Option<Phrase>,
    pub statements: Vec<Statement>,
}

pub(super) fn statements(evidence: &Evidence) -> Vec<Statement> {
    let mut all: Vec<_> = evidence.facts.iter().map(Statement::of_fact).collect();
    for origin in &evidence.origins {
        all.extend(origin.facts.iter().map(|fact| Statement::before(&origin.states, fact)));
        all.push(Statement::Origin(origin.states.clone()));
    }
    all.extend(evidence.last_step.then_some(Statement::LastStep));
    all.extend((evidence.precision >= Precision::RealFlow).then_some(Statement::Flow));
    all
}

pub(super) fn entries(terms: &Terms, certificate: &Direct) -> Vec<Entry> {
    let mut all: Vec<_> = certificate.evidence.iter().flat_map(statements).collect();
    let mut seen = FxHashSet::default();
    all.retain(|statement| seen.insert(statement.clone()));
    all.order_by_key(|statement| matches!(statement, Statement::LastStep | Statement::Flow));
    let mut rest = all.split_off(all.len().min(MOST_ENTRIES.max(WORK / terms.net.protocol.states.len())));

    let claims: Vec<_> = all.iter().map(|statement| claim(terms, statement)).collect();
    let entry = |Progression { phrase, range, members }| Entry {
        claim: Some(range.map_or(phrase.clone(), |range| phrase!["for each ", range, ": ", phrase])),
        statements: members.iter().map(|&at| all[at].clone()).collect(),
    };
    let mut entries: Vec<_> = progressions(&claims).into_iter().map(entry).collect();
    rest.extend(entries.split_off(entries.len().min(MOST_ENTRIES)).into_iter().flat_map(|entry| entry.statements));
    entries.extend((!rest.is_empty()).then_some(Entry { claim: None, statements: rest }));
    entries
}

fn entering(terms: &Terms, states: &[State]) -> Vec<RuleId> {
    terms.net.breaking(Side::Siphon, states).into_iter().filter(|id| terms.live[id.index()]).collect()
}

fn starts_occupied(terms: &Terms, states: &[State]) -> bool {
    let protocol = terms.net.protocol;
    let is_member = |state: &State| states.binary_search(state).is_ok();
    protocol.leaders.iter().any(is_member)
        || protocol.leaders.is_empty() && protocol.inputs.iter().all(|it| is_member(&it.state))
}

/// What a weight that is never negative adds up to, at least, just before the first agent enters the states.
pub(super) fn floor(terms: &Terms, states: &[State], statement: &Statement) -> Option<(Vec<i64>, i128)> {
    let Statement::Law { until, fact: Fact { given, law: Law::Invariant { weights, modulus: 0 } } } = statement else {
        return None;
    };
    let weights = weights.dense(terms.net.protocol).ok().filter(|_| until == states && given.is_empty())?;
    let weigh = |id| terms.net.rule(id).pre.iter().map(|it| i128::from(weights[it.index()])).sum::<i128>();
    let least = entering(terms, states).into_iter().map(weigh).min().filter(|&it| it > 0)?;
    weights.iter().all(|&weight| weight >= 0).then_some((weights, least))
}

fn claim(terms: &Terms, statement: &Statement) -> Phrase {
    let (until, Fact { given, law }) = match statement {
        Statement::Law { until, fact } => (until, fact),
        Statement::Origin(states) => {
            let rules = terms.rules(&entering(terms, states));
            let start = phrase!["if no agent starts in ", terms.set(states)];
            return phrase![
                start,
                ", the first one gets there ",
                if rules.is_empty() { "never".into() } else { phrase!["by ", rules] },
                "."
            ];
        }
        Statement::LastStep => {
            return "a run that has made a step still has the agents that its last rule left behind.".into();
        }
        Statement::Flow => {
            return "each count is what it was at the start, plus what the rules have added and taken since.".into();
        }
    };

    let lead = if until.is_empty() {
        Phrase::default()
    } else {
        phrase!["while no agent has entered ", terms.set(until), ", "]
    };
    let main = match (law, &given[..]) {
        (Law::Closed(Set { side: Side::Siphon, states }), [Set { side: Side::Trap, states: trap }]) => {
            let first = phrase!["if no agent starts in ", terms.set(states), ", and one gets there, "];
            return phrase![lead, first, "then from that step on there is always one in ", terms.set(trap), "."];
        }
        (Law::Closed(Set { side: Side::Trap, states }), _) if starts_occupied(terms, states) => {
            phrase!["there is always an agent in ", terms.set(states)]
        }
        (Law::Closed(Set { side: Side::Trap, states }), _) => {
            phrase!["once an agent is in ", terms.set(states), ", there always is one"]
        }
        (Law::Closed(Set { side: Side::Siphon, states }), _) => {
            phrase!["if no agent starts in ", terms.set(states), ", none ever gets there"]
        }
        (Law::Invariant { weights, modulus }, _) => {
            let weights = weights.dense(terms.net.protocol).unwrap_or_default();
            let modulo = if *modulus == 0 { Phrase::default() } else { phrase![" modulo ", math![*modulus]] };
            phrase![math![terms.states.sum(&weights)], " never changes", modulo]
        }
    };
    let condition = |it: &Set| match it.side {
        Side::Trap => phrase!["no agent has entered ", terms.set(&it.states)],
        Side::Siphon => phrase!["no agent started in ", terms.set(&it.states)],
    };
    let provided = if given.is_empty() { "" } else { ", provided that " };
    phrase![lead, main, provided, all_of(given.iter().map(condition).collect()), "."]
}

pub(super) fn draft(terms: &Terms, certificate: &Direct, Entry { claim, statements }: &Entry) -> Draft {
    let Some(claim) = claim.clone() else {
        let claim = phrase![
            "every run obeys ",
            statements.len() as i64,
            " more facts on its counts, which the certificate lists."
        ];
        return Draft::new(Topic::Facts, claim, "the checker has tested each against all rules.".into());
    };
    let mut draft = Draft::new(Topic::Facts, claim, reason(terms, certificate, &statements[0]));
    if let [Statement::Law { until, fact }] = &statements[..] {
        draft.reason.extend(example(terms, until, fact).into_iter().chain(start_value(terms, fact)).map(sentence));
        draft.gauges.extend(watched(terms, until, fact));
    }
    if let [Statement::Origin(states)] = &statements[..] {
        draft.gauges.extend(region(terms, Behaviour::IsEntered, states));
    }
    if let [Statement::Origin(states)] = &statements[..]
        && let Some((weights, least)) =
            certificate.evidence.iter().flat_map(self::statements).find_map(|it| floor(terms, states, &it))
        && let Ok(least) = i64::try_from(least)
    {
        draft.statement.append(phrase![" Just before that, ", math![terms.states.sum(&weights), "≥", least], "."]);
        draft.reason.push(sentence(phrase![
            "the agents that such a first step takes add up to at least ",
            math![least],
            " in this sum."
        ]));
    }
    draft
}

fn reason(terms: &Terms, certificate: &Direct, statement: &Statement) -> Phrase {
    let (until, Fact { given, law }) = match statement {
        Statement::Law { until, fact } => (until, fact),
        Statement::Origin(_) => return "every other rule that puts an agent there needs one there already.".into(),
        Statement::LastStep => return "no rule has fired since.".into(),
        Statement::Flow => {
            let has_cuts = certificate.evidence.iter().any(|it| !it.cuts.is_empty());
            let cuts = " The rules that have fired must also keep their own traps occupied, and their siphons empty.";
            return phrase![
                "add up the steps of the run. This is the flow equation.",
                if has_cuts { cuts } else { "" }
            ];
        }
    };
    let rule = if until.is_empty() && given.is_empty() { "each rule" } else { "until then, each rule" };
    match (law, &given[..]) {
        (Law::Closed(Set { side: Side::Siphon, states }), [Set { side: Side::Trap, states: trap }]) => {
            let first = phrase![
                "a rule that puts the first agent into ",
                terms.set(states),
                " also puts one into ",
                terms.set(trap)
            ];
            phrase![if until.is_empty() { "" } else { "until then, " }, first, ", which no rule empties."]
        }
        (Law::Closed(Set { side: Side::Trap, states }), _) => phrase![
            if starts_occupied(terms, states) { "that is so at the start, and " } else { "" },
            rule,
            " that takes an agent from there also puts one there: it is a trap."
        ],
        (Law::Closed(Set { side: Side::Siphon, .. }), _) => {
            phrase![rule, " that puts an agent there needs one there: it is a siphon."]
        }
        (Law::Invariant { modulus, .. }, _) => {
            let up_to =
                if *modulus == 0 { Phrase::default() } else { phrase![", up to a multiple of ", math![*modulus]] };
            phrase![rule, " adds as much to this invariant as it takes away", up_to, "."]
        }
    }
}

/// What an invariant is in terms of the input, where a goal is to be compared with that.
fn start_value(terms: &Terms, fact: &Fact) -> Option<Phrase> {
    let protocol = terms.net.protocol;
    let Law::Invariant { weights, .. } = &fact.law else { return None };
    let (weights, leaders) = terms.at_start(&weights.dense(protocol).ok().filter(|_| protocol.eventually.is_some())?);
    let leaders = i64::try_from(leaders).ok()?;
    let value = match (weights.iter().all(|&weight| weight == 0), leaders) {
        (true, _) => math![leaders],
        (false, 0) => math![terms.inputs.sum(&weights)],
        (false, _) => math![leaders, "+", "(", terms.inputs.sum(&weights), ")"],
    };
    Some(phrase!["in terms of the input, it starts at ", value, "."])
}

/// A rule that moves much of an invariant's weight.
fn example(terms: &Terms, until: &[State], Fact { given, law }: &Fact) -> Option<Phrase> {
    let Law::Invariant { weights, .. } = law else { return None };
    let weights = weights.dense(terms.net.protocol).ok().filter(|_| given.is_empty() && !terms.states.has_fields())?;
    let weighed = |side: &[State]| Vec::from_iter(side.iter().map(|state| weights[state.index()]));
    let sides = terms.net.flagged(&terms.live).into_iter().map(|id| (id, terms.net.rule(id)));
    let sides = sides
        .filter(|(_, rule)| rule.left.len() <= 3 && rule.left.iter().chain(&rule.right).all(|it| !until.contains(it)));
    let variety = |numbers: &[Vec<i64>; 2]| std::collections::BTreeSet::from_iter(numbers.concat()).len();
    let (id, numbers) = sides
        .map(|(id, rule)| (id, [weighed(&rule.left), weighed(&rule.right)]))
        .min_by_key(|it| std::cmp::Reverse(variety(&it.1)))?;
    let [before, after] = numbers.map(|side| {
        let summand = |(at, &it): (usize, &i64)| if at > 0 && it < 0 { phrase!["(", it, ")"] } else { it.into() };
        math![Phrase::joined(side.iter().enumerate().map(summand), "+")]
    });
    (before != after).then(|| phrase!["for example, ", terms.rule(id), " turns ", before, " into ", after, "."])
}

pub(super) fn region(terms: &Terms, behaviour: Behaviour, states: &[State]) -> Option<Gauge> {
    let members: Vec<_> =
        terms.net.protocol.state_ids().map(|it| i64::from(states.binary_search(&it).is_ok())).collect();
    gauge(behaviour, terms.states.set(states), &members)
}

fn watched(terms: &Terms, until: &[State], Fact { given, law }: &Fact) -> Option<Gauge> {
    let gauge = match (law, &given[..]) {
        (Law::Closed(_), [Set { side: Side::Trap, states }]) | (Law::Closed(Set { side: Side::Trap, states }), []) => {
            region(terms, Behaviour::StaysOccupied, states)?
        }
        (Law::Closed(Set { states, .. }), []) => region(terms, Behaviour::StaysEmpty, states)?,
        (Law::Invariant { weights, modulus }, []) => {
            let weights = weights.dense(terms.net.protocol).ok()?;
            Gauge {
                modulus: (*modulus).try_into().ok()?,
                ..gauge(Behaviour::Steady, terms.states.sum(&weights), &weights)?
            }
        }
        _ => return None,
    };
    Some(Gauge { until: until.to_vec(), ..gauge })
}
