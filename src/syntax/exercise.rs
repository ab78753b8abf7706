//! Exercises: an instructor's claim and inputs, imposed on a student's rules.

use super::draft::Draft;
use super::flock;
use super::text::decode;
use super::text::diagnostic::{Diagnostic, Span, counted, shown, spelling};
use super::{Options, Param, print};
use crate::model::{Condition, Protocol, State, Variable};

/// How far hints may go. Each level adds to the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hints {
    #[default]
    None,
    /// Which states to look at.
    States,
    /// What to change.
    Edit,
    /// The repaired text.
    Apply,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exercise {
    /// The title, inputs, leaders and formulas. Its states are only the names that these use.
    pub task: Protocol,
    pub most_states: Option<usize>,
    /// The most agents on one side of a rule.
    pub most_arity: Option<usize>,
    /// Of parts of the text that are no part of the task.
    pub warnings: Vec<Diagnostic>,
    /// The inputs whose state the instructor has fixed.
    placed_inputs: Vec<String>,
    hints: Hints,
    /// In hundredths, if it states any.
    points: Option<u32>,
    tools: Vec<&'static str>,
    /// The parameters for all of whose values it wants a proof, with the values for which the task stands here.
    free_params: Vec<Param>,
    agent_line: Option<String>,
}

impl Exercise {
    pub fn read(text: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::read_at(text, &Options::default())
    }

    /// The caller can set the parameters that the exercise leaves free, and no others.
    pub(super) fn read_for(text: &str, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let exercise = Self::read(text)?;
        let chosen = options.only(&exercise.free_params);
        if chosen.params.is_empty() { Ok(exercise) } else { Self::read_at(text, &chosen) }
    }

    fn read_at(text: &str, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let text = decode::tidy(text);
        let mut draft = Draft::new(&text);
        let extras = flock::read_exercise(&text, options, &mut draft);
        let protocol = &draft.protocol;
        if !draft.has_errors() && protocol.predicate.is_none() && protocol.claims_consensus() {
            draft.report(&Span::default().error("An exercise needs a predicate or a goal."));
        }
        let ignored = [(extras.first_rule, "Rules"), (extras.first_outputs, "Outputs")];
        let warning = |(span, what): (Option<Span>, &str)| {
            let message = format!(
                "{what} in an exercise are ignored, and students can read them. They belong in the starting text."
            );
            Some(draft.lines.locate(&span?.warning(message)).within("exercise"))
        };
        let warnings = ignored.into_iter().filter_map(warning).collect();
        let flock::Extras { most_states, most_arity, hints, points, tools, placed_inputs, params, free_params, .. } =
            extras;
        let tools = tools.unwrap_or_else(flock::usual_tools);
        let mut params = params.whole;
        params.retain(|param| free_params.contains(&param.name));
        let agent_line = draft.vocabulary.fields.as_ref().map(|fields| match extras.fields {
            // Only the text itself can follow a parameter that is left free.
            Some(span) if !params.is_empty() => span.of(&text).into(),
            _ => fields.line(print::operand),
        });
        match draft.finish() {
            (Some(task), ..) => Ok(Self {
                task,
                most_states,
                most_arity,
                warnings,
                placed_inputs,
                hints,
                points,
                tools,
                free_params: params,
                agent_line,
            }),
            (None, _, diagnostics) => Err(diagnostics
                .into_iter()
                .filter(Diagnostic::is_error)
                .map(|error| error.within("exercise"))
                .collect()),
        }
    }

    pub(crate) fn hints(&self) -> Hints {
        self.hints
    }

    /// What a right answer earns, if the exercise says so.
    pub(crate) fn points(&self) -> Option<f64> {
        self.points.map(|hundredths| f64::from(hundredths) / 100.0)
    }

    /// The panels that students get beside the editor and the verdict.
    pub(crate) fn tools(&self) -> &[&'static str] {
        &self.tools
    }

    /// The `agent` line that a solution needs, if the exercise speaks of fields.
    pub(crate) fn agent_line(&self) -> Option<&str> {
        self.agent_line.as_deref()
    }

    pub(crate) fn free_params(&self) -> &[Param] {
        &self.free_params
    }

    /// Sets what must be known before a submission is read.
    pub(super) fn prepare(&self, draft: &mut Draft) {
        draft.most_arity = self.most_arity;
        self.warnings.iter().for_each(|warning| draft.push(warning.clone()));
    }

    /// Gives a submission that has no `inputs` line those of the exercise.
    pub(super) fn supply_inputs(&self, draft: &mut Draft) {
        if !draft.protocol.inputs.is_empty() {
            return;
        }
        for symbol in &self.task.inputs {
            let name = self.task.name(symbol.state);
            let result = match draft.find(name) {
                Some(state) => draft.add_input(&symbol.name, state, Span::default()),
                None => {
                    let input = shown(&symbol.name);
                    let state = shown(name);
                    Err(Span::default().error(format!(
                        "The input {input} needs a state. Declare {state}, or add an `inputs` line with `->`."
                    )))
                }
            };
            draft.note(result);
        }
    }

    /// Replaces all that a submission claims by what the exercise asks, or says why the submission does not fit.
    pub(super) fn impose(&self, protocol: &mut Protocol) -> Result<(), String> {
        let task = &self.task;
        if let Some(most) = self.most_states.filter(|&most| protocol.states.len() > most) {
            return Err(format!(
                "The exercise allows {}, and this protocol has {}.",
                counted(most, "state"),
                protocol.states.len()
            ));
        }
        if let Some(line) = &self.agent_line {
            // `count` and `total` know only the agents of the task, and would pass over any other.
            let allowed = task.states_by_name();
            if let Some(foreign) = protocol.states.iter().find(|state| !allowed.contains_key(&*state.name)) {
                return Err(format!(
                    "The exercise fixes the agents: it needs the line {}, which has no {}.",
                    spelling(line),
                    spelling(&foreign.name)
                ));
            }
        }
        let position = |name: &str| protocol.inputs.iter().position(|symbol| symbol.name == name);
        let positions: Option<Vec<usize>> = task.inputs.iter().map(|symbol| position(&symbol.name)).collect();
        let Some(positions) = positions.filter(|positions| positions.len() == protocol.inputs.len()) else {
            let names: Vec<_> = task.inputs.iter().take(20).map(|symbol| shown(&symbol.name)).collect();
            return Err(match names.is_empty() {
                true => "The exercise has one fixed start, so the protocol can have no inputs.".into(),
                false => format!("The exercise fixes the inputs: they must be exactly {}.", names.join(", ")),
            });
        };
        let inputs: Vec<_> = positions.iter().map(|&at| protocol.inputs[at].clone()).collect();
        for (given, fixed) in inputs.iter().zip(&task.inputs) {
            // A goal counts states, so moving an input to another state would change the task.
            let is_placed =
                task.eventually.is_some() || task.always.is_some() || self.placed_inputs.contains(&fixed.name);
            if is_placed && protocol.name(given.state) != task.name(fixed.state) {
                return Err(format!(
                    "The exercise starts the input {} in the state {}.",
                    shown(&fixed.name),
                    shown(task.name(fixed.state))
                ));
            }
        }
        let by_name = protocol.states_by_name();
        let own = |state: State| {
            by_name
                .get(task.name(state))
                .copied()
                .ok_or_else(|| format!("The exercise needs a state {}.", shown(task.name(state))))
        };
        let leaders = task.leaders.iter().map(|&state| own(state)).collect::<Result<_, _>>()?;
        if !protocol.leaders.is_empty() && protocol.leaders != leaders {
            return Err("The exercise fixes the leaders, and this protocol has others.".into());
        }
        let goal = |goal: &Option<Condition>| -> Result<Option<Condition>, String> {
            let Some(goal) = goal else { return Ok(None) };
            let mut variables: Vec<Variable> =
                task.state_ids().map(|state| own(state).map(|state| state.0)).collect::<Result<_, _>>()?;
            variables.extend((protocol.states.len() as Variable..).take(task.inputs.len()));
            goal.renumbered(&variables).map(Some).map_err(|_| "The exercise's goal is too large.".into())
        };
        let eventually = goal(&task.eventually)?;
        protocol.always = goal(&task.always)?;
        protocol.eventually = eventually;
        protocol.inputs = inputs;
        protocol.leaders = leaders;
        protocol.predicate = task.predicate.clone();
        protocol.precondition = task.precondition.clone();
        Ok(())
    }
}
