//! The agents with fields of a family, and the rules of their meetings.

use super::rules::{MOST_RULES, solved};
use super::{Heading, Reader};
use crate::syntax::draft::Draft;
use crate::syntax::flock::fields::Pseudocode;
use crate::syntax::grammar::tree::{Expr, Meeting};
use crate::syntax::meaning::symbolic::{Cause, Read};
use crate::syntax::meaning::{FieldNames, Form, Loop, Place, Program, Resolved};

impl Reader<'_> {
    /// Declares all agents that the fields allow, and returns the `meet` blocks.
    pub(super) fn declare_agents(&mut self) -> Read<Vec<Meeting>> {
        let span = self.outline.first(Heading::Fields).or(self.outline.first(Heading::Meet)).unwrap_or_default();
        let symbolic = &mut self.symbolic;
        let mut draft = Draft::new(self.text);
        let Pseudocode { fields, meetings } = Pseudocode::of(&mut self.outline, &mut symbolic.words, &mut draft);
        match FieldNames::of(&fields, &symbolic.globals, &mut symbolic.words) {
            Ok(_) if fields.is_empty() && !draft.has_errors() => return Ok(meetings),
            Ok(names) if !draft.has_errors() => symbolic.globals.fields = names,
            _ => return symbolic.refuse(span, Cause::Error),
        }
        fields.iter().try_for_each(|field| symbolic.add_field(field))?;

        self.parts.has_fields = true;
        let state = Resolved { form: Form::Variable(fields.len()), span };
        for (rounds, name) in self.names_in_loops(&state, &[Loop::Agents(span)])? {
            self.add_state(rounds, name, span)?;
        }
        Ok(meetings)
    }

    /// `true if` and `false if`.
    pub(super) fn set_outputs_if(&mut self, output: bool, condition: &Expr) -> Read<()> {
        let Ok((state, loops)) = self.symbolic.resolver().agents_where(condition) else {
            return self.symbolic.refuse(condition.span, Cause::Error);
        };
        self.symbolic.check_kinds(Place::Structure, &|pass| pass.within(&loops, |_| Ok(())))?;
        let listed = self.names_in_loops(&state, &loops)?;
        self.set_output(output, listed, condition.span)
    }

    /// Comes after the written rules, none of which may have two agents or a rate.
    pub(super) fn add_meetings(&mut self, meetings: &[Meeting]) -> Read<()> {
        let Some(span) = self.outline.first(Heading::Meet) else { return Ok(()) };
        let symbolic = &mut self.symbolic;
        let variables = Program::intern_variables(meetings, &symbolic.globals.fields.names, &mut symbolic.words);
        let is_alone = !self.has_pair_rule && self.paces.iter().all(|pace| !pace.0) && self.volume.is_none();
        let Some(program) = symbolic.resolver().program(meetings, variables).ok().filter(|_| is_alone) else {
            return symbolic.refuse(span, Cause::Error);
        };
        let rules = &mut self.parts.rules;
        symbolic.meet(&program, span, &mut |symbolic, left, right, span| {
            rules.extend(solved(symbolic, &left, &right, span)?);
            if rules.len() > MOST_RULES { symbolic.refuse(span, Cause::Rules(MOST_RULES)) } else { Ok(()) }
        })
    }
}
