//! What the views for random runs share: their settings, their job, and their buttons.

use crate::syntax::read_count;
use crate::ui::job::Job;
use crate::ui::shared::Shared;
use crate::ui::widgets::{alert, button, field, row, whole_number};
use crate::{Request, Runs, Simulated};
use yew::prelude::*;

pub type SimulationJob = Shared<Job<Runs, Simulated>>;

#[derive(Clone)]
pub struct Chance {
    /// As typed. While it is empty, each start draws a new one.
    seed: String,
    time: String,
    suggested_time: &'static str,
    /// A formula at which runs end, or nothing.
    until: String,
    /// The seed of the last start.
    pub used: u64,
}

impl Chance {
    pub fn with_time(time: &'static str) -> Self {
        Self { seed: String::new(), time: time.into(), suggested_time: time, until: String::new(), used: 0 }
    }

    /// Changes the time limit, unless the user has.
    pub fn suggest_time(&mut self, time: &'static str) {
        if self.time == self.suggested_time {
            self.time = time.into();
        }
        self.suggested_time = time;
    }

    /// The typed seed, and the time limit.
    fn read(&self) -> Result<(Option<u64>, f64), String> {
        let time = self.time.trim();
        let time = time.parse::<f64>().ok().or_else(|| read_count(time).map(|time| time as f64));
        let seed = (!self.seed.trim().is_empty()).then(|| whole_number("The seed", &self.seed)).transpose()?;
        Ok((seed, time.filter(|time| time.is_finite()).ok_or("The time limit must be a number.")?))
    }
}

impl Shared<Chance> {
    /// A row of the fields with the buttons that start and stop the job, and below it what is wrong with the fields.
    pub fn controls(
        &self,
        label: &str,
        mut fields: Vec<Html>,
        start: Callback<Request>,
        stop: Html,
        order: Result<Request, String>,
    ) -> [Html; 2] {
        let Chance { seed, time, until, .. } = self.read().clone();
        let order = order.and_then(|order| Ok((order, self.read().read()?)));
        let problem = order.as_ref().err().map(|message| alert(message));
        let chance = self.clone();
        let formula = (!until.trim().is_empty()).then(|| until.clone());
        let press = move |_| {
            let Ok((request, (seed, time))) = order.clone() else { return };
            let seed = seed.unwrap_or_else(|| (js_sys::Math::random() * 1e9) as u64);
            chance.update(|chance| chance.used = seed);
            start.emit(Request { seed, time: Some(time), until: formula.clone(), ..request });
        };
        fields.extend([
            field("Seed", "narrow", &seed, self.on(|it, typed| it.seed = typed)),
            field("Time limit", "narrow", &time, self.on(|it, typed| it.time = typed)),
            field("Until (a formula, if any)", "wide", &until, self.on(|it, typed| it.until = typed)),
            button(label, Callback::from(press)),
            stop,
        ]);
        [row(fields), problem.unwrap_or_default()]
    }
}
