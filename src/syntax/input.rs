//! Short texts that stand alone: an input such as `A=510,B=490`, and a predicate over new names.

use super::meaning::{Subject, read_standalone};
use super::text::decode::tidy;
use super::text::diagnostic::{Diagnostic, Lines, grouped, shown, suggestion};
use super::text::lexer::{plain_name, quoted};
use crate::model::{Condition, Protocol, limits};
use rustc_hash::FxHashMap;

/// Reads a count for each input symbol. Symbols that are left out count zero.
pub fn read_input(protocol: &Protocol, text: &str) -> Result<Vec<u64>, String> {
    let positions: FxHashMap<&str, usize> =
        protocol.inputs.iter().enumerate().map(|(at, symbol)| (&*symbol.name, at)).collect();
    let mut counts = vec![None; protocol.inputs.len()];
    let text = tidy(text);
    let mut rest = text.trim();
    while !rest.is_empty() {
        // A name may hold commas and equals signs, so the first `=` that ends a known name is the one.
        let known = |name: &str| positions.get(name).or_else(|| positions.get(&*plain_name(name))).copied();
        let named = |end: usize| {
            let name = rest[..end].trim();
            let spaced = || known(&name.replace(' ', "").replace('=', " = ").replace(',', ", "));
            Some((known(name).or_else(|| known(&quoted(name)?.ok()?.0)).or_else(spaced)?, end))
        };
        let Some((position, end)) = rest.match_indices(['=', ':']).take(50).find_map(|(end, _)| named(end)) else {
            let Some((name, _)) = rest.split_once('=') else {
                return Err(format!("Expected a name, `=` and a count, as in `A=3,B=2`, but found {}.", shown(rest)));
            };
            return Err(format!(
                "{} is not an input.{}",
                shown(name.trim()),
                suggestion(name.trim(), positions.keys().copied())
            ));
        };
        let after = rest[end + 1..].trim_start();
        let (number, tail) = after.split_once([',', ';', ' ']).unwrap_or((after, ""));
        let name = shown(&protocol.inputs[position].name);
        let count = read_count(number)
            .ok_or_else(|| format!("The count of {name} must be a natural number, not {}.", shown(number)))?;
        if counts[position].replace(count).is_some() {
            return Err(format!("The count of {name} is given twice."));
        }
        rest = tail.trim_start_matches([',', ';', ' ']);
    }
    let input: Vec<u64> = counts.into_iter().map(Option::unwrap_or_default).collect();
    match protocol.population(&input) {
        0 | 1 => Err("An input needs at least two agents.".into()),
        agents if agents > limits::AGENTS => {
            Err(format!("An input can have at most {} agents.", grouped(limits::AGENTS)))
        }
        _ => Ok(input),
    }
}

/// `1000`, `1_000`, `1e3` or `10^3`.
pub fn read_count(text: &str) -> Option<u64> {
    let text = text.replace('_', "");
    if let Some((base, exponent)) = text.split_once('^') {
        return Some(base.parse::<u64>().ok()?.saturating_pow(exponent.parse().ok()?));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len() as u32)?;
    Some(format!("{whole}{fraction}").parse::<u64>().ok()?.saturating_mul(10u64.saturating_pow(zeros)))
}

/// Reads a predicate in which every free name is an input. Returns the names in order of first use.
pub fn read_predicate(text: &str) -> Result<(Vec<String>, Condition), Diagnostic> {
    let text = tidy(text);
    match read_standalone(&text, Default::default(), Subject::NewInputs, None) {
        Ok(read) => Ok((read.vocabulary.inputs.list().iter().map(|name| name.to_string()).collect(), read.condition)),
        Err(problem) => Err(Lines::new(&text).locate(&problem).within("predicate")),
    }
}
