//! Warnings: of parts that have no effect, and folded where they repeat.

use super::draft::Declared;
use super::print;
use super::text::diagnostic::{Diagnostic, Lines, Problem, counted, shown};
use crate::model::{Net, Protocol, Side, State};
use rustc_hash::FxHashSet;

/// How many lines a folded warning names.
const NAMED_LINES: usize = 8;

struct Kind {
    /// The message without its names and numbers.
    shape: String,
    first: Diagnostic,
    repeats: usize,
    lines: Vec<u32>,
}

/// The first warning of each kind, with where it repeats.
#[derive(Default)]
pub struct Warnings(Vec<Kind>);

impl Warnings {
    pub fn add(&mut self, problem: &Problem, lines: &Lines) {
        let sentence =
            problem.message.split('`').step_by(2).flat_map(str::chars).take_while(|c| !matches!(c, '.' | ':'));
        let shape: String = sentence.filter(|c| c.is_alphabetic()).collect();
        let Some(kind) = self.0.iter_mut().find(|kind| kind.shape == shape) else {
            return self.0.push(Kind { shape, first: lines.locate(problem), repeats: 0, lines: Vec::new() });
        };
        kind.repeats += 1;
        let line = lines.line(problem.span.start);
        if kind.lines.len() <= NAMED_LINES && !kind.lines.contains(&line) {
            kind.lines.push(line);
        }
    }

    pub fn folded(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(|Kind { mut first, repeats, lines, .. }| {
            if repeats > 0 {
                let named: Vec<_> = lines.iter().take(NAMED_LINES).map(u32::to_string).collect();
                first.message += &format!(
                    " The same goes for {}, on line{} {}{}.",
                    counted(repeats, "more place"),
                    if named.len() > 1 { "s" } else { "" },
                    named.join(", "),
                    if lines.len() > NAMED_LINES { " and others" } else { "" }
                );
            }
            first
        })
    }
}

/// Warns of states that no agent reaches, and of rules that need one. Where loops declare every combination of some
/// indices, it is usual that only some of them occur, so such a line draws a warning only if none does.
pub fn unreachable_parts(protocol: &Protocol, declared: &[Declared], lines: &Lines) -> Vec<Problem> {
    let net = Net::new(protocol);
    let unreachable = net.unreachable();
    if unreachable.is_empty() {
        return Vec::new();
    }
    let reached = protocol.state_ids().filter(|state| unreachable.binary_search(state).is_err());
    let declarations: FxHashSet<_> = reached.map(|state| declared[state.index()].span.start).collect();
    let is_excused = |it: &Declared| it.is_product && declarations.contains(&it.span.start);
    let surprising: Vec<State> = unreachable.iter().copied().filter(|it| !is_excused(&declared[it.index()])).collect();

    let mut warnings = Vec::new();
    if let Some(first) = surprising.first() {
        let names: Vec<_> = surprising.iter().take(4).map(|&state| shown(protocol.name(state))).collect();
        let more = if surprising.len() > 4 { format!(" and {} more", surprising.len() - 4) } else { String::new() };
        let message = format!("Unreachable from every input: {}{more}.", names.join(", "));
        warnings.push(*declared[first.index()].span.warning(message));
    }

    let mut dead = net.answering(Side::Siphon, &unreachable);
    let live_lines: FxHashSet<_> =
        net.flagged(&net.all_except(&dead)).into_iter().map(|id| net.rule(id).line).collect();
    dead.retain(|&id| {
        let rule = net.rule(id);
        !live_lines.contains(&rule.line) || rule.pre.iter().any(|state| surprising.binary_search(state).is_ok())
    });
    for group in dead.chunk_by(|a, b| net.rule(*a).line == net.rule(*b).line) {
        let example = shown(&print::rule(protocol, net.rule(group[0])));
        let others = if group.len() > 1 {
            let verb = if group.len() == 2 { "does" } else { "do" };
            format!(" So {verb} {} of this line.", counted(group.len() - 1, "more rule"))
        } else {
            String::new()
        };
        let message = format!("A rule can never fire: {example} needs an unreachable state.{others}");
        warnings.push(*lines.span(net.rule(group[0]).line).warning(message));
    }
    warnings
}
