//! Criterion benchmarks of whole programs, each in a new VM: the interpreter against the JIT, the
//! time that compiling takes, and allocation under each collector.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use junco::{Builder, Collector, Engine, Vm};
use junco_vm::internal::BuilderInternals;
use std::time::Duration;

/// Programs of `benches/programs`, each with a size that takes some milliseconds.
const PROGRAMS: &[(&str, &str)] = &[
    ("fib", "30"),
    ("queens", "9"),
    ("orbits", "20000"),
    ("evaluator", "1"),
    ("json", "10"),
    ("inference", "300"),
];

fn run(builder: Builder, name: &str, size: &str) -> Vm {
    let path = format!("{}/benches/programs/{name}.scm", env!("CARGO_MANIFEST_DIR"));
    let builder = builder.for_one_program().command_line([name, size]).output(std::io::sink());
    let mut vm = builder.build().expect("the options are valid");
    vm.run_file::<junco::Value>(path).expect("the benchmark runs");
    vm
}

fn engines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engines");
    for &(name, size) in PROGRAMS {
        for (label, engine) in [("interp", Engine::Interpreter), ("jit", Engine::Jit)] {
            group.bench_function(BenchmarkId::new(name, label), |bencher| {
                bencher.iter(|| run(Vm::builder().engine(engine), name, size));
            });
        }
    }
}

fn start(criterion: &mut Criterion) {
    criterion.bench_function("start", |bencher| bencher.iter(|| run(Vm::builder(), "fib", "1")));
}

/// Compiling every procedure that a program calls, by the VM's own clock.
fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compiling");
    for &(name, size) in PROGRAMS {
        let measure = |_| {
            let builder = Vm::builder().jit_threshold(0).measure_time(true);
            let figures = run(builder, name, size).statistics().figures();
            let compiling = figures.iter().filter(|(name, _)| name.ends_with("compile-ms"));
            Duration::from_secs_f64(compiling.map(|(_, time)| time / 1000.0).sum())
        };
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(measure).sum())
        });
    }
}

fn collectors(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("collectors");
    for (name, size) in [("trees", "13"), ("ledger", "20000")] {
        for &collector in Collector::ALL {
            group.bench_function(BenchmarkId::new(name, collector.name()), |bencher| {
                bencher.iter(|| run(Vm::builder().collector(collector), name, size));
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = start, engines, compiling, collectors
}
criterion_main!(benches);
