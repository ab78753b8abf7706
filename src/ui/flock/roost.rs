//! Where the agents rest: a honeycomb within an oval, with each place a little out of line.

use crate::model::Order;

/// The field's height, if its width is 100. The style sheet has the same.
const HEIGHT: f64 = 42.0;
const MARGIN: f64 = 1.5;
const WIDEST_SPACING: f64 = 15.0;
/// As shares of the spacing.
const AGENT: f64 = 0.66;
const STRAY: f64 = 0.2;
const ROW: f64 = 0.866;

pub type Place = (f64, f64);

pub struct Roost {
    /// From left to right.
    pub places: Vec<Place>,
    /// Of an agent.
    pub size: f64,
}

impl Roost {
    /// With a row through the middle, or a gap between two rows: whichever leaves the agents more room.
    pub fn new(agents: usize, width: f64) -> Self {
        let [odd, even] = [0.0, 0.5].map(|shift| Self::shifted(agents, width, shift));
        if even.size > odd.size { even } else { odd }
    }

    fn shifted(agents: usize, width: f64, shift: f64) -> Self {
        let reach = 2 + (agents as f64).sqrt() as i32;
        let cell = |column: i32, row: i32| {
            (f64::from(column) + if row % 2 == 0 { 0.5 } else { 0.0 }, (f64::from(row) + shift) * ROW)
        };
        let mut cells: Vec<_> =
            (-reach..=reach).flat_map(|row| (-reach..=reach).map(move |column| cell(column, row))).collect();
        let distance = |&(x, y): &Place| (x / width).abs().powi(3) + (y / HEIGHT).abs().powi(3);
        cells.order_by(|one, other| distance(one).total_cmp(&distance(other)));
        cells.truncate(agents);
        cells.order_by(|one, other| one.0.total_cmp(&other.0));

        let extent = |along: fn(&Place) -> f64| {
            let least = cells.iter().map(along).fold(f64::INFINITY, f64::min);
            let most = cells.iter().map(along).fold(f64::NEG_INFINITY, f64::max);
            ((least + most) / 2.0, most - least + AGENT + STRAY)
        };
        let (middle_x, columns) = extent(|cell| cell.0);
        let (middle_y, rows) = extent(|cell| cell.1);
        let across = ((width - 2.0 * MARGIN) / columns).min(WIDEST_SPACING);
        let down = ((HEIGHT - 2.0 * MARGIN) / rows).min(WIDEST_SPACING);
        let place = |(at, &(x, y)): (usize, &Place)| {
            let stray = |turn: f64| STRAY * ((at as f64 * turn + 0.5).fract() - 0.5);
            (width / 2.0 + (x - middle_x + stray(0.618)) * across, HEIGHT / 2.0 + (y - middle_y + stray(0.755)) * down)
        };
        Self { places: cells.iter().enumerate().map(place).collect(), size: AGENT * across.min(down) }
    }

    /// The nearest agent in a direction, where an arrow key leads. At the edge that is the same one.
    pub fn neighbour(&self, agent: usize, (right, down): Place) -> usize {
        let (from_x, from_y) = self.places[agent];
        let cost = |(at, &(x, y)): (usize, &Place)| {
            let ahead = (x - from_x) * right + (y - from_y) * down;
            let aside = ((x - from_x) * down + (y - from_y) * right).abs();
            (ahead > self.size / 3.0).then_some((at, ahead + 2.0 * aside))
        };
        self.places
            .iter()
            .enumerate()
            .filter_map(cost)
            .min_by(|one, other| one.1.total_cmp(&other.1))
            .map_or(agent, |best| best.0)
    }
}
