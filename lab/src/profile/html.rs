//! The report as one page, which needs no network. Its script draws it from embedded JSON, and puts
//! the user's text only into text nodes.

use super::listings::{Listing, Row};
use super::{ACTIVITIES, Line, Profile};
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The timeline shows the activities in this many slices, and at most this many of the longest pauses.
const SLICES: usize = 200;
const MOST_PAUSES: usize = 1500;

pub fn report(profile: &Profile) -> String {
    // Inside a script element, `<` could start an end tag or a comment.
    let element = |id: &str, value: Value| {
        let text = value.to_string().replace('<', "\\u003c");
        format!("<script id=\"{id}\" type=\"application/json\">{text}</script>\n")
    };
    // The listings come last, so that the page is drawn before they are read. Each stands apart, so
    // that only those that are shown are parsed.
    let listings = profile.listings.iter().enumerate();
    let listings = listings.map(|(index, it)| element(&format!("listing-{index}"), listing(it)));
    let (start, end) = include_str!("page.html").split_once("<!--CONTENT-->\n").unwrap_or_default();
    let mut page = start.replace("/*STYLE*/", include_str!("page.css"));
    page += &element("data", data(profile));
    page.extend(["<script>", include_str!("page.js"), "</script>\n"]);
    page.extend(listings);
    page + end
}

fn listing(listing: &Listing) -> Value {
    let rows = |rows: &[Row]| -> Value {
        rows.iter().map(|row| json!([row.text, key(row.line), row.seconds])).collect()
    };
    let passes = listing.passes.iter().map(|(name, ir)| json!({"name": name, "rows": rows(ir)}));
    json!({"passes": Value::from_iter(passes), "assembly": rows(&listing.assembly)})
}

/// A line as `page.js` knows it.
fn key(line: Option<Line>) -> Value {
    line.map(|line| format!("{}:{}", line.file, line.number)).into()
}

/// The types at the top of `page.js` describe this.
fn data(profile: &Profile) -> Value {
    let files = (profile.files.iter())
        .map(|file| json!({"name": file.name, "first": file.line_at(0).0, "text": &*file.text}));
    let procedures = profile.procedures.iter().map(|it| {
        json!({"name": it.name, "line": key(it.definition), "own": it.own, "total": it.total,
               "interpreted": it.interpreted})
    });
    let calls = profile.calls.iter().map(|call| json!([call.caller, call.procedure, call.own]));
    let lines = profile.lines.iter().map(|hot| json!([key(Some(hot.line)), hot.seconds]));
    let allocations = profile.allocations.iter().map(|it| {
        json!({"line": key(it.line), "type": it.type_name, "bytes": it.bytes, "survived": it.survived})
    });
    let exits = profile.exits.iter().map(|it| {
        json!({"line": key(it.line), "reason": it.reason, "count": it.count, "moments": it.moments})
    });
    let advice = profile.advice.iter().map(|it| json!({"line": key(it.line), "text": it.text}));
    let compilations = (profile.compilations.iter())
        .map(|it| json!({"name": it.name, "moment": it.moment, "seconds": it.seconds}));
    let listings = profile.listings.iter().map(|it| {
        let lines: BTreeSet<_> = it.assembly.iter().map(|row| row.line).collect();
        json!({"title": it.title, "seconds": it.seconds, "lines": Value::from_iter(lines.into_iter().map(key))})
    });
    let mut pauses: Vec<_> = profile.pauses.iter().collect();
    pauses.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    pauses.truncate(MOST_PAUSES);
    pauses.sort_by(|a, b| a.moment.total_cmp(&b.moment));
    let pauses = pauses.into_iter().map(|it| {
        json!({"kind": it.kind, "moment": it.moment, "seconds": it.seconds,
               "before": it.heap_before, "after": it.heap_after})
    });
    let span = profile.samples.last().map_or(1e-3, |sample| sample.moment);
    json!({
        "title": profile.title,
        "seconds": profile.seconds(),
        "span": span,
        "activities": activities(profile, span),
        "files": Value::from_iter(files),
        "procedures": Value::from_iter(procedures),
        "calls": Value::from_iter(calls),
        "lines": Value::from_iter(lines),
        "allocations": Value::from_iter(allocations),
        "exits": Value::from_iter(exits),
        "advice": Value::from_iter(advice),
        "compilations": Value::from_iter(compilations),
        "pauses": Value::from_iter(pauses),
        "listings": Value::from_iter(listings),
    })
}

fn activities(profile: &Profile, span: f64) -> Value {
    let count = SLICES.min(profile.samples.len() / 2 + 1);
    let sliced = |(activity, name)| {
        let mut slices = vec![0.0; count];
        for sample in profile.samples.iter().filter(|sample| sample.activity == activity) {
            slices[((sample.moment / span * count as f64) as usize).min(count - 1)] +=
                sample.seconds;
        }
        json!({"name": name, "slices": slices})
    };
    ACTIVITIES.into_iter().map(sliced).collect()
}
