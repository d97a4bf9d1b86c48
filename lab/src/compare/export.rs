//! The comparison as JSON and as CSV. The manual lists the fields and the columns.

use super::comparison::{By, Comparison, Program, Summary};
use super::row::Row;
use serde_json::{Value, json};

/// Fields of a row, and then figures of its median run.
const COLUMNS: [&str; 15] = [
    "program",
    "name",
    "heap-bytes",
    "heap-multiple",
    "out-of-memory",
    "exit-code",
    "median-seconds",
    "mean-seconds",
    "margin-seconds",
    "ratio",
    "within-noise",
    "mean-processor-seconds",
    "margin-processor-seconds",
    "processor-ratio",
    "lower-bound-overhead",
];
const FIGURES: [&str; 9] = [
    "code-bytes",
    "side-exits",
    "bytes-allocated",
    "collections",
    "collection-seconds",
    "median-pause-seconds",
    "p99-pause-seconds",
    "longest-pause-seconds",
    "peak-heap-bytes",
];

fn rows(comparison: &Comparison) -> impl Iterator<Item = Value> {
    let programs = comparison.programs.iter();
    programs
        .flat_map(|program| program.rows.iter().map(|row| describe(comparison.by, program, row)))
}

fn describe(by: By, program: &Program, row: &Row) -> Value {
    let [ratio, processor_ratio] = [Row::wall, Row::processor].map(|it| program.ratio(by, row, it));
    json!({
        "program": program.file,
        "name": row.variant.name,
        "options": row.variant.options,
        "heap-bytes": row.variant.heap,
        "heap-multiple": row.variant.multiple,
        "least-heap-bytes": program.least_heap,
        "out-of-memory": row.out_of_memory,
        "difference": row.difference,
        "exit-code": row.typical().and_then(|run| run.output.status.code()),
        "seconds": row.runs.iter().map(|run| run.seconds).collect::<Value>(),
        "median-seconds": row.typical().map(|run| run.seconds),
        "mean-seconds": row.wall().map(|it| it.mean),
        "margin-seconds": row.wall().and_then(|it| it.margin()),
        "ratio": ratio.map(|it| it.value),
        "within-noise": ratio.and_then(|it| it.is_noise),
        "processor-seconds": row.runs.iter().map(|run| run.processor_seconds).collect::<Value>(),
        "mean-processor-seconds": row.processor().map(|it| it.mean),
        "margin-processor-seconds": row.processor().and_then(|it| it.margin()),
        "processor-ratio": processor_ratio.map(|it| it.value),
        "lower-bound-overhead": program.lower_bound_overhead(by, row),
        "line-seconds": row.typical().filter(|_| by == By::WarmUp).map(|run| &run.line_seconds),
        "statistics": row.typical().map(|run| &run.statistics),
    })
}

pub fn json(comparison: &Comparison) -> String {
    let summary = |Summary { variant, geometric_means }| {
        let (wall, processor) = Option::unzip(geometric_means);
        json!({"name": variant.label(), "ratio": wall, "processor-ratio": processor})
    };
    let mut all_rows = comparison.programs.iter().flat_map(|program| &program.rows);
    let report = json!({
        "by": comparison.by.name(),
        "options": comparison.options,
        "arguments": comparison.arguments,
        "machine": {
            "junco": env!("CARGO_PKG_VERSION"),
            "system": std::env::consts::OS,
            "kernel": junco_os::host::kernel_release(),
            "architecture": std::env::consts::ARCH,
            "processor": junco_os::host::processor_name(),
            "cores": std::thread::available_parallelism().ok().map(usize::from),
            "available-memory-bytes": junco_os::available_memory(),
            "load-average": junco_os::host::load_average(),
        },
        "outputs-agree": all_rows.all(|row| row.difference.is_none()),
        "rows": Value::from_iter(rows(comparison)),
        "geometric-means": Value::from_iter(comparison.summaries().into_iter().map(summary)),
    });
    format!("{report:#}")
}

pub fn csv(comparison: &Comparison) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) if text.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        Value::String(text) => text.clone(),
        Value::Number(_) => value.as_f64().unwrap_or_default().to_string(),
        _ => value.to_string(),
    };
    let line = |row: Value| {
        let figures = FIGURES.iter().map(|name| &row["statistics"][name]);
        COLUMNS.iter().map(|name| &row[name]).chain(figures).map(cell).collect::<Vec<_>>().join(",")
    };
    let head = [&COLUMNS[..], &FIGURES[..]].concat().join(",");
    std::iter::once(head).chain(rows(comparison).map(line)).collect::<Vec<_>>().join("\n")
}
