//! A comparison as an SVG plot.

use lincirc_formats::Result;
use plotters::prelude::*;

use super::Point;
use crate::report::{
    grouped,
    plot::{self, Area, Drawn, FONT, colour_of},
};

const CHARTS_HEIGHT: u32 = 380;
const LINE_HEIGHT: u32 = 22;
/// The figure of each chart that stands against the gates.
type Figure = fn(&Point<'_>) -> u64;
const CHARTS: [(&str, Figure); 2] = [
    ("multiplications", |point| point.choice.mults),
    ("depth", |point| point.choice.depth),
];

pub(super) fn svg(points: &[Point<'_>]) -> Result<String> {
    plot::svg(
        CHARTS_HEIGHT + LINE_HEIGHT * (points.len() as u32 + 1),
        |root| {
            let (charts, legend) = root.split_vertically(CHARTS_HEIGHT);
            for (area, (name, figure)) in charts.split_evenly((1, 2)).iter().zip(CHARTS) {
                draw_chart(area, points, name, figure)?;
            }
            for (index, point) in points.iter().enumerate() {
                let height = (LINE_HEIGHT * index as u32) as i32 + 14;
                let method = point.choice.plan.method();
                let suits = if point.suits.is_empty() {
                    String::new()
                } else {
                    format!("for {}", point.suits.join(", "))
                };
                legend.draw(&Circle::new((40, height), 5, marker(point)))?;
                for (start, text) in [
                    (54, (index + 1).to_string()),
                    (80, method.to_string()),
                    (170, point.flags().join(" ")),
                    (660, suits),
                ] {
                    legend.draw(&Text::new(text, (start, height - 6), (FONT, 17)))?;
                }
            }
            Ok(())
        },
    )
}

/// It is hollow for an estimate.
fn marker(point: &Point<'_>) -> ShapeStyle {
    let colour = colour_of(point.choice.plan.method());
    if point.choice.is_estimate {
        colour.stroke_width(2)
    } else {
        colour.filled()
    }
}

fn draw_chart(area: &Area<'_>, points: &[Point<'_>], name: &str, figure: Figure) -> Drawn {
    // A logarithmic axis has no 0.
    let place =
        |point: &Point<'_>| [point.choice.gates, figure(point)].map(|count| count.max(1) as f64);
    let [across, up] = [0, 1].map(|axis| {
        let all = || points.iter().map(|point| place(point)[axis]);
        (all().fold(f64::MAX, f64::min) / 1.4..all().fold(1.0, f64::max) * 1.4).log_scale()
    });
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(84)
        .build_cartesian_2d(across, up)?;
    let whole = |count: &f64| {
        if count.fract() == 0.0 {
            grouped(*count as u64)
        } else {
            String::new()
        }
    };
    chart
        .configure_mesh()
        .x_desc("gates")
        .y_desc(name)
        .x_labels(5)
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .label_style((FONT, 15))
        .bold_line_style(BLACK.mix(0.15))
        .light_line_style(BLACK.mix(0.04))
        .draw()?;
    let mut labelled: Vec<(i32, i32)> = Vec::new();
    for (number, point) in (1..).zip(points) {
        let position = place(point).into();
        // A label moves right until it is clear of the earlier ones.
        let (x, y) = chart.backend_coord(&position);
        let is_clear = |shift: &i32| {
            labelled
                .iter()
                .all(|other| (other.0 - x - shift).abs() > 22 || (other.1 - y).abs() > 12)
        };
        let shift = (0..)
            .step_by(4)
            .find(is_clear)
            .expect("there are few labels");
        labelled.push((x + shift, y));
        let label = Text::new(u32::to_string(&number), (shift + 5, -17), (FONT, 16));
        chart.draw_series([EmptyElement::at(position)
            + Circle::new((0, 0), 4, marker(point))
            + label])?;
    }
    Ok(())
}
