//! A line chart. Lines differ in dashes as well as in colour.

use super::graph::{label, path, pixels, shape, svg, width_of};
use super::widgets::{clipped, short};
use yew::prelude::*;

const SIZE: (f64, f64) = (620.0, 300.0);
const LEFT: f64 = 56.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = 254.0;
/// As many as the style sheet has colours for.
pub const MOST_SERIES: usize = 8;

pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

/// Round values from 0 to at least `most`.
fn ticks(most: f64) -> Vec<f64> {
    let most = if most > 0.0 { most } else { 1.0 };
    let unit = 10f64.powf((most / 5.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * unit).find(|step| most / step <= 6.0).unwrap_or(unit);
    (0..=(most / step - 1e-9).ceil() as u32).map(|count| f64::from(count) * step).collect()
}

/// With `logarithmic`, the horizontal axis is, and points are marked.
pub fn plot(series: &[Series], (across, up): (&str, &str), logarithmic: bool) -> Html {
    let all = || series.iter().flat_map(|series| &series.points);
    let scale = |x: f64| if logarithmic { x.log10() } else { x };
    let widest = all().map(|point| scale(point.0)).fold(0.0, f64::max);
    let columns = match logarithmic {
        true => (all().map(|point| scale(point.0)).fold(widest, f64::min) as i32..=widest.ceil() as i32)
            .map(f64::from)
            .collect(),
        false => ticks(widest),
    };
    let rows = ticks(all().map(|point| point.1).fold(0.0, f64::max));
    let names: Vec<_> = series.iter().map(|series| clipped(&series.name, 14)).collect();
    let right = SIZE.0 - 56.0 - names.iter().map(|name| width_of(name)).fold(0.0, f64::max);
    let x = |value: f64| {
        LEFT + (right - LEFT) * (value - columns[0]) / (columns[columns.len() - 1] - columns[0]).max(1e-12)
    };
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * value / rows[rows.len() - 1];
    let mut parts =
        vec![label("axis", (LEFT + right) / 2.0, SIZE.1 - 12.0, across), label("axis start", 4.0, 10.0, up)];
    for &value in &rows {
        parts.extend([
            path("grid", &format!("M{LEFT} {}H{}", pixels(y(value)), pixels(right))),
            label("axis end", LEFT - 6.0, y(value), &short(value)),
        ]);
    }
    parts.extend(columns.iter().map(|&value| {
        label("axis", x(value), BOTTOM + 14.0, &short(if logarithmic { 10f64.powf(value) } else { value }))
    }));
    for (at, (series, name)) in series.iter().zip(&names).enumerate() {
        let class = format!("series series-{at}");
        let points: Vec<_> = series.points.iter().map(|point| (x(scale(point.0)), y(point.1))).collect();
        // Counts hold until the next snapshot, so a run is drawn in steps.
        let segment = |(at, (x, y)): (usize, &(f64, f64))| match at {
            0 => format!("M{} {}", pixels(*x), pixels(*y)),
            _ if logarithmic || points.len() > 100 => format!("L{} {}", pixels(*x), pixels(*y)),
            _ => format!("H{}V{}", pixels(*x), pixels(*y)),
        };
        let key = TOP + 8.0 + 20.0 * at as f64;
        parts.push(path(
            &class,
            &format!(
                "{}M{} {key}h28",
                points.iter().enumerate().map(segment).collect::<String>(),
                pixels(right + 14.0)
            ),
        ));
        parts.push(label("start", right + 48.0, key, name));
        parts.extend(
            points
                .iter()
                .filter(|_| logarithmic)
                .map(|&(x, y)| shape("circle", &class, &[("cx", x), ("cy", y), ("r", 2.5)], &[], Vec::new())),
        );
    }
    svg("plot", "img", &format!("Plot of {up} against {across}"), SIZE, parts)
}
