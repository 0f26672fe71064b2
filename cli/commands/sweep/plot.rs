//! A sweep as an SVG plot.

use lincirc_compiler::Method;
use lincirc_formats::Result;
use plotters::{
    coord::ranged1d::{AsRangedCoord, ValueFormatter},
    prelude::*,
};

use super::point::{Axis, Point, series};
use crate::report::plot::{self, Area, Drawn, FONT, colour_of};

/// Each series stands this share of the width to the right of the last, so that equal figures do not hide each other.
const SHIFT_PER_SERIES: f64 = 0.014;

fn style(point: &Point) -> (RGBColor, String) {
    let label = match point.method {
        _ if point.is_by_larger_field => {
            return (
                colour_of(Method::Dense),
                "the same by a larger field".into(),
            );
        }
        Method::Sparse | Method::Blocks => format!("{} (linear size)", point.method),
        Method::Auto => "all parties together".into(),
        method => method.to_string(),
    };
    (colour_of(point.method), label)
}

pub(super) fn svg(points: &[Point], axis: Axis, title: &str) -> Result<String> {
    plot::svg(400, |root| draw(root, points, axis, title))
}

fn draw(root: &Area<'_>, points: &[Point], axis: Axis, title: &str) -> Drawn {
    let (charts, legend) = root.titled(title, (FONT, 22))?.split_vertically(335);
    let captions = match axis {
        Axis::Servers => ["ANDs / n", "Boolean gates / n", "rounds"],
        _ => ["multiplications / n", "gates / n", "depth"],
    };
    let panels = [
        Panel {
            caption: captions[0],
            figure: |point| point.mults as f64 / point.length as f64,
            is_logarithmic: true,
        },
        Panel {
            caption: captions[1],
            figure: |point| point.gates as f64 / point.length as f64,
            is_logarithmic: true,
        },
        Panel {
            caption: captions[2],
            figure: |point| point.depth as f64,
            is_logarithmic: false,
        },
    ];
    for (area, panel) in charts.split_evenly((1, 3)).iter().zip(panels) {
        panel.draw(area, points, axis)?;
    }
    let mut x = 50;
    let mut entry = |marker: ShapeStyle, label: &str| {
        legend.draw(&Circle::new((x, 14), 4, marker))?;
        legend.draw(&Text::new(label, (x + 10, 8), (FONT, 16)))?;
        x += 36 + 7 * label.len() as i32;
        Ok(())
    };
    series(points)
        .map(|line| style(&line[0]))
        .try_for_each(|(colour, label)| entry(colour.filled(), &label))?;
    if points.iter().any(|point| point.is_estimate) {
        entry(BLACK.stroke_width(1), "estimated by formula")?;
    }
    Ok(())
}

/// One chart. Its horizontal axis is in powers of 2.
struct Panel {
    caption: &'static str,
    figure: fn(&Point) -> f64,
    is_logarithmic: bool,
}

impl Panel {
    fn draw(&self, area: &Area<'_>, points: &[Point], axis: Axis) -> Drawn {
        let top = points.iter().map(self.figure).fold(10.0, f64::max);
        if self.is_logarithmic {
            self.draw_on(area, points, axis, (1.0..1.5 * top).log_scale())
        } else {
            self.draw_on(area, points, axis, 0.0..1.05 * top)
        }
    }

    fn draw_on<Y>(&self, area: &Area<'_>, points: &[Point], axis: Axis, heights: Y) -> Drawn
    where
        Y: AsRangedCoord<Value = f64>,
        Y::CoordDescType: ValueFormatter<f64>,
    {
        let place = |point: &Point| {
            (
                (axis.of(point) as f64).log2(),
                (self.figure)(point).max(1.0),
            )
        };
        let across = || points.iter().map(|point| place(point).0);
        let widths = across().fold(f64::MAX, f64::min) - 0.6..across().fold(0.0, f64::max) + 0.6;
        let span = widths.end - widths.start;
        let mut chart = ChartBuilder::on(area)
            .caption(self.caption, (FONT, 18))
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(58)
            .build_cartesian_2d(widths, heights)?;

        let whole_power = |&x: &f64| match axis {
            _ if x.fract() != 0.0 => String::new(),
            Axis::Length | Axis::Servers => format!("2^{x}"),
            Axis::Independence => x.exp2().to_string(),
        };
        chart
            .configure_mesh()
            .x_desc(axis.name())
            .x_labels(7)
            .x_label_formatter(&whole_power)
            .y_label_formatter(&|y| format!("{y:.0}"))
            .label_style((FONT, 14))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;

        let middle = (series(points).count() - 1) as f64 / 2.0;
        for (index, line) in series(points).enumerate() {
            let (colour, _) = style(&line[0]);
            let shift = (index as f64 - middle) * span * SHIFT_PER_SERIES;
            let place = |point: &Point| (place(point).0 + shift, place(point).1);
            let inside = |point: &Point| if point.is_estimate { WHITE } else { colour };
            chart.draw_series(LineSeries::new(
                line.iter().map(place),
                colour.stroke_width(1),
            ))?;
            chart.draw_series(
                line.iter()
                    .map(|point| Circle::new(place(point), 3, inside(point).filled())),
            )?;
            chart.draw_series(
                line.iter()
                    .map(|point| Circle::new(place(point), 3, colour.stroke_width(1))),
            )?;
        }
        Ok(())
    }
}
