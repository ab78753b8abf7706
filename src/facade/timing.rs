//! How fast a protocol is: exactly for some inputs, and as a proved bound for all.

use super::exploring::{Exploring, memory_budget, stopped};
use super::request::{Request, Result, WholeFile, bad};
use super::simulating::inputs_of_sizes;
use crate::certificate::speed::{self, Bound};
use crate::explore::Stop;
use crate::model::{Condition, Formula, Measure, Protocol, limits};
use crate::report::speed::{self as words, Costliest, Growth};
use crate::search::{Context, Log};
use crate::simulate::side;
use crate::smt::{Solver, SolverError};
use crate::speed::{Analysis, Expectation, growth};
use crate::syntax::Diagnostic;
use serde::{Deserialize, Serialize};

/// For a caller who wants as many sizes as a second or two allow.
const QUICK_WORK: u64 = 60_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
#[serde(rename_all = "camelCase")]
pub struct SpeedBound {
    /// On the expected interactions until a run is stable, for every input.
    pub bound: Option<Bound>,
    pub summary: String,
    pub phase: Option<Costliest>,
    /// What the exact times suggest, where enough of them are quickly found.
    pub growth: Option<Growth>,
    /// Whether the bound is poor or missing, and [`Request::speed_bound_with`] might do better.
    #[serde(default)]
    pub wants_z3: bool,
    /// As JSON text.
    pub certificate: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
#[serde(rename_all = "camelCase")]
pub struct ExpectedTimes {
    pub symbols: Vec<String>,
    /// Whether the protocol has rates, so that the times are in the units of its model.
    pub has_rates: bool,
    /// One for the input, or for each size that was done, with its words.
    pub found: Vec<(Expectation, String)>,
    /// Why the rest is missing.
    pub stopped: Option<String>,
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Stands in for z3, and decides nothing.
#[derive(Default)]
struct Absent {
    was_missed: bool,
}

impl Solver for Absent {
    fn run(&mut self, _: &str) -> Result<String, SolverError> {
        self.was_missed = true;
        Ok("unknown".into())
    }
}

impl Request {
    /// Proves an upper bound on the expected time of all inputs, without z3. The observer hears of each bound that is aimed at.
    pub fn speed_bound(&self, observer: &mut dyn FnMut(Bound)) -> Result<SpeedBound> {
        let mut absent = Absent::default();
        let found = self.speed_bound_with(&mut absent, observer)?;
        Ok(SpeedBound { wants_z3: absent.was_missed && found.bound.is_none_or(|it| it > Bound::Exponential), ..found })
    }

    /// Like [`Self::speed_bound`], with z3 for what the built-in solver leaves open.
    pub fn speed_bound_with(&self, solver: &mut dyn Solver, observer: &mut dyn FnMut(Bound)) -> Result<SpeedBound> {
        let WholeFile { protocol, chances, lemmas, diagnostics } = self.whole_file()?;
        if self.until.is_some() {
            return Err(bad(
                "until",
                "The time until a formula holds is worked out for given inputs. Give one, or a largest size.",
            ));
        }
        // Without outputs, every run would be stable from the start. With a goal, only silence counts as that.
        let is_idle = protocol.measure() == Measure::Silence && !protocol.has_goals();
        let always = if is_idle { Condition::new(Formula::Constant(true)).ok() } else { protocol.always.clone() };
        let subject = Protocol { always, ..protocol.clone() };
        let exact_chances = chances.exactly(&subject);
        let mut log = Log::default();
        let mut silently = |_, _: &Log| {};
        let mut context = Context::new(solver, &mut log, &mut silently);
        let found = crate::search::speed::find(&subject, &exact_chances, &lemmas, &mut context, observer);
        // Such a protocol has no claim of its own to prove.
        let found = found.filter(|certificate| !is_idle || certificate.proof.is_none());
        let theorem =
            found.and_then(|certificate| speed::check(&subject, &chances, certificate, &mut context.checker).ok());

        let bound = theorem.as_ref().map(|theorem| theorem.certificate().bound);
        let growth = growth::fit(&protocol, &chances).map(|fit| Growth::of(fit, bound));
        let Some(theorem) = theorem else {
            return Ok(SpeedBound { summary: words::NO_BOUND.into(), growth, diagnostics, ..SpeedBound::default() });
        };
        let certificate = theorem.certificate();
        let followed = speed::follow(&subject, &exact_chances, certificate).ok();
        Ok(SpeedBound {
            bound,
            summary: words::bound(&theorem, &chances),
            phase: followed.and_then(|followed| words::costliest(&subject, &followed.phases)),
            growth,
            wants_z3: false,
            certificate: Some(certificate.to_json()),
            diagnostics,
        })
    }

    /// The exact time of the input, of the input scaled to each of `sizes`, or else of the slowest input of each size `up_to`.
    /// The observer also gets what has been found so far.
    pub fn expected_times(&self, observer: &mut dyn FnMut(Exploring, &ExpectedTimes)) -> Result<ExpectedTimes> {
        let (protocol, chances, diagnostics) = self.protocol_with_chances()?;
        let (megabytes, mut allowance) = memory_budget(self)?;
        allowance.work = if self.quickly { QUICK_WORK } else { allowance.work };
        let until = self.target(&protocol)?;
        let mut analysis = Analysis::new(&protocol, &chances, until.as_ref(), allowance);
        let symbols = protocol.inputs.iter().map(|symbol| symbol.name.clone()).collect();
        let mut times =
            ExpectedTimes { symbols, has_rates: chances.are_rates(), diagnostics, ..ExpectedTimes::default() };

        let can_grow_to = |&agents: &u64| agents > protocol.leaders.len() as u64 && !protocol.inputs.is_empty();
        let sizes = self.sizes.iter().copied().filter(can_grow_to).collect();
        let inputs = self.input.is_some().then(|| inputs_of_sizes(&Request { sizes, ..self.clone() }, &protocol));
        let mut inputs = inputs.transpose()?;
        // A size at which the input changes sides would be a point of another curve.
        if let (Some(inputs), [_, ..], Ok(given)) = (&mut inputs, &self.sizes[..], self.input_counts(&protocol)) {
            inputs.retain(|input| side(&protocol, input) == side(&protocol, &given));
        }
        if inputs.is_none() && !(2..=limits::AGENTS).contains(&self.up_to) {
            return Err(bad("size", "The largest size must be at least 2 agents, and at most 10^15."));
        }
        if inputs.iter().flatten().any(|input| protocol.admits(input) != Ok(true)) {
            times.warnings.push("The precondition excludes this input, so nothing is claimed of it.".into());
        }

        let of_inputs = inputs.iter().flatten().map(|input| (protocol.population(input), Some(input)));
        let of_sizes = (2..=self.up_to).take_while(|_| inputs.is_none()).map(|agents| (agents, None));
        for (agents, input) in of_inputs.chain(of_sizes) {
            let mut progress = |seen: usize| observer(Exploring { agents, configurations: seen as u64 }, &times);
            progress(0);
            let found = match input {
                Some(input) => analysis.of_input(input, &mut progress).map(Some),
                None => analysis.slowest(agents, &mut progress),
            };
            match found {
                Ok(found) => {
                    times.found.extend(found.map(|it| (it.clone(), words::expectation(&protocol, &it, until.as_ref()))))
                }
                Err(stop) => {
                    let advice = if stop == Stop::Memory { " Try fewer agents, or simulate." } else { "" };
                    times.stopped = Some(format!(
                        "{agents} agents are too many for an exact answer. {}{advice}",
                        stopped(stop, megabytes)
                    ));
                    break;
                }
            }
        }
        Ok(times)
    }
}
