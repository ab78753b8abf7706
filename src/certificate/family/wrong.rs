//! The formulas that a wrong configuration would satisfy, with all that the facts say of it.

use super::census::Census;
use super::format::{Facts, Invariant};
use super::query::{Obligation, Purpose, Query, Step};
use super::stages::Knowledge;
use crate::certificate::{Checked, require};
use crate::family::{Counted, Family, Rounds, Term, Test, Tree, Var};

/// For each way in which the claim can fail, and each kind of component in which a run can end.
pub(crate) fn wrong_obligations(family: &Family, facts: &Facts, ends: &[Knowledge]) -> Checked<Vec<Obligation>> {
    let claim = &family.claim;
    let mut all = Vec::new();
    let says_true = |census: &Census| family.output.of(&census.members[0].name);
    for end in ends {
        if let Some(predicate) = &claim.predicate {
            let mut run = Run::new(family, facts);
            let says_true = says_true(&run.reach(end, &Test::TRUE));
            let is_wrong = predicate.meaning.clone().either(!says_true.clone(), says_true);
            all.push(run.rule_out(is_wrong, "a run that ends with the wrong output"));
        }
        if claim.is_well_specification() {
            require(end.is_silent, || "Without a predicate, every run must be shown to fall silent.".into())?;
            let mut run = Run::new(family, facts);
            let disagree = says_true(&run.reach(end, &Test::TRUE)).and(!says_true(&run.reach(end, &Test::TRUE)));
            all.push(run.rule_out(disagree, "an input that ends with both outputs"));
        }
        if let Some(goal) = &claim.eventually {
            all.extend(
                goal.meaning.iter().map(|part| breach(family, facts, end, part, "a run that ends short of the goal")),
            );
        }
        all.extend(
            claim.recurring.iter().flat_map(|goal| &goal.meaning).map(|part| avoidance(family, facts, end, part)),
        );
    }
    let anywhere = Knowledge::default();
    let unsafe_parts = claim.always.iter().flat_map(|goal| &goal.meaning);
    all.extend(unsafe_parts.map(|part| breach(family, facts, &anywhere, part, "a configuration that breaks `always`")));
    Ok(all)
}

/// The variables of the rounds are unknowns of the formula, so this covers every round.
fn breach(
    family: &Family,
    facts: &Facts,
    known: &Knowledge,
    (rounds, test): &(Rounds, Test),
    what: &str,
) -> Obligation {
    let mut run = Run::new(family, facts);
    run.reach(known, test);
    run.rule_out(rounds.guard().and(!test.clone()), what)
}

/// A bottom component that misses a recurring goal has no configuration that meets it, and so no step that leads to it.
fn avoidance(family: &Family, facts: &Facts, known: &Knowledge, (rounds, test): &(Rounds, Test)) -> Obligation {
    let mut run = Run::new(family, facts);
    let census = run.reach(known, test);
    for (is_enabled, step) in run.query.enabled_steps(&census.members) {
        let later = |var| {
            let Var::Total(at) = var else { return None };
            let total = family.totals.get(at as usize).filter(|total| total.counted == Counted::States)?;
            Some(Term::from(var) + step.change(&total.weight))
        };
        run.query.assert(!is_enabled.and(test.with(&later)));
    }
    run.rule_out(rounds.guard().and(!test.clone()), "a run that keeps away from an `always eventually` formula")
}

/// An input, and configurations that it reaches.
struct Run<'f> {
    query: Query<'f>,
    facts: &'f Facts,
    input: Census,
    /// What the initial configuration weighs, for each invariant.
    weights: Vec<Term>,
}

impl<'f> Run<'f> {
    fn new(family: &'f Family, facts: &'f Facts) -> Self {
        let mut query = Query::new(family);
        let mut input = Census::of_size(&mut query, Counted::Inputs, 2usize.saturating_sub(family.leaders.len()));
        query.assert(family.claim.precondition.as_ref().map_or(Test::TRUE, |it| it.meaning.clone()));

        let weigh = |Invariant { weight, equals, .. }: &Invariant| {
            let of_inputs = match *equals {
                Some((factor, total)) => Term::from(Var::Total(total as u32)).times(factor),
                None => input.sum(&mut query, &weight.of(&family.start)),
            };
            of_inputs + Term::sum(family.leaders.iter().map(|leader| weight.of(leader)))
        };
        let weights = facts.invariants.iter().map(weigh).collect();
        Self { query, facts, input, weights }
    }

    fn rule_out(mut self, is_wrong: Test, what: &str) -> Obligation {
        let precondition = self.query.family.claim.precondition.as_ref().map_or(Test::TRUE, |it| it.meaning.clone());
        note_totals(self.query.family, &mut self.input, Counted::Inputs, &precondition.and(is_wrong.clone()));
        self.input.finish(&mut self.query, 1);
        self.query.inputs = self.input.members;
        self.query.rule_out(is_wrong, Purpose::Claim, what)
    }

    fn starts_in(&mut self, set: &Test) -> Test {
        let family = self.query.family;
        let leaders = Test::any(family.leaders.iter().map(|leader| set.of(leader)));
        self.input.is_occupied(&mut self.query, &set.of(&family.start)).or(leaders)
    }

    /// A configuration that the input reaches, and of which the totals in the goal speak. Its first member is any agent.
    fn reach(&mut self, known: &Knowledge, goal: &Test) -> Census {
        let mut census = Census::of_size(&mut self.query, Counted::States, 2);
        note_totals(self.query.family, &mut census, Counted::States, goal);
        known.name_witnesses(&mut self.query, &mut census);

        let mut is_entered = Vec::new();
        for trap in &self.facts.traps {
            let was_occupied = self.starts_in(trap);
            let is_occupied = census.is_occupied(&mut self.query, trap);
            self.query.assert(was_occupied.implies(is_occupied.clone()));
            is_entered.push(is_occupied);
        }
        for set in &self.facts.origins {
            let is_new = census.is_occupied(&mut self.query, set).and(!self.starts_in(set));
            let step = self.before_entering(set, is_new);
            for (trap, is_occupied) in self.facts.traps.iter().zip(&is_entered) {
                self.query.assert(step.puts_into(trap).implies(is_occupied.clone()));
            }
        }

        self.finish(&mut census, |until| until.map_or(Test::TRUE, |at| !is_entered[at].clone()));
        known.restrict(&mut self.query, &census);
        self.query.agents.push(census.members.clone());
        census
    }

    /// If the set is entered, there is a last configuration before that. It enables a step into the set.
    fn before_entering(&mut self, set: &Test, is_entered: Test) -> Step {
        let step = self.query.step(is_entered.clone());
        self.query.assert(is_entered.clone().implies(step.puts_into(set)));

        let mut census = Census::new(Counted::States, step.left.clone());
        let traps = &self.facts.traps;
        self.finish(&mut census, |until| {
            is_entered.clone().and(Test::Constant(until.is_none_or(|at| traps[at] == *set)))
        });
        self.query.assert(!census.has_member_in(set));
        step
    }

    /// Adds the invariants. `applies` tells from its trap whether one is known to hold of this configuration.
    fn finish(&mut self, census: &mut Census, applies: impl Fn(Option<usize>) -> Test) {
        let query = &mut self.query;
        let mut ladders = Vec::new();
        for (Invariant { weight, modulus, until, ladder, crowd, may_fall, .. }, start) in
            self.facts.invariants.iter().zip(&self.weights)
        {
            let applies = applies(*until);
            if applies == Test::FALSE {
                continue;
            }
            let sum = census.sum(query, weight);
            let residue = |term: &Term| modulus.clone().map_or(term.clone(), |it| term.clone().remainder(it));
            let fits =
                if *may_fall { start.clone().at_least(sum.clone()) } else { residue(&sum).equals(residue(start)) };
            query.assert(applies.clone().implies(fits));
            crowd.iter().for_each(|crowd| census.pigeonhole(query, weight, crowd));
            ladders.extend(ladder.iter().map(|level| (applies.clone(), level, sum.clone())));
        }
        census.finish(query, self.facts.rounds);

        // Each level up to an agent's own holds an agent, who weighs at least 1. A second one on that level is one more.
        for (applies, level, sum) in ladders {
            let is_on_ladder = level.clone().at_least(1);
            let is_too_high = census.has_member_in(&is_on_ladder.clone().and(level.clone().above(sum.clone())));
            let are_too_high = census.has_twins(&is_on_ladder, level, |shared| shared.at_least(sum.clone()));
            query.assert(applies.implies(!is_too_high.or(are_too_high)));
        }
    }
}

/// Tells the census of the totals that the test mentions.
fn note_totals(family: &Family, census: &mut Census, counted: Counted, test: &Test) {
    for (var, total) in (0..).map(Var::Total).zip(&family.totals) {
        if total.counted == counted && test.mentions(|it| it == var) {
            census.note_sum(&total.weight, var.into());
        }
    }
}
