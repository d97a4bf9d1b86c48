//! The conversation with the editor.

use crate::analysis::Detail;
use crate::document::Document;
use crate::paths::path_of;
use crate::workspace::{Documents, Project, Workspace};
use crate::{Frontends, answers, diagnostics};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::{
    CancelParams, Diagnostic, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
};
use lsp_types::{DidOpenTextDocumentParams, NumberOrString, PublishDiagnosticsParams, Uri};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

/// A request that takes longer fails, and the editor can go on.
const REQUEST_LIMIT: Duration = Duration::from_secs(30);

/// How long the work under way gets to finish once the editor has asked to shut down.
const LAST_WORK_LIMIT: Duration = Duration::from_secs(2);

const STACK_SIZE: usize = 16 << 20;

enum Event {
    /// `None` at the end of the input.
    Received(Option<Message>),
    Answered(Response),
    Checked {
        check: Weak<()>,
        path: PathBuf,
        files: Vec<PathBuf>,
        diagnostics: Vec<Diagnostic>,
    },
}

/// What the server knows of an open file, besides its text.
#[derive(Default)]
struct Buffer {
    version: i32,
    /// It must be checked again.
    is_dirty: bool,
    /// The check under way. To drop this tells it that it is not wanted any more.
    check: Option<Arc<()>>,
    /// The files that its latest check read, or `None` if any file may bear on it.
    files: Option<Vec<PathBuf>>,
}

struct Server<'a> {
    output: &'a mut dyn Write,
    events: Receiver<Event>,
    sender: Sender<Event>,
    workspace: Arc<Workspace>,
    buffers: FxHashMap<PathBuf, Buffer>,
    /// When each request that has not been answered runs out of time.
    pending: FxHashMap<RequestId, Instant>,
    /// The editor shows symbols as a tree.
    client: answers::Client,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialised,
    Running,
    ShutDown,
}

/// Serves an editor until it leaves, and says whether it asked to shut down first.
pub fn serve(
    input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    frontends: Arc<Frontends>,
) -> io::Result<bool> {
    let (sender, events) = channel();
    let received = sender.clone();
    std::thread::Builder::new().spawn(move || listen(input, &received))?;
    let project = Project { frontends, roots: Vec::new(), slots: Default::default() };
    let workspace = Workspace::new(Arc::new(project), Documents::default());
    let (buffers, pending, client) = Default::default();
    Server {
        output,
        events,
        sender,
        workspace,
        buffers,
        pending,
        client,
        stage: Stage::Uninitialised,
    }
    .run()
}

fn listen(mut input: impl BufRead, events: &Sender<Event>) {
    while let Some(body) = next_body(&mut input) {
        // What is malformed has no id that a reply could bear.
        if let Ok(message) = serde_json::from_slice(&body) {
            _ = events.send(Event::Received(Some(message)));
        }
    }
    _ = events.send(Event::Received(None));
}

/// `Message::read` would allocate whatever length a header claims, and abort if it cannot.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = 0;
    loop {
        let line = String::from_utf8_lossy(&input.by_ref().split(b'\n').next()?.ok()?)
            .trim()
            .to_lowercase();
        if line.is_empty() {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
        length = line
            .strip_prefix("content-length:")
            .and_then(|value| value.trim().parse().ok())
            .unwrap_or(length);
    }
}

fn failure(id: RequestId, code: ErrorCode, message: impl Into<String>) -> Response {
    Response::new_err(id, code as i32, message.into())
}

impl Server<'_> {
    fn run(mut self) -> io::Result<bool> {
        let mut postponed = VecDeque::new();
        loop {
            // Edits that have already arrived are all made before any is checked.
            let event =
                postponed.pop_front().or_else(|| self.events.try_recv().ok()).or_else(|| {
                    self.start_checks();
                    let deadline = self.pending.values().min().copied();
                    self.next_event(deadline.unwrap_or_else(|| Instant::now() + REQUEST_LIMIT))
                });
            match event {
                Some(Event::Received(Some(Message::Request(request))))
                    if request.method == "shutdown" =>
                {
                    self.finish_work(&mut postponed)?;
                    self.stage = Stage::ShutDown;
                    self.send(Response::new_ok(request.id, Value::Null))?;
                }
                Some(Event::Received(Some(Message::Request(request)))) => self.request(request)?,
                Some(Event::Received(Some(Message::Notification(told))))
                    if told.method != "exit" =>
                {
                    self.notification(told)?
                }
                Some(Event::Received(Some(Message::Response(_)))) | None => {}
                Some(Event::Received(_)) => return Ok(self.stage == Stage::ShutDown),
                Some(result) => self.deliver(result)?,
            }
            self.give_up_on(Instant::now())?;
        }
    }

    fn next_event(&self, deadline: Instant) -> Option<Event> {
        self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }

    fn finish_work(&mut self, postponed: &mut VecDeque<Event>) -> io::Result<()> {
        self.start_checks();
        let deadline = Instant::now() + LAST_WORK_LIMIT;
        while !self.pending.is_empty() || self.buffers.values().any(|buffer| buffer.check.is_some())
        {
            match self.next_event(deadline) {
                Some(received @ Event::Received(_)) => postponed.push_back(received),
                Some(result) => self.deliver(result)?,
                None => break,
            }
        }
        self.give_up_on(deadline + REQUEST_LIMIT)
    }

    /// Fails the requests whose time is up by `now`.
    fn give_up_on(&mut self, now: Instant) -> io::Result<()> {
        let late: Vec<_> = self.pending.extract_if(|_, deadline| *deadline <= now).collect();
        let message = "the analysis has taken too long";
        late.into_iter()
            .try_for_each(|(id, _)| self.send(failure(id, ErrorCode::RequestFailed, message)))
    }

    /// Passes on what a thread has found, if that is still wanted.
    fn deliver(&mut self, result: Event) -> io::Result<()> {
        match result {
            Event::Answered(response) if self.pending.remove(&response.id).is_some() => {
                self.send(response)
            }
            Event::Checked { check, path, files, diagnostics } if check.strong_count() > 0 => {
                let (Some(buffer), Some(document)) =
                    (self.buffers.get_mut(&path), self.workspace.open.get(&path))
                else {
                    return Ok(());
                };
                // A problem may be the lack of a file.
                (buffer.check, buffer.files) = (None, diagnostics.is_empty().then_some(files));
                let (uri, version) = (document.uri.clone(), buffer.version);
                self.publish(uri, diagnostics, Some(version))
            }
            _ => Ok(()),
        }
    }

    fn publish(
        &mut self,
        uri: Uri,
        diagnostics: Vec<Diagnostic>,
        version: Option<i32>,
    ) -> io::Result<()> {
        let parameters = PublishDiagnosticsParams { uri, diagnostics, version };
        self.send(Notification::new(notice::PublishDiagnostics::METHOD.to_owned(), parameters))
    }

    /// Runs `work` on a thread of its own, and says whether there was one to be had.
    fn spawn(&self, work: impl FnOnce(&Arc<Workspace>, &Sender<Event>) + Send + 'static) -> bool {
        let (workspace, sender) = (self.workspace.clone(), self.sender.clone());
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
        thread.spawn(move || work(&workspace, &sender)).is_ok()
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let response = match (self.stage, &*method) {
            (Stage::Uninitialised, "initialize") => Response::new_ok(id, self.initialise(&params)),
            (Stage::Uninitialised, _) => {
                failure(id, ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                failure(id, ErrorCode::InvalidRequest, "it is too late for that")
            }
            (Stage::Running, _) => {
                // Problems come first, since the editor asks for hints after every edit.
                self.start_checks();
                let (own_id, client) = (id.clone(), self.client);
                let is_started = self.spawn(move |workspace, results| {
                    let answer = || answers::answer(workspace, &method, params, client);
                    let response = match catch_unwind(AssertUnwindSafe(answer)) {
                        Ok(Ok(value)) => Response::new_ok(own_id, value),
                        Ok(Err((code, message))) => failure(own_id, code, message),
                        Err(_) => failure(own_id, ErrorCode::InternalError, "junco has failed"),
                    };
                    _ = results.send(Event::Answered(response));
                });
                if is_started {
                    self.pending.insert(id, Instant::now() + REQUEST_LIMIT);
                    return Ok(());
                }
                failure(id, ErrorCode::RequestFailed, "too many requests are under way")
            }
        };
        self.send(response)
    }

    fn initialise(&mut self, parameters: &Value) -> Value {
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"]);
        let uris =
            folders.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok());
        let mut roots: Vec<_> = uris.map(|uri| path_of(&uri)).collect();
        roots.dedup();
        let frontends = self.workspace.project.frontends.clone();
        let project = Project { frontends, roots, slots: Default::default() };
        self.workspace = Workspace::new(Arc::new(project), Documents::default());
        self.client = answers::Client::new(&parameters["capabilities"]);
        self.stage = Stage::Running;
        json!({
            "capabilities": answers::capabilities(),
            "serverInfo": {"name": "junco", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    /// One that is malformed or unknown is ignored, as the protocol has no reply for it.
    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        match &*method {
            _ if self.stage != Stage::Running => {}
            notice::DidOpenTextDocument::METHOD => {
                if let Ok(DidOpenTextDocumentParams { text_document: item }) =
                    serde_json::from_value(params)
                {
                    let path = path_of(&item.uri);
                    let document = Document::new(item.uri, path.clone(), &item.text);
                    self.replace(path, Some((Arc::new(document), item.version)));
                }
            }
            notice::DidChangeTextDocument::METHOD => {
                if let Ok(DidChangeTextDocumentParams { text_document, content_changes }) =
                    serde_json::from_value(params)
                    && let Some(old) = self.workspace.open.get(&path_of(&text_document.uri))
                {
                    let new = content_changes
                        .iter()
                        .fold(old.clone(), |text, change| Arc::new(text.changed(change)));
                    self.replace(new.path.clone(), Some((new, text_document.version)));
                }
            }
            notice::DidCloseTextDocument::METHOD => {
                if let Ok(DidCloseTextDocumentParams { text_document }) =
                    serde_json::from_value(params)
                {
                    self.replace(path_of(&text_document.uri), None);
                    return self.publish(text_document.uri, Vec::new(), None);
                }
            }
            // Files that are not open may have changed too.
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
                self.workspace =
                    Workspace::new(self.workspace.project.clone(), self.workspace.open.clone());
                self.buffers
                    .values_mut()
                    .for_each(|buffer| (buffer.is_dirty, buffer.check) = (true, None));
            }
            notice::Cancel::METHOD => {
                let id = match serde_json::from_value(params) {
                    Ok(CancelParams { id: NumberOrString::Number(id) }) => RequestId::from(id),
                    Ok(CancelParams { id: NumberOrString::String(id) }) => RequestId::from(id),
                    Err(_) => return Ok(()),
                };
                if self.pending.remove(&id).is_some() {
                    return self.send(failure(id, ErrorCode::RequestCanceled, "cancelled"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Opens, changes or closes a buffer, and marks those that may depend on it.
    fn replace(&mut self, path: PathBuf, new: Option<(Arc<Document>, i32)>) {
        for buffer in self.buffers.values_mut() {
            if buffer.check.is_some()
                || buffer.files.as_ref().is_none_or(|files| files.contains(&path))
            {
                (buffer.is_dirty, buffer.check) = (true, None);
            }
        }
        self.workspace.project.slots.stop_slow();
        let mut open = self.workspace.open.clone();
        match new {
            Some((document, version)) => {
                open.insert(path.clone(), document);
                self.buffers.insert(path, Buffer { version, is_dirty: true, ..Buffer::default() });
            }
            None => _ = (open.remove(&path), self.buffers.remove(&path)),
        }
        self.workspace = Workspace::new(self.workspace.project.clone(), open);
    }

    fn start_checks(&mut self) {
        let mut started = Vec::new();
        for (path, buffer) in self.buffers.iter_mut().filter(|(_, buffer)| buffer.is_dirty) {
            buffer.is_dirty = false;
            started.push((path.clone(), Arc::downgrade(buffer.check.insert(Arc::new(())))));
        }
        for (path, check) in started {
            self.spawn(move |workspace, results| {
                let (slot, document) = (workspace.project.slots.take(), &workspace.open[&path]);
                if check.strong_count() > 0 {
                    workspace.analyse(document, Detail::Problems, &slot, |analysis| {
                        let (diagnostics, files) = (diagnostics::of(&analysis), analysis.files);
                        _ = results.send(Event::Checked { check, path, files, diagnostics });
                    });
                }
            });
        }
    }
}
