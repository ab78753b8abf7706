//! The views for setting an exercise: its tabs, handing it out, and the student's view.

use super::setting::{Part, Setting};
use super::sheet;
use super::task::Task;
use crate::api::to_js;
use crate::syntax::with_tools;
use crate::ui::document::{Preview, tools_of};
use crate::ui::panels::{PICTURES, Panel, TOOLS};
use crate::ui::widgets::{aside, button, checkbox, element, plain, row, styled_button, tabs, text, with_attributes};
use crate::ui::workspace::Workspace;
use yew::prelude::*;

const PARTS: [(Part, &str, &str); 5] = [
    (Part::Task, "Task", "Say what answers must compute. Students can read all of this."),
    (Part::Start, "Starting text", "What students find in their editor. Until you change it, it follows the task."),
    (
        Part::Solution,
        "My solution",
        "Try the exercise here. This text stays in your draft, and goes into nothing that you hand out.",
    ),
    (Part::Preview, "Student's view", "What students see. Nothing that you type here is kept."),
    (Part::Grade, "Grade", "The answers stay in this browser."),
];

pub fn bar(workspace: &Workspace, current: Part) -> Html {
    let (_, label, advice) = PARTS.into_iter().find(|entry| entry.0 == current).unwrap_or(PARTS[0]);
    let turner = workspace.clone();
    let choose = Callback::from(move |label: &str| {
        let part = PARTS.into_iter().find(|entry| entry.1 == label).map_or(Part::Task, |entry| entry.0);
        turner.turn(|setting| setting.part = part);
    });
    let all = PARTS.map(|entry| (entry.1, entry.1));
    element("div", "card setter", vec![tabs("Parts of the exercise", &all, label, &choose), aside(advice)])
}

/// The panels that a lecturer can give or leave out. The evidence is always there.
fn optional_panels() -> impl Iterator<Item = Panel> {
    PICTURES.iter().chain(TOOLS).copied().filter(|panel| panel.0 != "result")
}

/// The task as it will read, and the ways to hand it out.
pub fn handing_out(workspace: &Workspace, setting: &Setting, preview: &Preview) -> Html {
    let whole = workspace.state.read().whole();
    let problem =
        if preview.errors().next().is_some() { Some("Mend the task's errors first.") } else { sheet::problem(&whole) };
    let is_sound = problem.is_none();
    let is_sheet = whole.before.len() + whole.after.len() > 0;
    let share = |label: &str, kind: &'static str| {
        let workspace = workspace.clone();
        let share = move |_| {
            let whole = workspace.state.read().whole();
            workspace.page.share(kind, to_js(&sheet::public(&if kind == "task" { whole.alone() } else { whole })), "");
        };
        styled_button(label, "", is_sound, Callback::from(share))
    };
    let parts = vec![
        html! { <Task exercise={setting.task.clone()} /> },
        text("h3", "", "Students' tools"),
        tools(workspace, &setting.task),
        aside("Build writes a solution. Leaving it out locks nothing: the open workbench has it for anyone who looks."),
        text("h3", "", "Hand it out"),
        aside(problem.unwrap_or(if is_sheet {
            "Each of these holds the whole sheet, with its starting texts."
        } else {
            "Each of these holds the task and the starting text."
        })),
        row(vec![
            share("Copy link", "link"),
            share("Copy iframe", "embed"),
            share("Download HTML file", "html"),
            share("Download SCORM package", "scorm"),
        ]),
        aside(
            "A score that the SCORM package reports comes from the student's browser, and can be forged. Where it counts, grade the answers again.",
        ),
        text("h3", "", "Keep it"),
        aside("Grading needs the task: this draft, the link, or this file."),
        row(vec![share("Download the task", "task")]),
        text("h3", "", "A sheet of several tasks"),
        sheet_buttons(workspace, is_sheet),
    ];
    element("div", "card handing-out", parts)
}

/// A box for each tool, which writes the task's `tools` line.
fn tools(workspace: &Workspace, task: &str) -> Html {
    let chosen = tools_of(task);
    let tick = |(name, label): Panel| {
        let workspace = workspace.clone();
        let task = task.to_owned();
        let toggle = move |is_wanted: bool| {
            let before = tools_of(&task);
            let keeps = |tool: &&str| if *tool == name { is_wanted } else { before.contains(tool) };
            let tools: Vec<_> = optional_panels().map(|tool| tool.0).filter(keeps).collect();
            workspace.rewrite_task(with_tools(&task, &tools));
        };
        checkbox(label, chosen.contains(&name), Callback::from(toggle))
    };
    row(optional_panels().map(tick).collect())
}

fn sheet_buttons(workspace: &Workspace, is_sheet: bool) -> Html {
    let action = |label: &str, act: fn(&Workspace)| {
        let workspace = workspace.clone();
        button(label, Callback::from(move |_| act(&workspace)))
    };
    let page = workspace.page.clone();
    let onchange = Callback::from(move |event: Event| page.pick_tasks(event.target().into()));
    let files = html! { <input type="file" class="unseen" multiple=true {onchange} /> };
    let mut buttons = vec![
        action("Add a task", Workspace::add_new_task),
        element("label", "button", vec![plain("Add from files"), files]),
    ];
    buttons.extend(is_sheet.then(|| action("Remove this task", Workspace::remove_task)));
    row(buttons)
}

/// The very element that students get.
pub fn students_view(setting: &Setting) -> Html {
    let public = setting.public();
    let params: Vec<_> = public.params.iter().map(crate::syntax::param_text).collect();
    let exercise = with_attributes("div", &[("data-exercise", "inline")], vec![plain(&setting.task)]);
    let attributes = [("class", "students-view"), ("nodraft", "nodraft"), ("params", &params.join(" "))];
    with_attributes("flock-proof", &attributes, vec![plain(&public.text), exercise])
}
