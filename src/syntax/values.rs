//! Lists the values that the declarations of a file admit for its parameters.

use super::text::decode::tidy;
use super::text::diagnostic::{Diagnostic, grouped, shown};
use super::{DecimalParam, Exercise, Format, Options, Param, Range, detect, flock, no_such_param, param_name};
use crate::model::Order;
use std::ops::RangeInclusive;

/// How many combinations a listing may hold, and how many it may look at.
const MOST_LISTED: usize = 10_000;
const MOST_TRIED: usize = 10 * MOST_LISTED;
/// How many the search for the smallest ones may look at.
const MOST_SEARCHED: usize = 2_000;

/// A value for each of some parameters.
pub type Assignment = Vec<(String, i64)>;

pub(crate) struct Values<'a> {
    /// The text that declares the parameters.
    text: String,
    /// What holds for all values.
    pub options: Options,
    ranges: &'a [Range],
    /// The names of the parameters, in the order of their declaration.
    pub names: Vec<String>,
    free_decimal: Option<DecimalParam>,
    /// Whether an exercise asks for all values.
    pub is_asked_for: bool,
}

impl<'a> Values<'a> {
    pub fn new(text: &str, options: &Options, ranges: &'a [Range]) -> Result<Self, Vec<Diagnostic>> {
        let exercise = options.exercise.as_deref().map(Exercise::read).transpose()?;
        let asked = exercise.as_ref().map_or(&[][..], Exercise::free_params);
        let text = tidy(options.exercise.as_deref().filter(|_| !asked.is_empty()).unwrap_or(text)).into_owned();
        let mut params = match asked {
            [] if detect(&text) == Ok(Format::Flock) => flock::read_params(&text, options),
            _ => flock::Parameters::default(),
        };
        params.whole.extend_from_slice(asked);
        params.stated.extend(asked.iter().map(|param| (param.name.clone(), String::new())));
        if let Some(range) = ranges.iter().find(|range| params.decimal.iter().any(|it| range.is_for(&it.name))) {
            let message = format!("{} is a decimal, so it takes one value and no range.", shown(&range.name));
            return Err(vec![Diagnostic::general(message).within("params")]);
        }
        if let Some(message) = ranges.iter().find_map(|range| no_such_param(&range.name, &params.stated)) {
            // A parameter may be missing only because its line has an error.
            let errors =
                super::read(&text, options).diagnostics.into_iter().filter(|it| it.is_error() && asked.is_empty());
            return Err(errors.chain([Diagnostic::general(message)]).collect());
        }
        let names = params.whole.into_iter().map(|param| param.name).collect();
        let free_decimal = params.decimal.into_iter().find(|param| options.exact_param(&param.name).is_none());
        Ok(Self { text, options: options.clone(), ranges, names, free_decimal, is_asked_for: !asked.is_empty() })
    }

    /// A claim for all values is one for all whole numbers. It must not pass for one about every decimal too.
    pub fn with_fixed_decimals(self) -> Result<Self, Vec<Diagnostic>> {
        let Some(DecimalParam { name, value, .. }) = &self.free_decimal else { return Ok(self) };
        let message = format!(
            "{} is a decimal, and a proof for all values covers only whole numbers. Keep it fixed, as in `--param {name}={value}`.",
            shown(name)
        );
        Err(vec![Diagnostic::general(message).within("params")])
    }

    /// Frees what an exercise asks for. A student cannot narrow that.
    pub fn free_what_is_asked(mut self) -> Self {
        if self.is_asked_for {
            let names = &self.names;
            self.options.params.retain(|(given, _)| !names.contains(&param_name(given)));
            self.ranges = &[];
        }
        self
    }

    pub fn ranges(&self) -> &'a [Range] {
        self.ranges
    }

    pub fn is_fixed(&self, name: &str) -> bool {
        self.options.param(name).is_some()
    }

    /// The options for reading one instance.
    pub fn at(&self, values: &[(String, i64)]) -> Options {
        Options { params: [&self.options.params[..], values].concat(), ..self.options.clone() }
    }

    /// The parameter after those that have values, with the values that it may take.
    fn next(&self, earlier: &[(String, i64)]) -> Option<(Param, RangeInclusive<i64>)> {
        let mut options = self.at(earlier);
        if self.is_asked_for {
            options.params.retain(|(name, _)| self.names.contains(&param_name(name)));
        }
        let name = self.names.get(earlier.len())?;
        let param = flock::read_params(&self.text, &options).whole.into_iter().find(|param| param.name == *name)?;

        let fixed = self.options.param(name).map(|value| Range::new(name, Some(value), Some(value)));
        let (mut low, mut high) = param.range().into_inner();
        for range in self.ranges.iter().chain(&fixed).filter(|range| range.is_for(name)) {
            low = low.max(range.min.unwrap_or(low));
            high = high.min(range.max.unwrap_or(high));
        }
        Some((param, low..=high))
    }

    /// Goes through the parameters in order. `None` if the choices were more than may be looked at.
    fn product(
        &self,
        choose: impl Fn(&Param, RangeInclusive<i64>) -> Vec<i64>,
        most: usize,
    ) -> Option<Vec<Assignment>> {
        let mut all = vec![Vec::new()];
        for name in &self.names {
            let mut longer = Vec::new();
            for earlier in &all {
                // A declaration with an error is left to the reading of the instance, which reports it.
                let choices = self.next(earlier).map_or(vec![0], |(param, range)| choose(&param, range));
                longer.extend(choices.into_iter().map(|value| [&earlier[..], &[(name.clone(), value)]].concat()));
                if longer.len() > most {
                    return None;
                }
            }
            all = longer;
        }
        Some(all)
    }

    /// All combinations from the ranges, in ascending order. A parameter without a range has its one value.
    pub fn listed(&self) -> Result<Vec<Assignment>, String> {
        let choose =
            |param: &Param, range: RangeInclusive<i64>| match self.ranges.iter().any(|it| it.is_for(&param.name)) {
                true => range.take(MOST_TRIED + 1).collect(),
                false => range.contains(&param.value).then_some(param.value).into_iter().collect(),
            };
        match self.product(choose, MOST_TRIED).filter(|all| all.len() <= MOST_LISTED) {
            Some(all) if all.is_empty() => Err(self.nothing_admitted()),
            Some(all) => Ok(all),
            None => Err(format!(
                "The ranges hold more than {} combinations. Narrow them, or ask for a proof for all values.",
                grouped(MOST_LISTED)
            )),
        }
    }

    pub fn nothing_admitted(&self) -> String {
        let names: Vec<_> = self.names.iter().map(|name| shown(name)).collect();
        format!("The declarations admit none of these values for {}.", names.join(" and "))
    }

    /// Up to `most` admitted combinations, those closest to zero first.
    pub fn smallest(&self, most: usize) -> Vec<Assignment> {
        let each = if self.names.len() > 2 { most.min(3) } else { most };
        let mut all = self.completions(Vec::new(), each, &mut { MOST_SEARCHED });
        all.order_by_key(|values| size(values));
        all.truncate(most);
        all
    }

    /// Takes for each further parameter the first values, from zero outwards, that leave the later ones a value.
    fn completions(&self, earlier: Assignment, each: usize, tries_left: &mut usize) -> Vec<Assignment> {
        if earlier.len() == self.names.len() {
            return vec![earlier];
        }
        let Some((param, range)) = self.next(&earlier).filter(|next| !next.1.is_empty()) else { return Vec::new() };
        let centre = 0.clamp(*range.start(), *range.end());
        let around = (0..).map(|distance| [centre - distance, centre + distance + 1]);
        let around = around.take_while(|pair| pair.iter().any(|value| range.contains(value))).flatten();

        let mut found = Vec::new();
        for value in around.filter(|value| range.contains(value)) {
            if *tries_left == 0 || found.len() == each {
                break;
            }
            *tries_left -= 1;
            let longer =
                self.completions([earlier.clone(), vec![(param.name.clone(), value)]].concat(), each, tries_left);
            found.extend((!longer.is_empty()).then_some(longer));
        }
        found.concat()
    }

    /// The admitted combination in which each parameter is as close as it can be to the value that is wanted.
    pub fn nearest(&self, wanted: impl Fn(&Param) -> i64) -> Option<Assignment> {
        let choose = |param: &Param, range: RangeInclusive<i64>| match range.is_empty() {
            true => Vec::new(),
            false => vec![wanted(param).clamp(*range.start(), *range.end())],
        };
        self.product(choose, 1)?.pop()
    }
}

/// What "smallest" goes by.
pub fn size(values: &[(String, i64)]) -> u128 {
    values.iter().map(|entry| u128::from(entry.1.unsigned_abs())).sum()
}
