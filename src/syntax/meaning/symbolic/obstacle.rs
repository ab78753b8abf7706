//! Why a text cannot be read for all values at once, and the sentences that say so.

use crate::family::Place;
use crate::syntax::meaning::kinds::Unfixed;
use crate::syntax::text::diagnostic::shown;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub place: Place,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Unfixed(Unfixed),

    // Errors, which may lie where no value of the parameters leads.
    Error,
    /// What is needed there, such as "a name".
    WrongKind(&'static str),
    TwoReadings,
    EarlyParameter,
    UnknownSet,
    ReplacedClaim,
    RuleInExercise,
    OtherFormat,

    // Beyond linear arithmetic.
    Product,
    Power,
    DivisionByCount,
    Decimal,
    Quantifier,
    /// The word that the loop stands in, such as `sum`.
    UnfixedRounds(&'static str),
    Recursion,
    StateLimit,

    // Beyond what the symbolic reader tells apart.
    NamesOrCounts,
    ChoiceOfTwoKinds,
    FilterOnCounts,
    SetElement,
    HiddenRound,
    SharedName(String),
    InputsOrRule,
    StateOrList,
    LeadersWithoutCommas,
    AgentsFromSet,
    UnfixedAgents,
    UnfixedShape,
    AgentWithoutFields,
    Probability,

    // Too large. Each number is the most that is allowed.
    Arity(usize),
    Rules(usize),
    Bytes(usize),
    Cases,
}

impl Cause {
    /// `at` is the place, such as "on line 12".
    fn sentence(&self, at: &str) -> String {
        match self {
            Cause::Unfixed(Unfixed::NameOrCount) => format!(
                "A value that is compared {at} comes from an `if` on counts. It is a state where a parameter decides \
                 that `if`, and a count elsewhere"
            ),
            Cause::Unfixed(Unfixed::WordOrTruth) => format!(
                "A value that is used as a number {at} comes from an `if` on counts. It is the name `true` or `false` \
                 where a parameter decides that `if`, and a condition elsewhere"
            ),
            Cause::Unfixed(Unfixed::FractionOrCount) => format!(
                "The `if` {at} has a branch like `1/2`, without `floor`. Its value may be a fraction where a parameter \
                 decides the condition, and a count elsewhere"
            ),
            Cause::Unfixed(Unfixed::Twin) => format!(
                "A value {at} comes from a set that may get one element in two forms, such as `\"4\"` and `4`, and \
                 then keeps only the first"
            ),

            Cause::Error => format!("There is an error {at}, at least for some values"),
            Cause::WrongKind(needed) => format!("A value {at} is not always {needed}, though one is needed there"),
            Cause::TwoReadings => format!("An expression {at} can be read in two ways, at least for some values"),
            Cause::EarlyParameter => format!("A parameter is used {at} before it has a value"),
            Cause::UnknownSet => format!("What follows `in` {at} is not one set that is known at that point"),
            Cause::ReplacedClaim => format!("The claim {at} is given beside an exercise, which replaces it"),
            Cause::OtherFormat => format!("The text {at} is not in the .flock language"),
            Cause::RuleInExercise => format!("The rule {at} belongs in the starting text, not in the exercise"),

            Cause::Product => format!("The product {at} multiplies two unknowns, which is outside linear arithmetic"),
            Cause::Power => format!("The power {at} has an unknown in it, which is outside linear arithmetic"),
            Cause::DivisionByCount => format!("The divisor {at} depends on a count"),
            Cause::Decimal => format!("There is a decimal {at}"),
            Cause::Quantifier => format!("There is a quantifier {at}"),
            Cause::UnfixedRounds(word) => {
                format!("The `{word}` {at} has a number of terms that is large, or depends on a parameter")
            }
            Cause::Recursion => format!("The recursion {at} has a depth that is large, or depends on a parameter"),
            Cause::StateLimit => {
                format!("The states are limited {at}, and their number is not linear in the parameters")
            }

            Cause::NamesOrCounts => format!("The comparison {at} may be about which states these are, or about counts"),
            Cause::ChoiceOfTwoKinds => {
                format!("The `if` {at} depends on counts, and its branches are not two numbers or two conditions")
            }
            Cause::FilterOnCounts => format!("The filter {at} depends on counts"),
            Cause::SetElement => format!("An element of the set {at} is itself a set, or depends on counts"),
            Cause::HiddenRound => {
                format!("A name {at} does not tell the values of its loop variables, as `q[i + j]` does not tell `i`")
            }
            Cause::SharedName(name) => {
                format!("The name {} is defined {at}, and is also that of a state or an input", shown(name))
            }
            Cause::InputsOrRule => format!("The statement {at} may declare inputs, or be a rule that is named `input`"),
            Cause::StateOrList => format!("A side in parentheses {at} may be one state, or a list of states"),
            Cause::LeadersWithoutCommas => format!("The leaders {at} have no commas between them"),
            Cause::AgentsFromSet => format!("The agents {at} come from a loop over a set, which may list one twice"),
            Cause::UnfixedAgents => format!("The number of agents {at} is large, or depends on a parameter"),
            Cause::UnfixedShape => {
                format!("An `if` {at} chooses between states that differ in more than their indices")
            }
            Cause::AgentWithoutFields => format!("The agent {at} is quoted, or has no `agent` line to go with it"),
            Cause::Probability => format!("The probability or rate {at} is not a plain number such as `0.5` or `1/3`"),

            Cause::Arity(most) => {
                format!("The rule {at} does not have the same number of agents, 1 to {most}, on each side")
            }
            Cause::Rules(most) => format!("With the rule {at}, there are more than {most} kinds of rule"),
            Cause::Bytes(most) => format!("There are more than {most} bytes of text {at}"),
            Cause::Cases => format!("An expression {at} splits into too many cases"),
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let preposition = if matches!(self.place, Place::Other(_)) { "in" } else { "on" };
        let at = format!("{preposition} {}", self.place);
        write!(f, "{}. A proof for all values cannot follow that.", self.cause.sentence(&at))
    }
}
