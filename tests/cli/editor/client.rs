//! As much of an editor as the tests need.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{BINARY, isolated};

/// Only a server that hangs gets anywhere near it.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    root: PathBuf,
    server: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    counter: i32,
    texts: BTreeMap<String, String>,
    /// The diagnostics by URI.
    shown: BTreeMap<String, Vec<Value>>,
    warnings: Vec<String>,
    pub capabilities: Value,
}

impl Editor {
    pub fn start(root: &Path) -> Editor {
        Editor::start_with(root, json!({}))
    }

    /// `settings` replace the parameters of `initialize` that they name.
    pub fn start_with(root: &Path, settings: Value) -> Editor {
        let mut command = isolated(BINARY, root);
        let mut server = command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut stdout) {
                let _ = sender.send(message);
            }
        });
        let mut editor = Editor {
            root: root.to_owned(),
            input: server.stdin.take().unwrap(),
            server,
            output,
            counter: 0,
            texts: BTreeMap::new(),
            shown: BTreeMap::new(),
            warnings: Vec::new(),
            capabilities: Value::Null,
        };
        let mut parameters = json!({"rootUri": editor.uri(""), "capabilities": {}});
        for (name, value) in settings.as_object().unwrap() {
            parameters[name] = value.clone();
        }
        editor.capabilities = editor.ask("initialize", parameters)["result"]["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.root.join(name).display()).replace(' ', "%20")
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.to_owned(), parameters))
            .write(&mut self.input)
            .unwrap();
    }

    /// Returns the whole response.
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.counter += 1;
        Message::from(Request::new(
            self.counter.into(),
            method.to_owned(),
            parameters,
        ))
        .write(&mut self.input)
        .unwrap();
        loop {
            if let Message::Response(response) = self.receive() {
                return serde_json::to_value(response).unwrap();
            }
        }
    }

    fn receive(&mut self) -> Message {
        let Ok(message) = self.output.recv_timeout(PATIENCE) else {
            panic!(
                "no answer; showing {:#?} and {:?}",
                self.shown, self.warnings
            );
        };
        if let Message::Notification(Notification { params, .. }) = &message {
            if let Some(diagnostics) = params["diagnostics"].as_array() {
                self.shown.insert(
                    params["uri"].as_str().unwrap().to_owned(),
                    diagnostics.clone(),
                );
            }
            self.warnings
                .extend(params["message"].as_str().map(str::to_owned));
        }
        message
    }

    pub fn open(&mut self, name: &str) {
        let text = std::fs::read_to_string(self.root.join(name)).unwrap();
        let document = json!({"uri": self.uri(name), "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.texts.insert(name.to_owned(), text);
    }

    pub fn close(&mut self, name: &str) {
        self.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": self.uri(name)}}),
        );
    }

    pub fn text(&self, name: &str) -> &str {
        &self.texts[name]
    }

    /// Replaces the first `old`, and sends only that part.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        let range = json!({"start": self.position(name, start), "end": self.position(name, start + old.len())});
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        let changes = json!([{"range": range, "text": new}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.texts
            .get_mut(name)
            .unwrap()
            .replace_range(start..start + old.len(), new);
    }

    fn position(&self, name: &str, offset: usize) -> Value {
        let before = &self.text(name)[..offset];
        let line = before.rsplit('\n').next().unwrap();
        json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
    }

    /// The result of a request with the cursor on the first `word`.
    pub fn ask_at(&mut self, method: &str, name: &str, word: &str) -> Value {
        let position = self.position(name, self.text(name).find(word).unwrap() + 1);
        let parameters = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        self.ask(&format!("textDocument/{method}"), parameters)["result"].take()
    }

    /// Carries out the action with this title on the finding of `rule`. `false` if none is offered.
    pub fn act(&mut self, name: &str, rule: &str, title: &str) -> bool {
        let range = self.sees(name, rule)["range"].take();
        let parameters = json!({"textDocument": {"uri": self.uri(name)}, "range": range});
        let actions = self.ask("textDocument/codeAction", parameters)["result"].take();
        let mut offered = actions.as_array().unwrap().iter();
        let Some(action) =
            offered.find(|action| action["title"].as_str().unwrap().starts_with(title))
        else {
            return false;
        };
        let before = self.text(name).to_owned();
        let offset = |position: &Value| {
            let lines = before
                .split_inclusive('\n')
                .take(position["line"].as_u64().unwrap() as usize);
            lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
        };
        let mut edits = action["edit"]["changes"][self.uri(name)]
            .as_array()
            .unwrap()
            .clone();
        edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
        let mut after = before.clone();
        for edit in edits.iter().rev() {
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            after.replace_range(range, edit["newText"].as_str().unwrap());
        }
        self.replace(name, &before, &after);
        true
    }

    pub fn finding(&self, name: &str, rule: &str) -> Option<Value> {
        self.shown
            .get(&self.uri(name))?
            .iter()
            .find(|found| found["code"] == rule)
            .cloned()
    }

    pub fn sees(&mut self, name: &str, rule: &str) -> Value {
        while self.finding(name, rule).is_none() {
            self.receive();
        }
        self.finding(name, rule).unwrap()
    }

    pub fn loses(&mut self, name: &str, rule: &str) {
        while self.finding(name, rule).is_some() {
            self.receive();
        }
    }

    pub fn next_warning(&mut self) -> String {
        while self.warnings.is_empty() {
            self.receive();
        }
        self.warnings.remove(0)
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
