//! The bound that follows from the shape of a proof that all fair runs end right.
//!
//! Read forwards, a stage graph leads from any reachable configuration to a stable one, in O(n) stretches of a bounded number of
//! steps. Each has a chance of 1 / poly(n). Where there is no such way, there are still only polynomially many configurations.

use super::Bound;
use crate::certificate::{Argument, Direct, Endings, Lemma, Rest, Stage, Step};
use crate::model::{Measure, Protocol, Side};

pub(super) fn bound(protocol: &Protocol, argument: &Argument) -> Bound {
    let is_recurring = argument.lemmas.iter().any(|lemma| matches!(lemma, Lemma::Recurs { .. }));
    match &argument.rest {
        Rest::Exhaustion { .. } => Bound::Constant,
        _ if is_recurring => Bound::ExponentialInPolynomial,
        Rest::Cases(_, cases) => bound(protocol, &cases[0]).max(bound(protocol, &cases[1])),
        Rest::Direct(Direct { endings: Endings::Layers(_), .. }) => Bound::Exponential,
        Rest::Direct(Direct { endings: Endings::Stages(stages), lowest_points, .. })
            if protocol.measure() == Measure::Convergence =>
        {
            let of_ends = if lowest_points.is_empty() { Bound::Polynomial } else { Bound::Exponential };
            stages.iter().map(of_stage).fold(of_ends, Bound::max)
        }
        Rest::Direct(_) => Bound::ExponentialInPolynomial,
    }
}

fn of_stage(stage: &Stage) -> Bound {
    match &stage.step {
        // A trap that can be entered at all can be in a bounded number of steps. Emptying a siphon may take far longer.
        Step::SplitOnSet(set) if set.side == Side::Siphon => Bound::ExponentialInPolynomial,
        // Other rules can undo a layer's progress, so all of its stretches have to come in a row.
        Step::Layer { .. } => Bound::Exponential,
        Step::End | Step::Disabled(_) | Step::Ranking(_) | Step::SplitOnPredicate | Step::SplitOnSet(_) => {
            Bound::Polynomial
        }
    }
}
