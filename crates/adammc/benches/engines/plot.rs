//! How many specs each setup decides within a given time.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

const FASTEST: f64 = 0.001;
/// In pixels. The legend stands beside the curves, as they may fill any corner.
const CHART_WIDTH: u32 = 700;
const LEGEND_WIDTH: u32 = 300;
/// Okabe and Ito's palette, which survives colour blindness, with grey for its yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(204, 121, 167),
    RGBColor(150, 150, 150),
    RGBColor(213, 94, 0),
];

/// Each curve has a name and its specs' times in ascending order.
pub(crate) fn draw(
    path: &Path,
    curves: &[(&str, Vec<f64>)],
    timeout: f64,
) -> Result<(), Box<dyn Error>> {
    let most = curves.iter().map(|(_, times)| times.len()).max().unwrap_or(0);
    let area = SVGBackend::new(path, (CHART_WIDTH + LEGEND_WIDTH, 460)).into_drawing_area();
    area.fill(&WHITE)?;
    let (curves_area, legend) = area.split_horizontally(CHART_WIDTH);
    let mut chart = ChartBuilder::on(&curves_area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(52)
        .build_cartesian_2d((FASTEST..timeout).log_scale(), 0..most + most / 20 + 1)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 16))
        .x_label_formatter(&|seconds| format!("{seconds} s"))
        .x_desc("time for one spec, whole process")
        .y_desc("specs decided")
        .draw()?;
    for (((name, times), colour), row) in curves.iter().zip(COLOURS.into_iter().cycle()).zip(1..) {
        let points = times.iter().map(|time| time.clamp(FASTEST, timeout)).zip(1..);
        let (style, y) = (colour.stroke_width(2), 24 * row);
        chart.draw_series(LineSeries::new(points.chain([(timeout, times.len())]), style))?;
        legend.draw(&PathElement::new([(0, y), (18, y)], style))?;
        legend.draw(&Text::new(*name, (26, y - 5), ("sans-serif", 16)))?;
    }
    Ok(area.present()?)
}
