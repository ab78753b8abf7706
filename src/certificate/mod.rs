//! The proof format and its checker. Imports the model and never the prover.
//!
//! Checking has two halves. Layers, stages and facts are checked in exact arithmetic against the rules. What is left is
//! a list of [`Query`]s, each describing something that must be unreachable. For each, the checker builds a formula that
//! any real run to such a configuration would satisfy, and a solver confirms that nothing satisfies it.

mod argument;
mod encoding;
pub(crate) mod exhaustion;
mod facts;
pub(crate) mod family;
mod format;
pub(crate) mod induction;
mod layers;
pub(crate) mod lowest;
mod query;
pub(crate) mod reductions;
pub(crate) mod speed;
mod stages;
mod terminal;
mod walk;

pub use argument::FullCertificate;
pub(crate) use argument::{Argument, Direct, Lemma, LowestPoint, Rest, Test};
pub use encoding::{Encoding, Point};
pub use facts::{Subnet, check_evidence, entering};
pub use format::*;
pub use layers::{check_layers, threatened};
pub use query::{Goal, Query, Space};
pub use speed::Bound;
pub(crate) use stages::LONGEST_SEQUENCE;
pub use stages::{Knowledge, replay_stages};

use crate::model::{Formula, Multiset, Net, Protocol, Rule, State, StateInfo, Symbol, TooLarge};
use crate::smt::{Answer, Budget, Script, Session, Solver, SolverError};
use induction::Assumed;
use rustc_hash::FxHashMap;
use walk::Walk;

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    Invalid(String),
    /// The solver failed, so nothing is known of the certificate.
    Solver(SolverError),
}

impl Rejection {
    fn malformed(error: serde_json::Error) -> Self {
        Self::Invalid(format!("It is not a well-formed certificate: {error}."))
    }
}

impl From<TooLarge> for Rejection {
    fn from(_: TooLarge) -> Self {
        Self::Invalid("A number in it is too large.".into())
    }
}

pub type Checked<T = ()> = Result<T, Rejection>;

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Invalid(otherwise())) }
}

/// Checks that the certificate proves all that the protocol claims.
pub fn check(protocol: &Protocol, certificate: &Certificate, solver: &mut dyn Solver) -> Checked {
    check_in_full(protocol, &certificate.clone().into(), solver)
}

/// Like [`check`], for a certificate of any version.
pub fn check_in_full(protocol: &Protocol, certificate: &FullCertificate, solver: &mut dyn Solver) -> Checked {
    let mut session = Session::new(solver);
    for_each_obligation(protocol, certificate, Script::default, &mut |what, script| {
        session.restart();
        match session.check(script, Budget::UNLIMITED).map_err(Rejection::Solver)? {
            Answer::Unsat => Ok(()),
            Answer::Sat => Err(Rejection::Invalid(format!("Its facts do not rule out {what}."))),
            Answer::Unknown => Err(Rejection::Solver(SolverError(format!("z3 could not decide on {what}.")))),
        }
    })
}

/// Whether the solver shows that the precondition admits no input, so that any claim holds.
pub(crate) fn is_vacuous(protocol: &Protocol, solver: &mut dyn Solver, budget: Budget) -> Checked<bool> {
    if protocol.precondition.is_none() {
        return Ok(false);
    }
    let any_input = Query { goal: Goal::Probe, ends: 0, terminal: false, formula: Formula::Constant(true) };
    let nothing = Evidence::none(Precision::IntegerCounts);
    let net = Net::new(protocol);
    let mut script = Encoding::new(&net, &[], &any_input, &nothing, Script::default())?.script;
    let mut session = Session::new(solver);
    session.restart();
    Ok(session.check(&mut script, budget).map_err(Rejection::Solver)? == Answer::Unsat)
}

/// Checks all that needs no solver, and returns the rest as one SMT-LIB script. Every answer to it must be `unsat`.
pub fn smt_lib(protocol: &Protocol, certificate: &Certificate) -> Checked<String> {
    smt_lib_stating(
        protocol,
        &certificate.clone().into(),
        "that of the protocol which the certificate was checked against",
    )
}

/// The caller puts the protocol's claim into words. The certificate's own `claim` is never checked, so it is not shown.
pub(crate) fn smt_lib_stating(protocol: &Protocol, certificate: &FullCertificate, claim: &str) -> Checked<String> {
    let mut text = smt_header(&protocol.title, claim, "QF_LIRA");
    for_each_obligation(protocol, certificate, Script::commented, &mut |what, script| {
        text += &format!("\n; ---- To be ruled out: {what}\n(push 1)\n{}(check-sat)\n(pop 1)\n", script.take());
        Ok(())
    })?;
    Ok(text + "(exit)\n")
}

fn smt_header(title: &str, claim: &str, logic: &str) -> String {
    let mut header = Script::commented();
    header.comment(|| format!("Proof obligations of the population protocol \"{title}\""));
    header.comment(|| format!("Claim: {claim}"));
    header.comment(|| "The claim holds if every check-sat below answers unsat.".into());
    header.take() + &format!("(set-logic {logic})\n")
}

fn for_each_obligation(
    protocol: &Protocol,
    certificate: &FullCertificate,
    new_script: fn() -> Script,
    visit: &mut dyn FnMut(&str, &mut Script) -> Checked,
) -> Checked {
    Walk { new_script, visit }.argument(renumbered(protocol, certificate)?, Assumed::default(), &certificate.argument)
}

/// Checks the argument on how runs end, and lists what must be unreachable for the protocol's claim to follow.
pub fn obligations(net: &Net, unreachable: &[State], endings: &Endings) -> Checked<Vec<Query>> {
    direct_obligations(net, unreachable, endings, &[])
}

pub(crate) fn direct_obligations(
    net: &Net,
    unreachable: &[State],
    endings: &Endings,
    lowest_points: &[LowestPoint],
) -> Checked<Vec<Query>> {
    require(lowest_points.is_empty() || matches!(endings, Endings::Stages(_)), || {
        "It has lowest points, but no stages.".into()
    })?;
    let live = Subnet::live(net, unreachable)?;
    let space = Space::of(net.protocol);
    let mut queries = match endings {
        Endings::Unclaimed => {
            require(!net.protocol.claims_endings(), || "It says nothing of how runs end.".into())?;
            Vec::new()
        }
        Endings::Layers(layers) => {
            check_layers(net, &live.active, layers)?;
            space.terminal_queries()?
        }
        Endings::Stages(stages) => stages::obligations(net, &live.active, stages, lowest_points)?,
    };
    queries.extend(space.safety_query()?);
    Ok(queries)
}

/// For each state of the protocol its position among the names, and the states in that order.
fn matched_states(protocol: &Protocol, names: &[String]) -> Checked<(Vec<u32>, Vec<StateInfo>)> {
    let mut unmatched = protocol.states_by_name();
    let mut new = vec![0; protocol.states.len()];
    let mut states = Vec::new();
    for name in names {
        let old = unmatched.remove(name.as_str());
        let old = old
            .ok_or_else(|| Rejection::Invalid(format!("Its state {name:?} is repeated, or is not in the protocol.")))?;
        new[old.index()] = states.len() as u32;
        states.push(protocol.states[old.index()].clone());
    }
    require(unmatched.is_empty(), || "The protocol has states that it does not know.".into())?;
    Ok((new, states))
}

/// The same protocol with its states and rules in the certificate's order. Both lists must match as sets.
fn renumbered(protocol: &Protocol, certificate: &FullCertificate) -> Checked<Protocol> {
    let (new, states) = matched_states(protocol, &certificate.states)?;
    let moved = |agents: &Multiset| agents.iter().map(|state| State(new[state.index()])).collect::<Multiset>();
    let mut unmatched: FxHashMap<_, _> =
        protocol.rules.iter().map(|rule| ((moved(&rule.pre), moved(&rule.post)), rule)).collect();
    let mut rules = Vec::new();
    for (at, RuleEntry { pre, post }) in certificate.rules.iter().enumerate() {
        let known = unmatched.remove(&(pre.clone(), post.clone())).is_some();
        require(known, || format!("Its rule {at} is repeated, or is not a rule of the protocol."))?;
        rules.push(Rule::new(pre[..].into(), post[..].into()));
    }
    let missed = unmatched.values().map(|rule| rule.line).min();
    require(missed.is_none(), || {
        format!("It does not cover the protocol's rule on line {}.", missed.unwrap_or_default())
    })?;
    Ok(moved_to(protocol, &new, states, rules)?)
}

/// The protocol with the given states and rules, in which each of its states has moved to a new position.
fn moved_to(protocol: &Protocol, new: &[u32], states: Vec<StateInfo>, rules: Vec<Rule>) -> Result<Protocol, TooLarge> {
    let goal = |goal: &Option<crate::model::Condition>| goal.as_ref().map(|goal| goal.renumbered(new)).transpose();
    Ok(Protocol {
        title: String::new(),
        description: String::new(),
        states,
        rules,
        inputs: protocol
            .inputs
            .iter()
            .map(|it| Symbol { name: it.name.clone(), state: State(new[it.state.index()]) })
            .collect(),
        leaders: protocol.leaders.iter().map(|state| State(new[state.index()])).collect(),
        precondition: protocol.precondition.clone(),
        predicate: protocol.predicate.clone(),
        eventually: goal(&protocol.eventually)?,
        always: goal(&protocol.always)?,
    })
}
