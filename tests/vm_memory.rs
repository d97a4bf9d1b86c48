//! Dropping a VM frees what it mapped. This has a process to itself, since it measures the whole of it.

#![cfg(target_os = "linux")]

fn mapped_bytes() -> usize {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let size = |line: &str| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        Some(usize::from_str_radix(end, 16).ok()? - usize::from_str_radix(start, 16).ok()?)
    };
    maps.lines().filter_map(size).sum()
}

#[test]
fn dropping_a_vm_frees_its_heap_stack_and_code() {
    let use_a_vm = || {
        let mut vm = junco::Vm::builder().jit_threshold(0).build().unwrap();
        let length = vm.eval::<usize>("(vector-length (make-vector 2000000 0))").unwrap();
        assert_eq!(length, 2_000_000);
    };
    use_a_vm();
    let before = mapped_bytes();
    (0..20).for_each(|_| use_a_vm());
    let growth = mapped_bytes().saturating_sub(before);
    assert!(growth < 8 << 20, "{growth} bytes are still mapped");
}
