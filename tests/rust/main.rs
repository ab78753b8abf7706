//! All native tests in one binary, so that they link once.

mod cases;
mod certificates;
mod constructions;
mod differential;
mod exercises;
mod exploring;
mod families;
mod family_certificates;
mod family_mutants;
mod formats;
mod formulas;
mod gallery;
mod generate;
mod hints;
mod interpreter;
mod language;
mod later_certificates;
mod literature;
mod meaning;
mod messages;
mod oracle;
mod robustness;
mod simulation;
mod soundness;
mod support;
mod telling;
