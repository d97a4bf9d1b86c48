//! What the Rust API costs: making a VM, evaluating text, and calls each way.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use junco::{Value, Vm};
use std::hint::black_box;

fn embedding(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("embedding");
    group.bench_function("make and drop a VM", |bencher| bencher.iter(|| Vm::new().unwrap()));
    group.bench_function("make a VM and evaluate", |bencher| {
        bencher.iter(|| Vm::new().unwrap().eval::<i64>("(+ 1 2)").unwrap())
    });

    let mut vm = Vm::new().unwrap();
    let add: Value = vm.eval("(lambda (a b) (+ a b))").unwrap();
    group.bench_function("Rust calls Scheme", |bencher| {
        bencher.iter(|| vm.call::<i64>(&add, black_box((1, 2))).unwrap())
    });

    const CALLS: u64 = 1_000;
    vm.register("next", |_, (n,): (u64,)| Ok(n + 1)).unwrap();
    let count: Value = vm.eval("(lambda (end) (do ((n 0 (next n))) ((= n end) n)))").unwrap();
    group.throughput(Throughput::Elements(CALLS));
    group.bench_function("Scheme calls Rust 1000 times", |bencher| {
        bencher.iter(|| vm.call::<u64>(&count, (CALLS,)).unwrap())
    });
    group.finish();
}

criterion_group!(benches, embedding);
criterion_main!(benches);
