//! Sets, weights and sums of a family, in the names of its text.

use crate::family::{Family, Name, Rounds, Term, Test, Total, Tree, Var};
use crate::syntax::fields_of;

const SPARE_NAMES: [&str; 8] = ["i", "j", "k", "l", "n", "u", "w", "z"];

/// Prints terms, in which some variables have names.
pub struct Printer<'f> {
    family: &'f Family,
    names: Vec<(Var, String)>,
}

impl<'f> Printer<'f> {
    pub fn new(family: &'f Family) -> Self {
        let params = (0..).map(Var::Param).zip(family.params.iter().map(|param| param.name.clone()));
        let mut printer = Self { family, names: params.collect() };
        printer.name_freshly(Var::Pivot, "t");
        printer
    }

    fn name_freshly(&mut self, var: Var, wanted: &str) {
        let is_free = |name: &&str| self.names.iter().all(|known| known.1 != *name);
        let name = [wanted].into_iter().chain(SPARE_NAMES).find(is_free).map_or(format!("{wanted}'"), String::from);
        self.names.push((var, name));
    }

    fn within(&self, rounds: &Rounds) -> Self {
        let variables = rounds.variables.iter().map(|it| (it.var, it.name.clone()));
        Self { family: self.family, names: self.names.iter().cloned().chain(variables).collect() }
    }

    pub fn term(&self, term: &Term) -> String {
        let list = |parts: [&Term; 2]| parts.map(|part| self.term(part)).join(", ");
        match term {
            Term::Number(number) => number.to_string(),
            Term::Var(var) => self.names.iter().rfind(|it| it.0 == *var).map_or("?".into(), |it| it.1.clone()),
            Term::Times(-1, inner) => format!("-{}", self.operand(inner)),
            Term::Times(factor, inner) => format!("{factor} * {}", self.operand(inner)),
            Term::Sum(parts) => signed_sum(parts.iter().map(|part| self.signed(part))),
            Term::Quotient(parts) => format!("({} / {})", self.operand(&parts[0]), self.operand(&parts[1])),
            Term::Remainder(parts) => format!("({} mod {})", self.operand(&parts[0]), self.operand(&parts[1])),
            Term::If(parts) => match &**parts {
                (_, then, _) if then.clone().abs() == *term => format!("abs({})", self.term(then)),
                (_, a, b) if a.clone().max(b.clone()) == *term => format!("max({})", list([a, b])),
                (_, a, b) if a.clone().min(b.clone()) == *term => format!("min({})", list([a, b])),
                (test, Term::Number(1), Term::Number(0)) => format!("({})", self.test(test)),
                (test, a, b) => format!("(if {} then {} else {})", self.test(test), self.term(a), self.term(b)),
            },
        }
    }

    /// Whether the term has a minus sign in front, and the rest of it.
    fn signed(&self, term: &Term) -> (bool, String) {
        match term {
            Term::Number(number) => (*number < 0, number.unsigned_abs().to_string()),
            Term::Times(-1, inner) => (true, self.operand(inner)),
            Term::Times(factor, inner) => (*factor < 0, format!("{} * {}", factor.unsigned_abs(), self.operand(inner))),
            _ => (false, self.operand(term)),
        }
    }

    fn operand(&self, term: &Term) -> String {
        if matches!(term, Term::Sum(_)) { format!("({})", self.term(term)) } else { self.term(term) }
    }

    fn test(&self, test: &Test) -> String {
        // What varies stands on the left.
        let compare = |[a, b]: &[Term; 2], sign: &str, mirrored: &str| match a.is_fixed() && !b.is_fixed() {
            true => format!("{} {mirrored} {}", self.term(b), self.term(a)),
            false => format!("{} {sign} {}", self.term(a), self.term(b)),
        };
        let part = |it: &Test| {
            if matches!(it, Test::All(_) | Test::Any(_)) { format!("({})", self.test(it)) } else { self.test(it) }
        };
        match test {
            Test::Constant(truth) => truth.to_string(),
            Test::AtMost(sides) => compare(sides, "<=", ">="),
            Test::Equal(sides) => compare(sides, "=", "="),
            Test::Not(inner) => match &**inner {
                Test::AtMost(sides) => compare(sides, ">", "<"),
                Test::Equal(sides) => compare(sides, "!=", "!="),
                _ => format!("!({})", self.test(inner)),
            },
            Test::All(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" && "),
            Test::Any(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" || "),
        }
    }

    fn name(&self, name: &Name) -> String {
        let shape = name.slot(0).constant().and_then(|at| self.family.shapes.get(at as usize));
        let spelt = shape.map_or("?".into(), |shape| shape.spell(|at| self.term(&name.slot(at + 1))));
        // A field that may have any value goes without saying.
        let Some(fields) = fields_of(&spelt) else { return spelt };
        let fixed: Vec<_> = fields.iter().filter(|it| it.0 != it.1).map(|it| format!("{} = {}", it.0, it.1)).collect();
        format!("agent({})", if fixed.is_empty() { "...".into() } else { fixed.join(", ") })
    }

    /// For each shape of a state: any agent of that shape, and a printer that calls its indices as the declaration does.
    fn shapes(&self) -> Vec<(Name, Printer<'f>)> {
        let mut shapes: Vec<(Name, Printer)> = Vec::new();
        for (rounds, declared) in &self.family.states.listed {
            if shapes.iter().any(|known| known.0.slot(0) == declared.slot(0)) {
                continue;
            }
            let mut agent = Name(vec![declared.slot(0)]);
            let mut printer = self.within(&Rounds::ONCE);
            for (at, index) in (1..).zip(&declared.0[1..]) {
                let variable = rounds.variables.iter().find(|it| *index == it.var.into());
                printer.name_freshly(Var::Slot(0, at), variable.map_or("i", |it| &it.name));
                agent.0.push(Var::Slot(0, at).into());
            }
            shapes.push((agent, printer));
        }
        shapes
    }

    /// The agent with the indices that the test fixes, and the rest of the test.
    fn pinned(agent: &Name, test: Test) -> (Name, Test) {
        let mut agent = agent.clone();
        let mut open = Vec::new();
        for part in if let Test::All(parts) = test { parts } else { vec![test] } {
            match &part {
                Test::Equal(sides)
                    if sides[1].is_fixed()
                        && let Term::Var(Var::Slot(_, at)) = sides[0] =>
                {
                    agent.0[at as usize] = sides[1].clone()
                }
                _ => open.push(part),
            }
        }
        let rest = Test::all(open).of(&agent);
        (agent, rest)
    }

    fn open_indices(&self, agent: &Name) -> Vec<String> {
        agent.0.iter().filter(|index| matches!(index, Term::Var(Var::Slot(..)))).map(|index| self.term(index)).collect()
    }

    /// Such as "`q[c]`", "any `q[i]`" or "`q[i]` with `i > 0`".
    fn agents(&self, agent: &Name, test: Test) -> String {
        match Self::pinned(agent, test) {
            (agent, Test::Constant(true)) if self.open_indices(&agent).is_empty() => format!("`{}`", self.name(&agent)),
            (agent, Test::Constant(true)) => format!("any `{}`", self.name(&agent)),
            (agent, rest) => format!("`{}` with `{}`", self.name(&agent), self.test(&rest)),
        }
    }

    /// Such as `∑[i : i > 0] i * #q[i]`.
    fn weighed(&self, agent: &Name, test: Test, weight: &Term) -> String {
        let (agent, rest) = Self::pinned(agent, test);
        let weight = weight.of(&agent);
        let factor = if weight == 1.into() { String::new() } else { format!("{} * ", self.operand(&weight)) };
        let range =
            [self.open_indices(&agent).join(", ")].into_iter().chain((rest != Test::TRUE).then(|| self.test(&rest)));
        let range = range.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" : ");
        let sign = if range.is_empty() { String::new() } else { format!("∑[{range}] ") };
        format!("{sign}{factor}#{}", self.name(&agent))
    }

    /// The states in a set, to follow "an agent in".
    pub fn set(&self, set: &Test) -> String {
        let held = self.shapes().into_iter().filter(|(agent, _)| set.of(agent) != Test::FALSE);
        let parts: Vec<_> = held.map(|(agent, printer)| printer.agents(&agent, set.of(&agent))).collect();
        if parts.is_empty() { "no state".into() } else { parts.join(" or ") }
    }

    /// What is true of a state, such as "`i` for `q[i]`".
    pub fn of_state(&self, term: &Term) -> String {
        let part = |(agent, printer): (Name, Printer)| {
            format!("`{}` for `{}`", printer.term(&term.of(&agent)), printer.name(&agent))
        };
        self.shapes().into_iter().map(part).collect::<Vec<_>>().join(", ")
    }

    /// The sum of a weight over all agents.
    pub fn sum(&self, weight: &Term) -> String {
        if let Term::If(parts) = weight
            && let (set, Term::Number(1), Term::Number(0)) = &**parts
        {
            return format!("the number of agents in {}", self.set(set));
        }
        let mut weights = self.shapes().into_iter().map(|(agent, printer)| {
            printer.name(&agent).starts_with("agent(").then(|| printer.term(&weight.of(&agent)))
        });
        if let Some(first) = weights.next().flatten().filter(|first| weights.all(|it| it.as_ref() == Some(first))) {
            return format!("the sum of `{first}` over all agents");
        }
        let part = |(agent, printer): (Name, Printer)| {
            let (test, own) = match weight.of(&agent) {
                Term::Number(0) => return None,
                Term::If(parts) if parts.2 == 0.into() => (parts.0, parts.1),
                own => (Test::TRUE, own),
            };
            Some(printer.weighed(&agent, test, &own))
        };
        let parts: Vec<_> = self.shapes().into_iter().filter_map(part).collect();
        if parts.is_empty() { "zero".into() } else { format!("`{}`", parts.join(" + ")) }
    }

    /// A multiple of one of the claim's sums.
    pub fn total(&self, factor: i64, total: &Total) -> String {
        let summand = |(rounds, own, name): &(Rounds, Term, Name)| {
            let printer = self.within(rounds);
            let (is_negative, body) = match own.clone().times(factor) {
                Term::Number(sign @ (1 | -1)) => (sign < 0, printer.name(name)),
                factor => {
                    let (is_negative, size) = printer.signed(&factor);
                    (is_negative, format!("{size} * {}", printer.name(name)))
                }
            };
            let range = |it: &crate::family::Variable| {
                format!(" for {} in {}..{}", it.name, printer.term(&it.low), printer.term(&it.high))
            };
            let filter = (rounds.filter != Test::TRUE).then(|| format!(" if {}", printer.test(&rounds.filter)));
            let loops: String = rounds.variables.iter().map(range).chain(filter).collect();
            match loops.is_empty() {
                true => (is_negative, body),
                false => (false, format!("sum({}{body}{loops})", if is_negative { "-" } else { "" })),
            }
        };
        signed_sum(total.summands.iter().map(summand))
    }
}

/// Each part comes with whether it is taken away.
fn signed_sum(parts: impl Iterator<Item = (bool, String)>) -> String {
    let with_sign = |(at, (is_negative, part))| match (at, is_negative) {
        (0, false) => part,
        (0, true) => format!("-{part}"),
        (_, false) => format!(" + {part}"),
        (_, true) => format!(" - {part}"),
    };
    parts.enumerate().map(with_sign).collect()
}
