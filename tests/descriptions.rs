//! Every name that a built-in library exports has a line of description.

use junco_vm::internal::VmInternals;

#[test]
fn every_built_in_is_described() {
    let mut vm = junco::Vm::new().unwrap();
    let exports = vm.internals().0.builtin_exports();
    let missing: Vec<String> = exports
        .filter(|(_, name)| junco_frontend::descriptions(name).is_empty())
        .map(|(library, name)| format!("{library} {name}"))
        .collect();
    assert!(missing.is_empty(), "add these to frontend/descriptions:\n{}", missing.join("\n"));
}
