//! The shapes of the configurations that cover none of some multisets, such as the terminal ones.

use crate::certificate::Space;
use crate::model::{Formula, Multiset, Order, State};
use crate::report::notation::Notation;
use crate::report::phrase::{Phrase, math, phrase};
use crate::report::words::all_of;

/// While the shapes are worked out, there can be more than at the end.
const MOST_SHAPES: usize = 100;
/// As an upper bound, this is none.
pub(super) const ANY: u64 = u64::MAX;

/// The least and the most agents in each state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Shape(pub Vec<(u64, u64)>);

impl Shape {
    /// The widest shapes that cover no forbidden multiset. They may overlap. `None` if there are too many.
    pub fn avoiding<'m>(states: usize, forbidden: impl Iterator<Item = &'m Multiset>) -> Option<Vec<Shape>> {
        let mut shapes = vec![Shape(vec![(0, ANY); states])];
        for agents in forbidden {
            let (covering, mut kept): (Vec<_>, Vec<_>) =
                shapes.into_iter().partition(|shape| agents.counts().all(|(state, count)| shape.most(state) >= count));
            for shape in covering {
                for (state, count) in agents.counts() {
                    let mut narrower = shape.clone();
                    narrower.0[state.index()].1 = count - 1;
                    if !kept.iter().any(|other| narrower.is_within(other)) {
                        kept.retain(|other| !other.is_within(&narrower));
                        kept.push(narrower);
                    }
                }
            }
            shapes = Some(kept).filter(|kept| kept.len() <= MOST_SHAPES)?;
        }
        shapes.retain(Shape::has_room_for_two);
        shapes.order_by_key(|shape| shape.possible().collect::<Vec<_>>());
        Some(shapes)
    }

    pub fn most(&self, state: State) -> u64 {
        self.0[state.index()].1
    }

    fn is_within(&self, other: &Shape) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own.0 >= other.0 && own.1 <= other.1)
    }

    fn has_room_for_two(&self) -> bool {
        self.0.iter().map(|bounds| bounds.1.min(2)).sum::<u64>() >= 2
    }

    /// The states that may be occupied.
    pub fn possible(&self) -> impl Iterator<Item = State> + '_ {
        (0..).map(State).zip(&self.0).filter(|(_, bounds)| bounds.1 > 0).map(|entry| entry.0)
    }

    pub fn is_empty_in(&self, set: &[State]) -> bool {
        set.iter().all(|&state| self.most(state) == 0)
    }

    pub fn is_occupied_in(&self, set: &[State]) -> bool {
        set.iter().any(|state| self.0[state.index()].0 > 0) || self.possible().all(|state| set.contains(&state))
    }

    /// The configurations with an agent in the state, and those without.
    pub fn split(&self, state: State) -> Vec<Shape> {
        let mut parts = vec![self.clone(); 2];
        parts[0].0[state.index()].0 = 1;
        parts[1].0[state.index()] = (0, 0);
        parts.retain(Shape::has_room_for_two);
        parts
    }

    /// The one state with room for exactly one agent, if there is just one such.
    pub fn single(&self) -> Option<State> {
        let mut singles = self.possible().filter(|&state| self.most(state) == 1);
        singles.next().filter(|_| singles.next().is_none())
    }

    /// The same configurations, in shapes that say whether their single state is occupied.
    pub fn by_single(shapes: Vec<Shape>) -> Vec<Shape> {
        let mut found: Vec<Shape> = Vec::new();
        for part in
            shapes.into_iter().flat_map(|shape| shape.single().map_or(vec![shape.clone()], |it| shape.split(it)))
        {
            if !found.iter().any(|other| part.is_within(other)) {
                found.retain(|other| !other.is_within(&part));
                found.push(part);
            }
        }
        found
    }

    pub fn formula(&self, space: Space, end: usize) -> Formula {
        let at_least = |state: State, count: u64| space.covers(end, &(0..count).map(|_| state).collect());
        let bounded = |(state, &(least, most)): (State, &(u64, u64))| {
            let upper = if most == ANY { Formula::Constant(true) } else { !at_least(state, most + 1) };
            Formula::and([at_least(state, least), upper])
        };
        Formula::and((0..).map(State).zip(&self.0).map(bounded))
    }

    /// "At least one `A`, and all others in `a`". `single` is what to call the state with exactly one agent.
    pub fn describe(&self, notation: &Notation, single: Option<Phrase>) -> Phrase {
        let mut kinds: Vec<_> = self.0.iter().copied().filter(|bounds| bounds.1 > 0).collect();
        kinds.order_by_key(|&(least, most)| (std::cmp::Reverse(least), most));
        kinds.dedup();
        let part = |&bounds: &(u64, u64)| {
            let states: Vec<_> = self.possible().filter(|state| self.0[state.index()] == bounds).collect();
            let set = math![notation.set(&states)];
            let each = if states.len() > 1 { " in each of " } else { " in " };
            match bounds {
                (0, ANY) if kinds.len() == 1 => phrase!["all agents in ", set],
                (0, ANY) => phrase!["all others in ", set],
                (_, ANY) if kinds.len() == 1 && states.len() == 1 => phrase!["all agents in ", set],
                (_, ANY) => phrase!["at least one agent", each, set],
                (1, 1) => phrase!["one agent", each, single.clone().unwrap_or(set)],
                (0, 1) => phrase!["at most one agent", each, set],
                (0, most) => phrase!["at most ", most as i64, " agents", each, set],
                (least, most) => phrase![least as i64, " to ", most as i64, " agents", each, set],
            }
        };
        all_of(kinds.iter().map(part).collect())
    }
}
