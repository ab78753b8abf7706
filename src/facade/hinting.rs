//! The smallest repair of a refuted protocol, as far as its exercise lets a student see it.

use super::request::{Request, Result, WholeFile};
use crate::decision::{Conclusion, decide_with_lemmas};
use crate::model::{Protocol, Rule, State};
use crate::repair::{Edit, Repairing, Search, is_same};
use crate::report::verification::Verdict;
use crate::search::{Context, Log, Options, Scope};
use crate::smt::Solver;
use crate::syntax::{self, Diagnostic, Exercise, Format, Hints, TextEditor, print};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Sides {
    pub pre: Vec<String>,
    pub post: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct HintEdit {
    /// `add`, `remove`, `change` or `flip`.
    #[cfg_attr(test, ts(type = r#""add" | "remove" | "change" | "flip""#))]
    pub kind: String,
    pub message: String,
    pub removed: Option<Sides>,
    pub added: Option<Sides>,
    /// Of the removed rule.
    pub line: Option<u32>,
    /// The state that is flipped.
    pub state: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Hint {
    /// On the protocol as it was given.
    pub verdict: Verdict,
    /// Whether a repair was found, and proved. An exercise may hold back its `edits` and its `text`.
    pub found: bool,
    /// Where to look, or why there is no hint.
    pub message: String,
    /// For each edit, the states to look at.
    pub states: Vec<Vec<String>>,
    pub edits: Vec<HintEdit>,
    /// The repaired protocol, to be read with the same options.
    pub text: Option<String>,
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Request {
    /// Looks for one or two edits that repair a refuted protocol, and proves the result.
    pub fn hint(&self, solver: &mut dyn Solver, observer: &mut dyn FnMut(Repairing)) -> Result<Hint> {
        let WholeFile { protocol, lemmas, diagnostics, .. } = self.whole_file()?;
        let exercise = self.read.exercise.as_deref().map(Exercise::read).transpose()?;
        let allowed = exercise.as_ref().map_or(Hints::Apply, Exercise::hints);
        let without = |verdict, message: &str| Hint {
            verdict,
            message: message.into(),
            diagnostics: diagnostics.clone(),
            ..Hint::default()
        };

        observer(Repairing::default());
        if self.is_for_all_values() {
            let verdict = self.verify(solver, &mut |_| {})?.verdict;
            return Ok(without(
                verdict,
                "This exercise asks for a family, and a hint could mend only one of its instances.",
            ));
        }
        let options = Options::bounded(Scope::Everything { effort: 1 });
        let decision = decide_with_lemmas(
            &protocol,
            &lemmas,
            options,
            &mut Context::new(solver, &mut Log::default(), &mut |_, _| {}),
        );
        let found = match decision.conclusion {
            Conclusion::Verified { .. } => {
                return Ok(without(Verdict::Verified, "The protocol is correct, so there is nothing to repair."));
            }
            Conclusion::Unknown(_) => {
                return Ok(without(Verdict::Unknown, "No counterexample is known, and a hint needs one."));
            }
            Conclusion::Refuted(_) if allowed == Hints::None => {
                return Ok(without(Verdict::Refuted, "This exercise gives no hints."));
            }
            Conclusion::Refuted(found) => found,
        };
        let edits = match Search::new(&protocol, exercise.and_then(|it| it.most_arity), solver, observer).repair(&found)
        {
            Ok(Some(edits)) => edits,
            Ok(None) => {
                let message =
                    "No small repair was found. It may take more than two edits, another state, or another claim.";
                return Ok(without(Verdict::Refuted, message));
            }
            Err(error) => {
                return Ok(without(
                    Verdict::Unknown,
                    &format!("A repair has to be proved, and z3 is not working. {}", error.0),
                ));
            }
        };

        let places: Vec<_> = edits.iter().map(|edit| place(&protocol, edit)).collect();
        let lead = if edits.len() == 1 { "One edit repairs it" } else { "Two edits repair it" };
        let mut hint = without(Verdict::Refuted, &format!("{lead}. Look at {}.", places.join(", and at ")));
        hint.found = true;
        hint.states = edits.iter().map(|edit| names(&protocol, &focus(edit))).collect();
        if allowed >= Hints::Edit {
            hint.edits = edits.iter().map(|edit| described(&protocol, edit)).collect();
        }
        if allowed == Hints::Apply {
            (hint.text, hint.warnings) = repaired_text(self, &protocol, &edits);
        }
        Ok(hint)
    }
}

fn names(protocol: &Protocol, states: &[State]) -> Vec<String> {
    states.iter().map(|&state| protocol.name(state).into()).collect()
}

fn focus(edit: &Edit) -> Vec<State> {
    match edit {
        Edit::Flip(state) => vec![*state],
        Edit::Add(rule) | Edit::Remove(rule) | Edit::Change { old: rule, .. } => rule.left.to_vec(),
    }
}

fn place(protocol: &Protocol, edit: &Edit) -> String {
    match (edit, &names(protocol, &focus(edit))[..]) {
        (Edit::Flip(_), [state]) => format!("the output of `{state}`"),
        (_, [only]) => format!("what `{only}` does on its own"),
        (_, [first, second]) => format!("what happens when `{first}` meets `{second}`"),
        (_, several) => format!("what happens when `{}` meet", several.join(", ")),
    }
}

fn described(protocol: &Protocol, edit: &Edit) -> HintEdit {
    let shown = |rule: &Rule| print::rule_text(protocol, rule);
    let sides = |rule: &Rule| Sides { pre: names(protocol, &rule.left), post: names(protocol, &rule.right) };
    let line = edit.removed().map(|rule| rule.line).filter(|&line| line > 0);
    let of_line = line.map_or(String::new(), |line| format!(" of line {line}"));
    let (kind, message) = match edit {
        Edit::Add(new) => ("add", format!("Add the rule `{}`.", shown(new))),
        Edit::Remove(old) => ("remove", format!("Remove the rule `{}`{of_line}.", shown(old))),
        Edit::Change { old, new } => {
            ("change", format!("Change the rule `{}`{of_line} to `{}`.", shown(old), shown(new)))
        }
        Edit::Flip(state) => {
            ("flip", format!("Give `{}` the output {}.", protocol.name(*state), !protocol.output(*state)))
        }
    };
    HintEdit {
        kind: kind.into(),
        message,
        removed: edit.removed().map(sides),
        added: edit.added().map(sides),
        line,
        state: if let Edit::Flip(state) = edit { Some(protocol.name(*state).into()) } else { None },
    }
}

/// A text is offered only if it reads back, with the same options, as the very protocol that was proved.
fn repaired_text(request: &Request, protocol: &Protocol, edits: &[Edit]) -> (Option<String>, Vec<String>) {
    let mut repaired = protocol.clone();
    edits.iter().for_each(|edit| edit.apply(&mut repaired));
    let reads_back =
        |text: &String| syntax::read(text, &request.read).protocol.is_some_and(|it| is_same_protocol(&it, &repaired));
    let (reading, chances) = syntax::read_with_chances(&request.source, &request.read);

    let in_place = || {
        let mut editor = TextEditor::new(&request.source, &request.read, protocol, &chances);
        for edit in edits {
            match (edit, edit.removed()) {
                (Edit::Flip(_), _) => editor.set_outputs(&repaired),
                (_, Some(old)) => editor.replace_rule(old, edit.added())?,
                (_, None) => editor.add_rule(edit.added()?),
            }
        }
        Some(editor.finish())
    };
    if let Some(text) = (reading.format == Format::Flock).then(in_place).flatten().filter(reads_back) {
        let values: Vec<_> = reading.params.iter().map(|param| format!("{} = {}", param.name, param.value)).collect();
        let warning = format!("The repair is proved for {}. Other values may need another.", values.join(", "));
        return (Some(text), (!values.is_empty()).then_some(warning).into_iter().collect());
    }
    match [reading.format, Format::Flock]
        .into_iter()
        .map(|format| syntax::write(&repaired, format).text)
        .find(reads_back)
    {
        Some(text) => {
            let lost = if chances.is_empty() { "comments and layout" } else { "comments, layout and probabilities" };
            let form = if syntax::field_names(&repaired).is_empty() { "" } else { " as a list of rules" };
            (Some(text), vec![format!("The text is written anew{form}, without its {lost}.")])
        }
        None => (None, vec!["The edits could not be written into the text. Make them by hand.".into()]),
    }
}

fn is_same_protocol(one: &Protocol, other: &Protocol) -> bool {
    let claim = |it: &Protocol| print::claim(it);
    let states = |it: &Protocol| it.states.iter().map(|state| (state.name.clone(), state.output)).collect::<Vec<_>>();
    (states(one), &one.inputs, &one.leaders, claim(one)) == (states(other), &other.inputs, &other.leaders, claim(other))
        && one.rules.len() == other.rules.len()
        && one.rules.iter().all(|rule| other.rules.iter().any(|it| is_same(it, rule)))
}
