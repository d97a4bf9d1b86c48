//! The comparison as a picture. Error bars are 95% confidence intervals.

use super::comparison::{By, Comparison};
use super::measure::Run;
use super::row::Row;
use crate::units::time;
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
/// The room for a collector's name, in pixels.
const NAME_WIDTH: u32 = 100;
const FONT: (&str, u32) = ("sans-serif", 15);
const CAPTION: (&str, u32) = ("sans-serif", 17);

/// The rows of one engine or collector: one for each heap size, if sizes are compared.
struct Series<'a> {
    name: &'a str,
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

pub fn svg(title: &str, comparison: &Comparison) -> Result<String, String> {
    let rows = &comparison.programs[0].rows;
    let (by, is_folder) = (comparison.by, comparison.programs.len() > 1);
    // A colour tells collectors and engines apart. Passes are too many, and are all of one kind.
    let palette = if by == By::Pass { &COLOURS[..1] } else { &COLOURS[..] };
    let groups = rows.chunk_by(|a, b| a.variant.name == b.variant.name);
    let series: Vec<_> = (groups.zip(palette.iter().cycle()))
        .map(|(rows, &colour)| Series { name: &rows[0].variant.name, colour, rows })
        .collect();
    let lanes = if is_folder { rows.len() } else { series.len() } as u32;
    let mut text = String::new();
    let size = (1000, 380.max(140 + 22 * lanes));
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    draw(area, title, comparison, &series).map_err(|error| error.to_string())?;
    Ok(text)
}

fn draw(whole: Area<'_>, title: &str, comparison: &Comparison, series: &[Series<'_>]) -> Drawn {
    whole.fill(&WHITE)?;
    let area = whole.margin(8, 0, 0, 0).titled(title, ("sans-serif", 22))?;
    let (left, right) = area.split_horizontally(520);
    let rows = &comparison.programs[0].rows;
    let longest = rows.iter().filter_map(Row::wall).map(|it| it.interval().1).fold(1e-3, f64::max);
    match comparison.by {
        _ if comparison.programs.len() > 1 => geometric_means(&area, comparison)?,
        By::Heap => {
            let largest = rows.iter().filter_map(|row| row.variant.heap).max().unwrap_or(1);
            time_against_heap(&left, series, longest, mebibytes(largest))?;
            let middle = series[0].middle().variant.heap.unwrap_or(largest);
            pauses(&right, series, &format!(" in {}", Bytes(middle)))?;
        }
        By::Gc | By::Engine => {
            time_bars(&left, series, longest, NAME_WIDTH)?;
            pauses(&right, series, "")?;
        }
        By::WarmUp => progress(&area, series)?,
        By::Pass | By::Level | By::Threshold => time_bars(&area, series, longest, 2 * NAME_WIDTH)?,
    }
    whole.present()
}

fn geometric_means(area: &Area<'_>, comparison: &Comparison) -> Drawn {
    let summaries = comparison.summaries();
    let labels: Vec<_> = summaries.iter().map(|it| it.variant.label()).collect();
    let series: Vec<_> =
        labels.iter().map(|name| Series { name, colour: COLOURS[0], rows: &[] }).collect();
    let ratios = summaries.iter().map(|it| it.geometric_means.map(|(wall, _)| wall));
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .margin_left(2 * NAME_WIDTH)
        .x_label_area_size(42)
        .build_cartesian_2d(
            0.0..ratios.clone().flatten().fold(1.0, f64::max) * 1.08,
            0.0..series.len() as f64,
        )?;
    (chart.configure_mesh().max_light_lines(0).disable_y_mesh().label_style(FONT))
        .x_desc("geometric mean of the ratios of time")
        .draw()?;
    for (index, ratio) in ratios.enumerate() {
        let y = lane(&series, index);
        let bar = |ratio| Rectangle::new([(0.0, y - 0.3), (ratio, y + 0.3)], COLOURS[0].filled());
        chart.draw_series(ratio.map(bar))?;
        chart.draw_series(ratio.is_none().then(|| label("out of memory", (0.0, y), HPos::Left)))?;
    }
    name_lanes(area, &series, |y| chart.backend_coord(&(0.0, y)))
}

/// One curve for each run.
fn progress(area: &Area<'_>, series: &[Series<'_>]) -> Drawn {
    const MOST_POINTS: usize = 500;
    let runs = || series.iter().flat_map(|one| &one.middle().runs);
    let longest = runs().map(|run| run.seconds).fold(1e-3, f64::max);
    let most = runs().map(|run| run.line_seconds.len()).fold(1, usize::max);
    let mut chart = ChartBuilder::on(area)
        .caption("progress against time", CAPTION)
        .margin(12)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d(0.0..longest * 1.04, 0.0..most as f64 * 1.04)?;
    (chart.configure_mesh().max_light_lines(0).label_style(FONT))
        .x_desc("seconds")
        .y_desc("lines of output")
        .draw()?;
    for &Series { name, colour, rows } in series {
        let curves = rows[0].runs.iter().map(|run| {
            let points = run.line_seconds.iter().zip(1..).map(|(&at, line)| (at, f64::from(line)));
            let points = std::iter::once((0.0, 0.0)).chain(points).step_by(most / MOST_POINTS + 1);
            PathElement::new(Vec::from_iter(points), colour.stroke_width(2))
        });
        let key = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2));
        chart.draw_series(curves)?.label(name).legend(key);
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font(FONT)
        .draw()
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
        .caption("time against heap size; × is out of memory", CAPTION)
        .margin(12)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d(0.0..largest_heap * 1.04, 0.0..longest * 1.3)?;
    (chart.configure_mesh().max_light_lines(0).label_style(FONT).x_labels(8).y_labels(8))
        .x_label_formatter(&|size| size.to_string())
        .x_desc("heap (MiB)")
        .y_desc("seconds")
        .draw()?;
    for (index, &Series { colour, rows, .. }) in series.iter().enumerate() {
        let failed = rows.iter().filter(|row| row.out_of_memory).filter_map(|row| row.variant.heap);
        let height = longest * (1.27 - 0.04 * index as f64);
        let cross = |heap| Cross::new((mebibytes(heap), height), 4, colour.stroke_width(2));
        chart.draw_series(failed.map(cross))?;
        let measured = rows.iter().filter_map(|row| {
            Some((mebibytes(row.variant.heap?), row.wall()?.mean, row.wall()?.interval()))
        });
        let points = measured.clone().map(|(heap, mean, _)| (heap, mean));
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

fn time_bars(area: &Area<'_>, series: &[Series<'_>], longest: f64, name_width: u32) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .caption("time, with the collector's share darker", CAPTION)
        .margin(12)
        .margin_left(name_width)
        .x_label_area_size(42)
        .build_cartesian_2d(0.0..longest * 1.08, 0.0..series.len() as f64)?;
    (chart.configure_mesh().max_light_lines(0).disable_y_mesh().label_style(FONT).x_labels(6))
        .x_desc("seconds")
        .draw()?;
    for (index, one) in series.iter().enumerate() {
        let y = lane(series, index);
        let Some((run, wall)) = one.run().zip(one.middle().wall()) else {
            chart.draw_series([label("out of memory", (0.0, y), HPos::Left)])?;
            continue;
        };
        let (least, most) = wall.interval();
        let bar = |seconds, style| Rectangle::new([(0.0, y - 0.3), (seconds, y + 0.3)], style);
        chart.draw_series([
            bar(wall.mean, one.colour.mix(0.45).filled()),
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
        .margin_left(NAME_WIDTH)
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
