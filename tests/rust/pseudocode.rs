//! Random `meet` blocks are read as a direct interpreter runs them. `PROGRAMS=100000 cargo test pseudocode` runs it at length.

use crate::programs::{Command, DECLARATION, Expr, Place, ROLES, block, program};
use crate::support::setting;
use flockproof::syntax::{self, Options};
use std::collections::{BTreeMap, BTreeSet};

type Agent = [i64; 3];
/// The chance of each change of two agents, by the sorted names of those before and after.
type Rules = BTreeMap<[[String; 2]; 2], f64>;

#[derive(Clone)]
struct Memory {
    c: i64,
    agents: [Agent; 2],
    locals: BTreeMap<usize, i64>,
    chance: f64,
}

struct OutOfRange;

fn evaluate(expr: &Expr, memory: &Memory) -> i64 {
    let (left, operator, right) = match expr {
        Expr::Number(number) => return *number,
        Expr::Role(role) => return *role as i64,
        Expr::Param => return memory.c,
        Expr::Field(place) => return memory.agents[place.agent][place.field],
        Expr::Local(number) => return memory.locals[number],
        Expr::Not(inner) => return 1 - evaluate(inner, memory),
        Expr::Choice(parts) => return evaluate(&parts[if evaluate(&parts[0], memory) == 1 { 1 } else { 2 }], memory),
        Expr::Infix(left, operator, right) | Expr::Call(operator, left, right) => {
            (evaluate(left, memory), *operator, evaluate(right, memory))
        }
    };
    match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left.div_euclid(right),
        "mod" => left.rem_euclid(right),
        "min" | "&&" => left.min(right),
        "max" | "||" => left.max(right),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        "=" => (left == right).into(),
        _ => (left != right).into(),
    }
}

fn run(commands: &[Command], start: Memory) -> Result<Vec<Memory>, OutOfRange> {
    let mut ways = vec![start];
    for command in commands {
        ways = ways.into_iter().map(|memory| step(command, memory)).collect::<Result<Vec<_>, _>>()?.concat();
    }
    Ok(ways)
}

fn step(command: &Command, mut memory: Memory) -> Result<Vec<Memory>, OutOfRange> {
    match command {
        Command::Let(number, value) => _ = memory.locals.insert(*number, evaluate(value, &memory)),
        Command::Assign(places, sign, values) => {
            let values: Vec<_> = values.iter().map(|value| evaluate(value, &memory)).collect();
            for (&Place { agent, field }, value) in places.iter().zip(values) {
                let old = memory.agents[agent][field];
                let new = if *sign == ":=" {
                    value
                } else if *sign == "+=" {
                    old + value
                } else {
                    old - value
                };
                [0..=memory.c, -1..=1, 0..=2][field].contains(&new).then_some(()).ok_or(OutOfRange)?;
                memory.agents[agent][field] = new;
            }
        }
        Command::If(condition, then, otherwise) => {
            return run(if evaluate(condition, &memory) == 1 { then } else { otherwise }, memory);
        }
        Command::Either(quarters, blocks) => {
            let first = quarters.map_or(1.0 / blocks.len() as f64, |quarters| quarters as f64 / 4.0);
            let side = |(at, commands): (usize, &Vec<Command>)| {
                let share = if at == 0 { first } else { (1.0 - first) / (blocks.len() - 1) as f64 };
                run(commands, Memory { chance: memory.chance * share, ..memory.clone() })
            };
            return Ok(blocks.iter().enumerate().map(side).collect::<Result<Vec<_>, _>>()?.concat());
        }
    }
    Ok(vec![memory])
}

fn name([a, b, role]: Agent) -> String {
    format!("agent(a = {a}, b = {b}, role = {})", ROLES[role as usize])
}

fn sorted(mut names: [String; 2]) -> [String; 2] {
    names.sort();
    names
}

/// Lets all known agents meet in both orders, until no new one appears.
fn interpret(
    commands: &[Command],
    c: i64,
    mut agents: BTreeSet<Agent>,
) -> Result<(BTreeSet<String>, Rules), OutOfRange> {
    loop {
        let mut rules = Rules::new();
        let known = agents.clone();
        for pair in known.iter().flat_map(|&u| known.iter().map(move |&v| [u, v])) {
            let chance = if pair[0] == pair[1] { 1.0 } else { 0.5 };
            for end in run(commands, Memory { c, agents: pair, locals: BTreeMap::new(), chance })? {
                agents.extend(end.agents);
                *rules.entry([pair, end.agents].map(|side| sorted(side.map(name)))).or_default() += end.chance;
            }
        }
        if agents == known {
            rules.retain(|sides, _| sides[0] != sides[1]);
            return Ok((agents.into_iter().map(name).collect(), rules));
        }
    }
}

#[test]
fn random_programs_are_read_as_they_are_interpreted() {
    let count = setting("PROGRAMS", 600);
    let mut errors = 0;
    for seed in 0..count {
        let commands = program(seed);
        let c = 1 + seed as i64 % 3;
        let starts = [[0, 0, 0], [c, seed as i64 % 2, 1]];
        let inputs = format!("inputs x -> {}, y -> {}", name(starts[0]), name(starts[1]));
        let text = format!("param c = {c}\n{DECLARATION}\n{inputs}\nmeet u, v {}", block(&commands));
        let (reading, chances) = syntax::read_with_chances(&text, &Options::default());

        let Ok((states, rules)) = interpret(&commands, c, starts.into()) else {
            let error = reading.diagnostics.iter().find(|it| it.is_error()).expect(&text);
            assert!(error.line >= 4 && error.message.matches("agent(").count() == 2, "{error:?} in\n{text}");
            errors += 1;
            continue;
        };
        let protocol = reading.protocol.unwrap_or_else(|| panic!("{:?} in\n{text}", reading.diagnostics));
        assert_eq!(BTreeSet::from_iter(protocol.states.iter().map(|state| state.name.clone())), states, "{text}");
        assert_eq!(protocol.rules.len(), rules.len(), "{text}");
        for (rule, chance) in protocol.rules.iter().zip(chances.of_rules(&protocol)) {
            let sides = [&rule.left, &rule.right].map(|side| sorted([0, 1].map(|at| protocol.name(side[at]).into())));
            assert!(rules.get(&sides).is_some_and(|it| (it - chance).abs() < 1e-12), "{sides:?} @ {chance} in\n{text}");
        }
    }
    assert!(errors > count / 20 && errors < count / 2, "{errors}");
}
