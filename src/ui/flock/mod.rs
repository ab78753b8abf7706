//! The flock: agents that meet as the simulator says, as a counterexample does, or as the user picks them.

mod crowd;
mod field;
mod gauges;
mod legend;
mod roost;
mod run;
mod scene;
mod show;
mod staging;
mod story;
pub mod thumbnail;

use crate::Verification;
use crate::model::{Protocol, RuleId};
use crate::report::{Failing, Gauge, Lemma};
use crate::syntax::{print, read_input};
use crate::ui::document::Subject;
use crate::ui::shared::{Same, Shared, use_shared};
use crate::ui::widgets::{alert, element, field as text_field, row, styled_button, text};
use crowd::Crowd;
use field::Marks;
pub use scene::Scene;
use show::{MOST_AGENTS, Show};
use web_sys::Element;
use yew::prelude::*;

/// So many agents are shown until the user asks for others.
const USUAL_AGENTS: u64 = 28;
const MOST_CHOICES: usize = 12;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub subject: Subject,
    /// The verdict on this very text. Its counterexample is what the flock plays first.
    pub verification: Option<Same<Verification>>,
    /// The number of the lemma whose gauges it shows.
    #[prop_or_default]
    pub lemma: Option<usize>,
    /// What it shows in place of an input. An unknown verdict brings one of its own.
    #[prop_or_default]
    pub scene: Option<Scene>,
    /// It pauses when another flock takes over.
    #[prop_or_default]
    pub is_resting: bool,
    /// Whether a run may begin without being asked for.
    pub may_play: bool,
    /// The step of the counterexample to show, and who hears when the flock goes to another.
    #[prop_or_default]
    pub step: usize,
    #[prop_or_default]
    pub moved: Callback<usize>,
}

/// Whether the counterexample has few enough agents to draw.
pub fn can_play(protocol: &Protocol, failing: &Failing) -> bool {
    protocol.population(&Vec::from_iter(failing.input.iter().map(|entry| entry.1))) <= MOST_AGENTS
}

#[component]
pub fn Flock(Props { subject, verification, lemma, scene, is_resting, may_play, step, moved }: &Props) -> Html {
    let Subject { page, preview } = subject;
    let show = use_shared(|| Show::new(page.clone(), moved.clone()));
    let failing = use_memo(verification.clone(), |it| it.as_ref()?.counterexample.clone().map(Same::new));
    let opener = show.clone();
    let is_still = page.prefers_stillness();
    let scene = use_memo((verification.clone(), preview.clone(), scene.clone()), |(verification, preview, given)| {
        let verification = verification.as_ref().filter(|it| it.all_values.is_none());
        given.clone().or_else(|| Scene::of_gap(preview.protocol.as_ref()?, verification?.next_step.as_ref()?))
    });
    let plays = match &*scene {
        _ if is_still => false,
        Some(scene) => scene.script.is_some(),
        None if failing.is_some() => *step == 0,
        None => *may_play,
    };
    let opening = *step;
    let proof = verification.as_ref().and_then(|it| it.proof.as_ref());
    let lemmas = proof.zip(*lemma).and_then(|(proof, number)| proof.lemmas.get(..number)).unwrap_or_default();
    let input = use_memo(preview.clone(), |preview| {
        let usual = preview.input_to_watch(USUAL_AGENTS);
        staging::input(preview, lemmas, &usual).unwrap_or(usual)
    });
    let agenda = staging::agenda(lemmas);
    use_effect_with((preview.clone(), (*failing).clone(), scene), move |(preview, failing, scene)| {
        opener.update(|show| {
            show.scene = (**scene).clone();
            show.agenda = agenda;
            show.open(preview, failing.clone(), &input);
            show.seek(opening);
        });
        if plays {
            opener.play_unasked();
        }
        move || opener.update(Show::close)
    });
    let follower = show.clone();
    use_effect_with(*step, move |&step| follower.update(|show| show.seek(step)));
    let resting = show.clone();
    use_effect_with(*is_resting, move |&is_resting| resting.update(|show| show.is_playing &= !is_resting));

    let state = show.read();
    let Some(protocol) = preview.protocol.as_ref().filter(|_| state.is_of(preview)) else { return Html::default() };
    let input = read_input(protocol, &state.typed);
    let caveat = text("p", "warning", input.as_ref().map_or("", |input| caveat(protocol, lemmas.last(), input)));
    let picture = match input {
        _ if state.scene.is_some() => picture(&show, protocol, None),
        Err(message) => alert(&message),
        Ok(input) if protocol.population(&input) > MOST_AGENTS => {
            html! { <Crowd subject={subject.clone()} {input} seed={state.seed} /> }
        }
        Ok(_) => picture(&show, protocol, lemmas.last()),
    };
    let has_pairs = protocol.rules.iter().any(|rule| rule.pre.len() == 2);
    let advice =
        if has_pairs { "Pick two agents to make them meet" } else { "Pick the agents that are to fire a rule" };
    let advice = match &state.scene {
        Some(scene) => Some(text("p", "caption", scene.caption)),
        None => (state.run.is_some() && lemma.is_none()).then(|| text("p", "aside advice", advice)),
    };
    let takes_input = preview.has_inputs() && state.scene.as_ref().is_none_or(|scene| scene.script.is_none());
    element("div", "stack flock", vec![advice.unwrap_or_default(), picture, controls(&show, takes_input), caveat])
}

/// Why the run need not do what the verdict or the lemma says.
fn caveat(protocol: &Protocol, lemma: Option<&Lemma>, input: &[u64]) -> &'static str {
    match lemma.and_then(|lemma| lemma.gauges.first()) {
        _ if protocol.admits(input) == Ok(false) => {
            "The precondition excludes this input, so the claim says nothing of it."
        }
        Some(gauge) if !staging::is_supposed(protocol, gauge, input) => {
            "The lemma is about inputs with the other value of the predicate."
        }
        _ => "",
    }
}

fn controls(show: &Shared<Show>, has_inputs: bool) -> Html {
    let state = show.read();
    let act = |action: fn(&Shared<Show>)| {
        let show = show.clone();
        Callback::from(move |_| action(&show))
    };
    let can_run = state.run.is_some();
    let mut parts = vec![
        match state.is_playing {
            true => styled_button("Pause", "", true, show.on(|show, _| show.is_playing = false)),
            false => styled_button("Play", "", can_run, act(Shared::play)),
        },
        styled_button("Step", "", can_run, act(Shared::step)),
        styled_button("Restart", "", true, show.on(|show, _| show.restart())),
    ];
    if state.failing.as_ref().is_some_and(|failing| failing.runs.len() > 1) {
        parts.push(styled_button("The other run", "", true, show.on(|show, _| show.take_other_run())));
    }
    let (label, typed) = if state.scene.is_some() { ("Or start with", "") } else { ("Start with", &*state.typed) };
    parts.extend(has_inputs.then(|| text_field(label, "inline", typed, show.on(Show::retype))));
    element("div", "row controls", parts)
}

fn picture(show: &Shared<Show>, protocol: &Protocol, lemma: Option<&Lemma>) -> Html {
    let gauges = lemma.map_or(&[][..], |lemma| &lemma.gauges);
    let state = show.read();
    let Some(run) = &state.run else { return Html::default() };
    let configuration = run.configuration(protocol);
    let failing = state.failing.as_deref().filter(|_| run.is_scripted());
    let at_fault = failing.filter(|_| run.is_at_fault());
    let region = gauges.first().filter(|gauge| gauges::is_region(gauge));
    let weighs = |gauge: &&Gauge| gauges.len() == 1 && region.is_none() && gauge.weights.iter().any(|it| it.1 != 1);
    let weights = gauges.first().filter(weighs).map_or(&[][..], |gauge| &gauge.weights);
    let is_scripted = state.scene.as_ref().is_some_and(|scene| scene.script.is_some());
    let id = if gauges.is_empty() && !is_scripted { "agent" } else { "watched-agent" };
    let marks = Marks {
        id,
        picked: &state.picked,
        cursor: state.cursor,
        wrong: at_fault.map_or(Vec::new(), |failing| story::wrong_states(protocol, failing, &configuration)),
        region: region.map(|gauge| gauge.weights.iter().map(|it| it.0).collect()),
        weights,
    };

    let picker = show.clone();
    let onclick = Callback::from(move |event: MouseEvent| {
        let agent = event.target_dyn_into::<Element>().and_then(|it| it.get_attribute("data-agent")?.parse().ok());
        agent.into_iter().for_each(|agent| picker.pick(agent));
    });
    let typist = show.clone();
    let roost = field::roost(run, region.is_some());
    let agents = field::agents(protocol, run, &roost, &marks);
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        if typist.press(&event.key(), &roost) {
            event.prevent_default();
            event.stop_propagation();
        }
    });
    let class = classes!("field", region.map(|_| "has-region"));
    let cursor = state.cursor.map(|at| format!("{id}-{at}"));
    let agents = html! {
        <div {class} role="listbox" aria-multiselectable="true" aria-label="The flock. Pick two agents to make them meet"
            aria-activedescendant={cursor} tabindex="0" {onclick} {onkeydown}>
            { for agents }
        </div>
    };

    let choice = |&id: &RuleId| {
        let show = show.clone();
        styled_button(
            &print::rule(protocol, protocol.rule(id)),
            "code small",
            true,
            Callback::from(move |_| show.fire(id)),
        )
    };
    let story = match state.choices.is_empty() {
        true if state.is_in_vain => vec![text("span", "", "No rule is for these agents, so nothing happens.")],
        true => story::story(protocol, run, failing, !marks.wrong.is_empty()),
        false => vec![row([text("span", "", "Which rule?")]
            .into_iter()
            .chain(state.choices.iter().take(MOST_CHOICES).map(choice))
            .collect())],
    };
    let live = if state.is_playing { "off" } else { "polite" };
    let parts = vec![
        lemma.map(|lemma| gauges::gauges(protocol, lemma, run)).unwrap_or_default(),
        element("div", "meadow", vec![agents]),
        legend::legend(protocol, &configuration, !weights.is_empty()),
        html! { <div class="story" aria-live={live}>{ for story }</div> },
    ];
    element("div", "scene", parts)
}
