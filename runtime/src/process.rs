//! The command line, the environment, the clocks and the heap's statistics.

use crate::text::string_argument;
use crate::{Answer, Failure, Runtime, Who, os};
use junco_gc::{Figure, Value};
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

pub(crate) fn command_line(rt: &mut Runtime) -> Answer {
    let words: Vec<_> = rt.ports.command_line.clone().iter().map(|word| rt.string(word)).collect();
    Ok(rt.list(&words))
}

fn require_environment(rt: &Runtime, who: Who) -> Result<(), Failure> {
    let withheld = || Failure::error(format!("{who}: the environment has been withheld"), &[]);
    rt.ports.allow_environment.then_some(()).ok_or_else(withheld)
}

pub(crate) fn environment_variable(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    require_environment(rt, who)?;
    let value = std::env::var_os(os::to_system_name(&string_argument(who, name)?.to_str()));
    Ok(value.map_or(Value::FALSE, |value| rt.string(&os::from_system_name(&value))))
}

pub(crate) fn environment_variables(rt: &mut Runtime, who: Who) -> Answer {
    require_environment(rt, who)?;
    let entries = std::env::vars_os().map(|(name, value)| {
        let [name, value] = [name, value].map(|text| rt.string(&os::from_system_name(&text)));
        rt.cons(name, value)
    });
    let entries: Vec<_> = entries.collect();
    Ok(rt.list(&entries))
}

pub(crate) fn current_second(rt: &mut Runtime) -> Answer {
    Ok(rt.float(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()))
}

/// Unix time in microseconds at the first call, and from then on a clock that never goes back.
pub(crate) fn current_jiffy(_: &mut Runtime) -> Answer {
    static START: LazyLock<(Instant, Duration)> =
        LazyLock::new(|| (Instant::now(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()));
    let (start, since_epoch) = *START;
    Ok(Value::fixnum((since_epoch + start.elapsed()).as_micros() as i64))
}

pub(crate) fn gc_statistics(rt: &mut Runtime) -> Answer {
    let statistics = rt.heap.statistics();
    let mut entries = vec![("collector", rt.symbol(statistics.collector.name()))];
    entries.extend(statistics.entries().into_iter().map(|(name, figure)| match figure {
        Figure::Count(count) => (name, Value::fixnum(count as i64)),
        Figure::Real(real) => (name, rt.float(real)),
    }));
    Ok(entries.into_iter().rfold(Value::NULL, |rest, (name, value)| {
        let key = rt.symbol(name);
        let entry = rt.cons(key, value);
        rt.cons(entry, rest)
    }))
}
