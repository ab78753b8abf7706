//! Proofs for all values of the parameters: what is proved, what is refuted, and what stays open.

use crate::support::{assert_went_smoothly, example_text, with, with_z3};
use flockproof::syntax::{Options, Range};
use flockproof::{Request, Verdict, Verification};

pub fn family_text(name: &str) -> String {
    std::fs::read_to_string(format!("tests/cases/families/{name}.flock")).unwrap_or_else(|_| example_text(name))
}

/// Those of the gallery that are in reach, and all test cases.
pub fn family_names() -> Vec<String> {
    let files = std::fs::read_dir("tests/cases/families").unwrap();
    let mut names: Vec<_> =
        files.map(|it| it.unwrap().path().file_stem().unwrap().to_str().unwrap().to_string()).collect();
    names.extend(["flock", "remainder", "threshold", "tower"].map(String::from));
    names.sort();
    names
}

pub fn request(source: &str, params: &[(&str, i64)]) -> Request {
    let params = params.iter().map(|&(name, value)| (name.into(), value)).collect();
    with!(Request::new(source), read: Options { params, ..Options::default() })
}

pub fn check(request: &Request, certificate: &str, ranges: &[Range]) -> (Option<bool>, String) {
    let request = with!(request.clone(), certificate: certificate.into(), ranges: ranges.to_vec());
    with_z3(|z3| request.check(z3)).map_or((None, "error".into()), |it| (it.valid, it.message))
}

/// Has the checker confirm any proof.
pub fn for_all(request: &Request, ranges: &[Range]) -> flockproof::Result<Verification> {
    let asked = with!(request.clone(), all_params: Some(true), ranges: ranges.to_vec(), verbose: true);
    let verification = with_z3(|z3| asked.verify(z3, &mut |_| {}))?;
    assert_went_smoothly(&verification);
    if let Some(certificate) = &verification.certificate {
        assert_eq!(check(request, certificate, ranges).0, Some(true), "{}", request.source);
    }
    Ok(verification)
}

fn verdict_on(source: &str) -> Verification {
    for_all(&request(source, &[]), &[]).unwrap()
}

fn failing(verification: &Verification) -> Vec<i64> {
    verification.all_values.iter().flat_map(|it| it.params.iter().flatten()).map(|entry| entry.1).collect()
}

#[test]
fn families_are_proved_however_they_are_written() {
    for name in family_names() {
        let verification = verdict_on(&family_text(&name));
        assert_eq!(verification.verdict, Verdict::Verified, "{name}: {}", verification.summary);
    }
}

#[test]
fn the_proof_is_told_in_the_terms_of_the_family() {
    let verification = verdict_on(&example_text("flock").replace("1..1000", "1.."));
    assert_eq!(verification.summary, "For every c >= 1, and every input, the protocol computes sick >= c.");
    let sentence = "`∑(i) i·#q[i]` equals `sick` until `q[c]` is entered.";
    assert!(verification.explanation.iter().any(|it| it.notes[0].text == sentence), "{:?}", verification.explanation);
}

#[test]
fn a_fixed_parameter_or_a_range_narrows_the_claim_and_its_certificate() {
    let source = example_text("flock").replace("if i + j >= c", "if i + j >= c && c != 3");
    let (request, above) = (request(&source, &[]), [Range::new("c", Some(4), None)]);
    assert_eq!(failing(&verdict_on(&source)), [3]);
    let verification = for_all(&request, &above).unwrap();
    assert_eq!(verification.claim, "predicate sick >= c, for every c in 4..1000");
    assert_eq!(check(&request, verification.certificate.as_ref().unwrap(), &[]).0, Some(false));

    let verification = for_all(&self::request(&example_text("remainder"), &[("m", 7)]), &[]).unwrap();
    assert!(verification.summary.starts_with("For m = 7 and every c, and every input"), "{}", verification.summary);
    let verification = for_all(&self::request(&example_text("threshold"), &[("c", 5)]), &[]).unwrap();
    assert_eq!(verification.verdict, Verdict::Verified, "{}", verification.summary);
}

#[test]
fn with_no_free_parameter_the_one_instance_is_verified() {
    for request in [request(&example_text("majority"), &[]), request(&example_text("flock"), &[("c", 3)])] {
        let verification = for_all(&request, &[]).unwrap();
        assert_eq!((verification.verdict, verification.all_values), (Verdict::Verified, None));
    }
}

#[test]
fn a_failure_is_found_at_a_small_value_or_a_large_one() {
    let (flock, remainder) = (example_text("flock"), example_text("remainder"));
    let rows = [
        (example_text("off-by-one"), vec![2]),
        (flock.replace("q[i + j], q[0] ", "q[i + j - (i + j = 6 * 7)], q[0] "), vec![43]),
        (flock.replace("if i + j >= c", "if i + j >= c - (3 * c > 200)"), vec![67]),
        (example_text("tower").replace("for i in 1..c - 1", "for i in 1..min(c - 1, 9 * 9)"), vec![83]),
        (remainder.replace("n mod m = c mod m", "n mod m = c mod m || 2 * m > 50 && n mod m = 0"), vec![26]),
    ];
    for (source, values) in rows {
        let verification = verdict_on(&source);
        assert_eq!(verification.verdict, Verdict::Refuted, "{source}\n{}", verification.summary);
        assert!(
            verification.counterexample.is_some() && failing(&verification).starts_with(&values),
            "{}",
            verification.summary
        );
    }
}

#[test]
fn a_text_that_is_an_error_for_some_value_is_never_verified() {
    let flock = example_text("flock");
    let rows = [
        (flock.replace("in 1..1000", ""), 0, "`q[1]` is not a declared state"),
        (
            flock.replace("states q[i] for i in 0..c", "states q[i] for i in 0..min(c, 5 * 9)"),
            46,
            "`q[46]` is not a declared state",
        ),
        (flock.replace("if i + j < c", "if i + j < c && 0 / (2 * c - 60) = 0"), 30, "divides by zero"),
        (format!("{flock}states q[40]"), 40, "declared twice"),
    ];
    for (source, value, message) in rows {
        let verification = verdict_on(&source);
        assert_eq!(
            (verification.verdict, failing(&verification)),
            (Verdict::Unknown, vec![value]),
            "{}",
            verification.summary
        );
        assert!(verification.summary.contains(message), "{}", verification.summary);
    }
    assert!(for_all(&request(&flock.replace("true q[c]", "true p"), &[]), &[]).is_err());
    assert!(for_all(&request(&flock, &[("d", 1)]), &[]).is_err());
}

#[test]
fn unknown_names_the_line_and_the_values_that_were_verified() {
    let verification = verdict_on(&example_text("logarithmic-flock"));
    let found = verification.all_values.as_ref().unwrap();
    assert_eq!((verification.verdict, found.line), (Verdict::Unknown, Some(6)));
    assert!(found.verified.len() >= 12 && verification.summary.contains("c = 1, 2, 3"), "{}", verification.summary);

    // It fails from a value whose rules are too many to list.
    let verification = verdict_on(
        &example_text("flock").replace("1..1000", "1..").replace("if i + j >= c", "if i + j >= c && c < 10^9"),
    );
    assert_eq!(verification.verdict, Verdict::Unknown);
    assert!(verification.summary.contains("c = 1000000000, which is too large"), "{}", verification.summary);
}

#[test]
fn ranges_give_their_product_less_what_the_declarations_exclude() {
    let listed = |ranges: &[Range], params| {
        let all = with!(request(&example_text("threshold"), params), ranges: ranges.to_vec())
            .admitted_values()
            .map_err(|errors| errors[0].message.clone())?;
        Ok::<Vec<_>, String>(all.iter().map(|values| (values[0].1, values[1].1)).collect())
    };
    let range = |name, min, max| Range::new(name, Some(min), Some(max));
    assert_eq!(listed(&[range("c", 1, 9), range("v", 0, 3)], &[]), Ok(vec![(2, 1), (3, 1), (3, 2)]));
    assert_eq!(listed(&[range("v", 1, 5)], &[("c", 3)]), Ok(vec![(4, 3), (5, 3)]));
    assert!(listed(&[range("v", 200, 300)], &[]).unwrap_err().contains("admit none"));
    assert!(listed(&[range("v", 2, 150), range("c", -150, 150)], &[]).unwrap_err().contains("more than 10,000"));
    assert!(listed(&[range("w", 1, 2)], &[]).unwrap_err().contains("no parameter `w`"));
}

#[test]
fn an_exercise_for_every_value_cannot_be_narrowed() {
    let exercise = std::fs::read_to_string("tests/stored/family-exercise.v1.flock").unwrap();
    let with_exercise = |source: &str, params| {
        let mut request = request(source, params);
        request.read.exercise = Some(exercise.clone());
        request
    };
    let grade = |source: &str, params| with_z3(|z3| with_exercise(source, params).verify(z3, &mut |_| {})).unwrap();
    let flock = example_text("flock");
    assert_eq!(grade(&flock, &[]).claim, "predicate sick >= c, for every c >= 1");
    assert_eq!(grade(&flock.replace("param c = 5 in 1..1000", ""), &[]).verdict, Verdict::Verified);

    let only_for_five = flock.replace("1..1000", "5..5").replace("if i + j >= c", "if i + j >= 5");
    assert_eq!(grade(&only_for_five, &[("c", 5)]).verdict, Verdict::Refuted);
    let too_many_states = format!("{flock}states spare[i] for i in 20..c");
    assert_eq!(grade(&too_many_states, &[]).verdict, Verdict::Unknown);

    let of_instance = for_all(&request(&flock, &[("c", 3)]), &[]).unwrap().certificate.unwrap();
    assert_eq!(check(&with_exercise(&flock, &[("c", 3)]), &of_instance, &[]).0, Some(false));
}
