//! The evidence behind a verdict.

use super::listing::Listing;
use super::notes::note;
use super::paper::paper;
use super::player::Player;
use super::stages::StageGraph;
use super::techniques::technique_table;
use crate::ui::document::{Document, Preview, Subject};
use crate::ui::job::{Job, use_job};
use crate::ui::prose::explained;
use crate::ui::shared::{Same, Shared};
use crate::ui::tools::manual::Start;
use crate::ui::widgets::{aside, button, element, row, stack, text};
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
    /// The step of a counterexample to open at, and who hears of the one that is shown.
    pub opening: usize,
    pub moved: Callback<usize>,
}

#[component]
pub fn Evidence(
    Props { subject: Subject { page, preview }, verification, params, is_outdated, simulate, opening, moved }: &Props,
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
            parts.push(html! { <Player {protocol} {failing} simulate={simulate.clone().filter(|_| is_shown)} {opening} {moved} /> })
        }
        (Some(_), None) => {
            parts.push(aside("The protocol is too large to play the run here. The command line prints it."))
        }
        _ => {}
    }
    let obstacle = |Passage { title, notes, .. }: &Passage| {
        stack(vec![
            text("h3", "", title),
            element("div", "argument", notes.iter().map(|it| note(linked.as_deref(), it)).collect()),
        ])
    };
    match &verification.proof {
        Some(proof) => parts.push(paper(proof, linked.as_deref(), &|_, _| Html::default())),
        None => parts.extend(verification.explanation.iter().map(obstacle)),
    }
    if verification.stages.len() > 1 {
        let graph =
            html! { <StageGraph page={page.clone()} verification={verification.clone()} protocol={linked.clone()} /> };
        parts.push(folded("The stages as a graph", vec![graph]));
    }
    parts.extend(in_the_papers_terms(verification.verdict, verification.checks));
    parts.extend(
        (!verification.techniques.is_empty())
            .then(|| folded("How the search went", vec![technique_table(&verification.techniques)])),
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
                button("Download LaTeX", latex),
                button("Download certificate", save),
                button("Download SMT-LIB", start),
            ]),
            export.read().failure(),
        ]);
    }
    parts.push(aside(if *is_outdated { "This is about an earlier version of the protocol." } else { "" }));
    stack(parts)
}

fn folded(title: &str, content: Vec<Html>) -> Html {
    element("details", "fold", vec![text("summary", "", title), stack(content)])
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
    (!sentences.is_empty()).then(|| folded("In the paper's terms", vec![text]))
}
