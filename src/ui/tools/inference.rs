//! What the protocol was found to compute, with a button that writes it into the text.

use crate::Verdict;
use crate::ui::actions::Actions;
use crate::ui::prose::coded;
use crate::ui::widgets::{aside, element, plain, row, stack, styled_button, text, when_some, with_attributes};
use crate::ui::workspace::Workspace;
use yew::prelude::*;

/// Starts the search, unless it has been asked for on this text.
pub fn ask_once(workspace: &Workspace) {
    let preview = workspace.latest();
    let is_asked_for = workspace.verifier.run.read().inferred == Some((preview.clone(), true));
    if !is_asked_for && (preview.protocol.is_some() || preview.is_too_large) {
        workspace.verifier.infer(&preview, true);
    }
}

pub fn asked(workspace: &Workspace, actions: &Actions) -> Html {
    let job = &workspace.verifier.inference;
    let is_running = job.read().is_running();
    let start = styled_button(
        if is_running { "Looking…" } else { "Find the predicate" },
        "",
        !is_running,
        actions.infer.reform(drop),
    );
    stack(vec![
        aside("Finds the predicate from the rules alone, whatever the text claims, and proves it."),
        finding(workspace, actions, true),
        row(vec![start, job.stop_button()]),
    ])
}

/// Beneath a refutation, what the protocol computes instead.
pub fn unasked(workspace: &Workspace, actions: &Actions) -> Html {
    finding(workspace, actions, false)
}

fn finding(workspace: &Workspace, actions: &Actions, is_asked_for: bool) -> Html {
    let state = workspace.state.read();
    let job = workspace.verifier.inference.read();
    let inferred = workspace.verifier.run.read().inferred.clone();
    let Some((preview, _)) = inferred.filter(|it| it.0.document == state.document && it.1 == is_asked_for) else {
        return Html::default();
    };
    let load = (state.document.exercise.is_none() && !workspace.config.readonly).then_some(&actions.put);
    let Some(found) = job.value() else { return if is_asked_for { job.failure() } else { Html::default() } };
    let (lead, predicate) = match found.predicate.clone() {
        Some(predicate) if found.is_predicate_proved && is_asked_for => ("It computes, with proof: ", predicate),
        Some(predicate) if found.is_predicate_proved => {
            ("The protocol is well-specified, and what it really computes is ", predicate)
        }
        _ if !is_asked_for => return Html::default(),
        Some(guess) => ("An unproved guess, which fits every input that was tried: ", guess),
        None => (found.summary.as_str(), String::new()),
    };
    let mut parts = vec![element("p", "", vec![plain(lead), text("code", "", &predicate)])];
    if is_asked_for {
        let has_open_goals = found.is_predicate_proved && found.verdict != Verdict::Verified;
        let notes = found.warnings.iter().chain(has_open_goals.then_some(&found.summary));
        parts.extend(notes.map(|note| element("p", "warning", coded(note))));
    }
    if let Some(load) = load.filter(|_| !predicate.is_empty()) {
        parts.push(styled_button(
            "Insert as the predicate",
            "small",
            true,
            when_some(load, move |_| preview.with_predicate(&predicate)),
        ));
    }
    with_attributes("div", &[("class", "inference"), ("aria-live", "polite")], parts)
}
