//! Sizes and lengths of time, as people type them.

use std::time::Duration;

/// The number that starts `text`, and its unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number: f64 = number.trim().replace('_', "").parse().ok()?;
    (number > 0.0).then(|| (number, unit.to_lowercase()))
}

/// Bytes. `k`, `M`, `G` and `T` are powers of 1024, with or without `B` or `iB`.
pub fn size(text: &str) -> Result<usize, String> {
    let bytes = quantity(text).and_then(|(number, unit)| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix)?;
        Some(number * 1024f64.powi(power as i32))
    });
    match bytes {
        Some(bytes) if bytes > (1u64 << 46) as f64 => Err("the most is 64T".to_owned()),
        Some(bytes @ 1.0..) => Ok(bytes as usize),
        _ => Err("expected a size such as 64k, 4M or 1GiB".to_owned()),
    }
}

/// A bare number is milliseconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let duration = quantity(text).and_then(|(number, unit)| {
        let per_second = match &unit[..] {
            "s" => 1.0,
            "" | "ms" => 1e3,
            "us" | "µs" => 1e6,
            _ => return None,
        };
        Duration::try_from_secs_f64(number / per_second).ok()
    });
    duration.ok_or_else(|| "expected a time such as 500us, 2ms or 1s".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_type_them() {
        let sizes = ["4096", "64k", "4M", "1GiB", "1.5 MB", "2kb"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [4096, 64 << 10, 4 << 20, 1 << 30, 3 << 19, 2048]);
        for text in ["", "M", "-1k", "0", "4X", "1e99", "nan", "99999T", "0.1"] {
            assert!(size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_default_to_milliseconds() {
        let times = ["2", "2ms", "500us", "1s"].map(|text| duration(text).unwrap().as_micros());
        assert_eq!(times, [2_000, 2_000, 500, 1_000_000]);
        assert!(duration("soon").is_err());
    }
}
