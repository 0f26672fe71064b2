//! A sweep as an aligned table, or as CSV.

use lincirc_compiler::Method;

use super::point::{Axis, Point, series};
use crate::report::{columns, grouped};

/// Only a sweep over t has a column for it.
pub(super) fn csv(points: &[Point], axis: Axis) -> String {
    let t_column = |cell: String| {
        if axis == Axis::Independence {
            format!(",{cell}")
        } else {
            String::new()
        }
    };
    let mut text = format!(
        "method,length,mults,gates,depth,estimated{}\n",
        t_column("t".into())
    );
    for Point {
        method,
        length,
        t,
        mults,
        gates,
        depth,
        is_estimate,
        ..
    } in points
    {
        text += &format!(
            "{method},{length},{mults},{gates},{depth},{is_estimate}{}\n",
            t_column(t.to_string())
        );
    }
    text
}

pub(super) fn aligned(points: &[Point], axis: Axis) -> String {
    let cells = |point: &Point| {
        let each = |count: u64| format!("{:.2}", count as f64 / point.length as f64);
        let counts = [axis.of(point) as u64, point.mults, point.gates, point.depth].map(grouped);
        let mark = if point.is_estimate { "*" } else { "" };
        [point.method.to_string()]
            .into_iter()
            .chain(counts)
            .chain([each(point.mults), each(point.gates), mark.into()])
            .collect()
    };
    let header = [
        "method",
        axis.name(),
        "mults",
        "gates",
        "depth",
        "mults/n",
        "gates/n",
        "",
    ];
    let mut text = columns(&header, 1..header.len(), points.iter().map(cells));
    if points.iter().any(|point| point.is_estimate) {
        text += "* estimated by formula, and not built\n";
    }
    text + &crossovers(points, axis)
}

/// From which length or t on each linear-size method costs less than each algebraic one.
fn crossovers(points: &[Point], axis: Axis) -> String {
    let is_linear = |line: &&[Point]| matches!(line[0].method, Method::Sparse | Method::Blocks);
    let mut text = String::new();
    for linear in series(points).filter(is_linear) {
        for other in series(points).filter(|line| !is_linear(line)) {
            let wins = |point: &&Point| {
                other
                    .iter()
                    .any(|rival| axis.of(rival) == axis.of(point) && point.cost < rival.cost)
            };
            if let Some(first) = linear.iter().rev().take_while(wins).last() {
                text += &format!(
                    "{} costs less than {} from {} = {}\n",
                    first.method,
                    other[0].method,
                    axis.name(),
                    grouped(axis.of(first) as u64)
                );
            }
        }
    }
    text
}
