//! Takes a sample of the calls in progress every few milliseconds at most, in a signal handler.
//!
//! A poll would see only the places that poll, so the handler reads the program counter. It may not
//! allocate or look at tables that are being changed, so it only copies addresses into a buffer.
//! [`super::recording`] gives them their meaning afterwards.

use super::Machine;
use super::clock::Phase;
use junco_os::sampling::{Registers, Tick, Ticker};
use junco_os::thread_time;
use junco_runtime::Interrupter;
use junco_runtime::context::Context;
use junco_runtime::journal::Probe;
use junco_runtime::stack::{FrameKind, Record, Stack};
use junco_runtime::stubs;
use std::io;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicPtr, compiler_fence};
use std::time::{Duration, Instant};

/// Not a round number, so that it keeps in step with nothing.
const PERIOD: Duration = Duration::from_micros(997);
/// A tick costs up to 3% of that period in a virtual machine. So the period doubles, up to twice, each
/// time that this many samples have been taken.
const SAMPLES_PER_PERIOD: usize = 600;
const MOST_DOUBLINGS: usize = 2;
/// How many ticks may find compiled code running after a signal has asked the process to end.
const PATIENCE: usize = 20;
/// A tick that finds less processor time used than this has found the program waiting.
const LEAST_WEIGHT: Duration = Duration::from_micros(200);
/// The pages are paid for as they are used.
const CAPACITY: usize = 8 << 20;
/// How many frames a sample keeps, and how many it looks at. A frame like the last is not kept.
const MOST_KEPT: usize = 256;
const MOST_VISITED: usize = 2048;
/// The words before a sample's frames: its moment, its weight, and its activity and length.
const HEAD: usize = 3;

/// What the thread was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Activity {
    Interpreted,
    Compiled,
    Collecting,
    /// Lowering and translation, and the compiler's work on the program's own thread.
    Compiling,
    /// Reading, expanding and checking, and calls of the host.
    InHost,
}

impl Activity {
    const ALL: [Activity; 5] = {
        use Activity::*;
        [Interpreted, Compiled, Collecting, Compiling, InHost]
    };
}

/// One frame of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spot {
    /// An address just after the start of an instruction of the interpreter.
    Interpreted(usize),
    /// Likewise, for an instruction that has left its quick path, as to call a primitive.
    Calling(usize),
    /// An address in machine code.
    Compiled(usize),
    /// As [`junco_runtime::journal::Probe::caller`].
    Native(usize),
}

impl Spot {
    pub(super) fn of(frame: FrameKind) -> Option<Spot> {
        match frame {
            FrameKind::Interpreted(place) => Some(Spot::Interpreted(place)),
            FrameKind::Compiled(return_address) => {
                Some(Spot::Compiled(return_address.wrapping_sub(1)))
            }
            FrameKind::Failed(_) | FrameKind::Host => None,
        }
    }

    fn encode(self) -> usize {
        match self {
            Spot::Interpreted(word) => word << 2,
            Spot::Calling(word) => word << 2 | 1,
            Spot::Compiled(word) => word << 2 | 2,
            Spot::Native(word) => word << 2 | 3,
        }
    }

    fn decode(word: usize) -> Spot {
        [Spot::Interpreted, Spot::Calling, Spot::Compiled, Spot::Native][word & 3](word >> 2)
    }
}

pub struct Sample<'a> {
    /// Since the start.
    pub moment: Duration,
    /// The processor time since the sample before.
    pub weight: Duration,
    pub activity: Activity,
    frames: &'a [usize],
}

impl Sample<'_> {
    /// Innermost first.
    pub fn spots(&self) -> impl DoubleEndedIterator<Item = Spot> {
        self.frames.iter().map(|&word| Spot::decode(word))
    }
}

pub struct Samples(Vec<usize>);

impl Samples {
    pub fn iter(&self) -> impl Iterator<Item = Sample<'_>> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let (&[moment, weight, shape], after) = rest.split_first_chunk::<HEAD>()?;
            let frames;
            (frames, rest) = after.split_at(shape >> 8);
            let [moment, weight] = [moment, weight].map(|time| Duration::from_nanos(time as u64));
            Some(Sample { moment, weight, activity: Activity::ALL[shape & 0xff], frames })
        })
    }
}

struct State {
    stack: *const Stack,
    context: *const Context,
    interrupter: Interrupter,
    /// It never grows past its first capacity.
    words: Vec<usize>,
    opened: Instant,
    /// The processor time that samples account for.
    counted: Duration,
    /// A tick came during the present collection, when the frames could not be read.
    is_owed: bool,
    samples: usize,
    doublings: usize,
    /// The ticks that have found compiled code overlooking the interrupt of a signal.
    overdue_ticks: usize,
}

thread_local! {
    /// Null unless a sampler is running on this thread.
    static STATE: AtomicPtr<State> = const { AtomicPtr::new(null_mut()) };
}

fn own_state() -> *mut State {
    STATE.with(|state| state.load(SeqCst))
}

pub struct Sampler {
    ticker: Option<Ticker>,
}

impl Sampler {
    /// # Safety
    /// The machine must stay where it is, on this thread, until the sampler is stopped or dropped.
    pub unsafe fn start(machine: &Machine, opened: Instant) -> io::Result<Sampler> {
        let mut words = Vec::new();
        words.try_reserve_exact(CAPACITY).map_err(|_| io::ErrorKind::OutOfMemory)?;
        let state = State {
            stack: &raw const machine.stack,
            context: machine.runtime.context(),
            interrupter: machine.interrupter(),
            words,
            opened,
            counted: thread_time(),
            is_owed: false,
            samples: 0,
            doublings: 0,
            overdue_ticks: 0,
        };
        if !own_state().is_null() {
            return Err(io::Error::other("another profile is being taken"));
        }
        let probe = machine.runtime.probe();
        // An earlier profile has left its last place there.
        probe.place.store(0, Relaxed);
        probe.frame.store(0, Relaxed);
        probe.code_start.store(usize::MAX, Relaxed);
        STATE.with(|own| own.store(Box::into_raw(Box::new(state)), SeqCst));
        let mut sampler = Sampler { ticker: None };
        sampler.ticker = Some(Ticker::start(PERIOD, on_tick)?);
        Ok(sampler)
    }

    pub fn stop(&mut self) -> Samples {
        self.ticker = None;
        let state = STATE.with(|own| own.swap(null_mut(), SeqCst));
        // SAFETY: `start` boxed the state, and the handler, on this same thread, can no longer find it.
        Samples(if state.is_null() { Vec::new() } else { unsafe { Box::from_raw(state) }.words })
    }

    /// Takes the sample that the collection which has just ended put off, if it did.
    ///
    /// # Safety
    /// The probe must still say that the machine is collecting.
    pub unsafe fn after_collection(&mut self, newest: Option<Record>) {
        compiler_fence(SeqCst);
        // SAFETY: while the probe says so, the handler touches only the flag.
        if let Some(state) = unsafe { own_state().as_mut() }
            && std::mem::take(&mut state.is_owed)
        {
            // SAFETY: the collection is over.
            unsafe { state.add(Activity::Collecting, [None; 2], newest.unwrap_or(Record::NONE)) };
        }
        compiler_fence(SeqCst);
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        self.stop();
    }
}

fn on_tick(mut tick: Tick<'_>) {
    // SAFETY: the state and its stack live until the pointer is cleared, by this same thread.
    let Some(state) = (unsafe { own_state().as_mut() }) else { return };
    // SAFETY: promised to `Sampler::start`.
    let (stack, probe) = unsafe { (&*state.stack, &(*state.context).probe) };
    let doublings = (state.samples / SAMPLES_PER_PERIOD).min(MOST_DOUBLINGS);
    if std::mem::replace(&mut state.doublings, doublings) != doublings {
        tick.set_period(PERIOD * (1 << doublings));
    }
    let registers = tick.registers();
    let phase = probe.phase.load(Relaxed);
    if phase == Phase::Collecting as u8 {
        state.is_owed = true;
        return;
    }
    let (activity, innermost, record) = if stack.contains(registers.stack_pointer) {
        let (innermost, record) = in_compiled_code(stack, probe, registers);
        (Activity::Compiled, innermost, record)
    } else if phase == Phase::InHost as u8 {
        (Activity::InHost, [None; 2], 0)
    } else {
        let activity = match phase {
            _ if phase == Phase::Interpreting as u8 => Activity::Interpreted,
            _ if phase == Phase::InCompiledCode as u8 => Activity::Compiled,
            _ => Activity::Compiling,
        };
        let spot = interpreted_spot(probe).map(|spot| match spot {
            // The instruction has called the machine, and no primitive.
            Spot::Calling(place) if activity != Activity::Interpreted => Spot::Interpreted(place),
            _ => spot,
        });
        (activity, [spot, None], probe.frame.load(Relaxed))
    };
    // SAFETY: the machine is not collecting.
    unsafe { state.add(activity, innermost, Record(record as *mut usize)) };
    if stack.contains(registers.stack_pointer) && is_compiled_code(probe, registers.program_counter)
    {
        state.stop_endless_loop(tick);
    }
}

fn is_compiled_code(probe: &Probe, address: usize) -> bool {
    (probe.code_start.load(Relaxed)..probe.code_end.load(Relaxed)).contains(&address)
}

/// The interpreter adds one to its place while it is on the general path.
pub(super) fn interpreted_spot(probe: &Probe) -> Option<Spot> {
    match probe.place.load(Relaxed) {
        0 => None,
        place if place & 1 == 1 => Some(Spot::Calling(place - 1 + size_of::<u32>())),
        place => Some(Spot::Interpreted(place + size_of::<u32>())),
    }
}

/// The frames that no record leads to, and then the newest record.
fn in_compiled_code(
    stack: &Stack,
    probe: &Probe,
    registers: Registers,
) -> ([Option<Spot>; 2], usize) {
    let Registers { program_counter, frame_pointer, .. } = registers;
    if is_compiled_code(probe, program_counter) {
        // SAFETY: the program counter is in code, whose pages are readable.
        let caller = unsafe { return_address_without_frame(stack, probe, registers) }
            .and_then(|address| Spot::of(stack.glimpse_frame(frame_pointer, address)?));
        ([Some(Spot::Compiled(program_counter)), caller], frame_pointer)
    } else if stubs::addresses().contains(&program_counter) {
        ([None; 2], frame_pointer)
    } else {
        ([Some(Spot::Native(probe.caller.load(Relaxed))), None], probe.caller_frame.load(Relaxed))
    }
}

/// In a function's first and last instructions the frame pointer is the caller's, so the caller would
/// be missed. Small functions spend much of their time there.
///
/// # Safety
/// The instruction at the program counter, and the one before, must be readable.
#[cfg(target_arch = "x86_64")]
unsafe fn return_address_without_frame(
    stack: &Stack,
    _: &Probe,
    registers: Registers,
) -> Option<usize> {
    let next = registers.program_counter as *const u8;
    // SAFETY: the instructions at and before the program counter are readable. A byte is read only
    // if the one before shows that it belongs.
    let is_at = |code: &[u8]| code.iter().enumerate().all(|(i, &b)| unsafe { *next.add(i) } == b);
    const PUSH_RBP: u8 = 0x55;
    const POP_RBP: u8 = 0x5d;
    const RETURNS_AND_JUMPS: [&[u8]; 4] = [&[0xc3], &[0xe9], &[0xff], &[0x41, 0xff]];
    // `cmp [r15 + argc], n` and `jne`, which are the checked entry.
    let is_entry = is_at(&[PUSH_RBP, 0x48]) || is_at(&[0x41, 0x81, 0xbf]) || is_at(&[0x75, 0xe0]);
    if is_entry {
        return stack.word_at(registers.stack_pointer);
    }
    // SAFETY: the instructions at and before the program counter are readable; only an entry can
    // start the code.
    match unsafe { *next.sub(1) } {
        PUSH_RBP if is_at(&[0x48, 0x89, 0xe5]) => stack.word_at(registers.stack_pointer + 8),
        POP_RBP if RETURNS_AND_JUMPS.into_iter().any(is_at) => {
            stack.word_at(registers.stack_pointer)
        }
        _ => None,
    }
}

/// As for x86-64.
///
/// # Safety
/// The instruction at the program counter, and the one before, must be readable.
#[cfg(target_arch = "aarch64")]
unsafe fn return_address_without_frame(
    _: &Stack,
    probe: &Probe,
    registers: Registers,
) -> Option<usize> {
    const PUSH_RECORD: u32 = 0xa9bf_7bfd;
    const SET_FRAME_POINTER: u32 = 0x9100_03fd;
    const POP_RECORD: u32 = 0xa8c1_7bfd;
    let next = registers.program_counter as *const u32;
    let has_previous = registers.program_counter > probe.code_start.load(Relaxed);
    // SAFETY: the instructions at and before the program counter are readable.
    let has_no_frame = unsafe {
        matches!(*next, PUSH_RECORD | SET_FRAME_POINTER)
            || has_previous && *next.sub(1) == POP_RECORD
    };
    has_no_frame.then_some(registers.link)
}

impl State {
    /// A compiled loop that neither calls nor allocates has no test for interrupts, and adding one would
    /// change what is measured. So when the process is about to end, the run is left from here.
    fn stop_endless_loop(&mut self, mut tick: Tick<'_>) {
        if junco_os::signals::is_ending() && self.interrupter.is_waiting() {
            self.overdue_ticks += 1;
            if self.overdue_ticks > PATIENCE {
                // SAFETY: compiled code runs only inside `enter`, with no Rust frame beneath it. It has
                // long since filled in any sampled object, since sampling one notices an interrupt.
                unsafe { tick.divert(stubs::leave(), (*self.context).registers.host_stack) };
            }
        }
    }
    /// # Safety
    /// No collection may be under way.
    unsafe fn add(&mut self, activity: Activity, innermost: [Option<Spot>; 2], record: Record) {
        // Each time that the room halves, samples come half as often, so a long run never fills it.
        let room = CAPACITY - self.words.len();
        let least = if room > CAPACITY / 2 {
            LEAST_WEIGHT
        } else {
            PERIOD * ((CAPACITY / room) << MOST_DOUBLINGS) as u32
        };
        let now = thread_time();
        if now - self.counted < least || room <= HEAD + MOST_KEPT {
            return;
        }
        let weight = now - std::mem::replace(&mut self.counted, now);
        self.samples += 1;
        let (words, mut visited) = (&mut self.words, 0);
        words
            .extend([self.opened.elapsed(), weight, Duration::ZERO].map(|t| t.as_nanos() as usize));
        let start = words.len();
        let mut take = |spot: Option<Spot>| {
            let word = spot.map(Spot::encode);
            words.extend(word.filter(|word| words[start..].last() != Some(word)));
            visited += 1;
            visited < MOST_VISITED && words.len() - start < MOST_KEPT
        };
        innermost.into_iter().for_each(|spot| _ = take(spot));
        // SAFETY: the registers are those of the interrupted thread, and the stack outlives the
        // sampler.
        unsafe { (*self.stack).glimpse(record, |frame| take(Spot::of(frame))) };
        words[start - 1] = (words.len() - start) << 8 | activity as usize;
    }
}
