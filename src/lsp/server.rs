//! The state of the server: the open documents, the projects, and what the editor shows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::client::{self, Client, Refusal};
use super::navigation::Cursor;
use super::project::Project;
use super::protocol::{AtCursor, AtSelection, DocumentEvent, FoldersChanged, Initialize, read};
use super::{actions, diagnostics, uris};
use crate::snapshot::Format;

/// How long the typing must pause before all files are checked.
const PAUSE: Duration = Duration::from_millis(150);

pub(super) struct Server {
    client: Client,
    base: Option<String>,
    projects: Vec<Project>,
    documents: BTreeMap<PathBuf, Document>,
    /// The diagnostics that the editor has, for each file that has any.
    shown: BTreeMap<PathBuf, Vec<Value>>,
    /// When the last edit was answered.
    last_edit: Option<Instant>,
}

struct Document {
    text: String,
    version: Option<i64>,
}

impl Server {
    pub fn new(parameters: Initialize) -> Server {
        let base = parameters.initialization_options["base"].as_str();
        let mut server = Server {
            client: Client::new(&parameters.capabilities),
            base: base.filter(|name| !name.is_empty()).map(str::to_owned),
            projects: Vec::new(),
            documents: BTreeMap::new(),
            shown: BTreeMap::new(),
            last_edit: None,
        };
        for folder in parameters.workspace_folders.unwrap_or_default() {
            server.add_folder(&folder.uri);
        }
        if let Some(uri) = parameters.root_uri
            && server.projects.is_empty()
        {
            server.add_folder(&uri);
        }
        server
    }

    /// The result of `initialize`.
    pub fn introduction(&self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": {"name": "speclint", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.client.unit.name(),
                "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
                "codeActionProvider": {"codeActionKinds": ["quickfix"]},
                "definitionProvider": true,
                "referencesProvider": true,
                "hoverProvider": true,
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        })
    }

    pub fn take_note(&mut self, method: &str, parameters: Value) {
        let taken = match method {
            "textDocument/didOpen" => read(parameters).map(|event| self.open(event)),
            "textDocument/didChange" => read(parameters).map(|event| self.change(event)),
            "textDocument/didClose" => read(parameters).map(|event| self.close(event)),
            "workspace/didChangeWorkspaceFolders" => {
                read(parameters).map(|changed| self.change_folders(changed))
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                for project in &mut self.projects {
                    project.watch.next_look = Instant::now();
                }
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(refusal) = taken {
            client::log(&format!("`{method}` was skipped: {}", refusal.message));
        }
    }

    pub fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        let found = match method {
            "textDocument/codeAction" => self.code_actions(read(parameters)?),
            "textDocument/definition" => self.navigate(&read(parameters)?, |it| it.definition()),
            "textDocument/hover" => self.navigate(&read(parameters)?, |it| it.hover()),
            "textDocument/references" => {
                let at: AtCursor = read(parameters)?;
                let includes_declaration = at.context["includeDeclaration"] == true;
                self.navigate(&at, |it| it.references(includes_declaration))
            }
            _ => {
                let message = format!("speclint does not answer `{method}`");
                return Err(Refusal::new(ErrorCode::MethodNotFound, message));
            }
        };
        Ok(found.unwrap_or_default())
    }

    fn add_folder(&mut self, uri: &str) {
        if let Some(root) = self.client.uris.remember(uri) {
            self.projects.push(Project::new(root, self.base.clone()));
        }
    }

    fn change_folders(&mut self, changed: FoldersChanged) {
        for folder in changed.event.removed {
            if let Some(root) = uris::path_of(&folder.uri) {
                self.drop_project(&root);
            }
        }
        for folder in changed.event.added {
            self.add_folder(&folder.uri);
        }
        for path in Vec::from_iter(self.documents.keys().cloned()) {
            self.make_home_for(&path);
        }
    }

    fn drop_project(&mut self, root: &Path) {
        if let Some(position) = self.projects.iter().position(|it| it.root == root) {
            self.projects[position].analysis = None;
            self.publish_all(position, &BTreeSet::new());
            self.projects.remove(position);
        }
    }

    /// The innermost project around a file, which alone speaks for it.
    fn owner(&self, path: &Path) -> Option<usize> {
        let root = |position: &usize| &self.projects[*position].root;
        let around = (0..self.projects.len()).filter(|it| path.starts_with(root(it)));
        around.max_by_key(|it| root(it).components().count())
    }

    fn make_home_for(&mut self, path: &Path) {
        if self.owner(path).is_none() {
            let project = Project::new(path.to_owned(), self.base.clone());
            self.projects.push(project);
        }
    }

    fn open(&mut self, event: DocumentEvent) {
        let opened = event.text_document;
        let Some(path) = self.client.uris.remember(&opened.uri) else {
            return;
        };
        if Format::of(&path).is_some() {
            let (text, version) = (opened.text, opened.version);
            let document = Document { text, version };
            self.documents.insert(path.clone(), document);
            self.make_home_for(&path);
            self.pass_on_text(&path);
        }
    }

    fn change(&mut self, event: DocumentEvent) {
        let Some(path) = uris::path_of(&event.text_document.uri) else {
            return;
        };
        let Some(document) = self.documents.get_mut(&path) else {
            return;
        };
        if let (Some(new), Some(known)) = (event.text_document.version, document.version)
            && new <= known
        {
            return;
        }
        document.version = event.text_document.version;
        for change in event.content_changes {
            let replaced = match change.range {
                Some(range) => self.client.unit.bytes(&document.text, range),
                None => 0..document.text.len(),
            };
            document.text.replace_range(replaced, &change.text);
        }
        self.pass_on_text(&path);
    }

    fn close(&mut self, event: DocumentEvent) {
        if let Some(path) = uris::path_of(&event.text_document.uri)
            && self.documents.remove(&path).is_some()
        {
            self.drop_project(&path);
            self.pass_on_text(&path);
        }
    }

    /// To every project, since references may lead from one into another.
    fn pass_on_text(&mut self, path: &Path) {
        let text = self.documents.get(path).map(|it| it.text.as_str());
        for project in &mut self.projects {
            project.set_text(path, text);
        }
        if let Some(owner) = self.owner(path)
            && text.is_some()
            && self.projects[owner].analysis.is_some()
        {
            self.projects[owner].edited.insert(path.to_owned());
        }
    }

    pub fn time_until_work(&self) -> Duration {
        let due = self.projects.iter().map(|project| self.due(project)).min();
        due.map_or(Duration::MAX, |due| {
            due.saturating_duration_since(Instant::now())
        })
    }

    fn due(&self, project: &Project) -> Instant {
        if !project.edited.is_empty() {
            Instant::now()
        } else if project.is_stale {
            self.last_edit.map_or(Instant::now(), |edit| edit + PAUSE)
        } else {
            project.watch.next_look
        }
    }

    /// Takes the one step that is most urgent, so that messages are read in between.
    pub fn work(&mut self) {
        let positions = 0..self.projects.len();
        let Some(position) = positions.min_by_key(|&it| self.due(&self.projects[it])) else {
            return;
        };
        let project = &mut self.projects[position];
        if !project.edited.is_empty() {
            self.answer_edits(position);
        } else if project.is_stale {
            self.check_all(position);
        } else {
            project.look_at_disk();
        }
    }

    fn answer_edits(&mut self, position: usize) {
        self.projects[position].analyze_edits();
        let answered = self.projects[position].answered.clone();
        let is_answered = |path: &Path| answered.contains(path);
        let mut found = diagnostics::by_file(&self.projects[position], &self.client, &is_answered);
        for path in &answered {
            self.publish(path, found.remove(path).unwrap_or_default());
        }
        self.last_edit = Some(Instant::now());
    }

    fn check_all(&mut self, position: usize) {
        let documents = self.documents.iter();
        let texts = documents.map(|(path, document)| (path.as_path(), document.text.as_str()));
        let project = &mut self.projects[position];
        // An editor may wait for a first word on each document, even if that is "nothing".
        let mut awaited = project.edited.clone();
        if project.analysis.is_none() {
            awaited.extend(self.documents.keys().cloned());
        }
        project.analyze_all(texts.collect());
        self.publish_all(position, &awaited);
    }

    /// Sends the diagnostics of each file of a project in which they have changed, or are `awaited`.
    fn publish_all(&mut self, position: usize, awaited: &BTreeSet<PathBuf>) {
        let is_own = |path: &Path| self.owner(path) == Some(position);
        let mut found = diagnostics::by_file(&self.projects[position], &self.client, &is_own);
        let shown = self.shown.keys().chain(awaited).filter(|path| is_own(path));
        let files: BTreeSet<PathBuf> = shown.chain(found.keys()).cloned().collect();
        for path in files {
            let diagnostics = found.remove(&path).unwrap_or_default();
            if awaited.contains(&path) || self.shown.get(&path) != Some(&diagnostics) {
                self.publish(&path, diagnostics);
            }
        }
    }

    fn publish(&mut self, path: &Path, diagnostics: Vec<Value>) {
        let mut parameters = json!({"uri": self.client.uris.of(path), "diagnostics": diagnostics});
        if let Some(version) = self.documents.get(path).and_then(|it| it.version) {
            parameters["version"] = version.into();
        }
        client::notify("textDocument/publishDiagnostics", parameters);
        if diagnostics.is_empty() {
            self.shown.remove(path);
        } else {
            self.shown.insert(path.to_owned(), diagnostics);
        }
    }

    /// A file's path, and its project with every edit taken in.
    fn up_to_date(&mut self, uri: &str) -> Option<(PathBuf, usize)> {
        let path = uris::path_of(uri)?;
        let position = self.owner(&path)?;
        if self.projects[position].edited.contains(&path) {
            self.answer_edits(position);
        }
        let project = &self.projects[position];
        if project.is_stale && !project.answered.contains(&path) {
            self.check_all(position);
        }
        Some((path, position))
    }

    fn code_actions(&mut self, at: AtSelection) -> Option<Value> {
        let (path, position) = self.up_to_date(&at.text_document.uri)?;
        let project = &self.projects[position];
        Some(actions::offer(project, &self.client, &path, at.range).into())
    }

    fn navigate(
        &mut self,
        at: &AtCursor,
        find: impl FnOnce(&Cursor) -> Option<Value>,
    ) -> Option<Value> {
        let (path, position) = self.up_to_date(&at.text_document.uri)?;
        let workspace = self.projects[position].workspace.as_ref()?;
        let file = workspace.head_file(&path)?;
        find(&Cursor {
            client: &self.client,
            model: &workspace.head_model()?,
            file,
            offset: self.client.unit.offset(file.text(), at.position),
        })
    }
}
