//! How fast a protocol is: exactly for some inputs, and as a proved bound for all.

use super::exploring::{Exploring, memory_budget, stopped};
use super::simulating::inputs_of_sizes;
use super::{Job, Request, Settings, bad};
use crate::certificate::speed::{self, Bound};
use crate::explore::Stop;
use crate::model::limits;
use crate::report::speed::{self as words, Costliest};
use crate::simulate::side;
use crate::speed::{Analysis, Expectation};
use crate::syntax::Diagnostic;
use serde::{Deserialize, Serialize};

/// For a caller who wants as many sizes as a second or two allow.
const QUICK_WORK: u64 = 60_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bounded {
    /// On the expected interactions until a run is stable, for every input.
    pub bound: Option<Bound>,
    pub summary: String,
    pub phase: Option<Costliest>,
    /// As JSON text.
    pub certificate: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The observer hears of each bound that is aimed at.
pub fn bound(request: &Request, observer: &mut dyn FnMut(Bound)) -> Job<Bounded> {
    let (protocol, diagnostics) = request.protocol()?;
    let Some(certificate) = crate::verify::speed::find(&protocol, observer) else {
        return Ok(Bounded { summary: words::NO_BOUND.into(), diagnostics, ..Bounded::default() });
    };
    Ok(Bounded {
        bound: Some(certificate.bound),
        summary: words::bound(certificate.bound),
        phase: speed::check(&protocol, &certificate).ok().and_then(|passed| words::costliest(&protocol, &passed)),
        certificate: Some(certificate.to_json()),
        diagnostics,
    })
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timed {
    pub symbols: Vec<String>,
    /// One for the input, or for each size that was done, with its words.
    pub found: Vec<(Expectation, String)>,
    /// Why the rest is missing.
    pub stopped: Option<String>,
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The exact time of the input, of the input scaled to each of `sizes`, or else of the slowest input of each size `up_to`.
/// The observer also gets what has been found so far.
pub fn expect(request: &Request, settings: Settings, observer: &mut dyn FnMut(Exploring, &Timed)) -> Job<Timed> {
    let (protocol, chances, diagnostics) = request.protocol_with_chances()?;
    let (megabytes, mut allowance) = memory_budget(request)?;
    allowance.work = if settings.quickly { QUICK_WORK } else { allowance.work };
    let mut analysis = Analysis::new(&protocol, &chances, allowance);
    let symbols = protocol.inputs.iter().map(|symbol| symbol.name.clone()).collect();
    let mut timed = Timed { symbols, diagnostics, ..Timed::default() };

    let sizes = request.sizes.iter().copied().filter(|&agents| agents > protocol.leaders.len() as u64).collect();
    let inputs = request.input.is_some().then(|| inputs_of_sizes(&Request { sizes, ..request.clone() }, &protocol));
    let mut inputs = inputs.transpose()?;
    // A size at which the input changes sides would be a point of another curve.
    if let (Some(inputs), [_, ..], Ok(given)) = (&mut inputs, &request.sizes[..], request.input(&protocol)) {
        inputs.retain(|input| side(&protocol, input) == side(&protocol, &given));
    }
    if inputs.is_none() && !(2..=limits::AGENTS).contains(&request.up_to) {
        return Err(bad("size", "The largest size must be at least 2 agents, and at most 10^15."));
    }
    if inputs.iter().flatten().any(|input| protocol.admits(input) != Ok(true)) {
        timed.warnings.push("The precondition excludes this input, so nothing is claimed of it.".into());
    }

    let of_inputs = inputs.iter().flatten().map(|input| (protocol.population(input), Some(input)));
    let of_sizes = (2..=request.up_to).take_while(|_| inputs.is_none()).map(|agents| (agents, None));
    for (agents, input) in of_inputs.chain(of_sizes) {
        let mut progress = |seen: usize| observer(Exploring { agents, configurations: seen as u64 }, &timed);
        progress(0);
        let found = match input {
            Some(input) => analysis.of_input(input, &mut progress).map(Some),
            None => analysis.slowest(agents, &mut progress),
        };
        match found {
            Ok(found) => timed.found.extend(found.map(|it| (it.clone(), words::expectation(&protocol, &it)))),
            Err(stop) => {
                let advice = if stop == Stop::Memory { " Try fewer agents, or simulate." } else { "" };
                timed.stopped = Some(format!(
                    "{agents} agents are too many for an exact answer. {}{advice}",
                    stopped(stop, megabytes)
                ));
                break;
            }
        }
    }
    Ok(timed)
}
