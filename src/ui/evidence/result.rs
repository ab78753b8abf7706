//! The evidence behind a verdict.

use super::listing::Listing;
use super::next_step::NextSteps;
use super::notes::note;
use super::paper::paper;
use super::player::Player;
use super::stages::StageGraph;
use super::techniques::technique_table;
use crate::report::Lemma;
use crate::ui::document::{Document, Preview, Subject};
use crate::ui::flock::{self, Flock};
use crate::ui::job::{Job, use_job};
use crate::ui::prose::explained;
use crate::ui::shared::{Same, Shared};
use crate::ui::tools::manual::Start;
use crate::ui::widgets::{aside, element, fold, row, stack, styled_button, text};
use crate::{AllValues, Check, Checks, Passage, Request, Verdict, Verification};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// What was verified, which the editor may have moved on from.
    pub subject: Subject,
    pub verification: Same<Verification>,
    /// The values of parameters that the verification was given.
    pub params: Vec<(String, i64)>,
    pub is_outdated: bool,
    pub simulate: Option<Callback<Start>>,
    /// The step of a counterexample to show, and who hears when the user goes to another.
    pub step: usize,
    pub moved: Callback<usize>,
    /// Shows a lemma on the flock, if there is one.
    pub watch: Option<Callback<Option<usize>>>,
    pub watched: Option<usize>,
    /// Whether the flock is the picture at hand.
    pub has_flock: bool,
}

#[component]
pub fn Evidence(
    Props {
        subject: Subject { page, preview },
        verification,
        params,
        is_outdated,
        simulate,
        step,
        moved,
        watch,
        watched,
        has_flock,
    }: &Props,
) -> Html {
    let export: Shared<Job<String, ()>> = use_job(verification.clone());
    let failing = use_memo(verification.clone(), |it| it.counterexample.clone().map(Same::new));
    // A family may fail for other values than those in the editor.
    let protocol = use_memo(verification.clone(), |it| match &it.all_values {
        Some(AllValues { params: Some(values), .. }) => {
            Preview::new(&Document { params: [&params[..], values].concat(), ..preview.document.clone() }).protocol
        }
        _ => preview.protocol.clone(),
    });
    let is_shown = !is_outdated && verification.all_values.is_none();
    let linked = preview.protocol.clone().filter(|_| is_shown);
    let mut parts = Vec::new();
    match ((*failing).clone(), (*protocol).clone()) {
        (Some(failing), Some(protocol)) => {
            parts.push(html! { <Listing protocol={protocol.clone()} failing={failing.clone()} /> });
            let is_on_flock = *has_flock && is_shown && flock::can_play(&protocol, &failing);
            parts.push(html! { <Player {protocol} {failing} simulate={simulate.clone().filter(|_| is_shown)} opening={step} {moved} {is_on_flock} /> })
        }
        (Some(_), None) => {
            parts.push(aside("The protocol is too large to play the run here. The command line prints it."))
        }
        _ => {}
    }
    let subject = Subject { page: page.clone(), preview: preview.clone() };
    parts.push(
        html! { <NextSteps {subject} verification={verification.clone()} can_show={is_shown && watch.is_some()} /> },
    );
    let obstacle = |Passage { title, notes, .. }: &Passage| {
        stack(vec![
            text("h3", "", title),
            element("div", "argument", notes.iter().map(|it| note(linked.as_deref(), it)).collect()),
        ])
    };
    let to_flock = |number: usize, lemma: &Lemma| {
        let Some(watch) = watch.as_ref().filter(|_| linked.is_some() && !lemma.gauges.is_empty()) else {
            return Html::default();
        };
        let is_watched = *watched == Some(number);
        let label = if is_watched { "Put the flock away" } else { "Show it on the flock" };
        let subject = Subject { page: page.clone(), preview: preview.clone() };
        let flock = is_watched
            .then(|| html! { <Flock {subject} verification={verification.clone()} lemma={number} may_play=true /> });
        stack(vec![
            styled_button(label, "link", true, watch.reform(move |_| (!is_watched).then_some(number))),
            flock.unwrap_or_default(),
        ])
    };
    match &verification.proof {
        Some(proof) => parts.push(paper(proof, linked.as_deref(), &to_flock)),
        None => parts.extend(verification.explanation.iter().map(obstacle)),
    }
    if verification.stages.len() > 1 {
        let graph =
            html! { <StageGraph page={page.clone()} verification={verification.clone()} protocol={linked.clone()} /> };
        parts.push(fold("The stages as a graph", vec![graph]));
    }
    parts.extend(in_the_papers_terms(verification.verdict, verification.checks));
    parts.extend(
        (!verification.techniques.is_empty())
            .then(|| fold("How the search went", vec![technique_table(&verification.techniques)])),
    );
    if verification.certificate.is_some() {
        let saver = page.clone();
        let name = preview.file_name("tex");
        let proved = verification.clone();
        let latex = Callback::from(move |_| proved.proof.iter().for_each(|proof| saver.download(&name, &proof.latex)));
        let saver = page.clone();
        let proved = verification.clone();
        let name = preview.file_name("certificate.json");
        let save = Callback::from(move |_| saver.download(&name, proved.certificate.as_deref().unwrap_or_default()));
        let saver = page.clone();
        let done = export.clone();
        let name = preview.file_name("smt2");
        let ended =
            Callback::from(move |()| done.read().value().into_iter().for_each(|script| saver.download(&name, script)));
        let job = export.clone();
        let page = page.clone();
        let preview = preview.clone();
        let proved = verification.clone();
        let params = params.clone();
        let start = Callback::from(move |_| {
            let mut request =
                Request { certificate: proved.certificate.clone().unwrap_or_default(), ..preview.request.clone() };
            request.read.params.clone_from(&params);
            job.start_then(&page, "smtLib", &request, 0.0, ended.clone());
        });
        parts.extend([
            row(vec![
                styled_button("Download LaTeX", "small", true, latex),
                styled_button("Download certificate", "small", true, save),
                styled_button("Download SMT-LIB", "small", true, start),
            ]),
            export.read().failure(),
        ]);
    }
    let banner =
        text("p", "tag", if *is_outdated { "Outdated: this is about an earlier version of the protocol" } else { "" });
    stack(vec![banner, element("div", if *is_outdated { "stack is-outdated" } else { "stack" }, parts)])
}

fn in_the_papers_terms(verdict: Verdict, checks: Checks) -> Option<Html> {
    let named = [("LayeredTermination", checks.layered_termination), ("StrongConsensus", checks.strong_consensus)];
    let sentence = |&(name, check): &(&str, Check)| match check {
        Check::Holds => Some(format!("{name} holds.")),
        Check::Fails => Some(format!("{name} does not hold.")),
        _ => None,
    };
    let mut sentences: Vec<_> = named.iter().filter_map(sentence).collect();
    if verdict == Verdict::Verified && named.iter().any(|entry| entry.1 == Check::Fails) {
        sentences.push("So the paper's method alone could not prove this protocol. It is correct all the same.".into());
    }
    let text = element("p", "", explained(&sentences.join(" "), usize::MAX));
    (!sentences.is_empty()).then(|| fold("In the paper's terms", vec![text]))
}
