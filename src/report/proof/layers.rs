//! The lemmas that say why every fair run falls silent.

use super::book::{Book, Draft, cite, items};
use super::terms::Terms;
use crate::certificate::Layer;
use crate::report::explanation::Topic;
use crate::report::phrase::{Phrase, phrase};

/// More layers share one lemma.
const MOST_LEMMAS: usize = 3;
const MOST_TOLD: usize = 12;

/// Returns the sentence that concludes from the lemmas.
pub(super) fn silence(book: &mut Book, terms: &Terms, layers: &[Layer]) -> Phrase {
    let live = |layer: &Layer| Vec::from_iter(layer.rules.iter().copied().filter(|id| terms.live[id.index()]));
    let layers: Vec<_> = layers.iter().map(|layer| (live(layer), layer)).filter(|it| !it.0.is_empty()).collect();
    let told = layers.iter().take(MOST_TOLD).filter_map(|(rules, layer)| {
        Some((
            terms.rules(rules),
            rules.len(),
            terms.ranking(&layer.ranking.dense(terms.net.protocol).ok()?, rules, &[]),
        ))
    });
    let mut told: Vec<_> = told.collect();

    let mut lemmas = Vec::new();
    if let [(rules, count, ranking)] = &mut told[..] {
        let subject = if *count == 1 { rules.clone() } else { "each rule".into() };
        let reason =
            phrase![subject, " ", ranking.moves(), ". With a fixed number of agents, that cannot go on for ever."];
        let draft =
            Draft::new(Topic::Layers, "every run falls silent: it gets to where no rule can fire.".into(), reason);
        let lemma = book.add(Draft { gauges: std::mem::take(&mut ranking.gauges), ..draft });
        return phrase!["by ", cite(&[lemma]), ", every run falls silent."];
    } else if told.is_empty() {
        return "no rule can ever fire, so every run is silent from the start.".into();
    } else if told.len() <= MOST_LEMMAS {
        for (at, (rules, count, ranking)) in told.into_iter().enumerate() {
            let subject = if count == 1 { "it " } else { "each of them " };
            let start = if at == 0 { "from any configuration" } else { "after that" };
            let end = if at + 1 == layers.len() { "no rule at all can fire." } else { "none of them can fire." };
            let statement = phrase![start, ", firing only ", rules, " leads to where ", end];
            let mut reason = phrase![subject, ranking.moves(), ". That cannot go on for ever."];
            if at > 0 {
                reason.append(phrase![
                    " Once the rules of ",
                    cite(&lemmas),
                    " cannot fire, no such step lets them fire again."
                ]);
            }
            lemmas.push(book.add(Draft { gauges: ranking.gauges, ..Draft::new(Topic::Layers, statement, reason) }));
        }
    } else {
        let lead =
            "fire the rules in these groups, each for as long as it can. No group lets an earlier one fire again.";
        let mut draft = Draft::new(
            Topic::Layers,
            "from any configuration, a run can get to where no rule can fire.".into(),
            lead.into(),
        );
        let mut groups: Vec<_> = told.iter().map(|it| phrase![it.0.clone(), ": each ", it.2.moves(), "."]).collect();
        groups.extend(
            (layers.len() > MOST_TOLD)
                .then(|| phrase!["the certificate has ", (layers.len() - MOST_TOLD) as i64, " more groups."]),
        );
        draft.reason.extend(items(groups));
        draft.gauges = told.into_iter().flat_map(|it| it.2.gauges).take(MOST_LEMMAS + 1).collect();
        lemmas.push(book.add(draft));
    }
    phrase!["by ", cite(&lemmas), ", silence is always within reach, so every fair run falls silent."]
}
