//! Test files are cut into cases and sections by lines that start with a marker.

/// The pieces of `text` that each start with a line that begins with `marker`, and what precedes them.
pub fn split_at_marker<'a>(text: &'a str, marker: &str) -> (&'a str, Vec<&'a str>) {
    let starts_line = |&at: &usize| at == 0 || text.as_bytes()[at - 1] == b'\n';
    let mut bounds: Vec<usize> =
        text.match_indices(marker).map(|(at, _)| at).filter(starts_line).collect();
    bounds.push(text.len());
    (
        &text[..bounds[0]],
        bounds.windows(2).map(|piece| &text[piece[0] + marker.len()..piece[1]]).collect(),
    )
}
