//! A sweep as an SVG plot.

use lincirc_compiler::Method;
use lincirc_formats::{Error, ErrorKind, Result};
use plotters::{coord::Shift, prelude::*};

use super::{Point, series};

const FONT: &str = "sans-serif";
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Figure = fn(&Point) -> f64;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// From Okabe and Ito's palette, which readers with any colour vision can tell apart.
fn style(method: Method) -> (RGBColor, &'static str) {
    match method {
        Method::Sparse => (RGBColor(0, 114, 178), "sparse (linear size)"),
        Method::Blocks => (RGBColor(0, 158, 115), "blocks (linear size)"),
        Method::Dense => (RGBColor(213, 94, 0), "dense"),
        Method::Toeplitz => (RGBColor(230, 159, 0), "toeplitz (Karatsuba)"),
        _ => (RGBColor(204, 121, 167), "poly"),
    }
}

pub(super) fn svg(points: &[Point], title: &str) -> Result<String> {
    let mut svg = String::new();
    draw(
        &SVGBackend::with_string(&mut svg, (1080, 400)).into_drawing_area(),
        points,
        title,
    )
    .map_err(|error| {
        Error::new(
            ErrorKind::Unsupported,
            format!("the plot could not be drawn: {error}"),
        )
    })?;
    Ok(svg)
}

fn draw(root: &Area<'_>, points: &[Point], title: &str) -> Drawn {
    root.fill(&WHITE)?;
    let (charts, legend) = root.titled(title, (FONT, 22))?.split_vertically(335);
    let panels: [(&str, Figure); 3] = [
        ("multiplications / n", |point| {
            point.mults as f64 / point.length as f64
        }),
        ("gates / n", |point| {
            point.gates as f64 / point.length as f64
        }),
        ("depth", |point| point.depth as f64),
    ];
    for (area, (caption, figure)) in charts.split_evenly((1, 3)).iter().zip(panels) {
        panel(area, caption, points, figure)?;
    }
    let mut x = 50;
    let mut entry = |marker: ShapeStyle, label: &str| {
        legend.draw(&Circle::new((x, 14), 4, marker))?;
        legend.draw(&Text::new(label, (x + 10, 8), (FONT, 16)))?;
        x += 36 + 7 * label.len() as i32;
        Ok(())
    };
    series(points)
        .map(|line| style(line[0].method))
        .try_for_each(|(colour, label)| entry(colour.filled(), label))?;
    if points.iter().any(|point| point.is_estimate) {
        entry(BLACK.stroke_width(1), "estimated by formula")?;
    }
    root.present()
}

/// Both axes are logarithmic: n in powers of 2, and the figure in powers of 10.
fn panel(area: &Area<'_>, caption: &str, points: &[Point], figure: Figure) -> Drawn {
    let place = |point: &Point| ((point.length as f64).log2(), figure(point).max(1.0));
    let (left, right, top) = points
        .iter()
        .map(place)
        .fold((f64::MAX, 0.0f64, 10.0f64), |(left, right, top), (x, y)| {
            (left.min(x), right.max(x), top.max(y))
        });
    let mut chart = ChartBuilder::on(area)
        .caption(caption, (FONT, 18))
        .margin(10)
        .x_label_area_size(38)
        .y_label_area_size(58)
        .build_cartesian_2d(left - 0.6..right + 0.6, (1.0..1.5 * top).log_scale())?;
    let whole_power = |x: &f64| {
        if x.fract() == 0.0 {
            format!("2^{x}")
        } else {
            String::new()
        }
    };
    let mut mesh = chart.configure_mesh();
    let plain = |y: &f64| format!("{y:.0}");
    mesh.x_desc("n")
        .x_labels(6)
        .x_label_formatter(&whole_power)
        .y_label_formatter(&plain)
        .label_style((FONT, 14));
    mesh.max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    for line in series(points) {
        let (colour, _) = style(line[0].method);
        chart.draw_series(LineSeries::new(
            line.iter().map(place),
            colour.stroke_width(2),
        ))?;
        let marker = |point: &Point, style: ShapeStyle| Circle::new(place(point), 4, style);
        chart.draw_series(line.iter().map(|point| {
            marker(
                point,
                if point.is_estimate {
                    WHITE.filled()
                } else {
                    colour.filled()
                },
            )
        }))?;
        chart.draw_series(
            line.iter()
                .map(|point| marker(point, colour.stroke_width(1))),
        )?;
    }
    Ok(())
}
