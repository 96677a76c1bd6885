//! The picture.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::{self, Series};
use super::ticks;
use crate::output::{Float, escape};
use crate::time::iso;

const WIDTH: u32 = 1000;
const PANEL_HEIGHT: u32 = 150;
const FOOTER_HEIGHT: u32 = 56;
const AXIS_WIDTH: i32 = 76;
const INK: RGBColor = RGBColor(0x33, 0x33, 0x33);
const GRID: RGBColor = RGBColor(0xE4, 0xE4, 0xE4);
const GAP: RGBColor = RGBColor(0xF9, 0xDF, 0xD9);
const COLOURS: [RGBColor; 4] = [
    RGBColor(0xC4, 0x52, 0x00),
    RGBColor(0x00, 0x6B, 0xA8),
    RGBColor(0x00, 0x82, 0x5F),
    RGBColor(0x7B, 0x4B, 0xA3),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

pub fn svg(title: Option<&str>, span: (i64, i64), panels: &[(String, Series)]) -> Drawn<String> {
    let top = if title.is_some() { 40 } else { 6 };
    let body_height = PANEL_HEIGHT * panels.len() as u32;
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (WIDTH, top + body_height + FOOTER_HEIGHT))
            .into_drawing_area();
        page.fill(&WHITE)?;
        if let Some(title) = title {
            page.draw_text(&escape::terminal(title), &font(22), (AXIS_WIDTH, 14))?;
        }
        let (body, footer) = page.margin(top, 0, 0, 0).split_vertically(body_height);
        let areas = body.split_evenly((panels.len(), 1));
        let (mut has_gaps, mut marks) = (false, Vec::new());
        for ((area, (label, series)), colour) in
            areas.iter().zip(panels).zip(COLOURS.iter().cycle())
        {
            let lines = series.lines();
            has_gaps |= lines.len() > 1;
            area.draw_text(label, &font(17).color(colour), (AXIS_WIDTH, 10))?;
            marks = panel(area, span, &lines, *colour)?;
        }
        draw_footer(&footer, span, &marks, has_gaps)?;
        page.present()?;
    }
    Ok(svg)
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

/// Returns where the marks of the time axis are, with their labels.
fn panel(
    area: &Area,
    span: (i64, i64),
    lines: &[Vec<(i64, f64)>],
    colour: RGBColor,
) -> Drawn<Vec<(i32, String)>> {
    let x = |time: i64| time.abs_diff(span.0) as f64;
    let values = value_range(lines);
    let (low, high) = (values.start, values.end);
    let mut chart = ChartBuilder::on(area)
        .margin_top(30)
        .margin_right(36)
        .y_label_area_size(AXIS_WIDTH)
        .build_cartesian_2d(0.0..x(span.1), values)?;
    let shade =
        |gap: Range<i64>| Rectangle::new([(x(gap.start), low), (x(gap.end), high)], GAP.filled());
    chart.draw_series(series::gaps(lines).map(shade))?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .y_labels(5)
        .y_max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(GRID)
        .label_style(font(15))
        .y_label_formatter(&|&value| axis_number(value, high - low))
        .draw()?;
    let ticks = ticks::between(span.0, span.1);
    chart.draw_series(
        ticks
            .iter()
            .map(|&(time, _)| PathElement::new([(x(time), low), (x(time), high)], GRID)),
    )?;
    chart.draw_series([PathElement::new(
        [(0.0, low), (x(span.1), low)],
        INK.mix(0.4),
    )])?;
    for line in lines {
        let mut points: Vec<_> = line.iter().map(|&(time, value)| (x(time), value)).collect();
        points.dedup_by_key(|point| chart.backend_coord(point));
        match points[..] {
            [point] => chart.draw_series([Circle::new(point, 2, colour.filled())])?,
            _ => chart.draw_series([PathElement::new(points, colour)])?,
        };
    }
    Ok(ticks
        .into_iter()
        .map(|(time, label)| (chart.backend_coord(&(x(time), low)).0, label))
        .collect())
}

fn value_range(lines: &[Vec<(i64, f64)>]) -> Range<f64> {
    let values = || lines.iter().flatten().map(|&(_, value)| value);
    let (low, high) = (
        values().reduce(f64::min).unwrap_or(0.0),
        values().reduce(f64::max).unwrap_or(0.0),
    );
    let room = if high > low {
        (high - low) * 0.06
    } else {
        (high.abs() * 0.01).max(1.0)
    };
    low - room..high + room
}

/// A tick that should be zero can miss it by a rounding error.
fn axis_number(value: f64, range: f64) -> String {
    match value.abs() {
        size if size < range * 1e-9 => "0".into(),
        1e8.. => format!("{:e}", value as f32),
        _ => Float(value as f32).to_string(),
    }
}

fn draw_footer(footer: &Area, span: (i64, i64), marks: &[(i32, String)], has_gaps: bool) -> Drawn {
    let centred = font(15).pos(Pos::new(HPos::Center, VPos::Top));
    for (x, label) in marks {
        footer.draw_text(label, &centred, (*x, 8))?;
    }
    footer.draw_text(
        &format!("{} to {} (UTC)", iso(span.0), iso(span.1)),
        &font(15),
        (AXIS_WIDTH, 34),
    )?;
    if has_gaps {
        let left = WIDTH as i32 - 110;
        footer.draw(&Rectangle::new([(left, 32), (left + 20, 46)], GAP.filled()))?;
        footer.draw_text("no data", &font(15), (left + 27, 34))?;
    }
    Ok(())
}
