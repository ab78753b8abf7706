//! The state of the flock's view, and its clock. A meeting takes two beats: the agents come together, and then they change.

use super::roost::Roost;
use super::run::{Agenda, Run};
use super::scene::Scene;
use crate::model::{Protocol, RuleId};
use crate::report::Failing;
use crate::syntax::{print, read_input};
use crate::ui::document::Preview;
use crate::ui::page::Page;
use crate::ui::shared::{Same, Shared};
use gloo::timers::callback::Timeout;
use yew::Callback;

/// More agents are counted in a plot.
pub const MOST_AGENTS: u64 = 400;
/// The style sheet moves an agent within this time.
const BEAT_MS: u32 = 480;
/// There is one meeting at a time for so many agents.
const AGENTS_FOR_A_MEETING: usize = 30;
/// A longer counterexample skips steps between the meetings that it shows.
const MOST_SHOWN_STEPS: usize = 30;
/// A run that nobody has asked for pauses after so many beats.
const UNASKED_BEATS: usize = 120;

pub struct Show {
    page: Page,
    /// Hears of the step of a counterexample that it has gone to.
    moved: Callback<usize>,
    preview: Option<Same<Preview>>,
    pub typed: String,
    /// Whether the user has typed that.
    is_own_input: bool,
    pub failing: Option<Same<Failing>>,
    /// Which run of the counterexample is played.
    script: usize,
    pub scene: Option<Scene>,
    pub agenda: Agenda,
    pub seed: u64,
    pub run: Option<Run>,
    pub is_playing: bool,
    beats_left: usize,
    timer: Option<Timeout>,
    pub picked: Vec<usize>,
    pub cursor: Option<usize>,
    /// The rules for the picked agents, if there are several.
    pub choices: Vec<RuleId>,
    /// Whether there was none for those that were picked last.
    pub is_in_vain: bool,
}

fn new_seed() -> u64 {
    (js_sys::Math::random() * 1e9) as u64
}

impl Show {
    pub fn new(page: Page, moved: Callback<usize>) -> Self {
        Self {
            page,
            moved,
            preview: None,
            typed: String::new(),
            is_own_input: false,
            failing: None,
            script: 0,
            scene: None,
            agenda: Agenda::default(),
            seed: 0,
            run: None,
            is_playing: false,
            beats_left: 0,
            timer: None,
            picked: Vec::new(),
            cursor: None,
            choices: Vec::new(),
            is_in_vain: false,
        }
    }

    pub fn is_of(&self, preview: &Same<Preview>) -> bool {
        self.preview.as_ref() == Some(preview)
    }

    fn protocol(&self) -> Option<Same<Protocol>> {
        self.preview.as_ref()?.protocol.clone()
    }

    /// A counterexample brings its own input. Otherwise the user's stays, for as long as it fits.
    pub fn open(&mut self, preview: &Same<Preview>, failing: Option<Same<Failing>>, usual: &str) {
        self.preview = Some(preview.clone());
        let Some(protocol) = self.protocol() else { return };
        self.is_own_input &= failing.is_none() && read_input(&protocol, &self.typed).is_ok();
        let of_failing = failing.as_ref().filter(|_| preview.has_inputs());
        let of_failing =
            of_failing.map(|it| print::input(&protocol, &Vec::from_iter(it.input.iter().map(|entry| entry.1))));
        if !self.is_own_input {
            self.typed = of_failing.unwrap_or(usual.into());
        }
        self.failing = failing;
        self.script = 0;
        self.seed = new_seed();
        self.rewind();
    }

    /// Goes to a step of the counterexample, and back to its input if the user has left it.
    pub fn seek(&mut self, step: usize) {
        let (Some(preview), Some(protocol)) = (self.preview.clone(), self.protocol()) else { return };
        let position = self.run.as_ref().and_then(Run::position);
        if self.failing.is_none() || position == Some(step) {
            return;
        }
        match position {
            Some(_) => self.rewind(),
            None => self.open(&preview, self.failing.clone(), ""),
        }
        self.run.iter_mut().for_each(|run| run.skip_to(&protocol, step));
    }

    pub fn close(&mut self) {
        self.timer = None;
        self.is_playing = false;
        self.page.show_firing(&[]);
    }

    pub fn retype(&mut self, typed: String) {
        self.typed = typed;
        self.scene = None;
        self.is_own_input = true;
        self.restart();
    }

    pub fn take_other_run(&mut self) {
        let script = self.script ^ 1;
        self.preview.clone().iter().for_each(|preview| self.open(preview, self.failing.clone(), ""));
        self.script = script;
        self.restart();
    }

    pub fn restart(&mut self) {
        self.seed = new_seed();
        self.rewind();
        self.tell_position();
    }

    fn tell_position(&self) {
        self.run.iter().filter_map(Run::position).for_each(|step| self.moved.emit(step));
    }

    fn rewind(&mut self) {
        self.close();
        self.picked.clear();
        self.choices.clear();
        self.cursor = None;
        self.is_in_vain = false;
        self.run = self.protocol().and_then(|protocol| {
            if let Some(Scene { start, script, .. }) = &self.scene {
                return Some(Run::new(start, script.clone().map(|script| (script, 0)), self.seed));
            }
            let input = read_input(&protocol, &self.typed).ok().filter(|it| protocol.population(it) <= MOST_AGENTS)?;
            let failing =
                self.failing.as_ref().filter(|it| it.input.iter().map(|entry| entry.1).eq(input.iter().copied()));
            let script =
                failing.and_then(|it| Some(([&it.runs.get(self.script)?[..], &it.cycle].concat(), it.cycle.len())));
            let mut run = Run::new(&protocol.initial(&input), script, self.seed);
            run.follow(&protocol, &self.agenda);
            Some(run)
        });
    }

    /// Ends the meetings at hand, or else begins the next. Tells whether the run has moved.
    fn beat(&mut self, is_single: bool) -> bool {
        let (Some(preview), Some(protocol)) = (self.preview.clone(), self.protocol()) else { return false };
        let Some(run) = &mut self.run else { return false };
        if !run.meetings.is_empty() {
            run.finish(&protocol);
            self.tell_position();
            return true;
        }
        self.picked.clear();
        self.choices.clear();
        self.is_in_vain = false;
        if !is_single {
            let length = run.script_length();
            run.skip_to(&protocol, (run.steps + length / MOST_SHOWN_STEPS).min(length.saturating_sub(1)));
        }
        let has_begun = run.begin(
            &protocol,
            &preview.chances,
            if is_single { 1 } else { run.agents.len().div_ceil(AGENTS_FOR_A_MEETING) },
        );
        self.light();
        has_begun
    }

    fn light(&self) {
        let (Some(protocol), Some(run)) = (self.protocol(), &self.run) else { return };
        self.page.show_firing(&Vec::from_iter(run.meetings.iter().map(|meeting| protocol.rule(meeting.rule).line)));
    }

    /// Pauses, with no meeting half done.
    fn settle(&mut self) {
        self.timer = None;
        self.is_playing = false;
        if self.run.as_ref().is_some_and(|run| !run.meetings.is_empty()) {
            self.beat(true);
        }
    }
}

impl Shared<Show> {
    /// Takes the next beat in a moment. A pause still lets the meetings at hand end.
    fn go_on(&self) {
        let this = self.clone();
        let next = move || {
            let is_meeting = this.read().run.as_ref().is_some_and(|run| !run.meetings.is_empty());
            let goes_on = this.update(|show| {
                let has_moved = (show.is_playing || is_meeting) && show.beat(false);
                show.beats_left = show.beats_left.saturating_sub(1);
                show.is_playing &= has_moved && show.beats_left > 0;
                has_moved && (show.is_playing || !is_meeting)
            });
            if goes_on {
                this.go_on();
            }
        };
        self.update(|show| show.timer = Some(Timeout::new(BEAT_MS, next)));
    }

    fn play_for(&self, beats: usize) {
        self.update(|show| {
            show.is_playing = show.run.is_some();
            show.beats_left = beats;
        });
        self.go_on();
    }

    pub fn play_unasked(&self) {
        self.play_for(UNASKED_BEATS);
    }

    /// A run that is over starts again.
    pub fn play(&self) {
        self.update(|show| {
            show.settle();
            if !show.beat(false) {
                show.restart();
            }
        });
        self.play_for(usize::MAX);
    }

    pub fn step(&self) {
        self.update(|show| {
            show.settle();
            show.beat(true);
        });
        self.go_on();
    }

    /// Adds an agent to those that are to meet, or takes it back.
    pub fn pick(&self, agent: usize) {
        let only = self.update(|show| {
            show.settle();
            show.is_in_vain = false;
            match show.picked.iter().position(|&other| other == agent) {
                Some(at) => _ = show.picked.remove(at),
                None => show.picked.push(agent),
            }
            let protocol = show.protocol()?;
            let run = show.run.as_ref()?;
            show.choices = run.rules_for(&protocol, &show.picked);
            let may_grow = run.needs_more(&protocol, &show.picked);
            if show.choices.is_empty() && !may_grow && show.picked.len() > 1 {
                show.is_in_vain = true;
                show.picked.clear();
            }
            show.choices.first().copied().filter(|_| show.choices.len() == 1 && !may_grow)
        });
        only.into_iter().for_each(|rule| self.fire(rule));
    }

    /// With the agents that are picked.
    pub fn fire(&self, rule: RuleId) {
        self.update(|show| {
            let picked = std::mem::take(&mut show.picked);
            show.choices.clear();
            if let (Some(protocol), Some(run)) = (show.protocol(), &mut show.run) {
                run.arrange(&protocol, picked, rule);
            }
            show.light();
        });
        self.go_on();
    }

    /// Tells whether the key means anything here.
    pub fn press(&self, key: &str, roost: &Roost) -> bool {
        let cursor = self.read().cursor;
        let direction = match key {
            "Enter" | " " => {
                self.update(|show| show.cursor = cursor.or(Some(0)));
                self.pick(cursor.unwrap_or(0));
                return true;
            }
            "ArrowDown" => (0.0, 1.0),
            "ArrowUp" => (0.0, -1.0),
            "ArrowRight" => (1.0, 0.0),
            "ArrowLeft" => (-1.0, 0.0),
            _ => return false,
        };
        self.update(|show| show.cursor = Some(cursor.map_or(0, |at| roost.neighbour(at, direction))));
        true
    }
}
