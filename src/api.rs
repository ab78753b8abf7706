//! The wasm-bindgen surface: each job, with its request and result as plain JavaScript values.

use crate::jobs::{self, Job, Request, Settings};
use crate::smt::{Solver, SolverError};
use crate::syntax::Range;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// What the worker provides to a job.
    pub type Host;

    #[wasm_bindgen(method, catch)]
    fn solve(this: &Host, commands: &str) -> Result<String, js_sys::Error>;

    #[wasm_bindgen(method)]
    fn progress(this: &Host, value: JsValue);

    /// Whether enough time has passed for another report.
    #[wasm_bindgen(method, js_name = wantsProgress)]
    fn wants_progress(this: &Host) -> bool;
}

impl Solver for &Host {
    fn run(&mut self, commands: &str) -> Result<String, SolverError> {
        self.solve(commands).map_err(|error| SolverError(error.message().into()))
    }
}

pub(crate) fn to_js<T: Serialize>(value: &T) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).unwrap_or(JsValue::NULL)
}

fn reply<T: Serialize>(result: Job<T>) -> Result<JsValue, JsValue> {
    result.map(|value| to_js(&value)).map_err(|diagnostics| to_js(&diagnostics))
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Ranges {
    ranges: Vec<Range>,
}

/// Runs the named job. Throws a list of diagnostics on bad input.
#[wasm_bindgen]
pub fn run(job: &str, request: JsValue, host: &Host) -> Result<JsValue, JsValue> {
    let bad_option = |message: String| to_js(&vec![crate::syntax::Diagnostic::general(message).within("options")]);
    let unreadable = |error: serde_wasm_bindgen::Error| bad_option(error.to_string());
    let settings: Settings = serde_wasm_bindgen::from_value(request.clone()).map_err(unreadable)?;
    let Ranges { ranges } = serde_wasm_bindgen::from_value(request.clone()).map_err(unreadable)?;
    let request: Request = serde_wasm_bindgen::from_value(request).map_err(unreadable)?;
    let (request, mut solver) = (&request, host);
    match job {
        "parse" => reply(jobs::parse_with_chances(request)),
        "parseExercise" => reply(jobs::parse_exercise(request)),
        "values" => reply(jobs::admitted_values(request, &ranges)),
        "verify" if settings.all_params == Some(true) => {
            reply(jobs::verify_all_values(request, settings, &ranges, &mut solver, &mut |it| host.progress(to_js(&it))))
        }
        "verify" => reply(jobs::verify_with(request, settings, &mut solver, &mut |it| host.progress(to_js(&it)))),
        "infer" => reply(jobs::infer_with(request, settings, &mut solver, &mut |it| host.progress(to_js(&it)))),
        "hint" => reply(jobs::hint(request, &mut solver, &mut |it| host.progress(to_js(&it)))),
        "verifyEarly" if settings.all_params.is_some() => Ok(JsValue::NULL),
        "verifyEarly" => reply(jobs::verify_early(request)),
        "inferEarly" => reply(jobs::infer_early(request)),
        "check" => reply(jobs::check_with(request, settings, &ranges, &mut solver)),
        "smtLib" => reply(jobs::smt_lib_with(request, settings, &ranges)),
        "explore" => reply(jobs::explore(request, &mut |it| host.progress(to_js(&it)))),
        "simulate" => reply(jobs::simulate_in_full(request, settings, &mut |report| {
            if host.wants_progress() {
                host.progress(to_js(&report()));
            }
        })),
        "bound" => reply(jobs::bound(request, &mut |it| host.progress(to_js(&it)))),
        "expect" => reply(jobs::expect(request, settings, &mut |progress, found| {
            if host.wants_progress() {
                host.progress(to_js(&(progress, found)));
            }
        })),
        "convert" => reply(jobs::convert(request)),
        "synthesize" => reply(jobs::synthesize_with(request, settings)),
        "combine" => reply(jobs::combine(request)),
        _ => Err(bad_option(format!("There is no job called {job}."))),
    }
}

/// Turns a file's bytes into text. Throws a list of diagnostics if they are none.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<js_sys::JsString, JsValue> {
    crate::syntax::decode_in_place(bytes).map(|text| (*text).into()).map_err(|error| to_js(&vec![error]))
}
