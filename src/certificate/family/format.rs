//! The certificate of a family, as data and as JSON. Its sets and weights speak of the parameters and of agent 0.

use crate::certificate::format::read_as;
use crate::certificate::{Checked, require};
use crate::family::{Counted, Family, Shape, Term, Test, Tree, Var};
use crate::model::Side;
use serde::{Deserialize, Serialize};

const FORMAT: &str = "flockproof-family-certificate";
const LATEST_VERSION: u32 = 2;

/// These keep the work of checking in proportion. A formula grows with the square of the agents that it names, or faster.
pub(crate) const MOST_ROUNDS: u32 = 3;
pub(crate) const MOST_FACTS: usize = 8;
pub(crate) const MOST_STEPS: usize = 40;
pub(crate) const MOST_SPLITS: usize = 4;
const LARGEST_TERM: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FamilyCertificate {
    pub format: String,
    pub version: u32,
    /// For readers. What is checked is the claim of the protocol file.
    pub claim: String,
    /// Terms refer to parameters and shapes by their positions in these two lists.
    pub params: Vec<String>,
    pub shapes: Vec<Shape>,
    /// Absent if only safety is claimed.
    pub endings: Option<Stage>,
    pub facts: Facts,
}

/// An argument about the bottom components that fit what is known on the way to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stage {
    /// In turn, no live step raises each of these, so the steps that lower it die.
    pub rankings: Vec<Term>,
    pub then: Next,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) enum Next {
    /// No step is live, so the component is one terminal configuration.
    Silent,
    /// No configuration of the component is wrong, though steps may go on.
    Right,
    /// There is no such component, since its configuration of least weight would enable a step that lowers the weight.
    Lowest(Term),
    /// The set is a trap or a siphon of the live steps, so it is occupied throughout the component, or empty throughout.
    Split { set: Test, side: Side, occupied: Box<Stage>, empty: Box<Stage> },
}

/// What is known of every configuration that an input reaches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Facts {
    pub traps: Vec<Test>,
    /// Any sets. One that is occupied either was at the start, or there was a last configuration before its first agent.
    pub origins: Vec<Test>,
    pub invariants: Vec<Invariant>,
    /// How many further agents are named for each sum that the named ones do not account for.
    pub rounds: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Invariant {
    /// No step changes the sum of this over all agents,
    pub weight: Term,
    /// or its remainder by this,
    pub modulus: Option<Term>,
    /// as long as the trap at this position is empty.
    pub until: Option<usize>,
    /// A factor and one of the claim's totals, whose product is what the inputs weigh.
    pub equals: Option<(i64, usize)>,
    /// A level for each state, such that the occupied levels from 1 up have no gap.
    pub ladder: Option<Term>,
    pub crowd: Option<Crowd>,
    /// Since version 2. Steps may lower the sum, which is then at most what it was at the start.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_fall: bool,
}

/// The pigeonhole principle: each agent of positive weight has a place, and there are only so many places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Crowd {
    pub place: Term,
    pub least: Term,
    pub most: Term,
}

impl FamilyCertificate {
    pub fn new(family: &Family, endings: Option<Stage>, facts: Facts) -> Self {
        let params = family.params.iter().map(|it| it.name.clone()).collect();
        let shapes = family.shapes.clone();
        // The lowest version that can hold it, so that earlier releases check as much as they can.
        let version = if facts.invariants.iter().any(|it| it.may_fall) { 2 } else { 1 };
        Self { format: FORMAT.into(), version, claim: String::new(), params, shapes, endings, facts }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// `None` if the text does not call itself the certificate of a family.
    pub fn from_json(text: &str) -> Option<Checked<Self>> {
        read_as(FORMAT, LATEST_VERSION, text)
    }

    /// A weight that mentioned any other variable could stand for one thing in one formula, and for another in the next.
    pub(super) fn check_fits(&self, family: &Family) -> Checked {
        require(family.params.iter().map(|it| &it.name).eq(&self.params), || {
            format!("It is about the parameters {:?}, which are not those of the protocol.", self.params)
        })?;
        require(family.shapes.starts_with(&self.shapes), || "It is about other states.".into())?;

        let Facts { traps, origins, invariants, rounds } = &self.facts;
        let counts = [traps.len(), origins.len(), invariants.len()];
        require(*rounds <= MOST_ROUNDS && counts.iter().all(|&it| it <= MOST_FACTS), || {
            "It has too many facts.".into()
        })?;
        traps.iter().chain(origins).try_for_each(|set| self.check_scope(set, Scope::Agent))?;
        for Invariant { weight, modulus, until, equals, ladder, crowd, may_fall } in invariants {
            require(!may_fall || modulus.is_none(), || "A sum that may fall has no fixed remainder.".into())?;
            let weights = [Some(weight), ladder.as_ref(), crowd.as_ref().map(|it| &it.place)];
            weights.into_iter().flatten().try_for_each(|it| self.check_scope(it, Scope::Agent))?;
            let mut numbers = modulus.iter().chain(crowd.iter().flat_map(|it| [&it.least, &it.most]));
            numbers.try_for_each(|it| self.check_scope(it, Scope::Params))?;

            let is_of_inputs = |at: usize| family.totals.get(at).is_some_and(|it| it.counted == Counted::Inputs);
            require(until.is_none_or(|at| at < traps.len()) && equals.is_none_or(|it| is_of_inputs(it.1)), || {
                "An invariant names a trap or a sum of inputs that does not exist.".into()
            })?;
        }
        self.endings.iter().try_for_each(|root| self.check_stage(root, 0, 0))
    }

    fn check_stage(&self, stage: &Stage, rankings: usize, splits: usize) -> Checked {
        let rankings = rankings + stage.rankings.len();
        require(rankings <= MOST_STEPS && splits <= MOST_SPLITS, || "It has too many stages.".into())?;
        stage.rankings.iter().try_for_each(|ranking| self.check_scope(ranking, Scope::Pivot))?;
        match &stage.then {
            Next::Silent | Next::Right => Ok(()),
            Next::Lowest(weight) => self.check_scope(weight, Scope::Agent),
            Next::Split { set, occupied, empty, .. } => {
                self.check_scope(set, Scope::Agent)?;
                [occupied, empty].into_iter().try_for_each(|next| self.check_stage(next, rankings, splits + 1))
            }
        }
    }

    fn check_scope(&self, tree: &impl Tree, scope: Scope) -> Checked {
        let is_foreign = |var| match var {
            Var::Param(at) => at as usize >= self.params.len(),
            Var::Slot(0, _) => scope < Scope::Agent,
            Var::Pivot => scope < Scope::Pivot,
            _ => true,
        };
        require(!tree.mentions(is_foreign), || "A term in it has a variable that means nothing there.".into())?;
        require(tree.size() <= LARGEST_TERM, || "A term in it is too large.".into())
    }
}

/// What a term may speak of. Each adds to the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Scope {
    Params,
    Agent,
    Pivot,
}
