//! Arranges the panels.

use super::builder::Builder;
use super::diagram::Diagram;
use super::document::{Document, Subject};
use super::editor::{self, Editor};
use super::explorer::Explorer;
use super::manual::Start;
use super::page::{Config, Page, Subscription};
use super::result::Evidence;
use super::shared::{Same, use_shared};
use super::simulator::Simulator;
use super::statistics::Statistics;
use super::status;
use super::table::{RuleList, Table};
use super::toolbar::Toolbar;
use super::verifier::use_verifier;
use super::widgets::{alert, element, hint, plain, styled_button, tabs, text, with_attributes};
use super::workspace::{State, Workspace};
use crate::syntax::{Exercise, counted, print};
use std::rc::Rc;
use yew::prelude::*;

type Panel = (&'static str, &'static str);

const PICTURES: &[Panel] = &[("diagram", "Diagram"), ("table", "Table"), ("rules", "Rules")];
const TOOLS: &[Panel] = &[
    ("result", "Evidence"),
    ("explore", "Check inputs"),
    ("simulate", "Simulate"),
    ("statistics", "Statistics"),
    ("build", "Build"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub config: Rc<Config>,
    pub page: Page,
}

/// Made once, so that panels are drawn again only when their data changes.
struct Actions {
    load: Callback<Document>,
    edit: Callback<String>,
    set_param: Callback<(String, Option<i64>)>,
    verify: Callback<()>,
    infer: Callback<()>,
    simulate: Option<Callback<Start>>,
    toolbar: Html,
    task: Html,
}

impl Actions {
    fn new(workspace: &Workspace) -> Self {
        fn action<T: 'static, R: 'static>(workspace: &Workspace, act: fn(&Workspace, T) -> R) -> Callback<T, R> {
            let workspace = workspace.clone();
            Callback::from(move |value| act(&workspace, value))
        }
        let Workspace { page, config, state, .. } = workspace;
        let load = action(workspace, |it, document| it.load(&document));
        let (latest, notify) =
            (action(workspace, |it, ()| it.latest()), action(workspace, |it, text| it.notify(text, None)));
        Self {
            toolbar: if config.is_workbench {
                html! { <Toolbar page={page.clone()} {latest} load={&load} {notify} /> }
            } else {
                Html::default()
            },
            task: config.exercise.as_deref().map_or(Html::default(), task),
            load,
            edit: action(workspace, |it, text: String| it.edit(&text)),
            set_param: action(workspace, |it, (name, value): (String, _)| it.set_param(&name, value)),
            verify: action(workspace, |it, ()| it.verify()),
            infer: action(workspace, |it, ()| it.verifier.infer(&it.latest(), true)),
            simulate: config.shows("simulate").then(|| {
                state.on(|state, start| (state.tool, state.simulate_from) = ("simulate", Some(Same::new(start))))
            }),
        }
    }
}

#[component]
pub fn App(Props { config, page }: &Props) -> Html {
    let workspace = Workspace {
        page: page.clone(),
        config: config.clone(),
        state: use_shared(|| State::new(config)),
        verifier: use_verifier(page),
    };
    let actions = use_memo((), |()| Actions::new(&workspace));
    let owner = workspace.clone();
    use_effect_with((), move |()| {
        let receiver = owner.clone();
        let subscription =
            Subscription::new(Box::new(move |kind, value| receiver.receive(&kind, value)), &|listener| {
                owner.page.listen(listener)
            });
        if owner.config.verify_at_once {
            owner.after(50, Workspace::verify_if_small);
        }
        move || {
            drop(subscription);
            owner.stop_timer();
        }
    });
    let subject = Subject { page: page.clone(), preview: workspace.state.read().preview.clone() };
    let areas = vec![
        source(&workspace, &actions, &subject),
        findings(&workspace, &actions, &subject),
        pictures(&workspace, &subject),
    ];
    let main = element(if config.is_workbench { "main" } else { "div" }, "areas", areas);
    html! { <>{ actions.toolbar.clone() }{ notices(&workspace, &actions) }{ main }{ config.licences.as_deref().map(footer) }</> }
}

fn footer(licences: &str) -> Html {
    let link = with_attributes("a", &[("href", licences), ("target", "_blank")], vec![plain("Licences")]);
    element("footer", "", vec![link])
}

fn task(exercise: &str) -> Html {
    let Ok(Exercise { task, most_states, .. }) = Exercise::read(exercise) else { return Html::default() };
    let inputs: Vec<_> = task.inputs.iter().map(|symbol| print::name(&symbol.name)).collect();
    let limit = most_states.map_or(String::new(), |most| format!(" Use at most {}.", counted(most, "state")));
    let claim = vec![
        plain("To prove: "),
        text("code", "", &print::claim(&task)),
        plain(&format!(". Inputs: {}.{limit}", inputs.join(", "))),
    ];
    element(
        "div",
        "task",
        vec![
            text("h2", "", &format!("Exercise: {}", task.title)),
            text("p", "", &task.description),
            element("p", "", claim),
        ],
    )
}

fn notices(workspace: &Workspace, actions: &Actions) -> Html {
    let state = workspace.state.read();
    let notice = state.notice.as_ref().map(|notice| {
        let detail = notice
            .detail
            .clone()
            .map(|value| html! { <input type="text" readonly=true aria-label="Text to copy" {value} /> });
        let undo = notice
            .undo
            .clone()
            .map(|before| styled_button("Undo", "small", true, actions.load.reform(move |_| before.clone())));
        let dismiss = styled_button("Dismiss", "small", true, workspace.state.on(|state, _| state.notice = None));
        element(
            "div",
            "notice",
            [text("span", "", &notice.text)].into_iter().chain(detail).chain(undo).chain([dismiss]).collect(),
        )
    });
    let all = state.storage_problem.as_deref().map(alert).into_iter().chain(notice).collect();
    with_attributes("section", &[("class", "notices"), ("aria-label", "Notices"), ("aria-live", "polite")], all)
}

fn source(Workspace { config, state, .. }: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let (state, protocol) = (state.read(), subject.preview.protocol.as_ref());
    let title = protocol.map(|it| &*it.title).filter(|title| !title.is_empty()).unwrap_or("Protocol");
    let mut heading = vec![if config.exercise.is_some() { actions.task.clone() } else { text("h2", "", title) }];
    if let Some(original) = config.original.clone().filter(|original| *original != state.document) {
        heading.push(styled_button("Reset", "small", true, actions.load.reform(move |_| original.clone())));
    }
    let editor = config.shows("editor").then(|| {
        html! { <Editor subject={subject.clone()} loaded={state.loaded.clone()} readonly={config.readonly} edited={&actions.edit} verify={&actions.verify} /> }
    });
    let parts = vec![
        element("div", "heading", heading),
        hint(protocol.map_or("", |it| &it.description)),
        editor.unwrap_or_default(),
        editor::params(&subject.preview.params, &actions.set_param),
        editor::problems(subject),
    ];
    element("div", "card source", parts)
}

/// The tabs for the panels that are shown, and the name of the one to draw.
fn choice(
    workspace: &Workspace,
    label: &'static str,
    all: &[Panel],
    field: fn(&mut State) -> &mut &'static str,
    wanted: &str,
) -> Option<(Html, Panel)> {
    let shown: Vec<_> = all
        .iter()
        .copied()
        .filter(|panel| workspace.config.shows(panel.0) && !(panel.0 == "build" && workspace.config.readonly))
        .collect();
    let current = *shown.iter().find(|panel| panel.0 == wanted).or(shown.first())?;
    let choose = workspace.state.on(move |state, name| *field(state) = name);
    Some((if shown.len() > 1 { tabs(label, &shown, current.0, &choose) } else { Html::default() }, current))
}

fn panel(label: &str, is_hidden: bool, content: Html) -> Html {
    with_attributes(
        "div",
        &[
            ("class", "panel"),
            ("role", "tabpanel"),
            ("aria-label", label),
            ("hidden", if is_hidden { "hidden" } else { "" }),
        ],
        vec![content],
    )
}

fn unread(subject: &Subject) -> Option<Html> {
    let why = if subject.preview.is_too_large {
        "The protocol is too large to show here."
    } else {
        "This appears once the protocol has no errors."
    };
    subject.preview.protocol.is_none().then(|| hint(why))
}

fn pictures(workspace: &Workspace, subject: &Subject) -> Html {
    let wanted = workspace.state.read().picture;
    let Some((tabs, (name, label))) = choice(workspace, "Pictures", PICTURES, |state| &mut state.picture, wanted)
    else {
        return Html::default();
    };
    let content = unread(subject).unwrap_or_else(|| match name {
        "diagram" => html! { <Diagram ..subject.clone() /> },
        "table" => html! { <Table ..subject.clone() /> },
        _ => html! { <RuleList ..subject.clone() /> },
    });
    element("div", "card pictures", vec![tabs, panel(label, false, content)])
}

fn findings(workspace: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let (Workspace { config, verifier, page, .. }, state) = (workspace, workspace.state.read());
    let is_free = config.exercise.is_none() && !config.readonly;
    let mut parts = vec![
        status::actions(
            verifier,
            &actions.verify,
            config.exercise.is_none().then(|| actions.infer.clone()),
            config.is_workbench,
        ),
        status::status(verifier, &state.document, &state.z3),
        status::inference(verifier, &state.document, is_free.then_some(&actions.load)),
    ];
    if let Some((tabs, current)) = choice(workspace, "Tools", TOOLS, |state| &mut state.tool, state.tool) {
        let (simulate, verified) =
            (&actions.simulate, verifier.run.read().subject.clone().zip(verifier.proof.read().value().cloned()));
        // Hidden panels stay mounted, so that what was typed into them, and their jobs, survive a look at another.
        let content = |name: &str| match (name, verified.clone()) {
            ("result", Some((preview, verification))) => {
                let is_outdated = preview.document != state.document;
                html! { <Evidence subject={Subject { page: page.clone(), preview }} {verification} {is_outdated} simulate={simulate.clone()} /> }
            }
            ("result", None) => hint("The proof or the counterexample will appear here."),
            ("explore", _) => html! { <Explorer subject={subject.clone()} simulate={simulate.clone()} /> },
            ("simulate", _) => html! {
                <>{ unread(subject) }<Simulator subject={subject.clone()} start={state.simulate_from.clone()} verification={verifier.current(&subject.preview)} /></>
            },
            ("statistics", _) => html! { <Statistics ..subject.clone() /> },
            _ => html! { <Builder subject={subject.clone()} load={&actions.load} /> },
        };
        parts.push(tabs);
        parts.extend(
            TOOLS
                .iter()
                .filter(|tool| config.shows(tool.0))
                .map(|&(name, label)| panel(label, name != current.0, content(name))),
        );
    }
    element("div", "card findings", parts)
}
