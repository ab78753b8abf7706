//! Sets the stage for a lemma: the rules that are to fire, and an input on which there is something to see.

use super::gauges::{is_beyond, value};
use super::run::{Agenda, Run};
use crate::Topic;
use crate::model::Protocol;
use crate::report::{Behaviour, Gauge, Lemma};
use crate::simulate::Random;
use crate::syntax::{print, read_input};
use crate::ui::document::Preview;
use std::cmp::Reverse;

const CANDIDATES: usize = 16;
const MOST_SYMBOLS: usize = 4;
const AGENTS: u64 = 20;
/// A run with so many steps is long enough to watch.
const ENOUGH_STEPS: usize = 8;

/// For the last of the lemmas. A layer of rules has its turn after the earlier layers.
pub fn agenda(lemmas: &[Lemma]) -> Agenda {
    let Some((watched, earlier)) = lemmas.split_last() else { return Agenda::default() };
    let groups =
        |lemma: &Lemma| Vec::from_iter(lemma.gauges.iter().map(|it| it.rules.clone()).filter(|it| !it.is_empty()));
    let layers = earlier.iter().filter(|lemma| lemma.topic == Topic::Layers && watched.topic == Topic::Layers);
    Agenda { before: layers.flat_map(groups).collect(), shown: groups(watched) }
}

/// Whether the predicate has the value on this input that the lemma supposes.
pub fn is_supposed(protocol: &Protocol, gauge: &Gauge, input: &[u64]) -> bool {
    gauge
        .predicate
        .zip(protocol.predicate.as_ref())
        .is_none_or(|(value, predicate)| predicate.holds(input) == Ok(value))
}

/// The best of the usual input and some random ones.
pub fn input(preview: &Preview, lemmas: &[Lemma], usual: &str) -> Option<String> {
    let protocol = preview.protocol.as_ref().filter(|_| preview.has_inputs())?;
    let gauge = lemmas.last()?.gauges.first()?;
    let agenda = agenda(lemmas);
    let symbols = protocol.inputs.len();
    let mut random = Random::new(0, 0, 0);
    let draw = |_| {
        let mut input = vec![0; symbols];
        let kinds = 1 + random.below(symbols.min(MOST_SYMBOLS) as u64);
        (0..kinds)
            .for_each(|_| input[random.below(symbols as u64) as usize] += 1 + random.below(2 * AGENTS / kinds - 1));
        input
    };
    let merit = |input: &Vec<u64>| {
        let mut run = Run::new(&protocol.initial(input), None, 0);
        run.follow(protocol, &agenda);
        let starts_outside = matches!(gauge.behaviour, Behaviour::StaysEmpty | Behaviour::IsEntered);
        let has_start = !starts_outside || value(gauge, &run.start) == 0;
        while run.steps < ENOUGH_STEPS
            && !is_beyond(gauge, &run, &run.configuration(protocol))
            && run.begin(protocol, &preview.chances, 1)
        {
            run.finish(protocol);
        }
        (is_supposed(protocol, gauge, input), has_start, run.steps)
    };
    let candidates = read_input(protocol, usual).into_iter().chain((0..CANDIDATES).map(draw));
    let admitted =
        candidates.filter(|input| protocol.admits(input) == Ok(true) && protocol.population(input) <= 3 * AGENTS);
    Some(print::input(protocol, &admitted.min_by_key(|input| Reverse(merit(input)))?))
}
