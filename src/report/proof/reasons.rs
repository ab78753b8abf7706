//! Asks the solver which of a proof's facts a step needs. The verdict is settled by then, so a failure only costs detail.

use super::facts::{Entry, Statement};
use crate::certificate::{Direct, Encoding, Evidence, Origin, Precision, Query};
use crate::model::Net;
use crate::smt::{Answer, Budget, Script, Session, Solver};
use rustc_hash::FxHashSet;

const BUDGET: Budget = Budget(60_000);
const MOST_CALLS: usize = 200;

pub(super) struct Reasons<'a> {
    net: &'a Net<'a>,
    certificate: &'a Direct,
    session: Session<'a>,
    calls_left: usize,
}

impl<'a> Reasons<'a> {
    pub fn new(net: &'a Net<'a>, certificate: &'a Direct, solver: &'a mut dyn Solver) -> Self {
        Self { net, certificate, session: Session::new(solver), calls_left: MOST_CALLS }
    }

    /// All of the certificate's evidence that the chosen entries state.
    fn evidence(&self, entries: &[Entry], chosen: &[usize]) -> Evidence {
        let stated: FxHashSet<_> = chosen.iter().flat_map(|&at| &entries[at].statements).collect();
        let all = &self.certificate.evidence;
        let has_flow = stated.contains(&Statement::Flow);
        let finest = all.iter().map(|it| it.precision).max().unwrap_or(Precision::RealCounts);

        let mut facts: Vec<_> = all.iter().flat_map(|it| &it.facts).cloned().collect();
        facts.retain(|fact| stated.contains(&Statement::of_fact(fact)));
        let mut origins: Vec<Origin> = all.iter().flat_map(|it| &it.origins).cloned().collect();
        origins.retain(|origin| stated.contains(&Statement::Origin(origin.states.clone())));
        for Origin { states, facts, .. } in &mut origins {
            facts.retain(|fact| stated.contains(&Statement::before(states, fact)));
        }
        Evidence {
            precision: if has_flow { finest } else { finest.min(Precision::IntegerCounts) },
            facts,
            origins,
            cuts: all.iter().filter(|_| has_flow).flat_map(|it| it.cuts.clone()).collect(),
            last_step: stated.contains(&Statement::LastStep),
        }
    }

    /// Whether the chosen entries are shown to rule out all of the queries.
    pub fn exclude(&mut self, queries: &[Query], entries: &[Entry], chosen: &[usize]) -> bool {
        let evidence = self.evidence(entries, chosen);
        queries.iter().all(|query| self.ask(query, &evidence) == Some(Answer::Unsat))
    }

    fn ask(&mut self, query: &Query, evidence: &Evidence) -> Option<Answer> {
        self.calls_left = self.calls_left.checked_sub(1)?;
        let unreachable = &self.certificate.unreachable;
        let mut script = Encoding::new(self.net, unreachable, query, evidence, Script::default()).ok()?.script;
        self.session.restart();
        let answer = self.session.check(&mut script, BUDGET).ok();
        match answer {
            // A call that uses up its budget takes as long as dozens of others.
            Some(Answer::Unknown) => self.calls_left = self.calls_left.saturating_sub(MOST_CALLS / 4),
            None => self.calls_left = 0,
            Some(_) => {}
        }
        answer
    }

    /// A few entries that rule out the queries, or `None` if all together are not shown to.
    pub fn needed(&mut self, queries: &[Query], entries: &[Entry]) -> Option<Vec<usize>> {
        let mut chosen: Vec<_> = (0..entries.len()).collect();
        self.exclude(queries, entries, &chosen).then_some(())?;
        // Later entries tend to be the harder ones to follow, so they go first, and in halves while many are left.
        let mut chunk = chosen.len().div_ceil(2);
        while chunk > 0 {
            let mut end = chosen.len();
            while end > 0 {
                let start = end.saturating_sub(chunk);
                let fewer = [&chosen[..start], &chosen[end..]].concat();
                if self.exclude(queries, entries, &fewer) {
                    chosen = fewer;
                }
                end = start;
            }
            chunk = if chunk == 1 { 0 } else { chosen.len().min(chunk).div_ceil(3) };
        }
        Some(chosen)
    }
}
