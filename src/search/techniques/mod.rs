//! Each technique looks at a problem, and returns its outcome. None imports another. `strategy.rs` has their order.

/// The example of CONTRIBUTING.md. The stages find its proofs too, so the search does without it.
#[cfg(test)]
pub(super) mod always_right;
pub(super) mod by_cases;
pub(super) mod dead_rules;
pub(super) mod exhaustion;
pub(super) mod idle_agents;
pub(super) mod induction;
pub(super) mod larger_inputs;
pub(super) mod last_resort;
pub(super) mod paper;
pub(super) mod predicate_first;
pub(super) mod recurrence;
pub(super) mod silent;
pub(super) mod small_inputs;
pub(super) mod staged;
pub(super) mod stated_lemmas;
pub(super) mod ws3;
