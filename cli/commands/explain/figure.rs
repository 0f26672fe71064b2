//! A circuit from top to bottom, as in the paper's figure: each stage is as wide as the words that enter and leave it.
//!
//! No text is the netlist's own, so none needs escaping.

use lincirc_compiler::Stage;
use lincirc_formats::Netlist;

use super::share;
use crate::report::grouped;

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 20.0;
/// The widths of the widest shape and of the narrowest.
const SHAPE_WIDTHS: [f64; 2] = [260.0, 14.0];
const STAGE_HEIGHT: f64 = 44.0;
const LINE_HEIGHT: f64 = 22.0;
const GAP: f64 = 4.0;
/// Where the texts begin, and the bars.
const TEXT_START: f64 = 300.0;
const BAR_START: f64 = 720.0;
const BAR_WIDTH: f64 = 110.0;
/// The fill and the outline of ports, of linear stages and of products.
type Colours = [&'static str; 2];
const PORT: Colours = ["#eeeeee", "#555555"];
const LINEAR: Colours = ["#d3e8f6", "#0072b2"];
const PRODUCTS: Colours = ["#fbdfc4", "#d55e00"];

/// The elements so far, and the height that they fill.
struct Figure {
    body: String,
    top: f64,
    widest: usize,
}

pub(super) fn svg(
    netlist: &Netlist,
    title: &str,
    stages: &[Stage],
    runs: &[(String, u64)],
) -> String {
    let is_key = |name: &str| netlist.metadata().key_port(name).is_some();
    let inputs = netlist.inputs().iter().filter(|port| !is_key(&port.name));
    let [input, output] = [
        inputs.map(|port| port.width).sum(),
        netlist.output_wires().len(),
    ];
    let widest = stages
        .iter()
        .map(|stage| stage.width)
        .chain([input, output, 1])
        .max();
    let mut figure = Figure {
        body: String::new(),
        top: MARGIN,
        widest: widest.unwrap_or(1),
    };
    figure.text(MARGIN, 10.0, r#"font-size="16" font-weight="bold""#, title);
    figure.top += 1.5 * LINE_HEIGHT;

    if !stages.is_empty() {
        let unit = if netlist.field().is_boolean() {
            "bits"
        } else {
            "elements"
        };
        let count = |width: usize| format!("{} {unit}", grouped(width as u64));
        let key = Some(netlist.input_width() - input).filter(|&width| width > 0);
        let key = key.map(|width| format!(", and a key of {}", count(width)));
        figure.port(
            input,
            &format!("input: {}{}", count(input), key.unwrap_or_default()),
        );
        let gates = stages.iter().map(|stage| stage.gates).sum();
        let mut entering = input;
        for stage in stages {
            figure.stage(entering, stage, gates);
            entering = stage.width;
        }
        figure.port(output, &format!("output: {}", count(output)));
        figure.top += LINE_HEIGHT / 2.0;
    }
    let most = runs.iter().map(|&(_, mults)| mults).max().unwrap_or(1);
    for (name, mults) in runs {
        figure.bar(
            MARGIN,
            5.0,
            SHAPE_WIDTHS[0] * *mults as f64 / most as f64,
            PRODUCTS,
        );
        figure.text(
            TEXT_START,
            16.0,
            "",
            &format!("{name}: {} products", grouped(*mults)),
        );
        figure.top += LINE_HEIGHT;
    }
    let (height, body) = (figure.top + MARGIN, figure.body);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="white"/>
{body}</svg>
"#
    )
}

impl Figure {
    fn port(&mut self, width: usize, text: &str) {
        self.trapezoid([width, width], LINE_HEIGHT - GAP, PORT);
        self.text(TEXT_START, 14.0, "", text);
        self.top += LINE_HEIGHT;
    }

    fn stage(&mut self, entering: usize, stage: &Stage, all_gates: u64) {
        let colours = if stage.mults > 0 { PRODUCTS } else { LINEAR };
        self.trapezoid([entering, stage.width], STAGE_HEIGHT - GAP, colours);
        let [width, gates, mults] = [stage.width as u64, stage.gates, stage.mults].map(grouped);
        let products = if stage.mults > 0 {
            format!(", {mults} products")
        } else {
            String::new()
        };
        self.text(TEXT_START, 16.0, r#"font-weight="bold""#, &stage.name);
        self.text(
            TEXT_START,
            34.0,
            r##"fill="#444444""##,
            &format!("width {width}; {gates} gates{products}"),
        );
        let length = BAR_WIDTH * stage.gates as f64 / all_gates.max(1) as f64;
        self.bar(BAR_START, 5.0, length, colours);
        self.text(
            BAR_START + length + 6.0,
            16.0,
            "",
            &share(stage.gates, all_gates),
        );
        self.top += STAGE_HEIGHT;
    }

    /// `widths` are the symbols at its top and at its bottom.
    fn trapezoid(&mut self, widths: [usize; 2], height: f64, [fill, outline]: Colours) {
        let [widest, narrowest] = SHAPE_WIDTHS;
        let [upper, lower] =
            widths.map(|width| narrowest.max(widest * width as f64 / self.widest as f64) / 2.0);
        let corners = [
            (-upper, 0.0),
            (upper, 0.0),
            (lower, height),
            (-lower, height),
        ];
        let points = corners
            .map(|(x, y)| format!("{:.1},{}", MARGIN + widest / 2.0 + x, self.top + y))
            .join(" ");
        self.body +=
            &format!("<polygon points=\"{points}\" fill=\"{fill}\" stroke=\"{outline}\"/>\n");
    }

    fn bar(&mut self, x: f64, y: f64, length: f64, [_, colour]: Colours) {
        self.body += &format!(
            "<rect x=\"{x}\" y=\"{}\" width=\"{length:.1}\" height=\"12\" fill=\"{colour}\"/>\n",
            self.top + y
        );
    }

    fn text(&mut self, x: f64, y: f64, style: &str, text: &str) {
        self.body += &format!(
            "<text x=\"{x:.0}\" y=\"{}\" {style}>{text}</text>\n",
            self.top + y
        );
    }
}
