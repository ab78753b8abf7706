//! The prover: cheap techniques first, exact ones last. It says "verified" only with a certificate whose obligations
//! are those that the checker lists, and "refuted" only with a replayed counterexample.

mod case;
mod context;
mod hunt;
mod infer;
mod reach;
mod stages;
mod strategy;
mod techniques;
mod termination;
mod verdict;

pub use context::{Failure, Phase, Progress};
pub use infer::{Inference, infer};
pub use reach::Witness;
pub(crate) use techniques::small_inputs::fails_on_small_inputs;
pub use verdict::{Check, Checks, Proof, Reason, Report, Verdict};

use crate::certificate::Subnet;
use crate::model::{Net, Protocol};
use crate::smt::Solver;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Engine {
    #[default]
    Fast,
    /// The paper's constraints and nothing else: the baseline, and the reference for tests.
    Paper,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub engine: Engine,
    /// Decide LayeredTermination and StrongConsensus exactly, whether the verdict needs them or not.
    pub ws3: bool,
    /// Leave out the last resort, in which the solver has no budget.
    pub bounded: bool,
}

/// Whether a verification will do without a stage graph, the slowest of the techniques.
pub(crate) fn is_quick_to_decide(protocol: &Protocol) -> bool {
    let net = Net::new(protocol);
    let has_layers = |live: Subnet| termination::layers::find_layers(&net, &live.active).is_ok();
    !protocol.claims_endings() || Subnet::live(&net, &net.unreachable()).is_ok_and(has_layers)
}

/// Proves or refutes all that the protocol claims.
pub fn verify(
    protocol: &Protocol,
    options: Options,
    solver: &mut dyn Solver,
    observer: &mut dyn FnMut(Progress),
) -> Report {
    strategy::run(protocol, options, &mut context::Context::new(solver, observer))
}
