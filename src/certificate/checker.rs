//! The checker, which owns the solver and is the only way to a theorem.
//!
//! A search puts its questions to the solver through the checker, which notes each formula of its own making that turns out
//! unsatisfiable. When it then checks the whole certificate, it looks an obligation up before it asks the solver. A saved
//! certificate is checked by the very same code, with nothing noted.

use super::family::{self, Declared, FamilyCertificate};
use super::ledger::Ledger;
use super::walk::{Obligation, for_each_obligation};
use super::{Checked, FullCertificate, Inquiry, Rejection, Theorem, require};
use crate::family::{Family, Test};
use crate::model::{Formula, Protocol};
use crate::smt::{Answer, Budget, Rational, Script, Session, Solver, SolverError, Var};
use std::rc::Rc;

pub(crate) type ProtocolTheorem<'p> = Theorem<'p, Protocol, FullCertificate>;
pub(crate) type FamilyTheorem<'f> = Theorem<'f, Family, FamilyCertificate>;

pub(crate) struct Checker<'s> {
    session: Session<'s>,
    ledger: Ledger,
    /// For an obligation that is not in the ledger.
    budget: Budget,
    /// That of the inquiry whose formula the solver holds, with nothing else.
    ticket: Option<Rc<()>>,
    calls: u32,
}

impl<'s> Checker<'s> {
    pub fn new(solver: &'s mut dyn Solver, budget: Budget) -> Self {
        Self { session: Session::new(solver), ledger: Ledger::default(), budget, ticket: None, calls: 0 }
    }

    /// Checks that the certificate proves all that the protocol claims.
    pub fn check<'p>(&mut self, protocol: &'p Protocol, certificate: FullCertificate) -> Checked<ProtocolTheorem<'p>> {
        for_each_obligation(protocol, &certificate, &mut |obligation| self.rule_out(obligation))?;
        Ok(Theorem::new(protocol, certificate))
    }

    pub(super) fn rule_out(&mut self, obligation: &Obligation) -> Checked {
        if self.has_ruled_out(obligation)? {
            return Ok(());
        }
        let what = obligation.what;
        let mut script = obligation.script(Script::default())?;
        self.require_unsat(&mut script, what, || format!("Its facts do not rule out {what}."))
    }

    /// Checks that the certificate proves the family's claim for all values of its parameters.
    pub fn check_family<'f>(
        &mut self,
        family: &'f Family,
        certificate: FamilyCertificate,
    ) -> Checked<FamilyTheorem<'f>> {
        for obligation in family::obligations(family, &certificate)? {
            if !self.has_ruled_out_of_family(&obligation) {
                let what = &obligation.what;
                let (mut script, _) = obligation.script(Script::default());
                self.require_unsat(&mut script, what, || format!("It does not rule out {what}."))?;
            }
        }
        Ok(Theorem::new(family, certificate))
    }

    /// A query that was ruled out before some lemmas were known is ruled out with them.
    fn has_ruled_out(&self, obligation: &Obligation) -> Checked<bool> {
        let Obligation { net, unreachable, assumed, query, evidence, .. } = *obligation;
        if query.formula == Formula::Constant(false) {
            return Ok(true);
        }
        for earlier in assumed.prefixes() {
            if self.ledger.has_query(net.protocol, unreachable, &earlier.within(net.protocol, query)?, evidence) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn has_ruled_out_of_family(&self, obligation: &family::Obligation) -> bool {
        obligation.assertions.contains(&Test::FALSE) || self.ledger.has_assertions(&obligation.assertions)
    }

    fn require_unsat(&mut self, script: &mut Script, what: &str, refusal: impl FnOnce() -> String) -> Checked {
        match self.ask(script, self.budget)? {
            Answer::Unsat => Ok(()),
            Answer::Sat => Err(Rejection::Invalid(refusal())),
            Answer::Unknown => Err(Rejection::Solver(SolverError(format!("z3 could not decide on {what}.")))),
        }
    }

    /// Decides the inquiry as it stands, and notes it if it is ruled out.
    pub fn solve(&mut self, inquiry: &mut Inquiry, budget: Budget) -> Checked<Answer> {
        let answer = match inquiry.ticket.replace(Rc::default()) {
            None => self.ask(&mut inquiry.encoding.script, budget)?,
            Some(own) => {
                let is_held = self.ticket.as_ref().is_some_and(|held| Rc::ptr_eq(held, &own));
                require(is_held, || "The search went back to a formula that the solver no longer holds.".into())?;
                self.ask_again(&mut inquiry.encoding.script, budget)?
            }
        };
        self.ticket.clone_from(&inquiry.ticket);
        if answer == Answer::Unsat {
            self.ledger.add_query(inquiry.net.protocol, inquiry.unreachable, &inquiry.query, &inquiry.evidence);
        }
        Ok(answer)
    }

    /// Decides an obligation of a family, and notes it if it is ruled out. Also returns its variables.
    pub fn solve_for_family(&mut self, obligation: &family::Obligation, budget: Budget) -> Checked<(Answer, Declared)> {
        let (mut script, declared) = obligation.script(Script::default());
        let answer = self.ask(&mut script, budget)?;
        if answer == Answer::Unsat {
            self.ledger.add_assertions(&obligation.assertions);
        }
        Ok((answer, declared))
    }

    /// Decides any formula. Nothing is noted of it, so its answer can steer a search, but is part of no proof.
    pub fn ask(&mut self, script: &mut Script, budget: Budget) -> Checked<Answer> {
        self.session.restart();
        self.ask_again(script, budget)
    }

    /// Like [`Self::ask`], for the last formula with what the script has added to it.
    pub fn ask_again(&mut self, script: &mut Script, budget: Budget) -> Checked<Answer> {
        self.ticket = None;
        self.calls += 1;
        self.session.check(script, budget).map_err(Rejection::Solver)
    }

    /// The values in the last solution, or `None` if one of them does not fit into 128 bits.
    pub fn values(&mut self, vars: &[Var]) -> Checked<Option<Vec<Rational>>> {
        self.session.values(vars).map_err(Rejection::Solver)
    }

    /// Leaves the built-in solver out from now on.
    pub fn ask_z3_alone(&mut self) {
        self.session.ask_z3_alone();
    }

    /// How often the solver has been asked.
    pub fn calls(&self) -> u32 {
        self.calls
    }

    /// All work of the solver so far, in the units of a [`Budget`].
    pub fn spent(&self) -> u64 {
        self.session.spent
    }
}
