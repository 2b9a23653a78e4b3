//! Log-log plots, as SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::prelude::*;

use super::units::{duration, grouped};
use crate::claims::{Experiment, growth::Point};

const WIDTH: u32 = 540;
const HEIGHT: u32 = 330;
const LEGEND_COLUMNS: usize = 2;
const LEGEND_LINE: usize = 18;

/// Okabe and Ito's colours, which stay distinct under colour blindness. Vermilion is kept for controls.
const CONTROL: RGBColor = RGBColor(213, 94, 0);
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(150, 150, 150),
    RGBColor(200, 190, 40),
];

pub(super) fn counts(experiment: &Experiment) -> Result<String> {
    plot(experiment, experiment.title, experiment.unit, |point| point.count, number)
}

pub(super) fn times(experiment: &Experiment) -> Result<String> {
    // A coarse clock may read zero, which a logarithmic axis has no place for.
    plot(
        experiment,
        "Wall time",
        "time",
        |point| point.seconds.max(1e-8),
        |seconds| duration(seconds * 1.000_001).replace(".00 ", " ").replace(".0 ", " "),
    )
}

fn number(value: f64) -> String {
    if value < 99_999.0 { grouped(value.round() as u64) } else { format!("{value:.0e}") }
}

/// Whole decades, and at least two, so that a level line looks level.
fn decades(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().fold(f64::MAX, f64::min).log10().floor();
    let high = values.fold(0.0, f64::max).log10().ceil();
    10f64.powf(low)..10f64.powf(high.max(low + 2.0))
}

fn plot(
    experiment: &Experiment,
    title: &str,
    unit: &str,
    value: fn(&Point) -> f64,
    label: fn(f64) -> String,
) -> Result<String> {
    let points = experiment.claims.iter().flat_map(|claim| &claim.points);
    let sizes = points.clone().map(|point| point.size as f64);
    let across = sizes.clone().fold(f64::MAX, f64::min) * 0.8..sizes.fold(0.0, f64::max) * 1.25;
    let legend_height = (experiment.claims.len().div_ceil(LEGEND_COLUMNS) * LEGEND_LINE + 8) as u32;
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, (WIDTH, HEIGHT + legend_height)).into_drawing_area();
        canvas.fill(&WHITE)?;
        let (area, legend) = canvas.split_vertically(HEIGHT);
        let mut chart = ChartBuilder::on(&area)
            .caption(title, ("sans-serif", 19))
            .margin(8)
            .margin_right(24)
            .x_label_area_size(42)
            .y_label_area_size(70)
            .build_cartesian_2d(across.log_scale(), decades(points.map(value)).log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(("sans-serif", 15))
            .x_desc(format!("{} ({})", experiment.size.0, experiment.size.1))
            .y_desc(unit)
            .x_label_formatter(&|&size| number(size))
            .y_label_formatter(&|&value| label(value))
            .draw()?;
        for (index, claim) in experiment.claims.iter().enumerate() {
            let colour = if claim.control { CONTROL } else { COLOURS[index % COLOURS.len()] };
            let line = claim.points.iter().map(|point| (point.size as f64, value(point)));
            chart.draw_series(LineSeries::new(line, colour.filled().stroke_width(2)).point_size(3))?;

            let x = (40 + index % LEGEND_COLUMNS * 250) as i32;
            let y = (index / LEGEND_COLUMNS * LEGEND_LINE) as i32;
            let name = format!("{}{}", claim.name, if claim.control { " (control)" } else { "" });
            legend.draw(&Circle::new((x, y + 7), 5, colour.filled()))?;
            legend.draw(&Text::new(name, (x + 12, y + 2), ("sans-serif", 15)))?;
        }
        canvas.present()?;
    }
    Ok(svg)
}
