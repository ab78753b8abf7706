//! The wasm-bindgen surface: each job, with its request and result as plain JavaScript values.

use crate::Request;
use crate::facade::Question;
use crate::smt::{Solver, SolverError};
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

fn reply<T: Serialize>(result: crate::Result<T>) -> Result<JsValue, JsValue> {
    result.map(|value| to_js(&value)).map_err(|diagnostics| to_js(&diagnostics))
}

/// What the job `early` takes beside the request.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Early {
    question: Question,
    is_patient: bool,
}

/// Runs the named job. Throws a list of diagnostics on bad input.
#[wasm_bindgen]
pub fn run(job: &str, fields: JsValue, host: &Host) -> Result<JsValue, JsValue> {
    let bad_option = |message: String| to_js(&vec![crate::syntax::Diagnostic::general(message).within("options")]);
    let unreadable = |error: serde_wasm_bindgen::Error| bad_option(error.to_string());
    let request: Request = serde_wasm_bindgen::from_value(fields.clone()).map_err(unreadable)?;
    let mut solver = host;
    match job {
        "parse" => reply(request.parse()),
        "parseExercise" => reply(request.parse_exercise()),
        "values" => reply(request.admitted_values()),
        "verify" => reply(request.verify(&mut solver, &mut |it| host.progress(to_js(&it)))),
        "infer" => reply(request.infer(&mut solver, &mut |it| host.progress(to_js(&it)))),
        "hint" => reply(request.hint(&mut solver, &mut |it| host.progress(to_js(&it)))),
        "early" => {
            let Early { question, is_patient } = serde_wasm_bindgen::from_value(fields).map_err(unreadable)?;
            reply(request.look_early(question, is_patient, &mut |it| host.progress(to_js(&it))))
        }
        "check" => reply(request.check(&mut solver)),
        "smtLib" => reply(request.smt_lib()),
        "explore" => reply(request.explore(&mut |it| host.progress(to_js(&it)))),
        "simulate" => reply(request.simulate(&mut |report| {
            if host.wants_progress() {
                host.progress(to_js(&report()));
            }
        })),
        "bound" => reply(request.speed_bound(&mut |it| host.progress(to_js(&it)))),
        "boundWithZ3" => reply(request.speed_bound_with(&mut solver, &mut |it| host.progress(to_js(&it)))),
        "expect" => reply(request.expected_times(&mut |progress, found| {
            if host.wants_progress() {
                host.progress(to_js(&(progress, found)));
            }
        })),
        "convert" => reply(request.convert()),
        "synthesize" => reply(request.synthesize()),
        "combine" => reply(request.combine()),
        _ => Err(bad_option(format!("There is no job called {job}."))),
    }
}

/// Turns a file's bytes into text. Throws a list of diagnostics if they are none.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<js_sys::JsString, JsValue> {
    crate::syntax::decode_in_place(bytes).map(|text| (*text).into()).map_err(|error| to_js(&vec![error]))
}
