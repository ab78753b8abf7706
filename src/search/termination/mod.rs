//! Shows that fair runs fall silent: layers, and the weights that their rules lower.

pub(super) mod exact;
pub(super) mod layers;
pub(super) mod level;
pub(super) mod ranking;
pub(super) mod restless;
