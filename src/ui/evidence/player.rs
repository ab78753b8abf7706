//! Plays a counterexample forwards and backwards.

use super::strip::Strip;
use crate::model::{Protocol, RuleId};
use crate::report::Failing;
use crate::syntax::print;
use crate::ui::pictures::bars::{bars, opinion};
use crate::ui::shared::{Same, Shared, use_shared};
use crate::ui::tools::manual::Start;
use crate::ui::widgets::{aside, element, link, plain, row, styled_button, text, with_attributes};
use gloo::timers::callback::Interval;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub protocol: Same<Protocol>,
    pub failing: Same<Failing>,
    /// Hands a point of the run to the simulator, if there is one to take it.
    pub simulate: Option<Callback<Start>>,
    /// The step to show, each time that it changes.
    #[prop_or_default]
    pub opening: usize,
    /// Hears when the user goes to another step.
    #[prop_or_default]
    pub moved: Callback<usize>,
    /// If so, the flock has the buttons, and shows the agents.
    #[prop_or_default]
    pub is_on_flock: bool,
}

#[derive(Default)]
struct Position {
    step: usize,
    timer: Option<Interval>,
}

/// With a cycle, playing never ends: from its end it goes on at its start.
fn play(position: &Shared<Position>, last: usize, cycle: usize, moved: Callback<usize>) {
    let ticking = position.clone();
    let tick = move || {
        ticking.update(|position| {
            let from = if position.step == last { last - cycle } else { position.step };
            position.step = last.min(from + last.div_ceil(300));
            if position.step == last && cycle == 0 {
                position.timer = None;
            }
        });
        moved.emit(ticking.read().step);
    };
    let timer = Interval::new((12_000 / last.max(1)).clamp(60, 900) as u32, tick);
    position.update(|position| {
        *position = Position { step: if position.step == last { 0 } else { position.step }, timer: Some(timer) }
    });
}

#[component]
pub fn Player(props: &Props) -> Html {
    let position = use_shared(Position::default);
    let stale = position.clone();
    use_effect_with((props.failing.clone(), props.is_on_flock), move |_| {
        move || stale.update(|position| *position = Position::default())
    });
    let follower = position.clone();
    use_effect_with((props.failing.clone(), props.is_on_flock, props.opening), move |&(.., step)| {
        if follower.read().step != step {
            follower.update(|position| *position = Position { step, timer: None });
        }
    });
    let Failing { runs, cycle, .. } = &*props.failing;
    let last = runs.iter().map(Vec::len).max().unwrap_or(0) + cycle.len();
    let step = position.read().step.min(last);
    let is_playing = position.read().timer.is_some();
    let moved = props.moved.clone();
    let jump = position.on(move |it, step| {
        *it = Position { step, timer: None };
        moved.emit(step);
    });
    let go = |label: &str, to: usize| styled_button(label, "", to != step, jump.reform(move |_| to));
    let playing = position.clone();
    let cycle_length = cycle.len();
    let toggle = if is_playing {
        position.on(|it, _| it.timer = None)
    } else {
        let moved = props.moved.clone();
        Callback::from(move |_| play(&playing, last, cycle_length, moved.clone()))
    };
    let slide =
        jump.reform(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize);
    let slider = html! { <input type="range" aria-label="Step" min="0" max={last.to_string()} value={step.to_string()} oninput={slide} /> };
    let buttons = vec![
        go("Start", 0),
        go("Back", step.saturating_sub(1)),
        styled_button(if is_playing { "Pause" } else { "Play" }, "", last > 0, toggle),
        go("Forward", last.min(step + 1)),
        go("End", last),
    ];
    element(
        "div",
        "stack player",
        vec![
            if props.is_on_flock { Html::default() } else { row(buttons) },
            if props.is_on_flock { Html::default() } else { slider.clone() },
            element(
                "div",
                "runs",
                runs.iter().enumerate().map(|(at, run)| show_run(props, at, run, step, &jump)).collect(),
            ),
            if props.is_on_flock { slider } else { Html::default() },
        ],
    )
}

pub fn title(failing: &Failing, run: usize) -> &'static str {
    match failing.runs.len() {
        1 => "The run",
        _ if run == 0 => "This run ends in true",
        _ => "This run ends in false",
    }
}

fn show_run(
    Props { protocol, failing, simulate, is_on_flock, .. }: &Props,
    number: usize,
    run: &[RuleId],
    step: usize,
    go: &Callback<usize>,
) -> Html {
    let steps = [run, &failing.cycle].concat();
    let step = step.min(steps.len());
    let input: Vec<_> = failing.input.iter().map(|entry| entry.1).collect();
    let start = Start { input: input.clone(), steps: steps[..step].to_vec() };
    let (configuration, before) = start.replay(protocol);
    let phase = if step > run.len() { ", in the endless cycle" } else { "" };
    let fired = match step.checked_sub(1).map(|last| steps[last]) {
        Some(id) => with_attributes(
            "code",
            &[("data-link", &link(Some(protocol), &[], &[id]))],
            vec![plain(&print::rule(protocol, protocol.rule(id)))],
        ),
        None => plain("the input"),
    };
    let is_silent = step == steps.len() && !protocol.rules.iter().any(|rule| configuration.covers(&rule.pre));
    let ending = if is_silent { " No rule is enabled, so it stays this way." } else { "" };
    let mut parts = vec![
        text("h3", "", title(failing, number)),
        html! { <Strip protocol={protocol.clone()} {input} steps={steps.clone()} cycle_from={run.len()} current={step} {go} /> },
        element("p", "step", vec![plain(&format!("Step {step} of {}{phase}: ", steps.len())), fired]),
        if *is_on_flock { Html::default() } else { bars(protocol, &configuration, before.as_ref()) },
        aside(&format!("{}{ending}", opinion(protocol, &configuration))),
    ];
    parts.extend(simulate.as_ref().map(|simulate| {
        row(vec![styled_button("Go on by hand from here", "small", true, simulate.reform(move |_| start.clone()))])
    }));
    element("div", "run", parts)
}
