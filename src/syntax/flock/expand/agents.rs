//! The pass that turns fields into states, and `meet` into rules.

use super::Reader;
use crate::syntax::draft::{Declared, Draft};
use crate::syntax::flock::builder::Builder;
use crate::syntax::flock::fields::Pseudocode;
use crate::syntax::flock::meetings::Occurring;
use crate::syntax::flock::statement::Heading;
use crate::syntax::meaning::{Fields, Program, Subject};
use crate::syntax::text::diagnostic::{Parsed, Span};
use std::rc::Rc;

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn declare_agents(&mut self, Pseudocode { fields, meetings }: &Pseudocode) -> Parsed<()> {
        let span = self.outline.first(Heading::Fields).unwrap_or_default();
        let evaluator = &mut self.evaluator;
        let fields = evaluator.declare_fields(fields)?;
        evaluator.states_are_unknown = None;
        Rc::make_mut(&mut self.builder.draft.vocabulary).fields = Some(fields.clone());

        // An exercise does not know the rules of a solution, so its claim has to speak of all agents.
        if self.builder.is_exercise {
            let mut declare =
                |name: &Rc<str>| self.builder.draft.declare(name, Declared { span, is_product: true }).map(drop);
            return evaluator.all_agents(&fields, span)?.iter().try_for_each(&mut declare);
        }

        let variables = Program::intern_variables(meetings, &evaluator.globals.fields.names, &mut evaluator.words);
        let program = evaluator.resolver().program(meetings, variables)?;
        let first_meeting = self
            .outline
            .first(Heading::Meet)
            .map(|it| self.builder.draft.lines.span(self.builder.draft.lines.line(it.start)));
        self.builder.draft.timing.has_pseudocode = first_meeting.is_some();

        let sketch = self.sketch(&fields, span);
        if sketch.has_errors() {
            self.has_sketched = true;
            self.builder.draft.take_errors(sketch);
            return Ok(());
        }
        let occurring =
            Occurring::find(&sketch, &fields, first_meeting.map(|span| (&program, span)), &mut self.evaluator)?;
        occurring.build(&fields, span, self.builder.draft)
    }

    /// Reads all statements that name states, in a draft where each agent that is named becomes one.
    fn sketch(&mut self, fields: &Rc<Fields>, span: Span) -> Draft<'a> {
        let mut sketch = Draft::new(self.text);
        Rc::make_mut(&mut sketch.vocabulary).fields = Some(fields.clone());
        sketch.timing.has_pseudocode = self.builder.draft.timing.has_pseudocode;
        let task = self.exercise.map(|exercise| &exercise.task);
        for state in task.iter().flat_map(|task| &task.states).filter(|state| fields.codes(&state.name).is_some()) {
            let declared = sketch.declare(&state.name, Declared::alone(span));
            sketch.note(declared);
        }

        let mut builder = Builder::new(&mut sketch, false);
        builder.is_sketch = true;
        self.sketch_pass(&mut builder, |it| matches!(it, Heading::Inputs | Heading::Ordered));
        self.exercise.iter().for_each(|exercise| exercise.supply_inputs(builder.draft));
        self.sketch_pass(&mut builder, super::is_body);
        builder.finish();

        // The exercise gives a solution its leaders only after the reading, and they take part in meetings too.
        let imposed =
            task.iter().flat_map(|task| task.leaders.iter().filter_map(|&leader| sketch.find(task.name(leader))));
        sketch.protocol.leaders = sketch.protocol.leaders.plus(&imposed.collect());
        sketch
    }

    fn sketch_pass(&mut self, builder: &mut Builder, is_wanted: fn(Heading) -> bool) {
        self.evaluator.speak_of(builder.draft.vocabulary.clone(), Subject::Nothing);
        for at in 0..self.outline.entries.len() {
            let (heading, span) = self.outline.entries[at];
            if is_wanted(heading)
                && !builder.draft.has_given_up()
                && let Some(statement) = self.outline.parse(at, &mut self.evaluator.words, builder.draft)
            {
                let result = builder.run(&mut self.evaluator, &statement, span);
                builder.draft.note(result);
            }
        }
    }
}
