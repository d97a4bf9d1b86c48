//! From the compiler's sites to the procedures and lines that the user knows.

use super::{Line, Procedure};
use junco_ir::program::{FuncId, Program, Site, SiteId};
use junco_machine::Position;
use junco_syntax::source::{SourceFile, SourceMap, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// One procedure in progress.
#[derive(Clone, Copy)]
pub struct Frame {
    pub procedure: usize,
    /// Where it is, if the user wrote it.
    pub line: Option<Line>,
    /// The built-in procedure that it calls there, by the source text.
    pub built_in_callee: Option<usize>,
}

pub struct Names<'a> {
    program: &'a Program,
    sources: &'a SourceMap,
    built_in: FxHashSet<&'a str>,
    pub files: Vec<Rc<SourceFile>>,
    file_numbers: FxHashMap<u32, usize>,
    pub procedures: Vec<Procedure>,
    procedure_numbers: FxHashMap<(String, Option<Line>), usize>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program, sources: &'a SourceMap) -> Names<'a> {
        let built_in = program.functions.values().filter(|info| info.builtin);
        Names {
            program,
            sources,
            built_in: built_in.filter_map(|info| info.name.as_deref()).collect(),
            files: Vec::new(),
            file_numbers: FxHashMap::default(),
            procedures: Vec::new(),
            procedure_numbers: FxHashMap::default(),
        }
    }

    /// Code from a macro's template is on the line that uses the macro.
    pub fn line(&mut self, span: Span) -> Option<Line> {
        let span = self.sources.macro_use(span).unwrap_or(span);
        let source = self.sources.file(span)?;
        let file = *self.file_numbers.entry(source.start).or_insert_with(|| {
            self.files.push(source.clone());
            self.files.len() - 1
        });
        Some(Line { file, number: source.line_at(source.range(span).start).0 })
    }

    pub fn procedure(&mut self, name: &str, definition: Option<Line>) -> usize {
        *self.procedure_numbers.entry((name.to_owned(), definition)).or_insert_with(|| {
            let name = name.to_owned();
            let unseen = Procedure { name, definition, own: 0.0, total: 0.0, interpreted: 0.0 };
            self.procedures.push(unseen);
            self.procedures.len() - 1
        })
    }

    /// The innermost line that the user wrote.
    pub fn user_line(&mut self, position: &Position) -> Option<Line> {
        let sites = position.calls.iter().flat_map(|&(_, site)| with_callers(self.program, site));
        let span = sites.map(|site| self.program.sites[site].span).find(|span| !span.is_none());
        self.line(span?)
    }

    /// Innermost first.
    pub fn frames(&mut self, position: &Position) -> Vec<Frame> {
        let mut frames = Vec::new();
        if let Some(primitive) = position.primitive {
            let procedure = self.procedure(primitive.info().name.trim_start_matches('%'), None);
            frames.push(Frame { procedure, line: None, built_in_callee: None });
        }
        for &(function, site) in &position.calls {
            self.add_frames(function, site, &mut frames);
        }
        frames
    }

    pub fn function(&mut self, id: FuncId) -> usize {
        let info = &self.program.functions[id];
        self.procedure_at(info.name.as_deref(), info.span)
    }

    fn procedure_at(&mut self, name: Option<&str>, definition: Span) -> usize {
        let anonymous = match self.operator(definition) {
            Some("lambda" | "case-lambda") | None => "lambda",
            // A form at the top level, or one whose macro makes a procedure, as `guard` does.
            Some(_) => "[form]",
        };
        let line = self.line(definition);
        self.procedure(name.unwrap_or(anonymous), line)
    }

    /// Adds the frame of `function`, after those of the procedures that lowering inlined in it.
    fn add_frames(&mut self, function: FuncId, site: SiteId, frames: &mut Vec<Frame>) {
        if site == SiteId::NONE {
            let procedure = self.function(function);
            let line = self.procedures[procedure].definition;
            return frames.push(Frame { procedure, line, built_in_callee: None });
        }
        let mut within_loop = None;
        for site in with_callers(self.program, site).map(|site| &self.program.sites[site]) {
            let span = within_loop.take().unwrap_or(site.span);
            let procedure = if site.caller == SiteId::NONE {
                self.function(function)
            } else if self.is_loop(site) {
                // To its author a loop is part of the procedure around it.
                within_loop = Some(span);
                continue;
            } else {
                self.procedure_at(site.procedure.as_deref(), site.definition)
            };
            let callee = self.operator(span).filter(|name| self.built_in.contains(name));
            let built_in_callee = callee.map(|name| self.procedure(name, None));
            let is_own = self.procedures[procedure].definition.is_some();
            let line = self.line(span).or(self.procedures[procedure].definition);
            frames.push(Frame { procedure, line: line.filter(|_| is_own), built_in_callee });
        }
    }

    /// Whether a site's procedure is entered from within its own definition, as a named `let` is.
    fn is_loop(&self, site: &Site) -> bool {
        let [definition, entry] = [site.definition, self.program.sites[site.caller].span];
        !definition.is_none()
            && self.sources.written(definition).contains(self.sources.written(entry))
    }

    /// The first word of the form at `span`.
    fn operator(&self, span: Span) -> Option<&'a str> {
        let form = self.sources.text(span)?.strip_prefix(['(', '['])?;
        form.trim_start().split(|c: char| c.is_whitespace() || "()[]".contains(c)).next()
    }
}

/// A site, and each call through which lowering inlined it.
fn with_callers(program: &Program, site: SiteId) -> impl Iterator<Item = SiteId> {
    std::iter::successors(Some(site), |&site| Some(program.sites[site].caller))
        .take_while(|&site| site != SiteId::NONE)
}
