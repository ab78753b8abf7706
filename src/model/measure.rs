//! What the time of a run is counted until.

use super::Protocol;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Measure {
    /// The outputs and any `eventually always` goal have come to stay.
    #[default]
    Convergence,
    /// No rule is enabled. It is for a protocol that has nothing to converge to.
    Silence,
    /// A formula that was asked for holds for the first time.
    Until,
}

impl Protocol {
    /// Whether the outputs are a part of the claim, and can tell anything.
    pub(crate) fn has_outputs(&self) -> bool {
        let differ = || self.states.iter().any(|state| state.output != self.states[0].output);
        self.predicate.is_some() || self.claims_consensus() && differ()
    }

    pub(crate) fn measure(&self) -> Measure {
        if self.has_outputs() || self.lasting().is_some() { Measure::Convergence } else { Measure::Silence }
    }
}
