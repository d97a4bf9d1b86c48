//! An editor's side of the protocol, over a project in a folder of its own.

use crate::binary::command;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Stdio};

pub struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    folder: PathBuf,
    /// Notifications that came while a reply was awaited.
    unread: Vec<Value>,
    next_id: u32,
}

impl Editor {
    pub fn start(test: &str, files: &[(&str, &str)]) -> Self {
        let folder = std::env::temp_dir().join(format!("junco-lsp-{}-{test}", std::process::id()));
        for (name, text) in files {
            std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.join(name), text).unwrap();
        }
        let mut server =
            command().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let folder = folder.canonicalize().unwrap();
        let mut editor = Editor { server, replies, folder, unread: Vec::new(), next_id: 0 };
        let symbols = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
        editor.ask(
            "initialize",
            json!({"rootUri": editor.uri(""), "capabilities": {"textDocument": symbols}}),
        );
        editor.tell("initialized", json!({}));
        editor
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.folder.join(file).display())
    }

    pub fn text(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.join(file)).unwrap()
    }

    pub fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    pub fn tell(&mut self, method: &str, parameters: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string());
    }

    fn receive(&mut self) -> Value {
        let header: Vec<_> = (&mut self.replies)
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let mut body =
            vec![0; header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// The result, or else the error.
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.next_id += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": parameters})
                .to_string(),
        );
        loop {
            match self.receive() {
                reply if reply["id"] == self.next_id => {
                    return reply.get("error").unwrap_or(&reply["result"]).clone();
                }
                other => self.unread.push(other),
            }
        }
    }

    pub fn open(&mut self, file: &str) {
        let item = json!({"uri": self.uri(file), "languageId": "scheme", "version": 1, "text": self.text(file)});
        self.tell("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// Replaces, in the buffer only, the first `old` of the file as it is on disk.
    pub fn edit(&mut self, file: &str, version: u32, old: &str, new: &str) {
        let range = json!({"start": self.position(file, &format!("‸{old}")), "end": self.position(file, &format!("{old}‸"))});
        let document = json!({"uri": self.uri(file), "version": version});
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"range": range, "text": new}]}),
        );
    }

    /// The position of the `‸` in a piece of the file.
    pub fn position(&self, file: &str, piece: &str) -> Value {
        let text = self.text(file);
        let before =
            &text[..text.find(&piece.replace('‸', "")).expect(piece) + piece.find('‸').unwrap()];
        let line = before.rsplit('\n').next().unwrap();
        json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
    }

    pub fn ask_at(&mut self, what: &str, file: &str, piece: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({"uri": self.uri(file)});
        parameters["position"] = self.position(file, piece);
        self.ask(&format!("textDocument/{what}"), parameters)
    }

    /// The next diagnostics for this version of a file, as `LINE:CHARACTER MESSAGE`.
    pub fn problems(&mut self, file: &str, version: u32) -> Vec<String> {
        let uri = self.uri(file);
        let is_wanted =
            |told: &Value| told["params"]["uri"] == uri && told["params"]["version"] == version;
        while !self.unread.iter().any(is_wanted) {
            let told = self.receive();
            self.unread.push(told);
        }
        let told = self.unread.remove(self.unread.iter().position(is_wanted).unwrap());
        let show = |found: &Value| {
            format!(
                "{} {}",
                start(found),
                found["message"].as_str().unwrap().lines().next().unwrap()
            )
        };
        told["params"]["diagnostics"].as_array().unwrap().iter().map(show).collect()
    }

    /// Shuts the server down, and checks that it then ends well.
    pub fn leave(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null), Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // To wait closes the input, which ends the server.
        _ = (self.server.wait(), std::fs::remove_dir_all(&self.folder));
    }
}

/// Where the range of something starts, counted from 0.
pub fn start(item: &Value) -> String {
    format!("{}:{}", item["range"]["start"]["line"], item["range"]["start"]["character"])
}

/// `FILE:LINE:CHARACTER` for each of some locations.
pub fn places(locations: &Value) -> Vec<String> {
    let file = |at: &Value| at["uri"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    locations.as_array().unwrap().iter().map(|at| format!("{}:{}", file(at), start(at))).collect()
}
