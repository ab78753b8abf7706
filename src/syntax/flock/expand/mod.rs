//! Reads a `.flock` file pass by pass: definitions, states, inputs, all else, and last the claims.

mod agents;

use super::builder::Builder;
use super::fields::Pseudocode;
use super::outline::Outline;
use super::parameters::{self, Parameters};
use super::statement::{Claim, Heading, Statement};
use crate::model::{Condition, Conjecture, limits};
use crate::syntax::draft::Draft;
use crate::syntax::exercise::Exercise;
use crate::syntax::grammar::parse_formulas;
use crate::syntax::grammar::tree::Expr;
use crate::syntax::meaning::{Evaluator, Fields, Subject, wording};
use crate::syntax::text::decode::tidy;
use crate::syntax::text::diagnostic::{Parsed, Span};
use crate::syntax::text::lexer::Words;
use crate::syntax::{Hints, Options};
use std::rc::Rc;

const IGNORED: &str = "The exercise fixes what is to be proved, so this line is ignored.";
/// Each has a proof of its own.
const MOST_LEMMAS: usize = 100;

/// What a file says besides its protocol.
#[derive(Default)]
pub struct Extras {
    pub params: Parameters,
    pub most_states: Option<usize>,
    pub most_arity: Option<usize>,
    pub hints: Hints,
    /// In hundredths.
    pub points: Option<u32>,
    pub tools: Option<Vec<&'static str>>,
    /// The parameters for all of whose values an exercise wants a proof.
    pub free_params: Vec<String>,
    pub first_rule: Option<Span>,
    pub first_outputs: Option<Span>,
    pub fields: Option<Span>,
    /// The inputs whose state is written after `->`.
    pub placed_inputs: Vec<String>,
}

pub fn read(text: &str, options: &Options, exercise: Option<&Exercise>, draft: &mut Draft) -> Extras {
    run(text, options, exercise, Builder::new(draft, false))
}

/// Like [`read`], but the states of inputs and leaders need no declaration.
pub fn read_exercise(text: &str, options: &Options, draft: &mut Draft) -> Extras {
    run(text, options, None, Builder::new(draft, true))
}

/// The parameters alone, with no regard to errors. A value may lie outside its range.
pub fn read_params(text: &str, options: &Options) -> Parameters {
    let mut words = Words::default();
    let mut draft = Draft::new(text);
    let definitions = Outline::of(text, &mut words, &mut draft).definitions;
    parameters::define(definitions, options, &[], &mut Evaluator::new(text, words, limits::STEPS), &mut draft).0
}

/// An evaluator that knows the parameters, definitions and fields of a file, which has been read without an error.
pub fn definitions<'t>(
    text: &'t str,
    options: &Options,
    exercise: Option<&Exercise>,
) -> (Evaluator<'t>, Option<Rc<Fields>>) {
    let mut words = Words::default();
    let mut draft = Draft::new(text);
    let imposed = exercise.map_or(&[][..], Exercise::free_params);
    imposed.iter().for_each(|param| words.rival_names.add_variable(&param.name));
    let mut outline = Outline::of(text, &mut words, &mut draft);
    let fields = Pseudocode::of(&mut outline, &mut words, &mut draft).fields;
    let mut evaluator = Evaluator::new(text, words, limits::STEPS);
    parameters::define(outline.definitions, options, imposed, &mut evaluator, &mut draft);
    let fields = Some(fields).filter(|it| !it.is_empty()).and_then(|fields| evaluator.declare_fields(&fields).ok());
    (evaluator, fields)
}

/// Whether the text is meant as an exercise, and not as a protocol.
pub fn is_exercise(text: &str) -> bool {
    let text = tidy(text);
    Outline::of(&text, &mut Words::default(), &mut Draft::new(&text)).is_exercise()
}

fn run(text: &str, options: &Options, exercise: Option<&Exercise>, builder: Builder) -> Extras {
    let replacements = options.formulas().map(|(name, text)| (name, text.map(tidy)));
    let mut words = Words::default();
    if let Some(exercise) = exercise {
        exercise.free_params().iter().for_each(|param| words.rival_names.add_variable(&param.name));
    }
    let outline = Outline::of(text, &mut words, builder.draft);
    let evaluator = Evaluator::new(text, words, options.steps.unwrap_or(limits::STEPS));
    let mut reader =
        Reader { text, outline, evaluator, builder, exercise, params: Parameters::default(), has_sketched: false };

    if reader.declare(options) {
        reader.pass(|it| it == Heading::Ordered, Reader::run);
        reader.pass(is_body, Reader::run);
        reader.builder.finish();
        let [predicate, precondition] = replacements.each_ref().map(|(name, text)| Some((*name, text.as_deref()?)));
        reader.claim(Claim::Precondition, precondition);
        reader.claim(Claim::Predicate, predicate);
        reader.claim(Claim::Eventually, None);
        reader.claim(Claim::Always, None);
        reader.recurring_goals();
        reader.lemmas();
        reader.warn_of_missing_outputs();
    } else if !reader.has_sketched {
        reader.pass(is_body, Reader::skip);
    }
    let Builder { most_states, most_arity, hints, points, tools, free_params, placed_inputs, .. } = reader.builder;
    let first_rule = reader.outline.rules();
    let first_outputs = reader.outline.first(Heading::Outputs);
    Extras {
        params: reader.params,
        most_states,
        most_arity,
        hints: hints.unwrap_or_default(),
        points,
        tools,
        free_params,
        first_rule,
        first_outputs,
        fields: reader.outline.first(Heading::Fields),
        placed_inputs,
    }
}

fn is_body(heading: Heading) -> bool {
    matches!(heading, Heading::Outputs | Heading::Rule | Heading::Exercise | Heading::Other)
}

struct Reader<'a, 'd, 't> {
    text: &'a str,
    outline: Outline<'a>,
    evaluator: Evaluator<'a>,
    builder: Builder<'d, 't>,
    exercise: Option<&'a Exercise>,
    params: Parameters,
    /// Whether a sketch has been through all statements, and has reported their errors.
    has_sketched: bool,
}

type Step<R> = fn(&mut R, &Statement, Span) -> Parsed<()>;

impl<'a> Reader<'a, '_, '_> {
    /// Parses the statements of some kinds, and takes a step for each. Tells whether that went without an error.
    fn pass(&mut self, is_wanted: fn(Heading) -> bool, step: Step<Self>) -> bool {
        let errors_before = self.builder.draft.error_count();
        for at in 0..self.outline.entries.len() {
            let (heading, span) = self.outline.entries[at];
            if is_wanted(heading)
                && !self.builder.draft.has_given_up()
                && let Some(statement) = self.outline.parse(at, &mut self.evaluator.words, self.builder.draft)
            {
                let result = step(self, &statement, span);
                self.builder.draft.note(result);
            }
        }
        self.builder.draft.error_count() == errors_before
    }

    fn run(&mut self, statement: &Statement, span: Span) -> Parsed<()> {
        self.builder.run(&mut self.evaluator, statement, span)
    }

    /// Where names are unreliable, statements are still parsed, so that all syntax errors come at once.
    fn skip(&mut self, _: &Statement, _: Span) -> Parsed<()> {
        Ok(())
    }

    fn speak_of(&mut self, subject: Subject) {
        self.evaluator.speak_of(self.builder.draft.vocabulary.clone(), subject);
    }

    /// Reads parameters, definitions, states and inputs, and tells whether the rest can rely on them.
    fn declare(&mut self, options: &Options) -> bool {
        let mut is_sound = !self.outline.is_broken && !self.builder.draft.has_given_up();
        self.evaluator.states_are_unknown = Some("The states are not all declared at this point, so list them.");
        if is_sound {
            let definitions = std::mem::take(&mut self.outline.definitions);
            let imposed = self.exercise.map_or(&[][..], Exercise::free_params);
            (self.params, is_sound) =
                parameters::define(definitions, options, imposed, &mut self.evaluator, self.builder.draft);
        }

        let errors_before = self.builder.draft.error_count();
        let pseudocode = Pseudocode::of(&mut self.outline, &mut self.evaluator.words, self.builder.draft);
        if is_sound && self.builder.draft.error_count() == errors_before && !pseudocode.fields.is_empty() {
            let declared = self.declare_agents(&pseudocode);
            self.builder.draft.note(declared);
        }
        is_sound &= self.builder.draft.error_count() == errors_before;
        is_sound &= self.pass(|it| it == Heading::States, if is_sound { Self::run } else { Self::skip });
        is_sound &= self.builder.is_exercise || self.check_has_states();
        self.evaluator.states_are_unknown = (self.builder.is_exercise && pseudocode.fields.is_empty())
            .then_some("An exercise does not know the states of a solution, so list them.");
        self.speak_of(Subject::Nothing);

        if !is_sound && self.has_sketched {
            return false;
        }
        is_sound &= self.pass(|it| it == Heading::Inputs, if is_sound { Self::declare_inputs } else { Self::skip });
        if !is_sound || !self.check_has_states() {
            return false;
        }
        if let Some(exercise) = self.exercise {
            exercise.supply_inputs(self.builder.draft);
        }
        self.speak_of(Subject::Nothing);
        true
    }

    fn check_has_states(&mut self) -> bool {
        let draft = &mut *self.builder.draft;
        if draft.protocol.states.is_empty() && !draft.has_errors() {
            let message = if self.outline.is_exercise() && !self.builder.is_exercise {
                "This is an exercise, which says what a protocol is to do. A protocol that solves it is a file of its own."
            } else if self.outline.first(Heading::Fields).is_some() {
                "The protocol has no inputs. Add a line such as `inputs x -> agent(...)`, with a value for each field."
            } else {
                "The protocol has no states. Declare them in a line such as `states A, B`."
            };
            draft.report(&Span::default().error(message));
        }
        !draft.protocol.states.is_empty()
    }

    /// `input: a -> b` is a declaration where a file has no other, and may else be a rule that is named `input`.
    fn declare_inputs(&mut self, statement: &Statement, span: Span) -> Parsed<()> {
        if let Statement::Inputs(_, Some(rule)) = statement
            && !self.builder.is_exercise
            && self.builder.would_be_rules(&mut self.evaluator, rule, span)
            && (self.exercise.is_some()
                || self.outline.entries.iter().any(|it| it.0 == Heading::Inputs && it.1 != span))
        {
            let keyword = rule.name.as_ref().map_or("", |name| name.span.of(self.text));
            return Err(span.error(format!(
                "This can be read in two ways. For a rule of that name write `\"{keyword}\":`; to declare inputs, \
                 `{keyword}` without the colon."
            )));
        }
        self.run(statement, span)
    }

    /// Reads the claim from the file, or from the named text that replaces it.
    fn claim(&mut self, claim: Claim, replacement: Option<(&str, &'a str)>) {
        if self.builder.draft.has_given_up() {
            return;
        }
        self.speak_of(if matches!(claim, Claim::Eventually | Claim::Always) {
            Subject::States
        } else {
            Subject::Inputs
        });
        let params = self.params.stated.clone();
        let evaluator = &mut self.evaluator;
        let draft = &mut *self.builder.draft;
        let condition = match (replacement, self.outline.claims(claim)) {
            (Some((name, text)), _) => {
                let found = parse_formulas(text, &mut evaluator.words, None).and_then(|formulas| {
                    formulas.warnings.iter().for_each(|warning| draft.report_within(name, text, warning));
                    condition(evaluator, claim, text, &formulas.parts, params)
                });
                found.map_err(|problem| draft.report_within(name, text, &problem)).ok()
            }
            (None, []) => None,
            (None, [first, ..]) if self.exercise.is_some() => {
                draft.report(&first.span.warning(IGNORED));
                None
            }
            (None, stated) => draft.note(condition(evaluator, claim, self.text, stated, params)),
        };
        *match claim {
            Claim::Predicate => &mut draft.protocol.predicate,
            Claim::Precondition => &mut draft.protocol.precondition,
            Claim::Eventually => &mut draft.protocol.eventually,
            Claim::Always => &mut draft.protocol.always,
        } = condition;
    }

    fn recurring_goals(&mut self) {
        let draft = &mut *self.builder.draft;
        let mut goals = Vec::new();
        for (formula, clauses) in &self.outline.recurring {
            if self.exercise.is_some() {
                return draft.report(&formula.span.warning(IGNORED));
            }
            if draft.has_given_up() {
                return;
            }
            draft.note(self.evaluator.recurring(formula, clauses, &self.params.stated, &mut goals));
        }
        if !self.outline.recurring.is_empty() {
            draft.protocol.eventually = Some(Condition::of_endings(draft.protocol.lasting(), goals));
        }
    }

    fn lemmas(&mut self) {
        let draft = &mut *self.builder.draft;
        for (at, (formula, clauses)) in self.outline.lemmas.iter().enumerate() {
            if self.builder.is_exercise {
                return draft.report(&formula.span.warning("A lemma belongs in a solution, so this line is ignored."));
            }
            if draft.has_given_up() {
                return;
            }
            if at >= MOST_LEMMAS {
                return draft.report(&formula.span.limit(MOST_LEMMAS, "`lemma` lines"));
            }
            let lines = self.outline.entries.iter().map(|entry| entry.1);
            let whole =
                formula.span.to(lines.into_iter().find(|it| it.end >= formula.span.end).unwrap_or(formula.span));
            let line = draft.lines.line(formula.span.start);
            let read = draft.note(self.evaluator.lemma(formula, clauses, whole));
            draft.lemmas.extend(read.map(|formula| Conjecture { line, formula }));
        }
    }

    fn warn_of_missing_outputs(&mut self) {
        if self.builder.draft.protocol.claims_consensus() && self.outline.first(Heading::Outputs).is_none() {
            let start = self.outline.states().unwrap_or_default();
            self.builder.draft.report(&start.warning("There is no `true` line, so every state has the output false."));
        }
    }
}

fn condition<'a>(
    evaluator: &mut Evaluator<'a>,
    claim: Claim,
    text: &'a str,
    parts: &[Expr],
    params: Vec<(String, String)>,
) -> Parsed<Condition> {
    if let (Claim::Predicate, [_, second, ..]) = (claim, parts) {
        return Err(second
            .span
            .error("A protocol has one predicate, and this is a second. Join them with `&&` or `||`."));
    }
    evaluator.claim(text, parts, wording(text, parts, None, params))
}
