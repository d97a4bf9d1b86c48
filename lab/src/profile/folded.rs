//! One line for each stack, with its microseconds, as flame graph tools and speedscope read.

use super::Profile;

pub fn report(profile: &Profile) -> String {
    let label =
        |procedure| profile.label(procedure).replace(|c: char| c == ';' || c.is_control(), " ");
    let labels: Vec<String> = (0..profile.procedures.len()).map(label).collect();
    let mut lines = Vec::new();
    for call in profile.calls.iter().filter(|call| call.own > 0.0) {
        let calls = std::iter::successors(Some(call), |call| Some(&profile.calls[call.caller?]));
        let mut stack: Vec<&str> = calls.map(|call| &labels[call.procedure][..]).collect();
        stack.reverse();
        lines.push(format!("{} {:.0}\n", stack.join(";"), call.own * 1e6));
    }
    lines.sort_unstable();
    lines.concat()
}
