//! The comparison as a table and as JSON.

use super::row::{Row, Variant};
use comfy_table::{CellAlignment, Table, presets};
use junco_gc::Bytes;
use serde_json::{Value, json};

/// A time in the unit that suits it.
pub fn time(seconds: f64) -> String {
    match seconds {
        0.0 => "0".to_owned(),
        ..1e-3 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub fn table(rows: &[Row]) -> String {
    let labels: &[&str] = match rows.first().map(|row| row.variant) {
        Some(Variant::Heap(..)) => &["collector", "heap"],
        Some(Variant::Collector(_)) => &["collector"],
        _ => &["engine"],
    };
    let figures = [
        "time",
        "spread",
        "ratio",
        "compile",
        "collect",
        "pauses",
        "median\npause",
        "99%\npause",
        "longest\npause",
        "mark/\ncons",
        "peak\nheap",
    ];
    let best = rows.iter().filter_map(Row::typical).map(|run| run.seconds).fold(f64::MAX, f64::min);
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(labels.iter().chain(&figures));
    for row in rows {
        let mut cells = vec![row.variant.name().to_owned()];
        cells.extend(row.variant.heap().map(|size| Bytes(size).to_string()));
        match row.typical().zip(row.spread()) {
            None => cells.push("out of memory".to_owned()),
            Some((run, (least, greatest))) => cells.extend([
                time(run.seconds),
                format!("±{:.0}%", 50.0 * (greatest - least) / run.seconds),
                format!("{:.2}", run.seconds / best),
                time((run.figure("compile-ms") + run.figure("background-compile-ms")) / 1e3),
                time(run.figure("collection-seconds")),
                run.figure("collections").to_string(),
                time(run.figure("median-pause-seconds")),
                time(run.figure("p99-pause-seconds")),
                time(run.figure("longest-pause-seconds")),
                format!("{:.2}", run.figure("mark/cons")),
                Bytes(run.figure("peak-heap-bytes") as usize).to_string(),
            ]),
        }
        table.add_row(cells);
    }
    for (index, column) in table.column_iter_mut().enumerate() {
        let alignment = if index == 0 { CellAlignment::Left } else { CellAlignment::Right };
        column.set_padding((if index == 0 { 0 } else { 2 }, 0)).set_cell_alignment(alignment);
    }
    table.trim_fmt()
}

pub fn json(rows: &[Row]) -> String {
    let describe = |row: &Row| {
        json!({
            "name": row.variant.name(),
            "heap-bytes": row.variant.heap(),
            "out-of-memory": row.out_of_memory,
            "difference": row.difference,
            "exit-code": row.typical().and_then(|run| run.output.status.code()),
            "seconds": row.runs.iter().map(|run| run.seconds).collect::<Value>(),
            "median-seconds": row.typical().map(|run| run.seconds),
            "statistics": row.typical().map(|run| &run.statistics),
        })
    };
    let agree = rows.iter().all(|row| row.difference.is_none());
    format!(
        "{:#}",
        json!({ "outputs-agree": agree, "rows": rows.iter().map(describe).collect::<Value>() })
    )
}
