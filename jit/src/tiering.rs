//! When to compile, and when to compile again.

mod reclaim;

use crate::entry::PREFIX_SIZE;
use crate::exit::{Exit, ExitNumber};
use crate::explain;
use crate::host::VmView;
use crate::install::{Installed, Installer, uninstall};
use crate::job::Job;
use crate::log::Log;
use crate::payback;
use crate::worker::{Finished, Worker};
use junco_ir::function::{Block, Function};
use junco_ir::low::ExitReason;
use junco_ir::optimise::{Caution, Request};
use junco_ir::program::{FuncId, Reached};
use junco_runtime::Runtime;
use junco_runtime::tier::{Compiler, Profiles, Resumption};
use junco_syntax::core::GlobalId;
use reclaim::{Holdings, Placements};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Below this threshold, code is compiled before the program goes on, so that runs repeat exactly.
const BACKGROUND_THRESHOLD: u32 = 100;
/// How many calls or rounds pass between looks for code from the other thread.
const POLL_INTERVAL: u32 = 100;
/// The code for a loop runs on to the end of its function. Once a function's loops have taken this
/// many of its instructions in all, each further one must first run long enough to pay for its own.
const FREE_LOOP_INSTRUCTIONS: usize = 8000;
/// About how many interpreted rounds take as long as compiling one instruction.
const ROUNDS_PER_INSTRUCTION: usize = 100;
/// How often one function is profiled again, and the least threshold that gives a profile worth having.
const MAX_RENEWALS: u8 = 3;
const LEAST_RENEWING_THRESHOLD: u32 = 10;
/// The default threshold. A lower one is a request to compile sooner, and is taken at its word.
const DEFAULT_THRESHOLD: u32 = 1000;
/// A function that has been called this often is likely to be called again.
const MANY_CALLS: u32 = 8;
/// The caution of each attempt at a function. The last one's code stays, whatever it does.
const ATTEMPTS: [Caution; 8] = {
    use Caution::*;
    [Bold, Bold, Bold, Bold, Bold, Bold, AllPaths, AllTypes]
};

#[derive(Clone, Debug)]
pub struct Settings {
    /// How many calls of a function, or rounds of a loop, make it hot.
    pub threshold: u32,
    /// Whether loops without calls must notice an interrupt, which costs them a little.
    pub interruptible: bool,
    pub perf_map: bool,
    pub log: Log,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            threshold: DEFAULT_THRESHOLD,
            interruptible: true,
            perf_map: false,
            log: Log::Nothing,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// Functions and loops, each counted once.
    pub compiled: u64,
    pub recompiled: u64,
    pub side_exits: u64,
    /// Without the code that has been freed.
    pub code_bytes: u64,
    /// The time on the second thread, which the program does not wait for.
    pub background_time: Duration,
    /// The time on the program's own thread.
    pub foreground_time: Duration,
}

/// A function, or one of its loops.
type Region = (FuncId, Option<Block>);

/// What to do when a region is next found hot.
#[derive(Clone, Copy, Default, PartialEq)]
enum Next {
    #[default]
    Compile,
    /// Let it run for another threshold, since part of its profile has been forgotten.
    Profile,
    /// It has code, or is getting it, or never will.
    Nothing,
}

#[derive(Default)]
struct Progress {
    attempts: usize,
    next: Next,
    /// The compilation that is under way.
    awaited: Option<usize>,
    /// The compilation that is in use.
    current: Option<(usize, Installed)>,
}

/// How often a function has been profiled again.
#[derive(Default)]
struct Renewal {
    count: u8,
    /// Whether none of its code has been thrown away since.
    is_fresh: bool,
}

impl Renewal {
    fn is_stale(&self) -> bool {
        !self.is_fresh && self.count < MAX_RENEWALS
    }
}

struct Compilation {
    request: Request,
    exits: Vec<Exit>,
    exits_taken: u32,
    /// How many of those were for each reason.
    reasons: FxHashMap<ExitReason, u32>,
    holdings: Holdings,
}

pub struct Jit {
    settings: Settings,
    /// Made when first needed, so that a short program pays nothing for them.
    tools: Option<(Worker, Installer)>,
    regions: FxHashMap<Region, Progress>,
    /// The loops of each function that have become hot.
    hot_loops: FxHashMap<FuncId, FxHashSet<Block>>,
    excused_loops: FxHashSet<Region>,
    renewals: FxHashMap<FuncId, Renewal>,
    /// By number, those that have not been freed.
    compilations: FxHashMap<usize, Compilation>,
    next_number: usize,
    placements: Placements,
    redefined: Vec<GlobalId>,
    /// For each reason, how many compilations were replaced after exiting often for it.
    mispredictions: FxHashMap<ExitReason, u8>,
    statistics: Rc<RefCell<Statistics>>,
}

impl Jit {
    pub fn new(settings: Settings) -> Jit {
        Jit {
            settings,
            tools: None,
            regions: FxHashMap::default(),
            hot_loops: FxHashMap::default(),
            excused_loops: FxHashSet::default(),
            renewals: FxHashMap::default(),
            compilations: FxHashMap::default(),
            next_number: 0,
            placements: Placements::new(),
            redefined: Vec::new(),
            mispredictions: FxHashMap::default(),
            statistics: Rc::default(),
        }
    }

    /// Stays up to date after the machine has taken the compiler.
    pub fn statistics(&self) -> Rc<RefCell<Statistics>> {
        self.statistics.clone()
    }

    /// Gives the region's code, or else the count after which to ask again.
    fn code_for(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        region: Region,
    ) -> Result<usize, u32> {
        if self.regions.get(&region).is_none_or(|progress| progress.next == Next::Compile) {
            self.wait_until_it_repays(runtime, profiles, region)?;
            self.attempt(runtime, profiles, region);
        }
        if let Some(progress) = self.regions.get_mut(&region).filter(|it| it.next == Next::Profile)
        {
            progress.next = Next::Compile;
            return Err(self.settings.threshold);
        }
        self.install_finished(runtime);
        match self.regions[&region] {
            Progress { current: Some((_, installed)), .. } => Ok(installed.address),
            Progress { awaited: Some(number), .. } => {
                self.tools.iter().for_each(|(worker, _)| worker.hurry(number));
                Err(POLL_INTERVAL)
            }
            _ => Err(u32::MAX),
        }
    }

    /// Gives the count after which to ask again, if the region has not yet run for long enough.
    fn wait_until_it_repays(
        &self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        (id, head): Region,
    ) -> Result<(), u32> {
        if self.settings.threshold < DEFAULT_THRESHOLD {
            return Ok(());
        }
        let function = &runtime.program.baseline(id).function;
        let is_free = payback::is_free(function, self.next_number);
        let Some(profile) = (!is_free).then(|| profiles.profile(id)).flatten() else {
            return Ok(());
        };
        match payback::runs_to_go(function, &profile, head.unwrap_or(Function::ENTRY)) {
            ..=POLL_INTERVAL => Ok(()),
            countdown => Err(countdown),
        }
    }

    /// A loop that is hot from many short runs needs no code of its own, since its function's code
    /// takes over at the next call. It gets some if it is found hot twice with that code in place.
    fn next_call_will_do(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        region: Region,
    ) -> bool {
        let whole = (region.0, None);
        let is_called_often = || {
            profiles
                .profile(region.0)
                .is_some_and(|profile| profile.counts[Function::ENTRY] >= MANY_CALLS)
        };
        if !self.regions.contains_key(&whole) && !is_called_often() {
            return false;
        }
        match self.code_for(runtime, profiles, whole) {
            Ok(_) => self.excused_loops.insert(region),
            Err(countdown) => countdown != u32::MAX,
        }
    }

    /// Arithmetic that has met several kinds of number may have met some only for a while, and code for
    /// them all is slow for good. So the function goes back to the interpreter, to see which it still meets.
    fn profile_again(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        id: FuncId,
    ) -> bool {
        let renewal = self.renewals.entry(id).or_default();
        let may_renew = renewal.is_stale() && self.settings.threshold >= LEAST_RENEWING_THRESHOLD;
        if !may_renew || !profiles.forget_mixed_arithmetic(id) {
            return false;
        }
        *renewal = Renewal { count: renewal.count + 1, is_fresh: true };
        let loops = self.hot_loops.get(&id).into_iter().flatten().map(|&head| Some(head));
        for head in loops.chain([None]) {
            if let Some(progress) = self.regions.get_mut(&(id, head)) {
                *progress = Progress {
                    attempts: progress.attempts,
                    next: Next::Profile,
                    ..Progress::default()
                };
            }
        }
        uninstall(runtime, id);
        true
    }

    fn attempt(&mut self, runtime: &mut Runtime, profiles: &dyn Profiles, region: Region) {
        let start = Instant::now();
        self.regions.entry(region).or_default().next = Next::Nothing;
        if self.profile_again(runtime, profiles, region.0) {
            return;
        }
        let progress = self.regions.entry(region).or_default();
        if junco_os::executable_memory_refusal().is_some() {
            return;
        }
        let Some(&caution) = ATTEMPTS.get(progress.attempts) else { return };
        progress.attempts += 1;
        let Settings { threshold, interruptible, perf_map, log } = self.settings;
        if self.tools.is_none() {
            let installer = Installer::new(perf_map);
            self.tools = installer.map(|it| (Worker::new(threshold >= BACKGROUND_THRESHOLD), it));
        }
        let request = Request { function: region.0, loop_head: region.1, caution, interruptible };
        let mut host = VmView {
            runtime,
            profiles: Some(profiles),
            redefined: &self.redefined,
            mispredictions: &self.mispredictions,
            consulted: RefCell::default(),
        };
        let mut job = Job::new(&mut host, self.next_number, request);
        let holdings = Holdings::new(host.consulted.into_inner());
        job.iter_mut().for_each(|job| job.explains_exits |= log == Log::Events);
        // The verifier and the log need the program, which the second thread cannot see.
        if let Some(job) = job.as_mut().filter(|_| cfg!(debug_assertions) || log >= Log::Optimised)
        {
            job.optimise(Some(&runtime.program));
        }
        log.optimised(&runtime.program, request, job.as_ref());
        if let Some(((worker, _), job)) = self.tools.as_mut().zip(job) {
            progress.awaited = Some(job.number);
            self.next_number += 1;
            self.compilations.insert(
                job.number,
                Compilation {
                    holdings,
                    request,
                    exits: Vec::new(),
                    exits_taken: 0,
                    reasons: FxHashMap::default(),
                },
            );
            worker.submit(job);
        }
        self.statistics.borrow_mut().foreground_time += start.elapsed();
    }

    fn install_finished(&mut self, runtime: &mut Runtime) {
        let Some((worker, installer)) = &mut self.tools else { return };
        while let Some(Finished { number, code, time }) = worker.next_finished() {
            let mut statistics = self.statistics.borrow_mut();
            if worker.is_background() {
                statistics.background_time += time;
            }
            let Some(compilation) = self.compilations.get_mut(&number) else { continue };
            let request = compilation.request;
            let progress = self.regions.get_mut(&(request.function, request.loop_head));
            let Some(progress) = progress.filter(|it| it.awaited == Some(number)) else { continue };
            progress.awaited = None;
            self.settings.log.compiled(&runtime.program, request, code.as_ref(), time);
            let Some(mut code) = code else { continue };
            let (predecessor, replaced) = progress.current.unzip();
            let installed = installer.install(runtime, request, &mut code, replaced);
            if let Some(Installed { address, .. }) = installed {
                explain::note_compilation(runtime, number, &mut code, address - PREFIX_SIZE, time);
                let start = address - PREFIX_SIZE;
                compilation.holdings.memory = start..start + code.bytes.len();
                self.placements.insert(start, number);
            }
            progress.current = installed.map(|installed| (number, installed)).or(progress.current);
            statistics.compiled += u64::from(replaced.is_none());
            statistics.recompiled += u64::from(replaced.is_some());
            statistics.code_bytes += code.bytes.len() as u64;
            compilation.exits = code.exits;
            if let Some(old) = predecessor.and_then(|old| self.compilations.get_mut(&old)) {
                old.holdings.successor = Some(number);
            }
        }
    }
}

impl Compiler for Jit {
    fn threshold(&self) -> u32 {
        self.settings.threshold
    }

    fn hot_function(&mut self, runtime: &mut Runtime, profiles: &dyn Profiles, id: FuncId) -> u32 {
        self.code_for(runtime, profiles, (id, None)).err().unwrap_or(POLL_INTERVAL)
    }

    fn hot_loop(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        id: FuncId,
        head: Block,
    ) -> Result<usize, u32> {
        let loops = self.hot_loops.entry(id).or_default();
        if loops.insert(head) {
            let size = runtime.program.baseline(id).function.insts.len();
            if (loops.len() - 1) * size > FREE_LOOP_INSTRUCTIONS {
                return Err(u32::try_from(size * ROUNDS_PER_INSTRUCTION).unwrap_or(u32::MAX));
            }
        }
        let region = (id, Some(head));
        if !self.regions.contains_key(&region) && self.next_call_will_do(runtime, profiles, region)
        {
            return Err(self.settings.threshold);
        }
        self.code_for(runtime, profiles, region)
    }

    fn side_exit(
        &mut self,
        runtime: &mut Runtime,
        profiles: &dyn Profiles,
        exit: usize,
    ) -> Resumption {
        let ExitNumber { compilation: number, index } = ExitNumber::decode(exit);
        let Compilation { request, exits, exits_taken, reasons, .. } =
            self.compilations.get_mut(&number).expect("running code has not been freed");
        let resumption = exits[index].resumption(runtime);
        self.statistics.borrow_mut().side_exits += 1;
        let is_surprise = exits[index].reason.is_misprediction();
        if is_surprise {
            *exits_taken = exits_taken.saturating_add(1);
            let count = reasons.entry(exits[index].reason).or_default();
            *count = count.saturating_add(1);
            explain::note_exit(runtime, number, index, &exits[index]);
            self.settings.log.exited(runtime, *request, &exits[index], *exits_taken);
        }
        // An exit costs as much as a few interpreted calls, and each attempt doubles the patience.
        let region = (request.function, request.loop_head);
        if let Some(&Progress { attempts, awaited: None, current: Some((current, _)), .. }) =
            self.regions.get(&region)
            && is_surprise
            && current == number
            && u64::from(*exits_taken)
                == u64::from(self.settings.threshold / 4).max(4) << (attempts - 1)
        {
            for (&reason, _) in reasons.iter().filter(|&(_, &count)| count >= *exits_taken / 8) {
                let times = self.mispredictions.entry(reason).or_default();
                *times = times.saturating_add(1);
            }
            self.renewals.entry(region.0).or_default().is_fresh = false;
            self.attempt(runtime, profiles, region);
        }
        let awaited = self.regions.get(&region).and_then(|progress| progress.awaited);
        if let Some(number) =
            awaited.filter(|_| self.compilations[&number].exits_taken.is_multiple_of(16))
        {
            self.tools.iter().for_each(|(worker, _)| worker.hurry(number));
        }
        self.install_finished(runtime);
        resumption
    }

    fn global_redefined(&mut self, runtime: &mut Runtime, id: GlobalId) {
        if !self.redefined.contains(&id) {
            self.redefined.push(id);
            self.forget_code(runtime);
        }
    }

    fn reach_function(&mut self, id: FuncId, reached: &mut Reached) {
        self.reach_code_of(id, reached);
    }

    fn reach_frame(&mut self, return_address: usize, reached: &mut Reached) {
        self.reach_code_at(return_address, reached);
    }

    fn free_unreached_code(&mut self, runtime: &mut Runtime, reached: &Reached) {
        self.free_unreached(runtime, reached);
    }

    fn forget_code(&mut self, runtime: &mut Runtime) {
        for (function, _) in std::mem::take(&mut self.regions).into_keys() {
            uninstall(runtime, function);
        }
    }
}
