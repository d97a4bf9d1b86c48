//! Times calls each way between Rust and junco, and between Rust and Lua 5.4 through mlua.
//!
//! The two take turns, and each figure is the best of many short rounds, so other work on the machine
//! hardly shows. It fails if junco is the slower at any call.

use std::error::Error;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

const ROUNDS: usize = 300;
const CALLS: i64 = 10_000;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Prints the best time for each of `count` operations, and gives junco's as a ratio to mlua's.
fn compare(
    title: &str,
    count: i64,
    mut ours: impl FnMut() -> Outcome,
    mut theirs: impl FnMut() -> Outcome,
) -> Outcome<f64> {
    let time = |work: &mut dyn FnMut() -> Outcome| -> Outcome<f64> {
        let start = Instant::now();
        work()?;
        Ok(start.elapsed().as_nanos() as f64 / count as f64)
    };
    let (mut junco, mut mlua) = (f64::MAX, f64::MAX);
    for _ in 0..ROUNDS {
        junco = junco.min(time(&mut ours)?);
        mlua = mlua.min(time(&mut theirs)?);
    }
    println!("{title:40}{junco:10.1}{mlua:10.1}{:8.2}", junco / mlua);
    Ok(junco / mlua)
}

fn calls_from_rust(vm: &mut junco::Vm, lua: &mlua::Lua) -> Outcome<f64> {
    let ours: junco::Value = vm.eval("(lambda (a b) (+ a b))")?;
    let theirs: mlua::Function = lua.load("function(a, b) return a + b end").eval()?;
    compare(
        "a call from Rust",
        CALLS,
        || (0..CALLS).try_for_each(|n| Ok(_ = black_box(vm.call::<i64>(&ours, (n, 2))?))),
        || (0..CALLS).try_for_each(|n| Ok(_ = black_box(theirs.call::<i64>((n, 2))?))),
    )
}

/// `calls` has the expression that gives the next `n`, in Scheme and in Lua.
fn calls_to_rust(
    title: &str,
    vm: &mut junco::Vm,
    lua: &mlua::Lua,
    calls: [&str; 2],
) -> Outcome<f64> {
    let [in_scheme, in_lua] = calls;
    let ours: junco::Value =
        vm.eval(&format!("(lambda (last) (do ((n 0 {in_scheme})) ((= n last) n)))"))?;
    let theirs =
        format!("function(last) local n = 0 while n ~= last do n = {in_lua} end return n end");
    let theirs: mlua::Function = lua.load(theirs).eval()?;
    compare(
        title,
        CALLS,
        || Ok(assert_eq!(vm.call::<i64>(&ours, (CALLS,))?, CALLS)),
        || Ok(assert_eq!(theirs.call::<i64>(CALLS)?, CALLS)),
    )
}

fn main() -> Outcome<ExitCode> {
    let (vm, lua) = (&mut junco::Vm::new()?, &mlua::Lua::new());
    vm.register("step", |_, (n,): (i64,)| Ok(n + 1))?;
    lua.globals().set("step", lua.create_function(|_, n: i64| Ok(n + 1))?)?;
    vm.register("add", |_, (a, b, c): (i64, i64, i64)| Ok(a + b + c))?;
    lua.globals()
        .set("add", lua.create_function(|_, (a, b, c): (i64, i64, i64)| Ok(a + b + c))?)?;

    println!("{:40}{:>10}{:>10}{:>8}", "nanoseconds", "junco", "mlua", "ratio");
    let ratios = [
        calls_from_rust(vm, lua)?,
        calls_to_rust("a call to Rust, with one argument", vm, lua, ["(step n)", "step(n)"])?,
        calls_to_rust("a call to Rust, with three", vm, lua, ["(add n 2 -1)", "add(n, 2, -1)"])?,
    ];
    compare(
        "making and dropping a VM",
        1,
        || Ok(drop(junco::Vm::new()?)),
        || Ok(drop(mlua::Lua::new())),
    )?;
    Ok(if ratios.iter().all(|&ratio| ratio <= 1.0) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
