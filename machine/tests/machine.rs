//! Runs functions in the IR's text form, to see what only a host or a compiler can see.

use junco_gc::{Config, Request, Value};
use junco_ir::function::{self, Block};
use junco_ir::primitives::Control;
use junco_ir::profile::{Callees, Profile, Seen};
use junco_ir::program::{FuncId, Program};
use junco_machine::{Abort, Machine, Outcome, Reply, Settings};
use junco_runtime::tier::{Compiler, Profiles, Resumption};
use junco_runtime::{FailureKind, Runtime};
use junco_syntax::core::GlobalId;
use std::cell::RefCell;
use std::rc::Rc;

const FUNCTIONS: &str = r#"
function f0 "%request" required 1 rest
function f1 "%call/cc" required 1
function f2 "%continue" required 2

function f3 "ask-beneath" required 1
b0(v0, v1):
  v2 = zero? v1
  branch.b1.b2 v2
b1:
  tail-call f0 'ask 1 2
b2:
  v3 = cons v1 v1
  v4 = - v1 1
  v5 = call-known.f3 f3 v4
  v6 = car v3
  v7 = + v5 v6
  return v7

function f4 "ask-with" required 1
b0(v0, v1):
  tail-call f0 'ask v1

function f5 "spin" required 0
b0(v0):
  jump.b1
b1:
  jump.b1

function f6 "sum" required 3
b0(v0, v1, v2, v3):
  jump.b1 v1 v2
b1(v4, v5):
  v6 = = v4 0
  branch.b2.b3 v6
b2:
  return v5
b3:
  v7 = - v4 1
  v8 = call v3 v5
  v9 = + 1 v8
  jump.b1 v7 v9

function f7 "double" required 1
b0(v0, v1):
  v2 = + v1 v1
  return v2
"#;

const CALL_CC: u32 = 1;
const CONTINUE: u32 = 2;
const ASK_BENEATH: u32 = 3;
const ASK_WITH: u32 = 4;
const SPIN: u32 = 5;
const SUM: u32 = 6;
const DOUBLE: u32 = 7;

fn machine(settings: Settings) -> Machine {
    let mut program = Program::default();
    for (id, function) in junco_ir::text::parse(&mut program, FUNCTIONS).unwrap() {
        program.set_baseline(id, function);
    }
    for (control, id) in [Control::Request, Control::CallCc, Control::Continue].into_iter().zip(0..)
    {
        program.functions[FuncId::from_u32(id)].control = Some(control);
    }
    let mut runtime = Runtime::new(Config { verify: true, ..Config::default() }, program).unwrap();
    runtime.sync().unwrap();
    Machine::new(runtime, settings).unwrap()
}

fn procedure(machine: &Machine, id: u32) -> Value {
    machine.runtime.procedure(FuncId::from_u32(id))
}

fn call(machine: &mut Machine, id: u32, arguments: &[Value]) -> Outcome {
    machine.call(procedure(machine, id), arguments)
}

#[track_caller]
fn number(outcome: Outcome) -> i64 {
    let Outcome::Value(value) = outcome else { panic!("expected a value, found {outcome:?}") };
    value.as_fixnum().unwrap()
}

#[track_caller]
fn requested(outcome: Outcome, machine: &mut Machine) -> Vec<Value> {
    assert!(matches!(outcome, Outcome::Request), "no request: {outcome:?}");
    machine.request()[1..].to_vec()
}

#[track_caller]
fn aborted(outcome: Outcome) -> Abort {
    let Outcome::Aborted(aborted) = outcome else { panic!("not aborted: {outcome:?}") };
    aborted.reason
}

#[test]
fn waiting_runs_survive_newer_runs_and_collections() {
    let machine = &mut machine(Settings::default());
    for depth in [1000, 10, 100] {
        let arguments = requested(call(machine, ASK_BENEATH, &[Value::fixnum(depth)]), machine);
        assert_eq!(arguments, [1, 2].map(Value::fixnum));
        machine.collect(Request::Minor).unwrap();
    }
    assert_eq!(machine.waiting(), 3);
    machine.collect(Request::Major).unwrap();
    assert_eq!(number(machine.resume(Reply::Value(Value::fixnum(1)))), 5051);
    machine.abandon();
    machine.collect(Request::Major).unwrap();
    let reply = Reply::Call(procedure(machine, DOUBLE), vec![Value::fixnum(21)]);
    assert_eq!(number(machine.resume(reply)), 500_542);
    assert_eq!(machine.waiting(), 0);
}

#[test]
fn a_continuation_passes_between_outermost_runs_but_into_no_nested_one() {
    let machine = &mut machine(Settings::default());
    let receiver = procedure(machine, ASK_WITH);
    let continuation = requested(call(machine, CALL_CC, &[receiver]), machine)[0];
    let held = machine.runtime.hold(continuation);
    let throw = |machine: &mut Machine| {
        let continuation = machine.runtime.held(&held).unwrap();
        call(machine, CONTINUE, &[continuation, Value::fixnum(7)])
    };
    assert!(matches!(aborted(throw(machine)), Abort::Failed(f) if f.message().contains("cross")));
    machine.abandon();
    machine.collect(Request::Major).unwrap();
    assert_eq!(number(throw(machine)), 7);
}

#[test]
fn another_thread_can_interrupt_a_loop() {
    let mut machine = machine(Settings::default());
    let interrupter = machine.interrupter();
    std::thread::scope(|scope| {
        scope.spawn(|| interrupter.interrupt());
        assert!(matches!(aborted(call(&mut machine, SPIN, &[])), Abort::Interrupted));
    });
    assert_eq!(number(call(&mut machine, DOUBLE, &[Value::fixnum(2)])), 4);
    drop(machine);
    interrupter.interrupt();
}

#[test]
fn an_overflow_with_no_handler_ends_only_its_run() {
    let machine = &mut machine(Settings { max_stack: 1 << 16, ..Settings::default() });
    for _ in 0..20 {
        let reason = aborted(call(machine, ASK_BENEATH, &[Value::fixnum(3000)]));
        assert!(matches!(reason, Abort::Failed(failure) if failure.kind() == FailureKind::Stack));
    }
    requested(call(machine, ASK_BENEATH, &[Value::fixnum(1000)]), machine);
}

#[test]
fn machines_on_several_threads_do_not_meet() {
    let run = |depth| {
        let machine = &mut machine(Settings::default());
        requested(call(machine, ASK_BENEATH, &[Value::fixnum(depth)]), machine);
        machine.collect(Request::Major).unwrap();
        number(machine.resume(Reply::Value(Value::fixnum(0))))
    };
    let threads = [100, 1000, 10_000].map(|depth| std::thread::spawn(move || run(depth)));
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [5050, 500_500, 50_005_000]);
}

/// Compiles nothing, and keeps the profile of each hot loop.
struct Observer(Rc<RefCell<Vec<Profile>>>);

impl Compiler for Observer {
    fn threshold(&self) -> u32 {
        9
    }

    fn hot_function(&mut self, _: &mut Runtime, _: &dyn Profiles, _: FuncId) -> u32 {
        u32::MAX
    }

    fn hot_loop(
        &mut self,
        _: &mut Runtime,
        profiles: &dyn Profiles,
        id: FuncId,
        _: Block,
    ) -> Result<usize, u32> {
        self.0.borrow_mut().extend(profiles.profile(id));
        Err(u32::MAX)
    }

    fn side_exit(&mut self, _: &mut Runtime, _: &dyn Profiles, _: usize) -> Resumption {
        unreachable!("nothing is compiled")
    }

    fn forget_code(&mut self, _: &mut Runtime) {}

    fn global_redefined(&mut self, _: &mut Runtime, _: GlobalId) {}
}

#[test]
fn a_hot_loop_is_offered_with_its_counts_operands_and_callees() {
    let profiles = Rc::default();
    let compiler = Box::new(Observer(Rc::clone(&profiles)));
    let machine = &mut machine(Settings { compiler: Some(compiler), ..Settings::default() });
    let arguments = [Value::fixnum(12), machine.runtime.float(0.0), procedure(machine, DOUBLE)];
    let Outcome::Value(sum) = call(machine, SUM, &arguments) else { panic!("no value") };
    assert_eq!(sum.as_float(), Some(4095.0));

    let [profile] = &profiles.borrow()[..] else { panic!("expected one profile") };
    assert_eq!([0, 1, 2, 3].map(|block| profile.counts[Block::from_u32(block)]), [1, 10, 0, 10]);
    let sum = machine.runtime.baseline(FuncId::from_u32(SUM)).unwrap();
    let body: &[function::ValueId] = &sum.function.blocks[Block::from_u32(3)].insts;
    assert_eq!(profile.seen[body[0]], Seen(Seen::FIXNUM));
    assert_eq!(profile.callees[body[1]], Callees::One(FuncId::from_u32(DOUBLE)));
    assert_eq!(profile.seen[body[2]], Seen(Seen::FIXNUM_FLOAT));
}
