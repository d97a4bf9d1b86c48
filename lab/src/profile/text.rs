//! The report for a terminal, which fits a screen.

use super::{ACTIVITIES, Profile};
use crate::units::time;
use junco_gc::Bytes;

/// Rows in each table but that of procedures, which has twice as many.
const ROWS: usize = 4;
/// A smaller share is left out.
const LEAST_SHARE: f64 = 0.005;
const LONGEST_TEXT: usize = 60;

pub fn report(profile: &Profile) -> String {
    let whole = profile.seconds();
    let share = |seconds: f64| format!("{:.1}%", 100.0 * seconds / whole);
    let is_notable = |seconds: f64| seconds > LEAST_SHARE * whole;
    let mut text =
        format!("{} of processor time in {} samples", time(whole), profile.samples.len());
    for (activity, name) in ACTIVITIES {
        let seconds = profile.seconds_in(activity);
        text.extend(is_notable(seconds).then(|| format!(", {} {name}", share(seconds))));
    }
    text.push('\n');

    let procedures = profile.hottest().into_iter().map(|index| &profile.procedures[index]);
    let procedures = procedures.filter(|it| is_notable(it.total)).take(2 * ROWS).map(|it| {
        let [own, total, interpreted] = [it.own, it.total, it.interpreted].map(share);
        [own, total, interpreted, shortened(&it.name), profile.place(it.definition)]
    });
    text += &table(["self", "total", "interpreted", "procedure", ""], 3, procedures);

    let lines = profile.lines.iter().filter(|hot| is_notable(hot.seconds)).take(ROWS).map(|hot| {
        [share(hot.seconds), profile.place(Some(hot.line)), shortened(profile.text_of(hot.line))]
    });
    text += &table(["time", "line", ""], 1, lines);

    let allocated: usize = profile.allocations.iter().map(|site| site.bytes).sum();
    let sites = profile.allocations.iter().filter(|site| site.bytes > allocated / 200);
    let sites = sites.take(ROWS).map(|site| {
        let [bytes, survived] = [site.bytes, site.survived].map(|size| Bytes(size).to_string());
        let place = site.line.map_or("built-in code".to_owned(), |_| profile.place(site.line));
        [bytes, survived, shortened(&site.type_name), place]
    });
    text += &table(["allocated", "survived", "type", "line"], 2, sites);

    let exits = profile.exits.iter().take(ROWS);
    let exits = exits.map(|it| [it.count.to_string(), profile.place(it.line), it.reason.clone()]);
    text += &table(["exits", "line", "reason"], 1, exits);

    for advice in profile.advice.iter().take(ROWS) {
        let place = advice.line.map(|_| profile.place(advice.line) + ": ").unwrap_or_default();
        text += &format!("\nadvice: {place}{}\n", advice.text);
    }
    text
}

/// One line, with no control characters.
fn shortened(text: &str) -> String {
    let chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let is_cut = chars.clone().nth(LONGEST_TEXT).is_some();
    chars.take(LONGEST_TEXT).chain(is_cut.then_some('…')).collect()
}

/// After an empty line, or nothing if it has no rows. The first `figures` columns are set right.
fn table<const N: usize>(
    head: [&str; N],
    figures: usize,
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = std::iter::once(head.map(str::to_owned)).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let line = |row: &[String; N]| {
        let cells = row.iter().enumerate().map(|(column, cell)| match width(column).unwrap_or(0) {
            width if column < figures => format!("{cell:>width$}  "),
            width => format!("{cell:width$}  "),
        });
        format!("\n{}", cells.collect::<String>().trim_end())
    };
    if rows.len() == 1 { String::new() } else { rows.iter().map(line).collect::<String>() + "\n" }
}
