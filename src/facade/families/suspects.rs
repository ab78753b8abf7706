//! Picks the values of the parameters that are worth a look, and takes a quick one.

use crate::model::Order;
use crate::search::{fails_on_small_inputs, limits};
use crate::syntax::{self, Assignment, Options, Param, Values, size};
use rustc_hash::FxHashMap;

pub struct Suspects<'s> {
    source: &'s str,
    values: &'s Values<'s>,
    looked_at: FxHashMap<Assignment, bool>,
}

fn value_of(values: &Assignment, param: &Param) -> i64 {
    values.iter().find(|entry| entry.0 == param.name).map_or(0, |entry| entry.1)
}

impl<'s> Suspects<'s> {
    pub fn new(source: &'s str, values: &'s Values<'s>) -> Self {
        Self { source, values, looked_at: FxHashMap::default() }
    }

    /// Whether exploring small inputs refutes the instance.
    pub fn is_plainly_wrong(&mut self, values: &Assignment) -> bool {
        *self.looked_at.entry(values.clone()).or_insert_with(|| {
            let options = Options { steps: Some(limits::READING_STEPS_FOR_A_QUICK_LOOK), ..self.values.at(values) };
            syntax::read(self.source, &options).protocol.is_some_and(|protocol| fails_on_small_inputs(&protocol))
        })
    }

    /// Moves each parameter towards zero by bisection, for as long as the instance stays plainly wrong.
    pub fn lessened(&mut self, mut wrong: Assignment) -> Assignment {
        for at in 0..wrong.len() {
            let name = wrong[at].0.clone();
            let mut passed = 0;
            while wrong[at].1.abs_diff(passed) > 1 {
                let middle = passed.midpoint(wrong[at].1);
                let moved =
                    self.values.nearest(|param| if param.name == name { middle } else { value_of(&wrong, param) });
                match moved.filter(|moved| moved[at].1 == middle && self.is_plainly_wrong(moved)) {
                    Some(moved) => wrong = moved,
                    None => passed = middle,
                }
            }
        }
        wrong
    }

    /// A text may behave in another way from a value that it mentions.
    pub fn written(&self) -> Vec<Assignment> {
        let is_code =
            |line: &&str| !line.trim_start().starts_with('#') && !line.contains("param") && !line.contains('"');
        let words = self.source.lines().filter(is_code).flat_map(|line| line.split(|c: char| !c.is_ascii_digit()));
        let numbers = words.filter_map(|word| word.parse::<i64>().ok()).filter(|number| (4..100_000).contains(number));
        let only =
            |number: i64, name: &String| self.values.nearest(|param| if param.name == *name { number } else { 0 });
        let each = |number| self.values.names.iter().filter_map(move |name| only(number, name));
        numbers.take(limits::SUSPECT_VALUES).flat_map(each).collect()
    }

    /// The suspects and the values just above them, less those that are tried anyway. The smallest come first.
    pub fn with_neighbours(&self, mut suspects: Vec<Assignment>, known: &[Assignment]) -> Vec<Assignment> {
        let mut all: Vec<Assignment> = Vec::new();
        suspects.retain(|suspect| !known.contains(suspect));
        for (step, suspect) in [0, 1].into_iter().flat_map(|step| suspects.iter().map(move |it| (step, it))) {
            let largest = suspect.iter().max_by_key(|entry| entry.1.unsigned_abs()).map(|entry| &entry.0);
            let wanted = |param: &Param| {
                let value = value_of(suspect, param);
                value.saturating_add(if largest == Some(&param.name) { step * value.signum() } else { 0 })
            };
            all.extend(self.values.nearest(wanted).filter(|values| !known.contains(values) && !all.contains(values)));
        }
        all.truncate(limits::SUSPECT_VALUES);
        all.order_by_key(|values| size(values));
        all
    }
}
