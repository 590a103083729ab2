//! Just enough SVG for grids and plots. Text is escaped here, so it stays text.

use itertools::Itertools;

type Point = (f64, f64);

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

pub struct Canvas(String);

impl Canvas {
    /// A white picture, so that it reads the same on a dark page.
    pub fn new(width: f64, height: f64) -> Canvas {
        let mut canvas = Canvas(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\">\n"
        ));
        canvas.rectangle((0.0, 0.0), (width, height), "white");
        canvas
    }

    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, colour: &'static str) {
        self.0 += &format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{colour}\"/>\n");
    }

    pub fn line(&mut self, points: &[Point], colour: &'static str, width: f64) {
        let points = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
        self.0 +=
            &format!("<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n");
    }

    pub fn text(&mut self, (x, y): Point, size: f64, anchor: Anchor, colour: &'static str, text: &str) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let text = super::text::one_line(text)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace(['\u{fffe}', '\u{ffff}'], "");
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size:.1}\" \
             text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>\n"
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
