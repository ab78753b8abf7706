//! An exercise as a student meets it: its task in words, and a text to start from.

use super::all_values::assignment;
use crate::model::{Condition, Protocol, Symbol};
use crate::syntax::print::{self, Dialect};
use crate::syntax::{Exercise, counted};

/// Begins the comment by which an answer names its exercise. `pkg/course/answers.js` looks for it.
pub(crate) const ANSWER_MARK: &str = "# Answer to:";

/// The comment that names the exercise, if that has a title.
pub(crate) fn answer_mark(exercise: &Exercise) -> Option<String> {
    let words: Vec<_> = exercise.task.title.split_whitespace().collect();
    (!words.is_empty()).then(|| format!("{ANSWER_MARK} {}", words.join(" ")))
}

/// "a", "a or b", "a, b or c".
fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} {conjunction} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

fn code(text: &str) -> String {
    format!("`{text}`")
}

/// Sentences, with names and formulas between backticks.
pub(crate) fn in_words(exercise: &Exercise) -> String {
    let sentences = [start(exercise), claims(&exercise.task), limits(exercise)];
    sentences.concat().join(" ")
}

fn start(exercise: &Exercise) -> Vec<String> {
    let task = &exercise.task;
    let inputs: Vec<_> = task.inputs.iter().map(|symbol| code(&print::name(&symbol.name))).collect();
    let inputs = listed(&inputs, "or");
    let free = exercise.free_params();
    let mut sentences = vec![if task.inputs.is_empty() {
        "Write a protocol without inputs.".into()
    } else if free.is_empty() {
        format!("Write a protocol whose agents each start with the input {inputs}.")
    } else {
        let names: Vec<_> = free.iter().map(|param| code(&param.name)).collect();
        let values: Vec<_> = free.iter().map(|param| (param.name.clone(), param.value)).collect();
        format!(
            "Write one protocol for every {}. With {}, its agents each start with the input {inputs}.",
            listed(&names, "and"),
            assignment(&values)
        )
    }];
    if !task.leaders.is_empty() {
        let states: Vec<_> = task.leaders.iter().map(|&state| code(&print::name(task.name(state)))).collect();
        sentences.push(format!(
            "{}{} will start in {}.",
            if task.inputs.is_empty() { "" } else { "Beside them, " },
            counted(states.len(), "leader"),
            listed(&states, "and")
        ));
    }
    sentences
}

fn claims(task: &Protocol) -> Vec<String> {
    let of_inputs =
        |it: &Condition| code(&print::stated(it, || print::over_inputs(task, it.written(), Dialect::Flock)));
    let of_states = |it: &Condition| code(&print::stated(it, || print::over_states(task, it.written())));
    let sentences = [
        task.predicate.as_ref().map(|it| {
            format!(
                "In the end, all must output true if the input satisfies the predicate {}, and false if not.",
                of_inputs(it)
            )
        }),
        task.always.as_ref().map(|it| format!("At every moment, {} must hold.", of_states(it))),
        task.lasting().map(|it| format!("From some moment on, {} must hold for good.", of_states(it))),
        Some(
            task.recurring()
                .iter()
                .map(|it| format!("Again and again, {} must hold.", of_states(it)))
                .collect::<Vec<_>>()
                .join(" "),
        )
        .filter(|it| !it.is_empty()),
        task.precondition.as_ref().map(|it| format!("Only inputs with {} count.", of_inputs(it))),
    ];
    sentences.into_iter().flatten().collect()
}

fn limits(exercise: &Exercise) -> Vec<String> {
    let states = exercise.most_states.map(|most| counted(most, "state"));
    let arity = exercise.most_arity.map(|most| format!("{} in a rule", counted(most, "agent")));
    let limits: Vec<_> = states.into_iter().chain(arity).collect();
    let limits = (!limits.is_empty()).then(|| format!("Use at most {}.", limits.join(", and at most ")));
    let is_fixed = |(name, _): &&(String, String)| exercise.free_params().iter().all(|free| free.name != *name);
    let fixed: Vec<_> = print::claim_params(&exercise.task)
        .iter()
        .filter(is_fixed)
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    let values = (!fixed.is_empty()).then(|| format!("Here, {}.", fixed.join(", ")));
    values.into_iter().chain(limits).collect()
}

/// A protocol that fits the exercise and has no rules yet, with a comment on each line that is to be filled in.
pub(crate) fn skeleton(exercise: &Exercise) -> String {
    let task = &exercise.task;
    let states: Vec<_> = task.states.iter().map(|state| print::name(&state.name)).collect();
    let placed = |symbol: &Symbol| format!("{} -> {}", print::name(&symbol.name), states[symbol.state.index()]);
    let inputs: Vec<_> = task.inputs.iter().map(placed).collect();
    let names: Vec<_> = exercise.free_params().iter().map(|param| param.name.clone()).collect();

    let mut parts = Vec::from_iter(answer_mark(exercise));
    if !names.is_empty() {
        parts.push(format!(
            "# You can use {} without declaring it, as in: states q[i] for i in 0..{}",
            listed(&names, "and"),
            names[0]
        ));
    }
    match exercise.agent_line() {
        Some(line) => parts.push(format!("# The fields of an agent, as the exercise fixes them.\n{line}")),
        None => {
            parts.push(format!("# The states that an agent can be in. Add your own.\nstates {}", states.join(", ")))
        }
    }
    if !inputs.is_empty() {
        parts.push(format!("# For each input, the state in which its agents start.\ninputs {}", inputs.join(", ")));
    }
    let [outputs, rules] = if exercise.agent_line().is_some() {
        [
            "# Say which agents output true. All others output false.\ntrue if false",
            "# Write what two agents do when they meet.\nmeet u, v {\n}",
        ]
    } else {
        [
            "# List the states that output true. All others output false.\ntrue",
            "# Write the rules here, one a line. If a and b meet and become c and d:\n# a, b -> c, d",
        ]
    };
    parts.extend(task.claims_consensus().then(|| outputs.into()));
    parts.push(rules.into());
    parts.join("\n\n") + "\n"
}
