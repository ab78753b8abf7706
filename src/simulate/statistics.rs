//! What runs came to, and summaries of many.

use super::Endings;
use crate::model::Order;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Outcome {
    /// The parallel time at which the run ended. With rates, all times are those of the model.
    pub time: f64,
    /// With rates, the reactions.
    pub interactions: f64,
    /// Whether it ended because no rule was enabled.
    pub silent: bool,
    /// The output on which all agents agreed at the end. A job gives none for a claim without outputs.
    pub output: Option<bool>,
    /// The parallel time from which they had agreed on it without a break. A job gives the time that its [`Measure`](crate::model::Measure) asks for.
    pub settled: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub agents: u64,
    pub input: Vec<u64>,
    pub runs: usize,
    /// This and the next two tell what the agents said when the runs ended, cut off or not. They are 0 for a claim without
    /// outputs.
    pub ended_true: usize,
    pub ended_false: usize,
    pub no_consensus: usize,
    pub silent: usize,
    /// Of `settled`, over the runs that have it.
    pub mean_time: Option<f64>,
    pub median_time: Option<f64>,
    pub max_time: Option<f64>,
}

impl Summary {
    pub fn of(agents: u64, input: Vec<u64>, outcomes: &[Outcome]) -> Self {
        let ended = |output| outcomes.iter().filter(|outcome| outcome.output == output).count();
        let mut times: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.settled).collect();
        times.order_by(f64::total_cmp);
        let last = times.len().checked_sub(1);
        Self {
            agents,
            input,
            runs: outcomes.len(),
            ended_true: ended(Some(true)),
            ended_false: ended(Some(false)),
            no_consensus: ended(None),
            silent: outcomes.iter().filter(|outcome| outcome.silent).count(),
            mean_time: last.map(|_| times.iter().sum::<f64>() / times.len() as f64),
            median_time: last.map(|last| (times[last / 2] + times[last.div_ceil(2)]) / 2.0),
            max_time: times.last().copied(),
        }
    }
}

/// Half the width of a 95 % confidence interval for the mean of `settled`, if five runs or more have that.
pub(crate) fn margin(outcomes: &[Outcome]) -> Option<f64> {
    let times = || outcomes.iter().filter_map(|outcome| outcome.settled);
    let count = Some(times().count() as f64).filter(|&count| count >= 5.0)?;
    let mean = times().sum::<f64>() / count;
    let freedom = count - 1.0;
    let variance = times().map(|time| (time - mean).powi(2)).sum::<f64>() / freedom;
    // The quantile of Student's distribution, to within 1 %.
    Some((1.96 + 2.4 / freedom + 3.2 / (freedom * freedom)) * (variance / count).sqrt())
}

/// The input in the same proportions with `total` agents, rounded by largest remainder.
pub fn scaled(input: &[u64], total: u64) -> Vec<u64> {
    let given = u128::from(input.iter().sum::<u64>().max(1));
    let exact = |at: usize| u128::from(input[at]) * u128::from(total);
    let mut counts: Vec<_> = (0..input.len()).map(|at| (exact(at) / given) as u64).collect();
    for _ in 0..(total - counts.iter().sum::<u64>()).min(input.len() as u64) {
        let shortest = (0..input.len()).min_by_key(|&at| (u128::from(counts[at]) * given) as i128 - exact(at) as i128);
        counts[shortest.unwrap_or_default()] += 1;
    }
    counts
}

/// Fast reactions take times that four decimal places would not show.
fn with_enough_digits(time: f64) -> String {
    if time > 0.0 && time < 0.01 { format!("{time:.3e}") } else { format!("{time:.4}") }
}

/// One row for each population size. A name only ever follows `input `, so no cell can start a spreadsheet formula.
pub fn csv(symbols: &[&str], summaries: &[Summary]) -> String {
    let inputs: String = symbols.iter().map(|name| format!(",\"input {}\"", name.replace('"', "\"\""))).collect();
    let mut text = format!("agents{inputs},runs,true,false,no consensus,silent,mean time,median time,max time\r\n");
    for it in summaries {
        let counts =
            [it.runs, it.ended_true, it.ended_false, it.no_consensus, it.silent].map(|count| count.to_string());
        let times =
            [it.mean_time, it.median_time, it.max_time].map(|time| time.map_or(String::new(), with_enough_digits));
        text += &[it.agents]
            .iter()
            .chain(&it.input)
            .map(u64::to_string)
            .chain(counts)
            .chain(times)
            .collect::<Vec<_>>()
            .join(",");
        text += "\r\n";
    }
    text
}

/// [`csv`], with a column for each ending after the others. The last two are there if the runs wait for a formula.
pub(crate) fn csv_with_endings(
    symbols: &[&str],
    summaries: &[Summary],
    endings: &[Endings],
    has_target: bool,
) -> String {
    let header = csv(symbols, &[]);
    let more = if has_target { ",reached,out of reach" } else { "" };
    let mut text =
        format!("{},settled true,settled false,never agree,goal met,goal missed,cut off{more}\r\n", header.trim_end());
    for (row, endings) in csv(symbols, summaries)[header.len()..].lines().zip(endings) {
        let counts = endings
            .counts()
            .into_iter()
            .chain([endings.reached, endings.out_of_reach].into_iter().filter(|_| has_target));
        text += &format!("{row},{}\r\n", counts.map(|count| count.to_string()).collect::<Vec<_>>().join(","));
    }
    text
}
