//! Chosen sums along all runs, at times that the runs share, as tidy CSV.

use crate::model::Configuration;
use crate::syntax::Quantity;
use std::fmt::Write;

/// Where the caller leaves the step open, it grows so that no run has more points.
const MOST_POINTS: f64 = 500.0;
pub(crate) const MOST_ROWS: usize = 5_000_000;
const HEAD: &str = "agents,run,time,name,value\r\n";
/// The step starts as ten to this power.
const FINEST: i32 = -24;

pub(crate) struct Series {
    quantities: Vec<Quantity>,
    pub step: f64,
    /// The step is 1, 2, 10, 20 and so on times the finest, so that each time on a coarser grid is one on the finer. This
    /// counts how often it has grown, and is `None` if it is fixed.
    growth: Option<i32>,
    runs: Vec<Run>,
    /// The counts and then the input of the run at hand, as they have been since it was last seen.
    values: Vec<u64>,
    rows: usize,
}

struct Run {
    agents: u64,
    number: u32,
    /// For each point, a value for each quantity.
    points: Vec<f64>,
    /// The same for all later times, if the run has fallen silent.
    at_rest: Option<Vec<f64>>,
}

impl Run {
    /// How many points it takes to show all of it. A silent run ends with one where it has come to rest.
    fn length(&self, width: usize) -> usize {
        let lacks_rest = self.at_rest.as_ref().is_some_and(|rest| !self.points.ends_with(rest));
        self.points.len() / width + usize::from(lacks_rest)
    }
}

impl Series {
    pub fn new(quantities: Vec<Quantity>, step: Option<f64>) -> Self {
        let growth = step.is_none().then_some(0);
        let step = step.unwrap_or(grown(0));
        Self { quantities, step, growth, runs: Vec::new(), values: Vec::new(), rows: 0 }
    }

    pub fn is_too_large(&self) -> bool {
        self.rows > MOST_ROWS
    }

    pub fn begin(&mut self, number: u32, input: &[u64], start: &Configuration) {
        self.values = [&start.0, input].concat();
        self.runs.push(Run { agents: start.agents(), number, points: Vec::new(), at_rest: None });
    }

    /// The run has got to the configuration at the time.
    pub fn see(&mut self, time: f64, configuration: &Configuration) {
        self.fill(time, f64::ceil);
        self.values[..configuration.0.len()].copy_from_slice(&configuration.0);
    }

    pub fn end(&mut self, time: f64, is_silent: bool) {
        self.fill(time, |steps| steps.floor() + 1.0);
        let at_rest = is_silent.then(|| self.point());
        self.runs.last_mut().into_iter().for_each(|run| run.at_rest.clone_from(&at_rest));
    }

    fn point(&self) -> Vec<f64> {
        self.quantities.iter().map(|quantity| quantity.value(&self.values)).collect()
    }

    /// Repeats the values at hand. `points` makes their number from that of the steps up to the time.
    fn fill(&mut self, time: f64, points: fn(f64) -> f64) {
        while self.growth.is_some() && time / self.step > MOST_POINTS {
            self.coarsen();
        }
        // A time on the grid must count as one, whatever the rounding of the step.
        let steps = time / self.step;
        let steps = if (steps - steps.round()).abs() < 1e-12 * steps { steps.round() } else { steps };
        let width = self.quantities.len().max(1);
        let known = self.runs.last().map_or(0, |run| run.points.len() / width);
        let missing = (points(steps) as usize).saturating_sub(known);
        self.rows = self.rows.saturating_add(missing.saturating_mul(width));
        if missing > 0 && !self.is_too_large() {
            let point = self.point().repeat(missing);
            self.runs.last_mut().into_iter().for_each(|run| run.points.extend(&point));
        }
    }

    fn coarsen(&mut self) {
        let growth = self.growth.map_or(0, |growth| growth + 1);
        let factor = if growth % 2 == 1 { 2 } else { 5 };
        self.growth = Some(growth);
        self.step = grown(growth);
        let width = self.quantities.len().max(1);
        for run in &mut self.runs {
            run.points = run.points.chunks(width).step_by(factor).flatten().copied().collect();
        }
        self.rows = self.runs.iter().map(|run| run.points.len()).sum();
    }

    /// One row for each run, time and quantity. A silent run keeps its values for as long as any run of its size goes on,
    /// so that a mean over the runs is right. `None` if the rows are too many.
    pub fn csv(&self) -> Option<String> {
        let width = self.quantities.len().max(1);
        let names: Vec<_> = self.quantities.iter().map(|quantity| cell(&quantity.name)).collect();
        let mut text = String::from(HEAD);
        let mut rows = 0;
        for runs in self.runs.chunk_by(|_, next| next.number > 1) {
            let longest = runs.iter().map(|run| run.length(width)).max().unwrap_or(0);
            rows += runs.len() * longest * width;
            (rows <= MOST_ROWS && !self.is_too_large()).then_some(())?;
            for Run { agents, number, points, at_rest } in runs {
                let points = points.chunks(width).chain(at_rest.as_deref().into_iter().cycle()).take(longest);
                for (at, point) in points.enumerate() {
                    let time: f64 = format!("{:.12e}", at as f64 * self.step).parse().unwrap_or_default();
                    names
                        .iter()
                        .zip(point)
                        .for_each(|(name, value)| _ = write!(text, "{agents},{number},{time},{name},{value}\r\n"));
                }
            }
        }
        Some(text)
    }
}

/// The same table for one run, whose curves each have a name, and values at times of their own.
#[cfg(feature = "ui")]
pub(crate) fn csv_of_curves(agents: u64, curves: &[(String, Vec<(f64, f64)>)]) -> String {
    let mut text = String::from(HEAD);
    for (name, points) in curves {
        points.iter().for_each(|(time, value)| _ = write!(text, "{agents},1,{time},{},{value}\r\n", cell(name)));
    }
    text
}

fn grown(growth: i32) -> f64 {
    format!("{}e{}", 1 + growth % 2, FINEST + growth / 2).parse().unwrap_or(1.0)
}

/// A spreadsheet runs a cell that starts like a formula, so such a name gets an apostrophe.
fn cell(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']);
    let name = format!("{}{name}", if is_formula { "'" } else { "" });
    if name.contains(['"', ',', ';', '\r', '\n']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name }
}
