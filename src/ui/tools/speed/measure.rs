//! All that is found out about the speed of one protocol.

use crate::certificate::Bound;
use crate::ui::document::Preview;
use crate::ui::job::{Job, use_job};
use crate::ui::page::Page;
use crate::ui::pictures::plot::{Line, Series};
use crate::ui::prose::coded;
use crate::ui::shared::{Same, Shared};
use crate::ui::tools::random::SimulationJob;
use crate::ui::widgets::{aside, element, row, stack, styled_button, text};
use crate::{ExpectedTimes, Exploring, Request, SpeedBound, model};
use yew::prelude::*;

/// Exact times are tried for these populations, until they take too long.
const EXACT_SIZES: [u64; 28] =
    [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 40, 50, 60, 70, 85, 100, 140, 200, 300, 500];
const MOST_FOR_THE_SLOWEST: u64 = 100;
const MOST_RULES_SHOWN: usize = 8;

#[derive(Clone)]
pub struct Measure {
    bound: Shared<Job<SpeedBound, Bound>>,
    exact: Shared<Job<ExpectedTimes, (Exploring, ExpectedTimes)>>,
    pub runs: SimulationJob,
}

/// Proves the bound of whichever protocol it is given, and forgets all when that changes.
#[hook]
pub fn use_measure(page: &Page, preview: Option<Same<Preview>>, is_shown: bool) -> Measure {
    let measure =
        Measure { bound: use_job(preview.clone()), exact: use_job(preview.clone()), runs: use_job(preview.clone()) };
    let bound = measure.bound.clone();
    let asker = page.clone();
    let asked = preview.clone();
    let page = page.clone();
    use_effect_with((preview, is_shown), move |(preview, is_shown)| {
        let is_new = !bound.read().is_running() && bound.read().result.is_none();
        if let Some(preview) =
            preview.as_ref().filter(|it| *is_shown && is_new && (it.protocol.is_some() || it.is_too_large))
        {
            bound.start(&page, "bound", &preview.request);
        }
    });
    let bound = measure.bound.clone();
    let wants_z3 = bound.read().value().is_some_and(|found| found.wants_z3);
    use_effect_with(wants_z3, move |&wants_z3| {
        if let Some(preview) = asked.filter(|_| wants_z3) {
            bound.start(&asker, "boundWithZ3", &preview.request);
        }
    });
    measure
}

impl Measure {
    /// The request is that of the simulation.
    pub fn start(&self, page: &Page, request: &Request, is_for_slowest: bool) {
        let exact = match is_for_slowest {
            true => Request { input: None, up_to: MOST_FOR_THE_SLOWEST, ..request.clone() },
            false => Request { sizes: EXACT_SIZES.into(), ..request.clone() },
        };
        self.exact.start(page, "expect", &Request { quickly: true, ..exact });
        self.runs.start(page, "simulate", request);
    }

    /// What the times of the last start are counted until.
    pub fn counted_until(&self) -> Option<model::Measure> {
        let runs = self.runs.read();
        runs.value().map(|it| it.measure).or(runs.progress.as_ref().map(|it| it.partial.measure))
    }

    pub fn is_running(&self) -> bool {
        self.exact.read().is_running() || self.runs.read().is_running()
    }

    pub fn stop(&self) {
        self.exact.stop();
        self.runs.stop();
    }

    pub fn bound(&self, page: &Page, lead: &str, file_name: String) -> Html {
        let job = self.bound.read();
        let Some(found) = job.value().cloned() else {
            let searching = job
                .is_running()
                .then(|| row(vec![aside(&format!("{lead}Looking for a bound…")), self.bound.stop_button()]));
            return searching.unwrap_or_default();
        };
        let mut parts = vec![element("p", "", coded(&format!("{lead}{}", found.summary)))];
        parts.extend(found.growth.iter().map(|growth| text("p", "", &growth.summary)));
        if let Some(phase) = &found.phase {
            let more = (phase.rules.len() > MOST_RULES_SHOWN).then(|| "…".to_string());
            let rules = phase.rules.iter().take(MOST_RULES_SHOWN).chain(&more).map(|rule| text("code", "", rule));
            let note = element(
                "div",
                "note",
                vec![element("p", "", coded(&phase.description)), element("div", "lines", rules.collect())],
            );
            let page = page.clone();
            let found = found.clone();
            let save =
                Callback::from(move |_| page.download(&file_name, found.certificate.as_deref().unwrap_or_default()));
            let content =
                stack(vec![note, row(vec![styled_button("Download certificate of the bound", "small", true, save)])]);
            parts.push(element("details", "fold", vec![text("summary", "", "What costs most"), content]));
        }
        element("div", "inference", parts)
    }

    /// The exact curve and the simulated points, as far as they are there.
    pub fn series(&self, suffix: &str, color: &str) -> [Series; 2] {
        let exact = self.exact.read();
        let runs = self.runs.read();
        let timed = exact.value().map(|it| &**it).or(exact.progress.as_ref().map(|it| &it.1));
        let curve =
            timed.iter().flat_map(|it| &it.found).filter_map(|(it, _)| Some((it.agents as f64, it.parallel_time?)));

        let runs = runs.value().map(|it| &**it).or(runs.progress.as_ref().map(|it| &it.partial));
        let rows = runs.iter().flat_map(|runs| runs.simulation.summaries.iter().zip(&runs.endings));
        // The mean of the runs that were not cut off would be too low.
        let means = rows
            .filter(|row| row.1.cut_off == 0)
            .filter_map(|(it, endings)| Some(((it.agents as f64, it.mean_time?), endings.margin.unwrap_or(0.0))));
        let (points, margins) = means.filter(|entry| entry.0.1 > 0.0).unzip();
        [
            Series {
                name: format!("exact{suffix}"),
                color: color.into(),
                points: curve.filter(|it| it.1 > 0.0).collect(),
                line: Line::Curve,
            },
            Series { name: format!("simulated{suffix}"), color: color.into(), points, line: Line::Marks(margins) },
        ]
    }
}
