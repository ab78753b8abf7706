//! The value of a parameter as a name and a whole number, also where it is a decimal: `("q/100", 25)` is 0.25.

use super::text::diagnostic::shown;
use super::text::lexer::plain_name;

/// The name without its units, and by what they divide.
pub(super) fn split_units(given: &str) -> (&str, i64) {
    let split = given.split_once('/').and_then(|(name, units)| Some((name, units.parse().ok()?)));
    split.filter(|(_, units)| *units > 0).unwrap_or((given, 1))
}

/// The parameter that an entry is for.
pub(crate) fn param_name(given: &str) -> String {
    plain_name(split_units(given).0)
}

/// The entry for a value such as `3`, `0.25` or `2e-3`.
pub(crate) fn param_entry(name: &str, value: &str) -> Result<(String, i64), String> {
    let exact = || {
        let (mantissa, exponent) = value.trim().split_once(['e', 'E']).unwrap_or((value.trim(), "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: i64 = format!("{whole}{fraction}").parse().ok().filter(|_| !fraction.starts_with(['+', '-']))?;
        let shift = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        let power = 10i64.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
        Some(match shift {
            0.. => (name.into(), digits.checked_mul(power)?),
            _ if digits % power == 0 => (name.into(), digits / power),
            _ => (format!("{name}/{power}"), digits),
        })
    };
    exact().ok_or_else(|| {
        format!("The value of {} must be a number with at most 18 digits, not {}.", shown(name), shown(value))
    })
}

/// An entry as an element's attribute has it, such as `q=25e-2`.
#[cfg(feature = "ui")]
pub(crate) fn param_text((given, count): &(String, i64)) -> String {
    match split_units(given) {
        (name, 1) => format!("{name}={count}"),
        (name, units) => format!("{name}={count}e-{}", units.ilog10()),
    }
}
