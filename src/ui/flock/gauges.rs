//! A lemma's gauges: an invariant is a number, a ranking a bar, and a trap the count of its region.

use super::run::Run;
use crate::Topic;
use crate::model::{Configuration, Protocol};
use crate::report::{Behaviour, Gauge, Lemma};
use crate::ui::evidence::typeset::Typesetter;
use crate::ui::widgets::{aside, element, text, with_attributes};
use yew::prelude::*;

pub fn value(gauge: &Gauge, configuration: &Configuration) -> i64 {
    let sum: i64 = gauge.weights.iter().map(|&(state, weight)| i64::from(weight) * configuration[state] as i64).sum();
    sum.checked_rem_euclid(gauge.modulus.into()).unwrap_or(sum)
}

pub fn is_region(gauge: &Gauge) -> bool {
    matches!(gauge.behaviour, Behaviour::StaysOccupied | Behaviour::StaysEmpty | Behaviour::IsEntered)
}

/// Whether the run has left what the lemma is about. A lemma within a case need not hold of other inputs.
pub fn is_beyond(gauge: &Gauge, run: &Run, now: &Configuration) -> bool {
    let [first, current] = [&run.start, now].map(|it| value(gauge, it));
    gauge.until.iter().any(|state| run.was_entered[state.index()])
        || match gauge.behaviour {
            Behaviour::Steady => first != current,
            Behaviour::StaysOccupied => current == 0 && gauge.weights.iter().any(|it| run.was_entered[it.0.index()]),
            Behaviour::StaysEmpty => first == 0 && current > 0,
            _ => false,
        }
}

fn caption(topic: Topic, gauge: &Gauge, is_first: bool, is_beyond: bool) -> String {
    let turn = if is_first { "" } else { " in its turn" };
    match gauge.behaviour {
        _ if is_region(gauge) && topic == Topic::Stages => {
            "in the dashed region. In the end it stays occupied, or stays empty".into()
        }
        _ if is_beyond => "but the lemma no longer applies to this run".into(),
        Behaviour::Steady if gauge.modulus != 0 => format!("modulo {} stays put", gauge.modulus),
        Behaviour::Steady => "stays put".into(),
        Behaviour::Falls => format!("falls{turn}"),
        Behaviour::Rises => format!("rises{turn}"),
        Behaviour::StaysOccupied => "in the dashed region, which never empties once it is entered".into(),
        Behaviour::StaysEmpty => "in the dashed region. If it is empty, it stays so".into(),
        Behaviour::IsEntered => "in the dashed region. The lemma is about the step that first enters it".into(),
    }
}

fn bar(gauge: &Gauge, now: &Configuration) -> Html {
    let weights = gauge.weights.iter().map(|it| i64::from(it.1)).chain([0]);
    let [least, most] = [weights.clone().min(), weights.max()].map(|it| it.unwrap_or(0) * now.agents() as i64);
    let share = (value(gauge, now) - least) as f64 / (most - least).max(1) as f64;
    let style = format!("width: {:.1}%; --tone: var(--accent);", 100.0 * share);
    element("span", "track", vec![with_attributes("span", &[("class", "fill"), ("data-style", &style)], Vec::new())])
}

pub fn gauges(protocol: &Protocol, lemma: &Lemma, run: &Run) -> Html {
    let now = run.configuration(protocol);
    let is_bar = |gauge: &Gauge| matches!(gauge.behaviour, Behaviour::Falls | Behaviour::Rises);
    let reading = |(at, gauge): (usize, &Gauge)| {
        let parts = [
            element("span", "", Typesetter { protocol: None, terms: &Default::default() }.prose(&gauge.label)),
            text("output", "", &value(gauge, &now).to_string().replace('-', "−")),
            if is_bar(gauge) { bar(gauge, &now) } else { Html::default() },
            text("span", "aside", &caption(lemma.topic, gauge, at == 0, is_beyond(gauge, run, &now))),
        ];
        element("div", "gauge", parts.into())
    };
    let class = if lemma.gauges.iter().any(is_bar) { "gauges has-bars" } else { "gauges" };
    let turns = (lemma.gauges.len() > 1).then(|| aside("A bar has its turn when those above it stand still."));
    element("div", class, lemma.gauges.iter().enumerate().map(reading).chain(turns).collect())
}
