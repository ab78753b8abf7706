//! Asks the solver what the admitted inputs can reach within a case. A question that it cannot settle just gets no answer.

use crate::certificate::speed::Known;
use crate::certificate::{Evidence, Precision, Query};
use crate::model::{Configuration, Multiset, Order};
use crate::search::context::Context;
use crate::search::limits;
use crate::search::reach::{Exclusion, Reach};
use rustc_hash::FxHashMap;

/// The queries that were not ruled out, each with the solver's configuration if it had one.
pub type Open = FxHashMap<Query, Option<Configuration>>;

pub struct Oracle<'o, 'a, 'c> {
    pub context: &'o mut Context<'c>,
    pub reach: &'o mut Reach<'a>,
    /// Each aim meets the same queries.
    pub open: &'o mut Open,
}

impl Oracle<'_, '_, '_> {
    fn exclude(&mut self, query: Query) -> Result<Evidence, Option<Configuration>> {
        if let Some(known) = self.open.get(&query) {
            return Err(known.clone());
        }
        let precisions = [Precision::RealCounts, Precision::IntegerCounts];
        let end = match self.reach.exclude(self.context, &query, &precisions, limits::BUDGET_FOR_A_BOUND) {
            Ok(Exclusion::Excluded) => return self.reach.evidence(&query).cloned().ok_or(None),
            Ok(Exclusion::Open(mut witness)) => witness.ends.pop(),
            Ok(Exclusion::Undecided) | Err(_) => None,
        };
        self.open.insert(query, end.clone());
        Err(end)
    }

    fn is_spent(&self) -> bool {
        self.context.effort_left() == Some(0)
    }

    /// The evidence that the whole case is right for good.
    pub fn right(&mut self, known: &Known) -> Option<Vec<Evidence>> {
        (!self.is_spent()).then(|| known.unrest().ok())??.into_iter().map(|query| self.exclude(query).ok()).collect()
    }

    /// States, and left sides of live rules, that the case does not have.
    pub fn absent(&mut self, known: &Known) -> Option<(Vec<Multiset>, Evidence)> {
        let singles = known.possible().map(|state| [state].into_iter().collect());
        let mut groups: Vec<Multiset> =
            singles.chain(known.live.iter().map(|&id| known.net.rule(id).pre.clone())).collect();
        groups.order();
        groups.dedup();
        while !groups.is_empty() && !self.is_spent() {
            match self.exclude(known.presence(&groups).ok()?) {
                Ok(evidence) => return Some((groups, evidence)),
                Err(end) => {
                    let end = end?;
                    groups.retain(|group| !end.covers(group));
                }
            }
        }
        None
    }
}
