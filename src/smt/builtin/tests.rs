//! The built-in solver against z3 on drawn formulas, and its checker against spoilt proofs.

use super::clauses::{Clauses, Literal};
use super::refutation::{Step, is_valid};
use super::*;
use crate::smt::{Budget, Process, Script, Session, Sort, Sum};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn drawn(random: &mut Pcg64Mcg, vars: &[Var], flags: &[Var], depth: u32) -> Term {
    let kind = random.random_range(0..if depth == 0 { 7 } else { 14 });
    let size = random.random_range(1..4);
    if kind >= 7 {
        let parts: Vec<_> = (0..=size).map(|_| drawn(random, vars, flags, depth - 1)).collect();
        return if kind < 9 { Term::and(parts) } else { Term::or(parts) };
    }
    let terms = (0..size).map(|_| (vars[random.random_range(0..vars.len())], random.random_range(-4..=4))).collect();
    let sum = Sum { terms, constant: random.random_range(-6..=6) };
    match kind {
        0 => Term::Flag(flags[random.random_range(0..flags.len())], random.random()),
        1 | 2 => sum.equals(0),
        3 | 4 => sum.at_least(0),
        _ => sum.at_most(0),
    }
}

#[test]
fn it_agrees_with_z3_while_assertions_are_added() {
    let mut z3 = Process::spawn(std::process::Command::new("node").arg("pkg/z3-stdio.js")).unwrap();
    let mut session = Session::new(&mut z3);
    session.ask_z3_alone();
    let mut answers = Vec::new();
    for seed in 0..std::env::var("FORMULAS").map_or(150, |count| count.parse().unwrap()) {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut script = Script::default();
        let sort = |at: u64| if at < seed % 7 { Sort::Int } else { Sort::Real };
        let vars: Vec<_> = (0..2 + seed % 5).map(|at| script.declare('x', sort(at))).collect();
        let flags = [script.declare('f', Sort::Bool), script.declare('f', Sort::Bool)];
        let mut builtin = Builtin::default();
        let mut terms = Vec::new();
        session.restart();
        while answers.last().is_none_or(|&last| last == Answer::Sat) || terms.is_empty() {
            for _ in 0..4 {
                terms.push(drawn(&mut random, &vars, &flags, 2));
                script.assert(terms[terms.len() - 1].clone());
            }
            let answer = builtin.check(&terms.iter().collect::<Vec<_>>(), 10_000_000).0;
            let expected = session.check(&mut script, Budget(1_000_000)).unwrap();
            assert!(answer == expected || [answer, expected].contains(&Answer::Unknown), "{seed}: {terms:?}");
            answers.push(answer);
        }
    }
    let share = |answer: Answer| 100 * answers.iter().filter(|&&it| it == answer).count() / answers.len();
    assert!(share(Answer::Sat) > 20 && share(Answer::Unsat) > 20 && share(Answer::Unknown) < 3, "{answers:?}");
}

fn sum(terms: &[(Var, i128)]) -> Sum {
    Sum { terms: terms.to_vec(), constant: 0 }
}

#[test]
fn only_whole_numbers_are_rounded() {
    for (sort, expected) in [(Sort::Int, Answer::Unsat), (Sort::Real, Answer::Sat)] {
        let mut script = Script::default();
        let [x, y, z] = ['x', 'y', 'z'].map(|letter| script.declare(letter, sort));
        let terms = [sum(&[(x, 2), (y, -4), (z, 1)]).equals(0), Sum::from(z).equals(1)];
        assert_eq!(Builtin::default().check(&terms.each_ref(), 100_000).0, expected);
    }
}

#[test]
fn it_gives_up_on_numbers_past_64_bits() {
    let mut script = Script::default();
    let [x, y] = ['x', 'y'].map(|letter| script.declare(letter, Sort::Int));
    let huge = [Sum::from(x).at_least(1 << 64), Sum::from(x).at_most(0)];
    let growing = [Sum::from(x).at_least(1 << 40), sum(&[(y, 1), (x, -(1 << 40))]).equals(0)];
    for terms in [huge, growing] {
        assert_eq!(Builtin::default().check(&terms.each_ref(), 100_000).0, Answer::Unknown);
    }
}

#[test]
fn a_spoilt_refutation_is_refused() {
    let mut script = Script::default();
    let [x, y] = ['x', 'y'].map(|letter| script.declare(letter, Sort::Real));
    let mut clauses = Clauses::default();
    let units = [Sum::from(x).at_least(1), Sum::from(y).at_least(1), sum(&[(x, 2), (y, 1)]).at_most(2)];
    units.iter().for_each(|term| clauses.require(term, &[]).unwrap());
    clauses.require(&Term::or([Sum::from(x).at_most(1), sum(&[(x, 2), (y, 1)]).at_most(3)]), &[]).unwrap();
    let [a, b, c] = [0, 1, 2].map(|at| clauses.given()[at][0]);
    let [at_most_1, at_most_3] = clauses.given()[3][..] else { panic!() };

    let chain = |clause: &[Literal], steps: &[usize]| Step::Chain { clause: clause.into(), steps: steps.into() };
    let proof = |rest: &[Step]| is_valid(&clauses, &[&[0, 1, 2, 3].map(Step::Given), rest].concat());
    let by_sum = |parts: &[(Literal, i64)]| proof(&[Step::Sum(parts.into()), chain(&[], &[4])]);
    assert_eq!(by_sum(&[(a, 2), (b, 1), (c, 1)]), Some(true));
    for spoilt in [
        by_sum(&[(a, 3), (b, 1), (c, 1)]),
        by_sum(&[(a, 2), (c, 1)]),
        by_sum(&[(a, 2), (b, 1), (at_most_3, 1)]),
        by_sum(&[(a, -1), (at_most_1, -1)]),
        by_sum(&[(a, 1), (!a, 1)]),
        by_sum(&[]),
        proof(&[]),
        proof(&[chain(&[], &[3])]),
        proof(&[chain(&[], &[4])]),
        proof(&[chain(&[!a], &[3]), chain(&[], &[0])]),
        proof(&[chain(&[at_most_1, at_most_3], &[3]), chain(&[], &[3])]),
    ] {
        assert_eq!(spoilt, Some(false));
    }
}
