//! Goes through an argument, checks all that needs no solver, and hands on the formulas that must be unsatisfiable.

use super::alignment::renumbered;
use super::exhaustion::{check_all_inputs, larger_input};
use super::idle::{Projection, busier_input};
use super::induction::{Assumed, induction_queries, invariant};
use super::recurrence::split_off;
use super::reductions::{computing, holding, in_case, without_rules};
use super::{
    Argument, Checked, Direct, Encoding, Evidence, FullCertificate, Lemma, Query, Rest, Subnet, Test, check_evidence,
    direct_obligations, require,
};
use crate::model::{Condition, Net, Protocol, State};
use crate::smt::Script;

/// A query that must have no answer, with what is known of all that an input reaches. The evidence has been checked.
pub(super) struct Obligation<'a> {
    /// What is to be ruled out, in words.
    pub what: &'a str,
    pub net: &'a Net<'a>,
    pub unreachable: &'a [State],
    pub assumed: &'a Assumed,
    pub query: &'a Query,
    pub evidence: &'a Evidence,
}

impl Obligation<'_> {
    /// Adds the formula that must be unsatisfiable to the script.
    pub fn script(&self, script: Script) -> Checked<Script> {
        let query = self.assumed.within(self.net.protocol, self.query)?;
        Ok(Encoding::new(self.net, self.unreachable, &query, self.evidence, script)?.script)
    }
}

/// The protocol's claim holds if this succeeds, and the visitor has ruled out each obligation.
pub(super) fn for_each_obligation(
    protocol: &Protocol,
    certificate: &FullCertificate,
    visit: &mut dyn FnMut(&Obligation) -> Checked,
) -> Checked {
    Walk { visit }.argument(renumbered(protocol, certificate)?, Assumed::default(), &certificate.argument)
}

struct Walk<'a> {
    visit: &'a mut dyn FnMut(&Obligation) -> Checked,
}

impl Walk<'_> {
    fn argument(&mut self, mut protocol: Protocol, mut assumed: Assumed, argument: &Argument) -> Checked {
        for lemma in &argument.lemmas {
            self.lemma(&mut protocol, &mut assumed, lemma)?;
        }
        let net = Net::new(&protocol);
        match &argument.rest {
            Rest::Direct(direct) => self.direct(&net, &assumed, direct),
            Rest::Exhaustion { agents, evidence } => {
                let what = format!("an input with more than {agents} agents");
                self.rule_out(&net, &net.unreachable(), &assumed, &what, &larger_input(&protocol, *agents)?, evidence)?;
                check_all_inputs(&net, *agents)
            }
            Rest::Cases(test, cases) => {
                for (value, case) in [true, false].into_iter().zip(cases.iter()) {
                    self.argument(in_case(&protocol, test.as_ref(), value)?, assumed.clone(), case)?;
                }
                Ok(())
            }
        }
    }

    fn lemma(&mut self, protocol: &mut Protocol, assumed: &mut Assumed, lemma: &Lemma) -> Checked {
        match lemma {
            Lemma::Computes(test) => *protocol = computing(protocol, test)?,
            Lemma::DeadRules { rules, evidence } => {
                let (rest, query) = without_rules(protocol, rules)?;
                *protocol = rest;
                let net = Net::new(protocol);
                let what = "a reachable configuration that enables a rule said to be dead";
                self.rule_out(&net, &net.unreachable(), assumed, what, &query, evidence)?;
            }
            Lemma::Invariant { test, with_always, evidence } => {
                let net = Net::new(protocol);
                let formula = invariant(protocol, test, *with_always)?;
                let unreachable = net.unreachable();
                let [start, step] = induction_queries(&net, &Subnet::live(&net, &unreachable)?.active, &formula)?;
                self.rule_out(&net, &unreachable, assumed, "an input that breaks an invariant", &start, &evidence[0])?;
                self.rule_out(&net, &unreachable, assumed, "a step that breaks an invariant", &step, &evidence[1])?;
                assumed.add(formula);
            }
            Lemma::Recurs { sequences, argument } => {
                let [own, rest] = split_off(protocol, sequences)?;
                self.argument(own, assumed.clone(), argument)?;
                *protocol = rest;
            }
            Lemma::Holds { test, argument } => {
                self.argument(holding(protocol, Condition::new(test.goal(protocol)?)?), assumed.clone(), argument)?;
                assumed.add(test.formula(protocol)?);
            }
            Lemma::Idle { states, agents, evidence } => {
                let net = Net::new(protocol);
                let what = format!("an input with more than {agents} agents that are not idle");
                let query = busier_input(protocol, states, *agents)?;
                self.rule_out(&net, &net.unreachable(), assumed, &what, &query, evidence)?;
                Projection::new(&net, states)?.check(*agents)?;
                assumed.add(invariant(protocol, &Test::All(Vec::new()), true)?);
            }
        }
        Ok(())
    }

    fn direct(&mut self, net: &Net, assumed: &Assumed, direct: &Direct) -> Checked {
        let Direct { unreachable, endings, lowest_points, evidence } = direct;
        let queries = direct_obligations(net, unreachable, endings, lowest_points)?;
        let needed = queries.len();
        let given = evidence.len();
        require(needed == given, || format!("It has evidence for {given} obligations, but there are {needed}."))?;
        for (query, evidence) in queries.iter().zip(evidence) {
            self.rule_out(net, unreachable, assumed, &query.goal.to_string(), query, evidence)?;
        }
        Ok(())
    }

    fn rule_out(
        &mut self,
        net: &Net,
        unreachable: &[State],
        assumed: &Assumed,
        what: &str,
        query: &Query,
        evidence: &Evidence,
    ) -> Checked {
        check_evidence(net, unreachable, evidence)?;
        (self.visit)(&Obligation { what, net, unreachable, assumed, query, evidence })
    }
}
