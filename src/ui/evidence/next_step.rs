//! What the author can do next: mend a lemma that has failed, or say why a configuration cannot occur.

use crate::Verification;
use crate::report::StatedLemma;
use crate::ui::document::Subject;
use crate::ui::flock::{Flock, Scene};
use crate::ui::prose::coded;
use crate::ui::shared::{Same, use_shared};
use crate::ui::widgets::{element, row, stack, styled_button, text};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    pub verification: Same<Verification>,
    /// Whether the verdict is about the text and the values at hand, and the page has a flock.
    pub can_show: bool,
}

#[component]
pub fn NextSteps(Props { subject, verification, can_show }: &Props) -> Html {
    let shown = use_shared(|| None::<usize>);
    let protocol = subject.preview.protocol.as_deref().filter(|_| *can_show);
    let of_lemma = |lemma: &StatedLemma| {
        let run = lemma.counterexample.as_ref().and_then(|failing| Scene::of_false_lemma(protocol?, failing));
        (lemma.summary.clone(), run.or_else(|| Scene::of_step(protocol?, lemma.step.as_ref()?)))
    };
    let mut remarks: Vec<_> = verification.lemmas.iter().filter(|lemma| lemma.has_failed()).map(of_lemma).collect();
    if let Some(gap) = &verification.next_step {
        remarks.extend(
            gap.candidate
                .iter()
                .map(|it| (it.summary.clone(), protocol.and_then(|protocol| Scene::of_step(protocol, &it.step)))),
        );
    }
    if remarks.is_empty() {
        return Html::default();
    }

    let remark = |(at, (words, scene)): (usize, (String, Option<Scene>))| {
        let is_shown = *shown.read() == Some(at);
        let label = if is_shown { "Put the flock away" } else { "Show it on the flock" };
        let toggle = shown.on(move |shown, _| *shown = (!is_shown).then_some(at));
        let mut parts = vec![element("p", "", coded(&words))];
        parts.extend(scene.is_some().then(|| row(vec![styled_button(label, "link", true, toggle)])));
        parts.extend(scene.filter(|_| is_shown).map(|scene| {
            html! { <Flock subject={subject.clone()} verification={None} scene={Some(scene)} may_play=true /> }
        }));
        stack(parts)
    };
    let title = text("h3", "", "The next step");
    element("div", "stack next-step", [title].into_iter().chain(remarks.into_iter().enumerate().map(remark)).collect())
}
