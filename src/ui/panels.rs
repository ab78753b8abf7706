//! What stands beside the protocol: the verdict, a picture, and the tools, each under the question that it answers.

use super::actions::Actions;
use super::document::{Subject, is_blank};
use super::evidence::hints::Hinter;
use super::evidence::result::Evidence;
use super::flock::Flock;
use super::pictures::diagram::Diagram;
use super::pictures::table::{RuleList, Table};
use super::status;
use super::tools::builder::Builder;
use super::tools::explorer::Explorer;
use super::tools::inference;
use super::tools::simulator::Simulator;
use super::tools::speed::Speed;
use super::widgets::{aside, element, fold, stack, tabs, text, with_attributes};
use super::workspace::Workspace;
use web_sys::{Element, HtmlSelectElement};
use yew::prelude::*;

/// The name of a panel in links, elements and exercises, and its label.
pub type Panel = (&'static str, &'static str);

pub const PICTURES: &[Panel] =
    &[("flock", "The flock"), ("diagram", "Diagram"), ("table", "Table"), ("rules", "Rules")];
pub const TOOLS: &[Panel] = &[
    ("result", "Evidence"),
    ("explore", "Check inputs"),
    ("simulate", "Simulate"),
    ("speed", "Speed"),
    ("build", "Build"),
];
/// It is on offer wherever no exercise says what is to be computed.
pub const INFERENCE: Panel = ("compute", "What does it compute?");

/// Each tab, by the name of its first tool, and the tool that is folded away beneath that.
const QUESTIONS: [(Panel, Option<Panel>); 4] = [
    (("result", "Is it right?"), Some(("explore", "Check single inputs"))),
    (("simulate", "Watch it"), None),
    (("speed", "How fast is it?"), None),
    (INFERENCE, Some(("build", "Build a protocol for a predicate"))),
];

pub fn findings(workspace: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let Workspace { config, verifier, .. } = workspace;
    let state = workspace.state.read();
    let is_refuted = verifier.of_instance(&subject.preview).is_some_and(|it| it.counterexample.is_some());
    let hinter = (is_refuted && subject.preview.document == state.document && workspace.shows("result")).then(|| {
        html! { <Hinter subject={subject.clone()} put={(!config.readonly).then(|| actions.put.clone())} /> }
    });
    let parts = vec![status::status(workspace, actions, hinter), inference::unasked(workspace, actions)];
    element("div", "card findings", vec![element("div", "stack judgement", parts)])
}

fn unread(subject: &Subject) -> Option<Html> {
    let why = if subject.preview.is_too_large {
        "The protocol is too large to show here."
    } else if is_blank(&subject.preview.document.text) {
        "This appears once there is a protocol."
    } else {
        "This appears once the protocol has no errors."
    };
    subject.preview.protocol.is_none().then(|| aside(why))
}

/// The pictures on offer, and the one that is shown.
fn picture_choice(workspace: &Workspace) -> Option<(Vec<Panel>, Panel)> {
    let offered: Vec<_> = PICTURES.iter().copied().filter(|panel| workspace.shows(panel.0)).collect();
    let current = *offered.iter().find(|panel| panel.0 == workspace.state.read().picture).or(offered.first())?;
    Some((offered, current))
}

pub fn pictures(workspace: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let Some((offered, (name, label))) = picture_choice(workspace) else { return Html::default() };
    let state = workspace.state.read();
    let last_sound = state.last_sound.clone().filter(|_| subject.preview.errors().next().is_some());
    let is_outdated = last_sound.is_some();
    let subject = last_sound.map_or(subject.clone(), |preview| Subject { preview, page: subject.page.clone() });
    let verification = workspace.verifier.of_instance(&subject.preview);
    let content = unread(&subject).unwrap_or_else(|| match name {
        "flock" => html! {
            <Flock {subject} {verification} is_resting={state.watched.is_some()} may_play={state.is_browsing} step={state.step} moved={&actions.moved} />
        },
        "diagram" => html! { <Diagram ..subject /> },
        "table" => html! { <Table ..subject /> },
        _ => html! { <RuleList ..subject /> },
    });

    let onchange = workspace.state.on(|state, event: Event| {
        let chosen = event.target_unchecked_into::<HtmlSelectElement>().value();
        state.picture = PICTURES.iter().map(|panel| panel.0).find(|name| *name == chosen).unwrap_or("");
    });
    // An option takes `selected` only when it is new, so the list is made anew when something else turns to the flock.
    let option = |&(value, label): &Panel| {
        html! { <option key={format!("{value} {}", value == name)} {value} selected={value == name}>{ label }</option> }
    };
    let chooser = match offered.len() {
        1 => Html::default(),
        _ => {
            html! { <select class="chooser" aria-label="Picture" {onchange}>{ for offered.iter().map(option) }</select> }
        }
    };
    let mark = if is_outdated { text("span", "tag", "Outdated") } else { Html::default() };
    let attributes = [
        ("class", if is_outdated { "picture is-outdated" } else { "picture" }),
        ("role", "group"),
        ("aria-label", label),
        ("inert", if is_outdated { "inert" } else { "" }),
    ];
    let parts =
        vec![element("div", "heading", vec![chooser, mark]), with_attributes("div", &attributes, vec![content])];
    element("div", "card pictures", parts)
}

fn is_offered(workspace: &Workspace, tool: &str) -> bool {
    match tool {
        "compute" => workspace.state.read().document.exercise.is_none(),
        "build" => workspace.shows(tool) && !workspace.config.readonly,
        _ => workspace.shows(tool),
    }
}

pub fn tools(workspace: &Workspace, actions: &Actions, subject: &Subject) -> Html {
    let wanted = workspace.state.read().tool;
    let offered = |(main, folded): (Panel, Option<Panel>)| {
        let folded = folded.filter(|tool| is_offered(workspace, tool.0));
        (is_offered(workspace, main.0) || folded.is_some()).then_some((main, folded))
    };
    let questions: Vec<_> = QUESTIONS.into_iter().filter_map(offered).collect();
    let is_wanted =
        |(main, folded): &&(Panel, Option<Panel>)| main.0 == wanted || folded.is_some_and(|it| it.0 == wanted);
    let Some(&((current, _), _)) = questions.iter().find(is_wanted).or(questions.first()) else {
        return Html::default();
    };

    // Hidden panels stay mounted, so that what was typed into them, and their jobs, survive a look at another.
    let panel = |&((name, label), folded): &(Panel, Option<Panel>)| {
        let content = |name| tool(workspace, actions, subject, name, name == current);
        let parts = match folded {
            None => vec![content(name)],
            Some((only, _)) if !is_offered(workspace, name) => vec![content(only)],
            Some((second, title)) => {
                let ontoggle = workspace.state.on(move |state, event: Event| {
                    match event.target_unchecked_into::<Element>().has_attribute("open") {
                        true => state.tool = second,
                        false if state.tool == second => state.tool = name,
                        false => {}
                    }
                });
                let details = html! {
                    <details class="fold" open={wanted == second} {ontoggle}>{ text("summary", "", title) }{ content(second) }</details>
                };
                vec![content(name), details]
            }
        };
        let options = (name == "result" && workspace.config.is_workbench)
            .then(|| fold("Options", vec![status::options(&workspace.verifier)]));
        let attributes = [
            ("class", "panel"),
            ("role", "tabpanel"),
            ("aria-label", label),
            ("hidden", if name == current { "" } else { "hidden" }),
        ];
        with_attributes("div", &attributes, vec![stack(parts.into_iter().chain(options).collect())])
    };

    let owner = workspace.clone();
    let choose = Callback::from(move |name| {
        owner.state.update(|state| state.tool = name);
        owner.page.reveal(".tools");
        if name == INFERENCE.0 && is_offered(&owner, name) {
            inference::ask_once(&owner);
        }
    });
    let labels: Vec<_> = questions.iter().map(|question| question.0).collect();
    let bar = if labels.len() > 1 { tabs("Questions", &labels, current, &choose) } else { Html::default() };
    element("div", "card tools", [bar].into_iter().chain(questions.iter().map(panel)).collect())
}

fn tool(workspace: &Workspace, actions: &Actions, subject: &Subject, name: &str, is_shown: bool) -> Html {
    let Workspace { verifier, page, .. } = workspace;
    let state = workspace.state.read();
    let simulate = workspace.shows("simulate").then(|| actions.simulate.clone());
    let verified = verifier.run.read().subject.clone().zip(verifier.proof.read().value().cloned());
    match (name, verified) {
        ("result", Some((preview, verification))) => {
            let is_outdated = preview.document != state.document;
            let watch = workspace.shows("flock").then(|| actions.watch.clone());
            let has_flock = picture_choice(workspace).is_some_and(|(_, shown)| shown.0 == "flock");
            let params = verifier.run.read().params.clone();
            html! {
                <Evidence subject={Subject { page: page.clone(), preview }} {verification} {params} {is_outdated} {simulate}
                    step={state.step} moved={&actions.moved} {watch} watched={state.watched.filter(|_| is_shown)} {has_flock} />
            }
        }
        ("result", None) => aside("The proof or the counterexample will appear here."),
        ("explore", _) => html! { <Explorer subject={subject.clone()} {simulate} /> },
        ("simulate", _) => html! {
            <>{ unread(subject) }<Simulator subject={subject.clone()} start={state.simulate_from.clone()} verification={verifier.of_instance(&subject.preview)} {is_shown} /></>
        },
        ("speed", _) => html! { <Speed subject={subject.clone()} {is_shown} /> },
        ("compute", _) => inference::asked(workspace, actions),
        _ => html! { <Builder subject={subject.clone()} load={&actions.put_and_verify} /> },
    }
}
