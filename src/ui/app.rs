//! Arranges the page.

use super::actions::Actions;
use super::course::grader::Grader;
use super::course::setting::Part;
use super::course::{setter, sheet};
use super::document::Subject;
use super::page::{Config, Page, Subscription};
use super::panels;
use super::prose::{coded, help_link};
use super::shared::use_shared;
use super::source::source;
use super::state::State;
use super::toolbar::Toolbar;
use super::verifier::use_verifier;
use super::widgets::{alert, element, plain, styled_button, with_attributes};
use super::workspace::Workspace;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub config: Rc<Config>,
    pub page: Page,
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
    let has_exercise = workspace.state.read().whole().exercise.is_some();
    let toolbar = config.is_workbench.then(|| {
        let Actions { latest, public, load, edit_exercise, notify, .. } = &*actions;
        html! { <Toolbar page={page.clone()} {latest} {public} {load} {edit_exercise} {has_exercise} {notify} /> }
    });
    let content = element(if config.is_workbench { "main" } else { "div" }, "stack", content(&workspace, &actions));
    html! { <>{ toolbar }{ notices(&workspace, &actions) }{ content }</> }
}

/// The tabs of an exercise that is being set, its grader, and the editor with its panels.
fn content(workspace: &Workspace, actions: &Actions) -> Vec<Html> {
    let state = workspace.state.read();
    let subject = Subject { page: workspace.page.clone(), preview: state.preview.clone() };
    let editing = || {
        let source = source(workspace, actions, &subject);
        let side = [panels::findings, panels::pictures, panels::tools].map(|part| part(workspace, actions, &subject));
        let footer = workspace.config.is_workbench.then(|| footer(&workspace.config));
        element("div", "areas", vec![source, element("div", "side", side.into_iter().chain(footer).collect())])
    };
    // Each task and each part has an editor of its own, or Undo could bring the solution into the starting text.
    let keyed = |part: &str, shown: Html| {
        let key = format!("{} {} {part}", state.before.len(), state.after.len());
        html! { <><div class="stack part" {key}>{ shown }</div></> }
    };
    let Some(setting) = &state.setting else {
        return vec![sheet::switcher(workspace), Html::default(), Html::default(), keyed("", editing())];
    };

    let shown = match setting.part {
        Part::Task => {
            let handing_out = setter::handing_out(workspace, setting, &subject.preview);
            element(
                "div",
                "areas",
                vec![source(workspace, actions, &subject), element("div", "side", vec![handing_out])],
            )
        }
        Part::Preview => setter::students_view(setting),
        Part::Grade if setting.answer.is_none() => Html::default(),
        Part::Start | Part::Solution | Part::Grade => editing(),
    };
    let exercises: Vec<_> = state.whole().tasks().into_iter().filter_map(|task| task.exercise).collect();
    // Hidden and not removed, so that the grades survive a look at another part.
    let grader = html! {
        <div class="card" hidden={setting.part != Part::Grade}>
            <Grader page={workspace.page.clone()} {exercises} deliveries={state.deliveries} open={&actions.open_answer} />
        </div>
    };
    let part = format!("{} {}", setting.part as u8, setting.answer.as_ref().map_or("", |answer| &answer.0));
    let switcher = if setting.part == Part::Grade { Html::default() } else { sheet::switcher(workspace) };
    vec![setter::bar(workspace, setting.part), switcher, grader, keyed(&part, shown)]
}

fn footer(config: &Config) -> Html {
    let page = |label: &str, address: &Option<String>| {
        address.as_ref().map(|it| with_attributes("a", &[("href", it), ("target", "_blank")], vec![plain(label)]))
    };
    let help = [
        help_link("Tutorial", "", "tutorial"),
        help_link("Syntax", "", "syntax"),
        help_link("Glossary", "", "glossary"),
    ];
    let pages = [page("A short course", &config.lesson), page("Licences", &config.licences)];
    element("footer", "", help.into_iter().chain(pages.into_iter().flatten()).collect())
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
            [element("span", "", coded(&notice.text))].into_iter().chain(detail).chain(undo).chain([dismiss]).collect(),
        )
    });
    let all = state.storage_problem.as_deref().map(alert).into_iter().chain(notice).collect();
    with_attributes("section", &[("class", "notices"), ("aria-label", "Notices"), ("aria-live", "polite")], all)
}
