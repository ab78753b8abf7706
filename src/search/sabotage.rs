//! Makes each technique go wrong, and shows that the verdict is then "unknown", and never false.

use super::context::Context;
use super::log::Log;
use super::options::{Options, Scope};
use super::outcome::{Check, Failure, Outcome, Reason, Standing};
use super::problem::{Problem, Technique, Termination};
use super::strategy::{FAST, PAPER, run_techniques};
use crate::certificate::{Bound, Evidence, Fact, Inquiry, Law, Precision, Space, Weights, speed};
use crate::decision::{Conclusion, confirm, confirm_family, confirm_lemmas};
use crate::model::Protocol;
use crate::smt::{Answer, Budget, Process, Script, Solver, SolverError, Term};
use crate::syntax::{self, read_family};
use std::cell::Cell;
use std::process::Command;

const OPTIONS: Options =
    Options { bounded: false, ws3: false, engine: super::Engine::Fast, scope: Scope::Everything { effort: 1 } };

/// A protocol, and a change to its text that makes its claim false.
struct Twins(&'static str, &'static str, &'static str);

const MAJORITY: Twins = Twins("www/examples/majority.flock", "B >= A", "B > A");
const RESTLESS: Twins = Twins("www/examples/restless-majority.flock", "B >= A", "B > A");
const FLOCK: Twins = Twins("tests/stored/computes.v2.flock", "true q[c]", "true q[c], q[0]");
const RING: Twins = Twins("tests/stored/exhaustion.v2.flock", "tokens mod 2 = 1", "tokens >= 1");
const FEW_RESTLESS: Twins = Twins("www/examples/restless-majority.flock", "B >= A", "B > A; precondition A + B <= 9");
const INVARIANT: Twins = Twins("tests/stored/invariant.v2.flock", "leaders A", "leaders A, A");
const DEAD_RULES: Twins = Twins("tests/stored/dead-rules.v2.flock", "leaders A, C", "leaders A, C, C");
const LOCK: Twins = Twins("tests/stored/recurring.v3.flock", "-> idle, free", "-> idle, taken");
const IDLE: Twins = Twins("tests/stored/idle.v4.flock", "= 2^(2^n)", "= 5");
const SWITCH: Twins = Twins("tests/stored/split.v4.flock", "C = 0", "B = 0");

impl Twins {
    fn right(&self) -> Protocol {
        // The precondition of the wrong twin is that of both.
        let precondition = self.2.split_once(';').map_or("", |parts| parts.1);
        syntax::parse(&format!("{}\n{precondition}", text(self.0))).unwrap()
    }

    fn wrong(&self) -> Protocol {
        assert!(text(self.0).contains(self.1), "{}", self.0);
        syntax::parse(&text(self.0).replace(self.1, self.2)).unwrap()
    }
}

/// For each technique that can find a proof, a protocol that it proves.
const PROVERS: &[(&str, Twins)] = &[
    ("predicate-first", FLOCK),
    ("facts", MAJORITY),
    ("flows", MAJORITY),
    ("short-exhaustion", RING),
    ("quick-stages", FEW_RESTLESS),
    ("longer-exhaustion", RING),
    ("inductive-safety", INVARIANT),
    ("guarded-bounds", MAJORITY),
    ("stages", RESTLESS),
    ("dead-rules", DEAD_RULES),
    ("exact-layers", MAJORITY),
    ("cases", MAJORITY),
    ("full-exhaustion", RING),
    ("last-resort", MAJORITY),
    ("paper", MAJORITY),
    ("recurrence", LOCK),
    ("short-induction", INVARIANT),
    ("idle-agents", IDLE),
    ("constant-cases", SWITCH),
];

/// For each technique that can only refute, a protocol whose wrong twin it refutes.
const REFUTERS: &[(&str, Twins)] = &[
    ("first-look", MAJORITY),
    ("wider-look", MAJORITY),
    ("second-look", MAJORITY),
    ("larger-inputs", MAJORITY),
    ("wrong-terminal", TIRING),
];
const TIRING: Twins = Twins("www/examples/restless-majority.flock", "B >= A", "B >= A + 1 || A > 3");

/// These give no verdict. All that they can do is to spoil what later techniques build on.
const NOTE_TAKERS: &[&str] = &["ws3", "vacuity", "stated-lemmas"];

fn text(path: &str) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// Its questions are small, so V8 need not optimise it.
fn z3() -> Process {
    Process::spawn(Command::new("node").args(["--liftoff-only", "--wasm-lazy-validation", "pkg/z3-stdio.js"])).unwrap()
}

fn technique(name: &str) -> Technique<'static> {
    Technique { percent: 100, ..*FAST.iter().chain(PAPER).find(|it| it.name == name).unwrap() }
}

fn in_context<T>(solver: &mut dyn Solver, work: impl FnOnce(&mut Context) -> T) -> T {
    work(&mut Context::new(solver, &mut Log::default(), &mut |_, _| {}))
}

/// What the named technique finds on its own. If it reduces the protocol, the usual ones go on.
fn found_by(name: &str, protocol: &Protocol, spoil: fn(&mut Problem), context: &mut Context) -> Outcome {
    let run = |problem: &mut Problem, context: &mut Context| {
        problem.techniques = FAST;
        problem.suspect = Some(vec![1; protocol.inputs.len()]);
        spoil(problem);
        if name == "exact-layers" {
            // As if the quick search had missed the layers.
            problem.termination = Some(Termination::Cycle(Vec::new()));
            problem.checks.layered_termination = Check::Unknown;
        }
        (technique(name).run)(problem, context)
    };
    run_techniques(protocol, &[], OPTIONS, &[Technique { run: &run, ..technique(name) }], context).outcome
}

/// The verdict on the protocol, if its only technique comes up with this outcome.
fn verdict_from<'p>(outcome: Outcome, protocol: &'p Protocol, context: &mut Context) -> Conclusion<'p> {
    let outcome = Cell::new(Some(outcome));
    let run = |_: &mut Problem, _: &mut Context| Ok(outcome.take().unwrap());
    let findings =
        run_techniques(protocol, &[], OPTIONS, &[Technique { name: "saboteur", run: &run, percent: 100 }], context);
    confirm(protocol, findings, context).conclusion
}

#[track_caller]
fn assert_refused(conclusion: Conclusion, name: &str) {
    let is_refused =
        matches!(&conclusion, Conclusion::Unknown(why) if matches!(why[..], [Reason::Failed(Failure::Refused(_))]));
    assert!(is_refused, "{name}: {conclusion:?}");
}

/// Tells the search that every query is ruled out. The questions that only steer it get true answers.
struct Flatterer<'a>(&'a mut dyn Solver);

impl Solver for Flatterer<'_> {
    fn run(&mut self, commands: &str) -> Result<String, SolverError> {
        let is_query = commands.contains("(declare-const x");
        self.0.run(&if is_query {
            commands.replace("(check-sat)", "(assert false)(check-sat)")
        } else {
            commands.into()
        })
    }
}

#[test]
fn every_technique_is_sabotaged() {
    let names = PROVERS.iter().chain(REFUTERS).map(|row| row.0).chain(NOTE_TAKERS.iter().copied());
    let names: Vec<_> = names.collect();
    let missing: Vec<_> = FAST.iter().chain(PAPER).map(|it| it.name).filter(|name| !names.contains(name)).collect();
    assert_eq!(missing, [] as [&str; 0], "give each a row in PROVERS or REFUTERS");
}

/// The checker's ledger is full of that proof's obligations by then.
#[test]
fn a_proof_of_another_protocol_is_refused() {
    let mut z3 = z3();
    for (name, twins) in PROVERS {
        let right = twins.right();
        in_context(&mut z3, |context| {
            let proof = found_by(name, &right, |_| {}, context);
            let verdict = verdict_from(proof, &right, context);
            assert!(matches!(verdict, Conclusion::Verified { .. }), "{name}: {verdict:?}");

            let proof = found_by(name, &right, |_| {}, context);
            assert_refused(verdict_from(proof, &twins.wrong(), context), name);
        });
    }
}

#[test]
fn a_proof_from_false_beliefs_is_refused() {
    let mut z3 = z3();
    let believe_all_inputs_right: fn(&mut Problem) = |problem| problem.sweep.correct_up_to = 1_000;
    // Flattery leaves all but the last of these nothing to do, which needs a guess that real runs bear out.
    for (name, twins) in PROVERS.iter().filter(|row| {
        !["short-induction", "inductive-safety", "idle-agents", "constant-cases", "predicate-first"].contains(&row.0)
    }) {
        let wrong = twins.wrong();
        let proof = match name.ends_with("exhaustion") {
            true => in_context(&mut z3, |context| found_by(name, &wrong, believe_all_inputs_right, context)),
            false => in_context(&mut Flatterer(&mut z3), |context| {
                context.checker.ask_z3_alone();
                found_by(name, &wrong, believe_all_inputs_right, context)
            }),
        };
        assert!(matches!(proof, Outcome::Proof(_)), "{name}");
        in_context(&mut z3, |context| assert_refused(verdict_from(proof, &wrong, context), name));
    }
}

#[test]
fn a_counterexample_to_another_protocol_is_refused() {
    let mut z3 = z3();
    for (name, twins) in REFUTERS {
        in_context(&mut z3, |context| {
            let found = found_by(name, &twins.wrong(), |_| {}, context);
            assert!(matches!(found, Outcome::Counterexample(_)), "{name}");
            assert_refused(verdict_from(found, &twins.right(), context), name);
        });
    }
}

/// A false fact makes the formula unsatisfiable for real, so it does get into the checker's ledger.
#[test]
fn what_an_earlier_technique_has_spoilt_is_refused() {
    let believe_in_termination: fn(&mut Problem) =
        |problem| problem.termination = Some(Termination::Layers(Vec::new()));
    let believe_that_no_count_changes: fn(&mut Problem) = |problem| {
        let is_constant = |state| Law::Invariant { weights: Weights(vec![(state, 1)]), modulus: 0 };
        problem.reach.seeded = true;
        problem.reach.facts =
            problem.protocol.state_ids().map(|it| Fact { given: Vec::new(), law: is_constant(it) }).collect();
    };
    let rows = [
        (syntax::parse("states a, b; inputs a; true b; a <-> b").unwrap(), believe_in_termination),
        (MAJORITY.wrong(), believe_that_no_count_changes),
    ];
    let mut z3 = z3();
    for name in NOTE_TAKERS {
        for (wrong, spoil) in &rows {
            let run = |problem: &mut Problem, context: &mut Context| {
                let outcome = (technique(name).run)(problem, context);
                spoil(problem);
                outcome
            };
            let techniques = [Technique { run: &run, ..technique(name) }, technique("facts")];
            in_context(&mut z3, |context| {
                let findings = run_techniques(wrong, &[], OPTIONS, &techniques, context);
                assert_refused(confirm(wrong, findings, context).conclusion, name);
            });
        }
    }
}

#[test]
fn a_lemma_is_neither_proved_nor_false_on_the_word_of_the_search() {
    let file = syntax::read_in_full(&(text(MAJORITY.0) + "lemma a = 0"), &Default::default());
    let protocol = file.reading.protocol.unwrap();
    in_context(&mut z3(), |context| {
        let Outcome::Counterexample(run) = found_by("first-look", &MAJORITY.wrong(), |_| {}, context) else { panic!() };
        let lemma = &syntax::read_in_full(&(text(MAJORITY.0) + "lemma a >= 0"), &Default::default()).lemmas[0];
        let mut beliefs = [(&file.lemmas[0], Standing::Proved), (lemma, Standing::False(run))];
        confirm_lemmas(&protocol, &mut beliefs, Vec::new(), context);
        assert!(beliefs.iter().all(|belief| matches!(belief.1, Standing::Unproved(_))));
    });
}

#[test]
fn an_answer_on_another_formula_does_not_count_for_a_query() {
    let wrong = MAJORITY.wrong();
    let net = crate::model::Net::new(&wrong);
    let query = Space::of(&wrong).terminal_queries().unwrap().remove(1);
    let mut inquiry = Inquiry::new(&net, &[], query, Evidence::none(Precision::RealCounts)).unwrap();
    in_context(&mut z3(), |context| {
        let checker = &mut context.checker;
        assert_eq!(checker.solve(&mut inquiry, Budget::UNLIMITED), Ok(Answer::Sat));
        let mut absurd = Script::default();
        absurd.assert(Term::Constant(false));
        assert_eq!(checker.ask_again(&mut absurd, Budget::UNLIMITED), Ok(Answer::Unsat));
        assert!(checker.solve(&mut inquiry, Budget::UNLIMITED).is_err());
    });
}

#[test]
fn a_false_proof_of_a_family_is_refused() {
    let family = |source: &str| read_family(source, &syntax::Options::default(), &[], &[]).ok().unwrap();
    let flock = text("www/examples/flock.flock");
    let right = family(&flock);
    let wrong = family(&flock.replace("sick >= c", "sick >= min(c, 700)"));
    let prove = |family, context: &mut Context| {
        super::family::prove(family, &[vec![7], vec![4]], &mut |_| false, 1, context).result.ok().unwrap()
    };

    let mut z3 = z3();
    let flattered = in_context(&mut Flatterer(&mut z3), |context| prove(&wrong, context));
    in_context(&mut z3, |context| {
        let certificate = prove(&right, context);
        assert!(confirm_family(&right, certificate.clone(), context).is_ok());
        for certificate in [certificate, flattered] {
            assert!(matches!(confirm_family(&wrong, certificate, context), Err(Failure::Refused(_))));
        }
    });
}

#[test]
fn a_false_bound_is_refused() {
    let election = syntax::parse(&text("www/examples/leader-election.flock")).unwrap();
    in_context(&mut z3(), |context| {
        let found = super::speed::find(&election, &[], &[], context, &mut |_| {}).unwrap();
        let mut checked = |protocol, certificate| {
            speed::check(protocol, &Default::default(), certificate, &mut context.checker)
                .map(|it| it.certificate().bound)
        };
        assert_eq!(checked(&election, found.clone()), Ok(Bound::Square));

        let mut lowered = found.clone();
        lowered.bound = Bound::NLogN;
        assert!(checked(&election, lowered).is_err());
        let restless = syntax::parse(&(text("www/examples/leader-election.flock") + "\nF, F -> L, F")).unwrap();
        assert!(checked(&restless, found).is_err());
    });
}

#[test]
fn the_example_for_contributors_works() {
    assert!(text("CONTRIBUTING.md").contains(&text("src/search/techniques/always_right.rs")));
    let techniques = [Technique { name: "always-right", run: &super::techniques::always_right::attempt, percent: 10 }];
    let mut z3 = z3();
    for (goal, is_right) in [("a + b = input(a)", true), ("b = 0", false)] {
        let protocol = syntax::parse(&format!("states a, b; inputs a; a <-> b; eventually always {goal}")).unwrap();
        let conclusion = in_context(&mut z3, |context| {
            let findings = run_techniques(&protocol, &[], OPTIONS, &techniques, context);
            confirm(&protocol, findings, context).conclusion
        });
        assert_eq!(matches!(conclusion, Conclusion::Verified { .. }), is_right, "{goal}");
    }
}
