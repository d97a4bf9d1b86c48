//! The comparison as tables.

use super::comparison::{By, Clock, Comparison, Program};
use super::measure::Run;
use super::row::Row;
use crate::units::time;
use comfy_table::{CellAlignment, Table, presets};
use junco_gc::Bytes;

/// The points of a warm-up curve that the table shows, as parts of the output.
const MILESTONES: [(f64, &str); 4] =
    [(0.0, "first\nline"), (0.1, "10%"), (0.5, "50%"), (1.0, "last\nline")];

pub fn text(comparison: &Comparison) -> String {
    let (by, is_folder) = (comparison.by, comparison.programs.len() > 1);
    let mut parts = Vec::new();
    for program in &comparison.programs {
        let mut heading = if is_folder { format!("{}\n", program.file) } else { String::new() };
        heading
            .extend(program.least_heap.map(|size| format!("The least heap is {}.\n", Bytes(size))));
        parts.push(heading + &program_table(by, program));
    }
    if is_folder {
        let rows = comparison.summaries().into_iter().map(|summary| {
            let means = summary
                .geometric_means
                .map(|(wall, used)| [wall, used].map(|it| format!("{it:.2}")));
            let means = means.map_or(vec!["out of memory".to_owned()], Vec::from);
            [vec![summary.variant.label()], means].concat()
        });
        let count = comparison.programs.len();
        let table = table(vec![first_column(by), "ratio", "cpu ratio"], rows);
        parts.push(format!("Geometric means of {count} programs\n{table}"));
    }
    let rows = comparison.programs.iter().flat_map(|program| &program.rows);
    parts.push(match rows.map(|row| row.runs.len()).max() {
        Some(count @ 2..) => format!(
            "Means of {count} runs, with 95% confidence intervals. ~ marks a difference within noise."
        ),
        _ => "One run of each cannot tell a difference from noise.".to_owned(),
    });
    parts.join("\n\n")
}

fn first_column(by: By) -> &'static str {
    match by {
        By::Gc | By::Heap => "collector",
        By::WarmUp => "engine",
        By::Pass => "passes",
        _ => by.name(),
    }
}

fn program_table(by: By, program: &Program) -> String {
    let mut head = vec![first_column(by)];
    head.extend((by == By::Heap).then_some("heap"));
    head.extend(["time", "±", "ratio", "cpu", "±", "ratio"]);
    let with_figures = |row: &Row| {
        let mut cells = vec![row.variant.name.clone()];
        cells.extend(row.variant.heap.map(|size| Bytes(size).to_string()));
        let Some(run) = row.typical() else {
            return [cells, vec!["out of memory".into()]].concat();
        };
        for clock in [Row::wall, Row::processor] {
            cells.extend(times(by, program, row, clock).into_iter().flatten());
        }
        cells.extend(program.lower_bound_overhead(by, row).map(|ratio| format!("{ratio:.2}")));
        cells.extend(details(by, run).into_iter().map(|(_, cell)| cell));
        cells
    };
    head.extend(by.varies_collector().then_some("over-\nhead"));
    let any_run = program.rows.iter().find_map(Row::typical);
    head.extend(any_run.iter().flat_map(|run| details(by, run)).map(|(title, _)| title));
    table(head, program.rows.iter().map(with_figures))
}

fn times(by: By, program: &Program, row: &Row, clock: Clock) -> Option<[String; 3]> {
    let (estimate, ratio) = (clock(row)?, program.ratio(by, row, clock));
    let margin = estimate.margin().map(|margin| format!("{:.0}%", 100.0 * margin / estimate.mean));
    let ratio = ratio
        .map(|it| format!("{}{:.2}", if it.is_noise == Some(true) { "~" } else { "" }, it.value));
    Some([time(estimate.mean), margin.unwrap_or_default(), ratio.unwrap_or_default()])
}

/// The figures that bear on this kind of comparison, each with its column's title.
fn details(by: By, run: &Run) -> Vec<(&'static str, String)> {
    let seconds = |name| time(run.figure(name));
    let bytes = |name| Bytes(run.figure(name) as usize).to_string();
    let compiling = (run.figure("compile-ms") + run.figure("background-compile-ms")) / 1e3;
    match by {
        By::Gc | By::Heap => vec![
            ("collect", seconds("collection-seconds")),
            ("pauses", run.figure("collections").to_string()),
            ("median\npause", seconds("median-pause-seconds")),
            ("99%\npause", seconds("p99-pause-seconds")),
            ("longest\npause", seconds("longest-pause-seconds")),
            ("mark/\ncons", format!("{:.2}", run.figure("mark/cons"))),
            ("peak\nheap", bytes("peak-heap-bytes")),
        ],
        By::WarmUp => MILESTONES
            .map(|(part, title)| (title, run.time_to(part).map(time).unwrap_or_default()))
            .into(),
        _ => vec![
            ("compile", time(compiling)),
            ("code", bytes("code-bytes")),
            ("exits", run.figure("side-exits").to_string()),
            ("collect", seconds("collection-seconds")),
            ("allocated", bytes("bytes-allocated")),
        ],
    }
}

fn table(head: Vec<&str>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(head).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        let alignment = if index == 0 { CellAlignment::Left } else { CellAlignment::Right };
        column.set_padding((if index == 0 { 0 } else { 2 }, 0)).set_cell_alignment(alignment);
    }
    table.trim_fmt()
}
