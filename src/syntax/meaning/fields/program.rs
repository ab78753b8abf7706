//! The commands of `meet` as a list of instructions, and how they run.
//!
//! The variables are the fields of the initiator, those of the responder, and then the local names. A run forks at each
//! coin. With unknown parameters it also forks at each `if`. Every way through becomes a rule.

use crate::syntax::grammar::tree::{Command, Meeting, Target};
use crate::syntax::meaning::resolve::Resolver;
use crate::syntax::meaning::resolved::{Place, Resolved};
use crate::syntax::text::diagnostic::{Parsed, Span, shown};
use crate::syntax::text::lexer::{Word, Words};

/// A position in the program, where it stands for a jump.
type Address = usize;

pub enum Instruction {
    /// Variables by their positions, each with its new value.
    Assign(Vec<(usize, Target, Resolved)>),
    Let(Word, Resolved),
    /// Drops the local names from this position on.
    Forget(usize),
    JumpUnless(Resolved, Address),
    Jump(Address),
    /// The probability that each side states, and where each begins. A last address is for none of the sides.
    Toss(Vec<Option<Resolved>>, Vec<Address>, Span),
}

/// All `meet` blocks of a file, one after the other.
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// `u.role` and so on, as the first block has them.
    pub variables: Vec<Word>,
}

/// One way through the program, as far as it has got.
pub struct Thread<M: Machine> {
    pub variables: Vec<M::Variable>,
    pub path: M::Path,
    /// Of the last assignment to a field.
    pub last_change: Option<Span>,
    next: Address,
}

/// What a program needs of an evaluator.
pub trait Machine: Sized {
    type Variable: Clone;
    /// What is known of the way so far: its probability, or the condition under which it is taken.
    type Path: Clone;
    type Error;

    fn local(&mut self, thread: &mut Thread<Self>, name: Word, value: &Resolved)
    -> Result<Self::Variable, Self::Error>;

    /// The value for the variable at the position, which is a field. It is an error if the field cannot hold it.
    fn stored(
        &mut self,
        thread: &mut Thread<Self>,
        at: usize,
        target: Span,
        value: &Resolved,
    ) -> Result<Self::Variable, Self::Error>;

    /// The ways on where the condition holds, and where it does not. One that cannot be taken is `None`.
    fn split(
        &mut self,
        thread: &mut Thread<Self>,
        condition: &Resolved,
    ) -> Result<[Option<Self::Path>; 2], Self::Error>;

    /// The same for each side of a coin, and then for none of them.
    fn toss(
        &mut self,
        thread: &mut Thread<Self>,
        chances: &[Option<Resolved>],
        span: Span,
    ) -> Result<Vec<Option<Self::Path>>, Self::Error>;
}

impl Program {
    /// Makes the words that [`Resolver::program`] looks up.
    pub fn intern_variables(meetings: &[Meeting], fields: &[Word], words: &mut Words) -> Vec<Vec<Word>> {
        let variables = |meeting: &Meeting| {
            let pairs = meeting.agents.iter().flat_map(|agent| fields.iter().map(move |field| (agent, field)));
            pairs
                .map(|(&agent, &field)| words.intern(&format!("{}.{}", words.text(agent), words.text(field))))
                .collect()
        };
        meetings.iter().map(variables).collect()
    }

    /// Follows every way from the fields of two agents, and hands on those that assign to a field.
    pub fn run<M: Machine>(
        &self,
        machine: &mut M,
        variables: Vec<M::Variable>,
        path: M::Path,
        finish: &mut impl FnMut(&mut M, Thread<M>) -> Result<(), M::Error>,
    ) -> Result<(), M::Error> {
        let mut waiting = Vec::new();
        let mut current = Some(Thread { variables, path, last_change: None, next: 0 });
        while let Some(mut thread) = current.take().or_else(|| waiting.pop()) {
            let Some(instruction) = self.instructions.get(thread.next) else {
                thread.last_change.map_or(Ok(()), |_| finish(machine, thread))?;
                continue;
            };
            thread.next += 1;
            current = match instruction {
                Instruction::Assign(assignments) => Some(self.assign(machine, thread, assignments)?),
                Instruction::Let(name, value) => {
                    let value = machine.local(&mut thread, *name, value)?;
                    thread.variables.push(value);
                    Some(thread)
                }
                Instruction::Forget(from) => {
                    thread.variables.truncate(*from);
                    Some(thread)
                }
                Instruction::Jump(next) => Some(Thread { next: *next, ..thread }),
                Instruction::JumpUnless(condition, otherwise) => {
                    let ways = machine.split(&mut thread, condition)?.into_iter().zip([thread.next, *otherwise]);
                    thread.fork(ways, &mut waiting)
                }
                Instruction::Toss(chances, sides, span) => {
                    let ways = machine.toss(&mut thread, chances, *span)?.into_iter().zip(sides.iter().copied());
                    thread.fork(ways, &mut waiting)
                }
            };
        }
        Ok(())
    }

    fn assign<M: Machine>(
        &self,
        machine: &mut M,
        mut thread: Thread<M>,
        assignments: &[(usize, Target, Resolved)],
    ) -> Result<Thread<M>, M::Error> {
        let mut values = smallvec::SmallVec::<[M::Variable; 2]>::new();
        for (at, target, value) in assignments {
            values.push(if *at < self.variables.len() {
                thread.last_change = Some(target.span);
                machine.stored(&mut thread, *at, target.span, value)?
            } else {
                machine.local(&mut thread, target.name, value)?
            });
        }
        assignments.iter().zip(values).for_each(|(assignment, value)| thread.variables[assignment.0] = value);
        Ok(thread)
    }
}

impl<M: Machine> Thread<M> {
    /// Goes on along the first way that can be taken, and leaves a copy waiting on each other one.
    fn fork(
        self,
        ways: impl DoubleEndedIterator<Item = (Option<M::Path>, Address)>,
        waiting: &mut Vec<Self>,
    ) -> Option<Self> {
        let mut open = ways.filter_map(|(path, next)| Some((path?, next)));
        let (path, next) = open.next()?;
        let copy =
            |(path, next)| Thread { variables: self.variables.clone(), path, last_change: self.last_change, next };
        waiting.extend(open.rev().map(copy));
        Some(Thread { path, next, ..self })
    }
}

impl Resolver<'_> {
    /// `variables` are those of [`Program::intern_variables`].
    pub fn program(&mut self, meetings: &[Meeting], variables: Vec<Vec<Word>>) -> Parsed<Program> {
        let mut program =
            Program { instructions: Vec::new(), variables: variables.first().cloned().unwrap_or_default() };
        for (meeting, variables) in meetings.iter().zip(variables) {
            self.bound = variables;
            self.block(&meeting.commands, &mut program.instructions)?;
        }
        self.bound.clear();
        Ok(program)
    }

    fn block(&mut self, commands: &[Command], code: &mut Vec<Instruction>) -> Parsed<()> {
        let outer = self.bound.len();
        commands.iter().try_for_each(|command| self.command(command, code))?;
        code.extend((self.bound.len() > outer).then_some(Instruction::Forget(outer)));
        self.bound.truncate(outer);
        Ok(())
    }

    fn command(&mut self, command: &Command, code: &mut Vec<Instruction>) -> Parsed<()> {
        // Each block of a choice ends in a jump, whose address is known only at the end.
        let mut exits = Vec::new();
        let mut side = |this: &mut Self, commands: &[Command], code: &mut Vec<Instruction>| {
            this.block(commands, code)?;
            exits.push(code.len());
            code.push(Instruction::Jump(0));
            Parsed::Ok(())
        };
        match command {
            Command::Assign(assignments) => {
                let mut resolved: Vec<(usize, Target, Resolved)> = Vec::new();
                for (target, value) in assignments {
                    let at = self.target(target)?;
                    if resolved.iter().any(|earlier| earlier.0 == at) {
                        return Err(target
                            .span
                            .error(format!("{} gets two values at once.", shown(target.span.of(self.text)))));
                    }
                    resolved.push((at, *target, self.expression(value, Place::Structure)));
                }
                code.push(Instruction::Assign(resolved));
            }
            Command::Let(name, value) => {
                code.push(Instruction::Let(*name, self.expression(value, Place::Structure)));
                self.bound.push(*name);
            }
            Command::If(branches, otherwise) => {
                for (condition, commands) in branches {
                    let test = code.len();
                    code.push(Instruction::Jump(0));
                    side(self, commands, code)?;
                    code[test] = Instruction::JumpUnless(self.condition(condition, Place::Structure), code.len());
                }
                self.block(otherwise, code)?;
            }
            Command::Either(sides, span) => {
                let toss = code.len();
                code.push(Instruction::Jump(0));
                let mut starts = Vec::new();
                for (_, commands) in sides {
                    starts.push(code.len());
                    side(self, commands, code)?;
                }
                starts.push(code.len());
                let chances = sides.iter().map(|side| side.0.as_ref().map(|it| self.expression(it, Place::Structure)));
                code[toss] = Instruction::Toss(chances.collect(), starts, *span);
            }
        }
        let end = code.len();
        exits.into_iter().for_each(|exit| code[exit] = Instruction::Jump(end));
        Ok(())
    }

    fn target(&self, &Target { agent, name, span }: &Target) -> Parsed<usize> {
        if let Some(agent) = agent {
            return self.field(agent, name, span);
        }
        self.bound.iter().rposition(|&bound| bound == name).ok_or_else(|| {
            let name = self.words.text(name);
            if self.bound.iter().any(|&word| self.words.text(word).split_once('.').is_some_and(|it| it.0 == &**name)) {
                return span.error(format!("{} is an agent. Assign to its fields, as in `v.x, v.y := u.x, u.y`.", shown(name)));
            }
            span.error(format!(
                "{} is no local name. Assign to a field of an agent, as in `u.level := 0`, or begin with `let {name} = ...`.",
                shown(name)
            ))
        })
    }
}
