//! The buttons that start a proof, its progress, and the verdict.

use super::actions::Actions;
use super::document::is_blank;
use super::editor::go_to;
use super::job::Failure;
use super::prose::coded;
use super::verifier::Verifier;
use super::widgets::{aside, checkbox, clipped, element, plain, primary, stack, styled_button, text, with_attributes};
use super::workspace::Workspace;
use crate::report::all_values::assignment;
use crate::syntax::counted;
use crate::{Engine, Phase, Topic, Verdict, Verification};
use serde::Deserialize;
use yew::prelude::*;

/// How far z3 is. `share` is how much has been downloaded, where that is known.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Z3 {
    is_loading: bool,
    share: Option<f64>,
    problem: Option<String>,
}

/// The class and the word for a verdict.
pub fn look(verdict: Verdict) -> (&'static str, &'static str) {
    match verdict {
        Verdict::Verified => ("verified", "Verified"),
        Verdict::Refuted => ("refuted", "Refuted"),
        Verdict::Unknown => ("unknown", "Unknown"),
    }
}

fn buttons(verifier: &Verifier, verify: &Callback<()>) -> Html {
    let canceller = verifier.clone();
    let cancel = styled_button(
        "Cancel",
        "when-usable",
        verifier.is_busy(),
        Callback::from(move |_| canceller.cancel_and_retry()),
    );
    element("div", "row actions", vec![cancel, primary("Verify", verify.reform(drop))])
}

pub fn options(verifier: &Verifier) -> Html {
    let run = verifier.run.read();
    let set = &verifier.run;
    let options = vec![
        checkbox("Decide both WS³ properties exactly", run.ws3, set.on(|run, checked| run.ws3 = checked)),
        checkbox(
            "Use the paper's constraints alone (slow)",
            run.engine == Engine::Paper,
            set.on(|run, it| run.engine = if it { Engine::Paper } else { Engine::Fast }),
        ),
        checkbox("List each technique, with its time", run.is_verbose, set.on(|run, it| run.is_verbose = it)),
    ];
    stack(options)
}

pub fn status(workspace: &Workspace, actions: &Actions, hinter: Option<Html>) -> Html {
    let Workspace { verifier, page, .. } = workspace;
    let state = workspace.state.read();
    let document = &state.document;
    let open = &actions.open_instance;
    let job = verifier.proof.read();
    let run = verifier.run.read();
    let (mut class, word, mut summary) = match &job.result {
        _ if job.is_running() => ("working", "Working", String::new()),
        Some(Ok(done)) => (look(done.verdict).0, look(done.verdict).1, headline(done)),
        Some(Err(Failure::BadInput(message))) => ("refuted", "Error", message.clone()),
        Some(Err(Failure::Stopped(message))) if run.is_asked_for => ("unknown", "Unknown", message.clone()),
        Some(Err(Failure::Stopped(message))) => {
            ("unknown", "Unknown", format!("{message} Press Verify to run without a limit."))
        }
        None if run.was_cancelled => ("", "Cancelled", String::new()),
        None if is_blank(&document.text) => {
            ("", "Ready", "Write a protocol, and Verify proves it for all inputs.".into())
        }
        None => ("", "Ready", "Press Verify for a proof for all inputs, or a run that goes wrong.".into()),
    };
    let mut word = format!("{word}{}", if job.is_running() { "…" } else { "." });
    let is_outdated = job.result.is_some() && run.subject.as_ref().is_some_and(|subject| subject.document != *document);
    if is_outdated {
        class = "outdated";
        summary = format!("The protocol has changed since the last result, which was: {}", word.to_lowercase());
        word = "Outdated.".into();
    }
    // The editor says what is wrong, at its line. Screen readers hear it here.
    let error = state
        .preview
        .errors()
        .next()
        .filter(|it| it.within.is_none() && workspace.shows("editor") && !job.is_running());
    if let Some(error) = error {
        class = "unread";
        word = "Error.".into();
        summary = match state.preview.errors().count() {
            1 => format!("There is no verdict until line {} is mended.", error.line),
            all => format!("There is no verdict until {all} errors are mended. The first is on line {}.", error.line),
        };
    }
    let cause = error.map(|error| element("span", "spoken", coded(&format!(" {}", error.message))));
    let verdict = with_attributes(
        "p",
        &[("role", "status")],
        [vec![text("strong", "", &word)], coded(&format!(" {summary}")), Vec::from_iter(cause)].concat(),
    );
    // Beside a verdict, a few words do for the download, and the page does not jump when it ends.
    let is_aside = state.z3.is_loading && state.z3.problem.is_none() && job.value().is_some() && !is_outdated;
    let mut parts = vec![verdict, progress(verifier), if is_aside { Html::default() } else { loading(&state.z3) }];
    parts.extend(error.map(|error| go_to(page, error, &format!("Go to line {}", error.line))));
    if let Some(done) = job.value().filter(|_| !is_outdated) {
        // The evidence says the rest of what there is to say of a lemma.
        let brief = |warning: &String| match done.lemmas.iter().any(|lemma| lemma.summary == *warning) {
            true => format!("Warning: {}", warning.split_inclusive('.').next().unwrap_or_default()),
            false => format!("Warning: {warning}"),
        };
        parts.extend(done.warnings.iter().map(|warning| element("p", "warning", coded(&brief(warning)))));
        parts.extend(done.next_effort.map(|effort| {
            let verifier = verifier.clone();
            styled_button("Try harder", "small", true, Callback::from(move |_| verifier.try_harder(effort)))
        }));
        let failing = done.all_values.as_ref().and_then(|it| it.params.clone());
        let size = match (&done.all_values, &failing) {
            (Some(_), None) => String::new(),
            _ if done.verdict == Verdict::Unknown && failing.is_some() => String::new(),
            _ => format!("{}, {}, ", counted(done.states, "state"), counted(done.transitions, "rule")),
        };
        parts.extend(failing.map(|values| {
            styled_button(&format!("Open {}", assignment(&values)), "small", true, open.reform(move |_| values.clone()))
        }));
        let remark = if is_aside { "Loading z3, for harder proofs." } else { method(done) };
        parts.push(aside(&format!("{size}{:.2} s. {remark}", run.seconds)));
        parts.extend((done.claim != done.expanded_claim).then(|| expanded_claim(done)));
    }
    with_attributes(
        "div",
        &[("class", &format!("verdict {class}"))],
        vec![element("div", "words", parts), buttons(verifier, &actions.verify), hinter.unwrap_or_default()],
    )
}

/// Where there is a question for the author, that comes first. The evidence has the rest.
fn headline(verification: &Verification) -> String {
    match verification.next_step.as_ref().filter(|_| verification.all_values.is_none()) {
        Some(next) => format!("No wrong run was found, but the proof has a gap. {}", next.question),
        None => verification.summary.clone(),
    }
}

fn expanded_claim(verification: &Verification) -> Html {
    let line = |lead: &str, claim: &str| element("p", "", vec![plain(lead), text("code", "", &clipped(claim, 20_000))]);
    let lines = [line("As written: ", &verification.claim), line("Expanded: ", &verification.expanded_claim)];
    element("details", "claim fold", [text("summary", "", "The claim, expanded")].into_iter().chain(lines).collect())
}

/// How the proof went, in a few plain words.
fn method(verification: &Verification) -> &'static str {
    let words = verification.explanation.iter().find_map(|passage| match passage.topic {
        Topic::Stages => Some("Proved stage by stage."),
        Topic::Layers => Some("Every fair run falls silent, and ends right."),
        _ => None,
    });
    words.unwrap_or_default()
}

fn progress(verifier: &Verifier) -> Html {
    let Some(job) = [&verifier.proof, &verifier.inference].into_iter().find(|job| job.read().is_running()) else {
        return Html::default();
    };
    let seconds = (js_sys::Date::now() - verifier.run.read().started) / 1000.0;
    let Some(progress) = job.read().progress.as_ref().map(|report| report.progress) else {
        return text("p", "progress", &format!("Waiting for the solver · {seconds:.1} s"));
    };
    if progress.phase == Phase::SmallInputs && progress.correct_up_to > 1 {
        let known = counted(progress.correct_up_to, "agent");
        return text("p", "progress", &format!("All inputs with up to {known} are correct · {seconds:.1} s"));
    }
    let phase = match progress.phase {
        Phase::SmallInputs => "Trying small inputs",
        Phase::Termination => "Proving termination",
        Phase::Consensus => "Proving consensus",
        Phase::Correctness => "Proving correctness",
        Phase::Safety => "Proving safety",
        Phase::Counterexample => "Looking for a counterexample",
        Phase::Stages => "Building a stage graph",
        Phase::Guessing => "Guessing the predicate",
    };
    text("p", "progress", &format!("{phase} · {} · {seconds:.1} s", counted(progress.refinements, "refinement")))
}

fn loading(z3: &Z3) -> Html {
    match z3 {
        Z3 { problem: Some(problem), .. } => text(
            "p",
            "warning",
            &format!(
                "Some proofs are not available. {problem} Your text is kept, and all that needs no z3 still works."
            ),
        ),
        Z3 { is_loading: true, share, .. } => {
            let value = share.map_or(String::new(), |share| format!("{share:.2}"));
            element(
                "label",
                "loading",
                vec![
                    plain("Loading z3 (8 MB). Only harder proofs wait for it. "),
                    with_attributes("progress", &[("value", &value)], Vec::new()),
                ],
            )
        }
        _ => Html::default(),
    }
}
