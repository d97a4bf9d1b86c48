//! Runs each program of `benches/programs` at a small size, and compares it with `programs.txt`.

#[path = "support/binary.rs"]
mod binary;
#[path = "support/sections.rs"]
mod sections;

fn check(options: &[&str]) {
    for case in sections::split_at_marker(include_str!("programs.txt"), "=== ").1 {
        let (title, expected) = case.split_once('\n').unwrap();
        let (name, size) = title.split_once(' ').unwrap();
        let path = format!("{}/benches/programs/{name}.scm", env!("CARGO_MANIFEST_DIR"));
        let output =
            binary::command().arg("run").args(options).args([&path, size]).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{name}");
    }
}

#[test]
fn interpreted() {
    check(&["--engine", "interp"]);
}

#[test]
fn compiled() {
    check(&["--jit-threshold", "50"]);
}
