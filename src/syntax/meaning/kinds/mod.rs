//! Gives each expression its kind from the text alone, and refuses one whose meaning hangs on a kind that is not fixed.
//!
//! The ordinary reader finds kinds as it evaluates, so they can differ between two values of a parameter. The symbolic
//! reader has one value for all of those. It is right only on texts that pass here, and reads no others.

mod kind;
mod rules;

pub use kind::Unfixed;

use super::globals::{Global, GlobalId};
use super::resolve::Resolver;
use super::resolved::Place;
use crate::syntax::text::diagnostic::Span;
use kind::Kind;
use rustc_hash::FxHashMap;

const MOST_STEPS: usize = 2_000_000;

pub struct Refusal {
    /// `None` if the text takes too many steps.
    pub unfixed: Option<Unfixed>,
    pub span: Span,
    /// Definitions stand in the file, even if the expression that uses them does not.
    pub is_in_definition: bool,
}

pub type Checked<T> = Result<T, Refusal>;

/// A definition, used in one place with arguments of some kinds.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    id: GlobalId,
    place: Place,
    arguments: Vec<Kind>,
}

/// What is known of the definitions of one file.
#[derive(Default)]
pub struct Kinds {
    results: Vec<(Call, Kind)>,
    positions: FxHashMap<Call, usize>,
    steps: usize,
    /// How many fields an agent has.
    fields: usize,
}

/// One walk over an expression. It does not enter definitions, but looks them up.
pub struct Pass<'k> {
    kinds: &'k mut Kinds,
    variables: Vec<Kind>,
    is_in_formula: bool,
    is_in_definition: bool,
}

impl Kinds {
    /// Checks what `walk` visits, and the definitions that it uses. The resolver is that of the file.
    pub fn check(
        &mut self,
        resolver: &mut Resolver,
        place: Place,
        walk: &dyn Fn(&mut Pass) -> Checked<()>,
    ) -> Checked<()> {
        self.fields = resolver.globals.fields.names.len();
        loop {
            let settled = self.results.len();
            walk(&mut self.pass(place, None))?;
            if self.results.len() == settled {
                return Ok(());
            }
            while self.widen(resolver, settled)? {}
        }
    }

    /// Goes once through the calls from a position on, and tells whether that taught anything. A definition may call
    /// itself, so each result starts as nothing, and grows until it holds all that the body can give.
    fn widen(&mut self, resolver: &mut Resolver, from: usize) -> Checked<bool> {
        let known = self.results.len();
        let mut has_grown = false;
        for at in (from..known).rev() {
            let (call, before) = self.results[at].clone();
            let Global::Definition { arguments, body, .. } = &resolver.globals[call.id] else { continue };
            resolver.bound.clone_from(arguments);
            let body = resolver.expression(body, call.place);
            self.steps += body.span.of(resolver.text).len();

            let after = before | self.pass(call.place, Some(call.arguments)).value(&body)?;
            has_grown |= after != before;
            self.results[at].1 = after;
        }
        Ok(has_grown || self.results.len() > known)
    }

    /// With arguments, it is for the body of a definition.
    fn pass(&mut self, place: Place, arguments: Option<Vec<Kind>>) -> Pass<'_> {
        Pass {
            kinds: self,
            is_in_formula: place != Place::Structure,
            is_in_definition: arguments.is_some(),
            variables: arguments.unwrap_or_default(),
        }
    }
}

impl Pass<'_> {
    /// What the call is known to give so far. One that is new is noted, to be worked out after this walk.
    fn call(&mut self, id: GlobalId, place: Place, arguments: Vec<Kind>) -> Kind {
        let Kinds { results, positions, .. } = &mut *self.kinds;
        let position = positions.entry(Call { id, place, arguments }).or_insert_with_key(|call| {
            results.push((call.clone(), Kind::NOTHING));
            results.len() - 1
        });
        results[*position].1
    }

    fn spend(&mut self, span: Span) -> Checked<()> {
        self.kinds.steps += 1;
        if self.kinds.steps > MOST_STEPS { Err(self.refusal(None, span)) } else { Ok(()) }
    }

    fn forbid(&self, is_so: bool, unfixed: Unfixed, span: Span) -> Checked<()> {
        if is_so { Err(self.refusal(Some(unfixed), span)) } else { Ok(()) }
    }

    fn refusal(&self, unfixed: Option<Unfixed>, span: Span) -> Refusal {
        Refusal { unfixed, span, is_in_definition: self.is_in_definition }
    }
}
