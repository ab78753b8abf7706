//! Lists the admitted inputs of one size, and passes over whole ranges that the precondition rules out.

use super::{Formula, Linear, Protocol, TooLarge};

/// Counts through the inputs like an odometer whose last symbol turns slowest.
pub(crate) struct Inputs<'a> {
    protocol: &'a Protocol,
    input: Vec<u64>,
    /// The input at hand shares its counts from this symbol on with all that are to be skipped. `None` before the first.
    done_from: Option<usize>,
    has_ended: bool,
}

pub(crate) enum Listed<'a> {
    Admitted(&'a [u64]),
    /// Some inputs were passed over. This lets the caller count the work.
    Skipped,
    End,
}

impl<'a> Inputs<'a> {
    /// `agents` includes the leaders.
    pub fn of(protocol: &'a Protocol, agents: u64) -> Self {
        let free = agents.checked_sub(protocol.leaders.len() as u64);
        let mut input = vec![0; protocol.inputs.len()];
        input.iter_mut().take(1).for_each(|first| *first = free.unwrap_or(0));
        // Without symbols, the one input is the empty one.
        let has_ended = free.is_none_or(|free| free > 0 && input.is_empty());
        Self { protocol, input, done_from: None, has_ended }
    }

    pub fn step(&mut self) -> Result<Listed<'_>, TooLarge> {
        if self.has_ended || self.done_from.is_some_and(|from| !self.advance(from)) {
            self.has_ended = true;
            return Ok(Listed::End);
        }
        self.has_ended = self.input.is_empty();
        self.done_from = Some(1);
        if self.protocol.admits(&self.input)? {
            return Ok(Listed::Admitted(&self.input));
        }

        // The fewer counts it takes to break the precondition, the more inputs are skipped.
        let conjuncts = match self.protocol.precondition.as_ref().map(|it| it.plain()) {
            Some(Formula::And(parts)) => &parts[..],
            whole => whole.map_or(&[][..], std::slice::from_ref),
        };
        let mut breaks = 1;
        let mut free = self.input.first().copied().unwrap_or(0);
        for conjunct in conjuncts {
            while let Some(&next) = self.input.get(breaks) {
                let partial = Partial { input: &self.input, from: breaks + 1, free: free + next };
                if partial.decides(conjunct) != Some(false) {
                    break;
                }
                breaks = partial.from;
                free = partial.free;
            }
        }
        self.done_from = Some(breaks);
        Ok(Listed::Skipped)
    }

    /// Goes to the next input whose counts from the symbol on are others. Tells whether there is one.
    fn advance(&mut self, from: usize) -> bool {
        let input = &mut self.input;
        input[from - 1] = input[..from].iter_mut().map(std::mem::take).sum();
        let Some(at) = input.iter().position(|&count| count > 0).filter(|at| at + 1 < input.len()) else {
            return false;
        };
        input[0] = std::mem::take(&mut input[at]) - 1;
        input[at + 1] += 1;
        true
    }
}

/// The inputs with given counts from some symbol on, and `free` agents spread over the symbols before it.
struct Partial<'a> {
    input: &'a [u64],
    from: usize,
    free: u64,
}

impl Partial<'_> {
    /// The least and the greatest value. They come with all free agents on one symbol.
    fn range(&self, linear: &Linear) -> Option<(i128, i128)> {
        let (open, fixed) =
            linear.terms().split_at(linear.terms().partition_point(|term| (term.0 as usize) < self.from));
        let add = |sum: i128, &(symbol, by): &(u32, i64)| {
            sum.checked_add(i128::from(by) * i128::from(self.input[symbol as usize]))
        };
        let known = fixed.iter().try_fold(i128::from(linear.constant()), add)?;
        let factors = || open.iter().map(|term| term.1).chain((open.len() < self.from).then_some(0));
        let with = |factor: i64| known.checked_add(i128::from(factor) * i128::from(self.free));
        Some((with(factors().min()?)?, with(factors().max()?)?))
    }

    /// The value of the formula, if it is sure to be the same on all of these inputs.
    fn decides(&self, formula: &Formula) -> Option<bool> {
        match formula {
            Formula::Constant(value) => Some(*value),
            Formula::Compare(linear, relation) => {
                let (least, most) = self.range(linear)?;
                let value = relation.holds(least);
                [most, 0.clamp(least, most)].into_iter().all(|other| relation.holds(other) == value).then_some(value)
            }
            Formula::Multiple(linear, modulus) => self
                .range(linear)
                .filter(|(least, most)| least == most)
                .map(|(value, _)| value % i128::from(*modulus) == 0),
            Formula::Not(inner) => self.decides(inner).map(|value| !value),
            Formula::And(parts) | Formula::Or(parts) => {
                let deciding = matches!(formula, Formula::Or(_));
                let mut value = Some(!deciding);
                for part in parts {
                    match self.decides(part) {
                        Some(found) if found == deciding => return Some(deciding),
                        Some(_) => {}
                        None => value = None,
                    }
                }
                value
            }
            Formula::Exists(..) | Formula::Forall(..) => None,
        }
    }
}
