//! Names, rules, configurations and formulas as text.

use crate::model::{
    Binder, Chances, Condition, Configuration, Formula, Fraction, Linear, Protocol, Relation, Rule, State, Variable,
};
use crate::syntax::fields_of;
use crate::syntax::text::decode::tidy;
use crate::syntax::text::lexer::{is_bare_name, keyword};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Flock,
    Peregrine,
}

pub fn quote(text: &str) -> String {
    // Reading tidies the text, so whatever that would change is escaped.
    let stable = tidy(text) == text;
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            _ if c.is_control() || !stable && !c.is_ascii() => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

fn is_number(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|number| number != i64::MIN && number.to_string() == text)
}

/// Whether the text is `q[1, a]`, `(1, a)` or `agent(level = 1)`, exactly as evaluation spells those.
fn is_compound(text: &str) -> bool {
    let simple = |items: &str| items.split(", ").all(|item| is_number(item) || is_bare_name(item));
    let tuple = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let indexed = text.strip_suffix(']').and_then(|rest| rest.split_once('['));
    tuple.is_some_and(|items| items.contains(", ") && simple(items))
        || indexed.is_some_and(|(base, items)| is_bare_name(base) && simple(items))
        || fields_of(text).is_some_and(|fields| {
            let is_new = |at: usize| fields[..at].iter().all(|earlier| earlier.0 != fields[at].0);
            let is_plain = |(field, value): &(&str, &str)| is_operand(field) && (is_number(value) || is_operand(value));
            (0..fields.len()).all(is_new) && fields.iter().all(is_plain)
        })
}

/// Whether the text is a word that stands for itself within an expression. Unlike a bare name, it may be `leader`.
fn is_operand(text: &str) -> bool {
    is_bare_name(text)
        || matches!(keyword(text), "leader" | "leaders" | "state" | "input" | "true" | "false" | "color" | "size")
}

/// The value of a field, as `.flock` needs it.
pub(crate) fn operand(text: &str) -> String {
    if is_operand(text) { text.into() } else { name(text) }
}

/// A name as `.flock` needs it: in quotes unless it reads back as itself without.
pub fn name(text: &str) -> String {
    if is_bare_name(text) || is_number(text) || is_compound(text) { text.into() } else { quote(text) }
}

/// A name as a formula counts it.
pub fn count(text: &str, dialect: Dialect) -> String {
    match dialect {
        Dialect::Peregrine => format!("C[{text}]"),
        Dialect::Flock if is_bare_name(text) || is_compound(text) => text.into(),
        Dialect::Flock => quote(text),
    }
}

pub fn states(protocol: &Protocol, states: &[State]) -> String {
    states.iter().map(|&state| protocol.name(state)).collect::<Vec<_>>().join(", ")
}

/// A rule for people to read.
pub fn rule(protocol: &Protocol, rule: &Rule) -> String {
    format!("{} → {}", states(protocol, &rule.left), states(protocol, &rule.right))
}

/// A rule as `.flock` needs it.
pub(crate) fn rule_text(protocol: &Protocol, rule: &Rule) -> String {
    let side = |states: &[State]| match states {
        // Alone on a side, a bare tuple could be read as several agents.
        [only] if protocol.name(*only).starts_with('(') => quote(protocol.name(*only)),
        _ => states.iter().map(|&state| name(protocol.name(state))).collect::<Vec<_>>().join(", "),
    };
    format!("{} -> {}", side(&rule.left), side(&rule.right))
}

/// With its name, and the probability or the rate that is stated for `like`.
pub(crate) fn whole_rule_text(protocol: &Protocol, rule: &Rule, chances: &Chances, like: &Rule) -> String {
    let label = rule.name.as_ref().map_or(String::new(), |label| format!("{}: ", name(label)));
    let pace = chances.stated(like).map_or(String::new(), |number| match chances.are_rates() {
        true => format!(" @ rate {}", decimal(number)),
        false => format!(" @ {number}"),
    });
    label + &rule_text(protocol, rule) + &pace
}

/// `0.25` if that is exact and short, and else `1/3`.
pub(crate) fn decimal(number: Fraction) -> String {
    let scaled = |places: u32| {
        let digits = number.numer().checked_mul(10i128.pow(places)).filter(|it| it % number.denom() == 0)?;
        Some((i64::try_from(digits / number.denom()).ok()?, places as usize))
    };
    match (1..=18).find_map(scaled).filter(|_| !number.is_integer()) {
        Some((digits, places)) => {
            let padded = format!("{:0>1$}", digits.unsigned_abs(), places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{}{whole}.{fraction}", if digits < 0 { "-" } else { "" })
        }
        None => number.to_string(),
    }
}

/// `A = 2, b = 1`, leaving out zeros. Agents with fields have `=` signs of their own, and come as `2 × agent(...)`.
pub fn counts<'a>(counts: impl IntoIterator<Item = (&'a str, u64)>) -> String {
    let part = |(name, count)| {
        if fields_of(name).is_some() { format!("{count} × {name}") } else { format!("{name} = {count}") }
    };
    let parts: Vec<_> = counts.into_iter().filter(|entry| entry.1 > 0).map(part).collect();
    if parts.is_empty() { "no agents".into() } else { parts.join(", ") }
}

pub fn configuration(protocol: &Protocol, configuration: &Configuration) -> String {
    counts(configuration.occupied().map(|(state, count)| (protocol.name(state), count)))
}

pub fn input(protocol: &Protocol, input: &[u64]) -> String {
    if protocol.inputs.is_empty() {
        return configuration(protocol, &protocol.initial(input));
    }
    counts(protocol.inputs.iter().map(|symbol| symbol.name.as_str()).zip(input.iter().copied()))
}

pub fn over_inputs(protocol: &Protocol, formula: &Formula, dialect: Dialect) -> String {
    let names: Vec<_> = protocol.inputs.iter().map(|symbol| count(&symbol.name, dialect)).collect();
    self::formula(formula, &names)
}

/// A goal, which may also name the input.
pub fn over_states(protocol: &Protocol, formula: &Formula) -> String {
    let states = protocol.states.iter().map(|state| count(&state.name, Dialect::Flock));
    let inputs = protocol.inputs.iter().map(|symbol| format!("input({})", name(&symbol.name)));
    self::formula(formula, &states.chain(inputs).collect::<Vec<_>>())
}

/// Writes free variable `v` as `names[v]`.
pub fn formula(formula: &Formula, names: &[String]) -> String {
    Printer { names, bound: Vec::new() }.formula(formula)
}

/// `2*a - b + 3`.
pub fn sum(terms: &mut dyn Iterator<Item = (String, i64)>, constant: i64) -> String {
    let mut text = String::new();
    let mut push = |negative: bool, term: String| {
        text.push_str(match (text.is_empty(), negative) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        });
        text.push_str(&term);
    };
    for (name, by) in terms {
        push(by < 0, if by.unsigned_abs() == 1 { name } else { format!("{}*{name}", by.unsigned_abs()) });
    }
    if constant != 0 {
        push(constant < 0, constant.unsigned_abs().to_string());
    }
    if text.is_empty() { "0".into() } else { text }
}

struct Printer<'a> {
    names: &'a [String],
    bound: Vec<(Variable, String)>,
}

impl Printer<'_> {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Constant(value) => value.to_string(),
            Formula::Compare(linear, relation) if linear.terms().iter().all(|term| term.1 < 0) => {
                format!("{} {} {}", linear.constant(), spelling(*relation), self.terms(&linear.negated(), |_| true, 0))
            }
            Formula::Compare(linear, relation) => {
                let right = self.terms(&linear.negated(), |by| by > 0, -linear.constant());
                format!("{} {} {right}", self.terms(linear, |by| by > 0, 0), spelling(*relation))
            }
            Formula::Multiple(linear, modulus) => {
                format!("{} %=_{modulus} {}", self.terms(linear, |_| true, 0), -linear.constant())
            }
            Formula::Not(inner) => format!("!({})", self.formula(inner)),
            Formula::And(parts) => self.joined(parts, " && "),
            Formula::Or(parts) => self.joined(parts, " || "),
            Formula::Exists(binder, body) => self.quantified("exists", binder, body),
            Formula::Forall(binder, body) => self.quantified("forall", binder, body),
        }
    }

    fn joined(&mut self, parts: &[Formula], connective: &str) -> String {
        let part = |part: &Formula| match part {
            Formula::And(_) | Formula::Or(_) | Formula::Exists(..) | Formula::Forall(..) => {
                format!("({})", self.formula(part))
            }
            _ => self.formula(part),
        };
        parts.iter().map(part).collect::<Vec<_>>().join(connective)
    }

    fn quantified(&mut self, quantifier: &str, binder: &Binder, body: &Formula) -> String {
        let mut name = binder.name.clone();
        // The variable would also capture the `k` of `q[k]` and of `input(k)`.
        let captures =
            |name: &str, other: &String| other.split(['[', ']', '(', ')', ',', ' ']).any(|word| word == name);
        while self.names.iter().any(|other| captures(&name, other)) || self.bound.iter().any(|bound| bound.1 == name) {
            name.push('\'');
        }
        self.bound.push((binder.variable, name.clone()));
        let body = self.formula(body);
        self.bound.pop();
        format!("{quantifier} {name}: {body}")
    }

    fn terms(&self, linear: &Linear, keep: fn(i64) -> bool, constant: i64) -> String {
        let name = |variable: Variable| match self.bound.iter().rfind(|bound| bound.0 == variable) {
            Some(bound) => bound.1.clone(),
            None => self.names[variable as usize].clone(),
        };
        sum(
            &mut linear.terms().iter().filter(|term| keep(term.1)).map(|&(variable, by)| (name(variable), by)),
            constant,
        )
    }
}

fn spelling(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "<",
        Relation::AtMost => "<=",
        Relation::Equal => "=",
        Relation::Unequal => "!=",
        Relation::AtLeast => ">=",
        Relation::Greater => ">",
    }
}

/// What the protocol claims, in one line of `.flock`, with its parameters, definitions and loops expanded.
pub fn claim(protocol: &Protocol) -> String {
    claim_with(protocol, |_, expanded| expanded())
}

/// What the protocol claims, in the words of its author.
pub fn stated_claim(protocol: &Protocol) -> String {
    written_claim(protocol) + &parameter_values(protocol)
}

/// The same without the values of the parameters.
pub(crate) fn written_claim(protocol: &Protocol) -> String {
    claim_with(protocol, |condition, expanded| stated(condition, expanded))
}

/// The condition as it was written, or expanded if it was not read from a text.
pub(crate) fn stated(condition: &Condition, expanded: impl Fn() -> String) -> String {
    condition.wording().map_or_else(expanded, |wording| wording.text.clone())
}

pub(crate) fn stated_goal(protocol: &Protocol, goal: &Condition) -> String {
    stated(goal, || over_states(protocol, goal.written()))
}

/// The values of the parameters that the claim was read with.
pub(crate) fn claim_params(protocol: &Protocol) -> &[(String, String)] {
    let conditions = [&protocol.predicate, &protocol.always, &protocol.eventually, &protocol.precondition];
    conditions
        .into_iter()
        .flatten()
        .chain(protocol.recurring())
        .find_map(Condition::wording)
        .map_or(&[], |wording| &wording.params)
}

/// `, where c = 5` for a claim that was read from a file with parameters, and else nothing.
pub(crate) fn parameter_values(protocol: &Protocol) -> String {
    let values: Vec<_> = claim_params(protocol).iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if values.is_empty() { String::new() } else { format!(", where {}", values.join(", ")) }
}

fn claim_with(protocol: &Protocol, show: fn(&Condition, &dyn Fn() -> String) -> String) -> String {
    let inputs = |it: &Condition| show(it, &|| over_inputs(protocol, it.written(), Dialect::Flock));
    let states = |it: &Condition| show(it, &|| over_states(protocol, it.written()));
    let mut parts = Vec::new();
    if protocol.claims_consensus() {
        parts.push(
            protocol.predicate.as_ref().map_or("well-specified".into(), |it| format!("predicate {}", inputs(it))),
        );
    }
    parts.extend(protocol.always.iter().map(|it| format!("always {}", states(it))));
    parts.extend(protocol.lasting().map(|it| format!("eventually always {}", states(it))));
    parts.extend(protocol.recurring().iter().map(|it| format!("always eventually {}", states(it))));
    parts.extend(protocol.precondition.iter().map(|it| format!("precondition {}", inputs(it))));
    parts.join("; ")
}
