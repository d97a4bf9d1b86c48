//! The comparison as a picture: times on the left, and the spread of pauses on the right.

use super::measure::Run;
use super::report::time;
use super::row::Row;
use junco_gc::Bytes;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Colours that stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];
const FONT: (&str, u32) = ("sans-serif", 15);
const CAPTION: (&str, u32) = ("sans-serif", 17);

/// The rows of one engine or collector: one for each heap size, if sizes are compared.
struct Series<'a> {
    name: &'static str,
    colour: RGBColor,
    rows: &'a [Row],
}

impl Series<'_> {
    /// The row that stands for the series: with several heaps, that of the middle size.
    fn middle(&self) -> &Row {
        &self.rows[self.rows.len() / 2]
    }

    fn run(&self) -> Option<&Run> {
        self.middle().typical()
    }
}

pub fn svg(title: &str, rows: &[Row]) -> Result<String, String> {
    let groups = rows.chunk_by(|a, b| a.variant.name() == b.variant.name());
    let series: Vec<_> = (groups.zip(COLOURS.into_iter().cycle()))
        .map(|(rows, colour)| Series { name: rows[0].variant.name(), colour, rows })
        .collect();
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (1000, 380)).into_drawing_area();
    draw(area, title, rows, &series).map_err(|error| error.to_string())?;
    Ok(text)
}

fn draw(area: Area<'_>, title: &str, rows: &[Row], series: &[Series<'_>]) -> Drawn {
    area.fill(&WHITE)?;
    let (left, right) =
        area.margin(8, 0, 0, 0).titled(title, ("sans-serif", 22))?.split_horizontally(520);
    let longest = rows.iter().filter_map(Row::spread).map(|(_, most)| most).fold(1e-3, f64::max);
    if let Some(largest) = rows.iter().filter_map(|row| row.variant.heap()).max() {
        time_against_heap(&left, series, longest, mebibytes(largest))?;
        let middle = series[0].middle().variant.heap().unwrap_or(largest);
        pauses(&right, series, &format!(" in {}", Bytes(middle)))?;
    } else {
        time_bars(&left, series, longest)?;
        pauses(&right, series, "")?;
    }
    area.present()
}

fn mebibytes(bytes: usize) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

fn time_against_heap(
    area: &Area<'_>,
    series: &[Series<'_>],
    longest: f64,
    largest_heap: f64,
) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .caption("time against heap size", CAPTION)
        .margin(12)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d(0.0..largest_heap * 1.04, 0.0..longest * 1.08)?;
    (chart.configure_mesh().max_light_lines(0).label_style(FONT).x_labels(8).y_labels(8))
        .x_label_formatter(&|size| size.to_string())
        .x_desc("heap (MiB)")
        .y_desc("seconds")
        .draw()?;
    for &Series { colour, rows, .. } in series {
        let measured = rows.iter().filter_map(|row| {
            Some((mebibytes(row.variant.heap()?), row.typical()?.seconds, row.spread()?))
        });
        let points = measured.clone().map(|(heap, median, _)| (heap, median));
        chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
        chart.draw_series(points.map(|point| Circle::new(point, 3, colour.filled())))?;
        chart.draw_series(measured.map(|(heap, _, (least, most))| {
            PathElement::new([(heap, least), (heap, most)], colour)
        }))?;
    }
    Ok(())
}

/// The height of the middle of a series' lane, the first at the top.
fn lane(series: &[Series<'_>], index: usize) -> f64 {
    (series.len() - index) as f64 - 0.5
}

/// Text that stands to one side of a point in a chart.
fn label<'a>(text: &str, at: (f64, f64), side: HPos) -> Text<'a, (f64, f64), String> {
    Text::new(text.to_owned(), at, TextStyle::from(FONT).pos(Pos::new(side, VPos::Center)))
}

/// Writes each series' name beside its lane, which is also the key to the colours. `locate` gives
/// the pixel at which a lane starts.
fn name_lanes(area: &Area<'_>, series: &[Series<'_>], locate: impl Fn(f64) -> (i32, i32)) -> Drawn {
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Right, VPos::Center));
    let (left, top) = area.get_base_pixel();
    series.iter().enumerate().try_for_each(|(index, one)| {
        let (x, y) = locate(lane(series, index));
        area.draw_text(one.name, &style.color(&one.colour), (x - left - 8, y - top))
    })
}

fn time_bars(area: &Area<'_>, series: &[Series<'_>], longest: f64) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .caption("time, with the collector's share darker", CAPTION)
        .margin(12)
        .margin_left(100)
        .x_label_area_size(42)
        .build_cartesian_2d(0.0..longest * 1.08, 0.0..series.len() as f64)?;
    (chart.configure_mesh().max_light_lines(0).disable_y_mesh().label_style(FONT).x_labels(6))
        .x_desc("seconds")
        .draw()?;
    for (index, one) in series.iter().enumerate() {
        let y = lane(series, index);
        let Some((run, (least, most))) = one.run().zip(one.middle().spread()) else {
            chart.draw_series([label("out of memory", (0.0, y), HPos::Left)])?;
            continue;
        };
        let bar = |seconds, style| Rectangle::new([(0.0, y - 0.3), (seconds, y + 0.3)], style);
        chart.draw_series([
            bar(run.seconds, one.colour.mix(0.45).filled()),
            bar(run.figure("collection-seconds"), one.colour.filled()),
        ])?;
        chart.draw_series([PathElement::new([(least, y), (most, y)], BLACK)])?;
    }
    name_lanes(area, series, |y| chart.backend_coord(&(0.0, y)))
}

fn pauses(area: &Area<'_>, series: &[Series<'_>], setting: &str) -> Drawn {
    const MARKS: [&str; 4] = ["shortest", "median", "p99", "longest"];
    let marks = |run: &Run| MARKS.map(|mark| run.figure(&format!("{mark}-pause-seconds")));
    let paused = |one: &Series<'_>| one.run().map(marks).filter(|marks| marks[0] > 0.0);
    let all = || series.iter().filter_map(paused).flatten();
    let (shortest, longest) = (all().fold(1e-4, f64::min) / 2.0, all().fold(1e-3, f64::max) * 2.0);
    let mut chart = ChartBuilder::on(area)
        .caption(format!("pauses{setting}: range, median to 99%"), CAPTION)
        .margin(12)
        .margin_left(100)
        .margin_right(30)
        .x_label_area_size(42)
        .build_cartesian_2d((shortest..longest).log_scale(), 0.0..series.len() as f64)?;
    (chart.configure_mesh().max_light_lines(0).disable_y_mesh().label_style(FONT).x_labels(8))
        .x_label_formatter(&|&seconds| {
            time(seconds * 1.000_001).replace(".00", "").replace(".0 ", " ")
        })
        .x_desc("length of a pause")
        .draw()?;
    for (index, one) in series.iter().enumerate() {
        let y = lane(series, index);
        let Some([shortest_pause, median, p99, longest_pause]) = paused(one) else {
            let text = if one.run().is_some() { "no pauses" } else { "out of memory" };
            chart.draw_series([label(text, (shortest, y), HPos::Left)])?;
            continue;
        };
        let line = one.colour.stroke_width(2);
        chart.draw_series([Rectangle::new(
            [(median, y - 0.2), (p99, y + 0.2)],
            one.colour.filled(),
        )])?;
        chart.draw_series([
            PathElement::new([(shortest_pause, y), (longest_pause, y)], line),
            PathElement::new([(median, y - 0.3), (median, y + 0.3)], BLACK.stroke_width(2)),
        ])?;
    }
    name_lanes(area, series, |y| chart.backend_coord(&(shortest, y)))
}
