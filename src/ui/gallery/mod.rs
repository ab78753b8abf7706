//! The example protocols.

pub mod cards;

pub struct Example {
    /// The name of its file.
    pub name: &'static str,
    pub sentence: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($name:literal: $sentence:literal,)*) => {
        &[$(Example { name: $name, sentence: $sentence, text: include_str!(concat!("../../../www/examples/", $name, ".flock")) }),*]
    };
}

/// Groups of examples, in an order to learn by.
pub const GALLERY: &[(&str, &[Example])] = &[
    (
        "Start here",
        examples![
            "broadcast": "One rule spreads the news to everybody.",
            "majority": "Opposite votes cancel, and whoever is left converts the rest.",
            "leader-election": "Of two leaders one steps down, until one is left.",
            "flock": "Birds add up their counts, to learn whether enough of them are sick.",
        ],
    ),
    (
        "Find the fault",
        examples![
            "no-tie-break": "It is right unless the vote is a draw. One more rule repairs it.",
            "off-by-one": "The rules and the claim differ on a single number of birds.",
            "never-settles": "An output that changes for ever computes nothing.",
            "approximate-majority": "Very fast and almost always right, but the minority can win.",
        ],
    ),
    (
        "Count and compare",
        examples![
            "tower": "Of two birds on one level, one climbs.",
            "three-way": "A rule may need more than two agents.",
            "majority-five-states": "A fifth state remembers that there may be a tie.",
            "remainder": "Agents add up their values, modulo m.",
            "threshold": "Is a weighted sum below c? Leaders gather it.",
            "logarithmic-flock": "Powers of two count to c with few states.",
        ],
    ),
    (
        "Harder to prove",
        examples![
            "parity-with-leader": "One leader counts, so it ends only from its real inputs.",
            "restless-majority": "The output settles, although the agents never do.",
            "reversible-flock": "Powers of two merge and split for ever.",
            "average-and-conquer": "Averaging makes an exact majority fast.",
        ],
    ),
    (
        "Goals in place of outputs",
        examples![
            "self-stabilising-agreement": "From any start, all agents come to one colour.",
            "uniform-partition": "Identical agents split into groups of equal size.",
            "israeli-jalfon-ring": "Tokens wander round a ring, and merge into one.",
            "herman-ring": "Tokens that meet vanish in pairs, until one is left.",
        ],
    ),
    (
        "Written as pseudocode",
        examples![
            "leader-minion": "Minions spread the highest value, and contenders drop out.",
            "loose-election": "Timers bring back a leader again and again.",
            "phase-clock": "It ticks with high probability, but a straggler can stop it.",
        ],
    ),
];

/// What New starts from.
pub const TEMPLATE: &str = include_str!("../../../www/template.flock");

/// Whether the text comes with the page, so that no draft is needed to keep it.
pub fn is_built_in(text: &str) -> bool {
    text == TEMPLATE || GALLERY.iter().flat_map(|group| group.1).any(|example| example.text == text)
}

/// What the page opens with. `scripts/first-screen.js` draws the same.
pub fn first() -> &'static str {
    include_str!("../../../www/examples/majority.flock")
}

pub fn find(name: &str) -> Option<&'static str> {
    GALLERY.iter().flat_map(|group| group.1).find(|example| example.name == name).map(|example| example.text)
}

impl Example {
    /// The first quoted text.
    pub fn title(&self) -> &str {
        self.text.split('"').nth(1).unwrap_or_default()
    }
}
