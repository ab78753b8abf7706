//! The example protocols.

macro_rules! examples {
    ($($file:literal),*) => { &[$(($file, include_str!(concat!("../../www/examples/", $file, ".flock")))),*] };
}

/// Groups of examples, each by file name and text.
pub const GALLERY: &[(&str, &[(&str, &str)])] = &[
    ("From the paper", examples!["majority", "broadcast", "flock", "tower", "threshold", "remainder"]),
    ("Wrong on purpose", examples!["no-tie-break", "approximate-majority", "off-by-one", "never-settles"]),
    ("More predicates", examples!["majority-five-states", "logarithmic-flock", "three-way"]),
    ("With stage graphs", examples!["restless-majority", "parity-with-leader", "average-and-conquer"]),
    ("With goals", examples!["leader-election", "self-stabilising-agreement"]),
    ("With fields", examples!["leader-minion", "loose-election", "phase-clock"]),
    ("From the literature", examples!["herman-ring", "israeli-jalfon-ring", "reversible-flock", "uniform-partition"]),
];

/// What New starts from.
pub const TEMPLATE: &str = include_str!("../../www/template.flock");

/// Whether the text comes with the page, so that no draft is needed to keep it.
pub fn is_built_in(text: &str) -> bool {
    text == TEMPLATE || GALLERY.iter().flat_map(|group| group.1).any(|example| example.1 == text)
}

pub fn first() -> &'static str {
    GALLERY[0].1[0].1
}

pub fn find(file: &str) -> Option<&'static str> {
    GALLERY.iter().flat_map(|group| group.1).find(|example| example.0 == file).map(|example| example.1)
}

/// The first quoted text of an example.
pub fn title(text: &str) -> &str {
    text.split('"').nth(1).unwrap_or_default()
}
