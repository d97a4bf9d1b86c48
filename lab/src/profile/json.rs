//! The report for scripts. The manual lists its fields.

use super::{ACTIVITIES, Line, Profile};
use serde_json::{Value, json};

/// Grows when a field changes its meaning or goes.
const VERSION: u32 = 1;

pub fn report(profile: &Profile) -> Value {
    let placed = |line: Option<Line>, mut row: Value| {
        row["file"] =
            line.map(|line| &profile.files[line.file].name[..]).unwrap_or_default().into();
        row["line"] = line.map_or(0, |line| line.number).into();
        row
    };
    let procedures = profile.hottest().into_iter().map(|index| {
        let it = &profile.procedures[index];
        let row = json!({
            "name": it.name,
            "self_seconds": it.own,
            "total_seconds": it.total,
            "interpreted_seconds": it.interpreted,
        });
        placed(it.definition, row)
    });
    let lines =
        profile.lines.iter().map(|it| placed(Some(it.line), json!({"seconds": it.seconds})));
    let allocations = profile.allocations.iter().map(|it| {
        placed(
            it.line,
            json!({"type": it.type_name, "bytes": it.bytes, "survived_bytes": it.survived}),
        )
    });
    let exits = profile
        .exits
        .iter()
        .map(|it| placed(it.line, json!({"count": it.count, "reason": it.reason})));
    let advice = profile.advice.iter().map(|it| placed(it.line, json!({"text": it.text})));
    let compilations = profile.compilations.iter().map(|it| {
        json!({"name": it.name, "at_seconds": it.moment, "seconds": it.seconds, "bytes": it.bytes})
    });
    let activities = ACTIVITIES.map(|(activity, name)| (name, profile.seconds_in(activity)));
    json!({
        "version": VERSION,
        "seconds": profile.seconds(),
        "samples": profile.samples.len(),
        "activity_seconds": Value::from_iter(activities),
        "procedures": Value::from_iter(procedures),
        "lines": Value::from_iter(lines),
        "allocations": Value::from_iter(allocations),
        "exits": Value::from_iter(exits),
        "advice": Value::from_iter(advice),
        "compilations": Value::from_iter(compilations),
    })
}
