//! The bound that follows from the shape of a proof that all fair runs end right.
//!
//! Read forwards, a stage graph leads from any reachable configuration to a stable one in O(n) steps. Each of them has a chance
//! of 1 / poly(n). Where that is not so, there are still only polynomially many configurations on the way.

use super::Bound;
use crate::certificate::{Argument, Endings, Lemma, Rest, Stage, Step};
use crate::model::{Measure, Protocol, Side};

pub(super) fn bound(protocol: &Protocol, argument: &Argument) -> Bound {
    let is_recurring = argument.lemmas.iter().any(|lemma| matches!(lemma, Lemma::Recurs { .. }));
    // A trap that can be entered at all can be in a bounded number of steps. Emptying a siphon may take far longer.
    let is_short = |stage: &Stage| !matches!(&stage.step, Step::SplitOnSet(set) if set.side == Side::Siphon);
    match &argument.rest {
        Rest::Exhaustion { .. } => Bound::Constant,
        _ if is_recurring => Bound::ExponentialInPolynomial,
        Rest::Cases(_, cases) => bound(protocol, &cases[0]).max(bound(protocol, &cases[1])),
        Rest::Direct(direct) => match &direct.endings {
            Endings::Layers(_) => Bound::Exponential,
            Endings::Stages(stages) if protocol.measure() == Measure::Convergence && stages.iter().all(is_short) => {
                Bound::Exponential
            }
            _ => Bound::ExponentialInPolynomial,
        },
    }
}
