//! The proof for all values of the parameters.

use super::Proof;
use super::book::{Book, Draft, cite, items, sentence};
use crate::certificate::family::FamilyCertificate;
use crate::family::Family;
use crate::report::all_values::{self, Sentences};
use crate::report::explanation::Topic;
use crate::report::notation::written;
use crate::report::phrase::{Phrase, math, phrase};

/// A sentence that has its formulas between backticks.
fn marked(text: &str) -> Phrase {
    if text.matches('`').count() % 2 == 1 {
        return text.into();
    }
    let piece = |(at, piece): (usize, &str)| if at % 2 == 1 { math![written(piece)] } else { piece.into() };
    Phrase::joined(text.split('`').enumerate().map(piece), "")
}

pub(crate) fn of_family(family: &Family, certificate: &FamilyCertificate) -> Proof {
    let Sentences { endings, is_silent, facts } = all_values::sentences(family, certificate);
    let mut book = Book::default();
    let statement = "for each of these values, the text can be read, and every rule uses only declared states.";
    let reason = "z3 confirms it for each declaration and each rule, with the parameters as unknowns.";
    let form = book.add(Draft::new(Topic::WellFormedness, statement.into(), reason.into()));

    let ending = is_silent.map(|is_silent| {
        let statement = if is_silent {
            "every fair run falls silent."
        } else {
            "every fair run ends in one of the following cases."
        };
        let reason = items(endings.iter().map(|it| marked(it)).collect());
        book.add(Draft { topic: Topic::FamilyStages, statement: statement.into(), reason, gauges: Vec::new() })
    });
    let facts: Vec<_> = facts.iter().map(|it| book.add(Draft::new(Topic::Facts, marked(&it.0), it.1.into()))).collect();

    let place = ending.map_or(Phrase::default(), |ending| {
        phrase![", at an end that ", cite(&[ending]), " leaves or, for safety, anywhere"]
    });
    let grounds = if facts.is_empty() { "the number of agents".into() } else { cite(&facts) };
    let conclusion = [
        sentence(phrase![
            "by ",
            cite(&[form]),
            ", there is a protocol for each value. Suppose that it reaches a configuration that breaks the claim",
            place,
            "."
        ]),
        sentence(phrase![
            "name a few of its agents: one in each set that is occupied, and more where those named do not add up to a sum. ",
            "z3 confirms that no such agents fit ",
            grounds,
            ", whatever the parameters."
        ]),
    ];
    let claim =
        phrase!["For ", all_values::scope(family).as_str(), ", and ", all_values::formulas(family).as_phrase(), "."];
    let outline = "The parameters stay unknowns, so one argument covers all their values. A rule dies if from some point on it can \
                   never fire, and is live until then. In a formula, #s is the number of agents in the state s.";
    book.finish("", claim, outline.into(), &conclusion).0
}
