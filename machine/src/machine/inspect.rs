//! `heap-census` and `retention-path`, which need the stack as well as the runtime's roots.

use super::collect::Maps;
use super::{Machine, Step, Waiting};
use crate::interpreter::bytecode::Pc;
use junco_gc::Value;
use junco_ir::program::SiteId;
use junco_runtime::Failure;
use junco_runtime::memory::Census;
use junco_runtime::stack::{self, FrameKind, Record};
use junco_syntax::core::GlobalId;

/// Where a retention path starts.
#[derive(Clone, Copy)]
enum Root {
    Variable(GlobalId),
    Frame(FrameKind),
    /// The frames of a run that waits for Rust code to return.
    Waiting,
    Literal,
    Handle,
}

impl Machine {
    /// # Safety
    /// `record` must be the newest record, and every value in use must be in a frame.
    #[cold]
    pub(super) unsafe fn census(&mut self, record: Record) -> Result<Step, Failure> {
        let mut census = Census::default();
        // SAFETY: the frames and the runtime's tables are all the roots, and hold live values.
        unsafe {
            self.with_roots(Some(record), &mut [], |heap, roots| {
                heap.census(roots, |object, size| census.count(object, size));
                Ok(())
            })?;
        }
        Ok(Step::returning(record, census.into_list(&mut self.runtime)))
    }

    /// # Safety
    /// As for [`Machine::census`], but for `target`.
    #[cold]
    pub(super) unsafe fn retention_path(
        &mut self,
        record: Record,
        target: Value,
    ) -> Result<Step, Failure> {
        // SAFETY: `record` is the newest record.
        let (starts, names): (Vec<_>, Vec<_>) =
            unsafe { self.named_roots(record) }.into_iter().unzip();
        // SAFETY: the starts are roots, and nothing collects while the path is in use.
        let path = unsafe {
            self.with_roots(Some(record), &mut [], |heap, roots| {
                Ok(heap.shortest_path(&starts, target, roots))
            })?
        };
        let Some(path) = path else { return Ok(Step::returning(record, Value::FALSE)) };
        let root = starts.iter().position(|&start| start == path[0]).expect("a path has a start");
        let mut words = vec![self.describe_root(names[root])];
        words.extend(path.windows(2).map(|link| self.runtime.describe_link(link[0], link[1])));
        let strings: Vec<_> = words.iter().map(|text| self.runtime.string(text)).collect();
        Ok(Step::returning(record, self.runtime.list(&strings)))
    }

    /// The roots, with those first that tell a programmer the most.
    ///
    /// # Safety
    /// `newest` must be the newest record.
    unsafe fn named_roots(&mut self, newest: Record) -> Vec<(Value, Root)> {
        let Machine { runtime, codes, stack, waiting, .. } = self;
        let mut variables: Vec<_> = runtime.variables().collect();
        variables.sort_by_key(|&id| runtime.program.global(id).is_none_or(|global| global.builtin));
        let mut roots: Vec<_> =
            variables.into_iter().map(|id| (runtime.global(id), Root::Variable(id))).collect();
        let maps = &mut Maps { compiled: &runtime.code_map, interpreted: codes };
        // SAFETY: each frame waits in a call, which its engine has described.
        unsafe {
            stack.walk(newest, |frame| {
                let slots = stack::pointer_slots(frame, maps);
                roots.extend(slots.map(|slot| (*slot, Root::Frame(frame.kind))));
                true
            });
        }
        roots.extend(waiting.iter().filter_map(|waiting| match waiting {
            Waiting::InHeap(frames) => Some((*frames, Root::Waiting)),
            Waiting::OnStack(..) => None,
        }));
        roots.extend(runtime.literals().map(|value| (value, Root::Literal)));
        roots.extend(runtime.held_values().into_iter().map(|value| (value, Root::Handle)));
        roots
    }

    fn describe_root(&self, root: Root) -> String {
        let program = &self.runtime.program;
        match root {
            Root::Variable(id) => {
                format!("variable {}", program.global(id).map_or("", |global| &global.name))
            }
            Root::Frame(kind) => {
                let sites = match kind {
                    FrameKind::Compiled(address) => self.runtime.code_map[&address].sites.to_vec(),
                    FrameKind::Interpreted(place) => vec![self.site_at(Pc(place as *mut u32))],
                    FrameKind::Failed(_) | FrameKind::Host => Vec::new(),
                };
                // The value may belong to any of the procedures that were inlined into the frame.
                let with_callers = |site| {
                    std::iter::successors(Some(site), |&site| Some(program.sites[site].caller))
                        .take_while(|&site| site != SiteId::NONE)
                };
                let sites = sites.into_iter().flat_map(with_callers);
                let names: Vec<_> =
                    sites.filter_map(|site| program.sites[site].procedure.as_deref()).collect();
                match names.is_empty() {
                    true => "frame of the top level or an anonymous procedure".to_owned(),
                    false => format!("frame of {}", names.join(", inlined in ")),
                }
            }
            Root::Waiting => "frame that waits for Rust code".to_owned(),
            Root::Literal => "constant in the program's text".to_owned(),
            Root::Handle => "handle held by Rust code".to_owned(),
        }
    }
}
