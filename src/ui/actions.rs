//! The handlers that the panels share.

use super::course::grades::Opened;
use super::course::setting::Part;
use super::course::sheet;
use super::document::{Document, Preview};
use super::shared::Same;
use super::tools::manual::Start;
use super::workspace::Workspace;
use yew::prelude::*;

/// Made once, so that panels are drawn again only when their data changes.
pub struct Actions {
    pub load: Callback<Document>,
    pub put: Callback<Document>,
    pub put_and_verify: Callback<Document>,
    pub open: Callback<String>,
    pub open_answer: Callback<Opened>,
    pub edit: Callback<String>,
    pub open_instance: Callback<Vec<(String, i64)>>,
    pub verify: Callback<()>,
    pub infer: Callback<()>,
    pub simulate: Callback<Start>,
    pub watch: Callback<Option<usize>>,
    pub latest: Callback<(), Same<Preview>>,
    pub moved: Callback<usize>,
    pub public: Callback<(), (Document, String)>,
    pub notify: Callback<String>,
    pub edit_exercise: Callback<Part>,
}

impl Actions {
    pub fn new(workspace: &Workspace) -> Self {
        fn action<T: 'static, R: 'static>(workspace: &Workspace, act: fn(&Workspace, T) -> R) -> Callback<T, R> {
            let workspace = workspace.clone();
            Callback::from(move |value| act(&workspace, value))
        }
        Self {
            load: action(workspace, |it, document| it.load(&document)),
            put: action(workspace, |it, document| it.put(&document)),
            put_and_verify: action(workspace, |it, document| {
                it.put(&document);
                it.verify_in_place();
            }),
            open: action(workspace, |it, text: String| it.open(&text)),
            open_answer: action(workspace, |it, Opened { task, student, answer }| {
                it.go_to_task(task);
                it.turn(|setting| setting.answer = Some((student, answer)));
                it.verify();
                it.page.follow_verdict();
            }),
            latest: action(workspace, |it, ()| it.latest()),
            public: action(workspace, |it, ()| {
                let state = it.state.read();
                (if state.setting.is_some() { sheet::public(&state.whole()) } else { state.whole() }, state.view())
            }),
            moved: workspace.state.on(|state, step| state.step = step),
            notify: action(workspace, |it, text| it.notify(text, None)),
            edit_exercise: action(workspace, |it, part| it.edit_exercise(part)),
            edit: action(workspace, |it, text: String| it.edit(&text)),
            open_instance: action(workspace, |it, values: Vec<_>| it.open_instance(&values)),
            verify: action(workspace, |it, ()| {
                it.verify();
                it.page.follow_verdict();
            }),
            infer: action(workspace, |it, ()| it.verifier.infer(&it.latest(), true)),
            watch: action(workspace, |it, lemma| {
                it.state.update(|state| state.watched = lemma);
                it.page.reveal(".lemma .flock");
            }),
            simulate: action(workspace, |it, start| {
                it.state.update(|state| {
                    state.tool = "simulate";
                    state.simulate_from = Some(Same::new(start));
                });
                it.page.reveal(".tools");
            }),
        }
    }
}
