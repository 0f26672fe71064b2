//! What all plots share.

use lincirc_compiler::Method;
use lincirc_formats::{Error, ErrorKind, Result};
use plotters::{coord::Shift, prelude::*};

pub const FONT: &str = "sans-serif";
const WIDTH: u32 = 1080;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// From Okabe and Ito's palette, which readers with any colour vision can tell apart.
pub fn colour_of(method: Method) -> RGBColor {
    match method {
        Method::Sparse | Method::Auto => RGBColor(0, 114, 178),
        Method::Blocks => RGBColor(0, 158, 115),
        Method::Dense => RGBColor(213, 94, 0),
        Method::Toeplitz => RGBColor(230, 159, 0),
        Method::Transform => RGBColor(86, 180, 233),
        Method::Explicit | Method::Chain => RGBColor(0, 0, 0),
        _ => RGBColor(204, 121, 167),
    }
}

/// What `draw` makes of a white sheet of this height.
pub fn svg(height: u32, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let root = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    let drawn = root
        .fill(&WHITE)
        .and_then(|()| draw(&root))
        .and_then(|()| root.present());
    drop(root);
    drawn.map(|()| svg).map_err(|error| {
        Error::new(
            ErrorKind::Unsupported,
            format!("the plot could not be drawn: {error}"),
        )
    })
}
