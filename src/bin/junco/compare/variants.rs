//! From the command line to the ways in which the program is run.

use super::Args;
use crate::terminal::Exit;
use crate::units;
use junco_gc::Collector;
use junco_ir::options::{Options, Pass};
use junco_lab::compare::comparison::By;
use junco_lab::compare::row::Variant;

/// Keeps the collector that frees nothing from taking all of the machine's memory.
const LIMIT_WITHOUT_COLLECTOR: &str = "--max-heap=2GiB";
const HEAP_MULTIPLES: [f64; 6] = [1.5, 2.0, 3.0, 4.0, 6.0, 8.0];
const THRESHOLDS: [&str; 6] = ["0", "10", "100", "1000", "10000", "100000"];

#[derive(Clone, Copy)]
pub enum HeapSize {
    Bytes(usize),
    /// Of the least heap in which any chosen collector runs the program.
    Multiple(f64),
}

impl HeapSize {
    pub fn parse(text: &str) -> Result<HeapSize, String> {
        match text.strip_suffix(['x', 'X']).map(str::parse) {
            Some(Ok(multiple @ 0.01..=10_000.0)) => Ok(HeapSize::Multiple(multiple)),
            Some(_) => Err("expected a multiple such as 1.5x".to_owned()),
            None => units::size(text).map(HeapSize::Bytes),
        }
    }
}

/// The option of `run` whose values are the rows, and which may be given a list of them.
pub fn varied_option(by: By) -> &'static str {
    match by {
        By::Engine | By::WarmUp => "--engine",
        By::Gc | By::Heap => "--gc",
        By::Level => "-O",
        By::Threshold => "--jit-threshold",
        By::Pass => "",
    }
}

/// What is compared. Fails if an option contradicts that.
pub fn dimension(args: &Args) -> Result<By, Exit> {
    let count = |option| args.forwarded.values(option).len();
    let lists = [By::Engine, By::Gc, By::Level, By::Threshold].into_iter();
    let mut lists = lists.filter(|&by| count(varied_option(by)) > 1);
    let by = args.by.or(lists.clone().next()).unwrap_or(By::Engine);
    let refuse = |message: String| Err(Exit::USAGE.because(message));
    if let Some(other) = lists.find(|&other| varied_option(other) != varied_option(by)) {
        return refuse(format!("a list for {} needs --by {}", varied_option(other), other.name()));
    }
    let fixed = match by {
        By::Heap => ["--min-heap", "--max-heap"].into_iter().find(|option| count(option) > 0),
        By::WarmUp => None,
        _ => Some(varied_option(by)).filter(|option| count(option) == 1),
    };
    if let Some(option) = fixed {
        return refuse(format!("--by {} sets {option} itself", by.name()));
    }
    if by != By::Heap && !args.heaps.is_empty() {
        return refuse("--heaps needs --by heap".to_owned());
    }
    Ok(by)
}

/// The values that the varied option was given, or else all that are worth comparing.
pub fn choices(args: &Args, by: By) -> Vec<String> {
    let given = args.forwarded.values(varied_option(by));
    let collectors = Collector::ALL.iter().filter(|&&it| by == By::Gc || it != Collector::None);
    let all: Vec<&str> = match by {
        By::Engine | By::WarmUp => vec!["jit", "interp"],
        By::Gc | By::Heap => collectors.map(|collector| collector.name()).collect(),
        By::Level => vec!["0", "1", "2"],
        By::Threshold => THRESHOLDS.into(),
        By::Pass => Vec::new(),
    };
    if given.is_empty() { all.into_iter().map(str::to_owned).collect() } else { given }
}

pub fn heap_sizes(args: &Args) -> Vec<HeapSize> {
    let mut sizes = args.heaps.clone();
    if sizes.is_empty() {
        sizes.extend(HEAP_MULTIPLES.map(HeapSize::Multiple));
    }
    // The order must be the same for every program, whatever its least heap.
    let key = |size: &HeapSize| match *size {
        HeapSize::Multiple(multiple) => (false, multiple.to_bits()),
        HeapSize::Bytes(bytes) => (true, bytes as u64),
    };
    sizes.sort_by_key(key);
    sizes.dedup_by_key(|size| key(size));
    sizes
}

pub fn all(args: &Args, by: By, least_heap: usize) -> Vec<Variant> {
    let mut variants = Vec::new();
    for choice in choices(args, by) {
        let mut options = vec![format!("{}={choice}", varied_option(by))];
        match by {
            By::Heap => {
                variants.extend(heap_sizes(args).into_iter().map(|size| match size {
                    HeapSize::Bytes(bytes) => Variant::in_heap(&choice, bytes, None),
                    HeapSize::Multiple(times) => {
                        Variant::in_heap(&choice, (times * least_heap as f64) as usize, Some(times))
                    }
                }));
                continue;
            }
            By::WarmUp => options.push("--flush-lines".to_owned()),
            By::Gc if choice == "none" && args.forwarded.values("--max-heap").is_empty() => {
                options.push(LIMIT_WITHOUT_COLLECTOR.to_owned());
            }
            _ => {}
        }
        let name = if by == By::Level { format!("-O{choice}") } else { choice };
        variants.push(Variant::new(name, options));
    }
    if by == By::Pass {
        variants.push(Variant::new("all passes".to_owned(), Vec::new()));
        variants.extend(running_passes(args).map(|pass| {
            Variant::new(format!("without {pass}"), vec![format!("--disable={pass}")])
        }));
    }
    variants
}

fn running_passes(args: &Args) -> impl Iterator<Item = &'static str> {
    let mut options = Options::default();
    let level = args.forwarded.values("-O").first().and_then(|level| level.parse().ok());
    options.level = level.unwrap_or(options.level);
    options
        .disabled
        .extend(args.forwarded.values("--disable").iter().filter_map(|it| Pass::named(it)));
    Pass::ALL.iter().filter(move |&&pass| options.runs(pass)).map(|pass| pass.name())
}
