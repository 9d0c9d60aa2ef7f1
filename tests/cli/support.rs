//! A scratch folder to run speclint in, and small specs to put there.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_speclint");

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Keeps the user's git settings, and the repository of a hook that runs the tests, out of a command.
pub fn isolated(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("GIT"))
    {
        command.env_remove(name);
    }
    command
        .current_dir(folder)
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .env("GIT_CONFIG_NOSYSTEM", "1");
    command
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs speclint with arguments that are split at spaces, and fails on a crash.
pub fn speclint(folder: &Path, arguments: &str) -> Run {
    let run = finish(isolated(BINARY, folder).args(arguments.split_whitespace()));
    assert!(
        (0..=2).contains(&run.code),
        "speclint {arguments} crashed: {}",
        run.stderr
    );
    run
}

pub fn report(folder: &Path, arguments: &str) -> Report {
    let run = speclint(folder, &format!("{arguments} --format json"));
    assert_ne!(run.code, 2, "{}", run.stderr);
    Report(serde_json::from_str(&run.stdout).unwrap())
}

pub fn git(folder: &Path, arguments: &str) -> String {
    let identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "init.defaultBranch=main",
    ];
    let run = finish(
        isolated("git", folder)
            .args(identity)
            .args(arguments.split_whitespace()),
    );
    assert_eq!(run.code, 0, "git {arguments}: {}", run.stderr);
    run.stdout.trim().to_owned()
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write_source(name, text));
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// A name that ends in `.docx` gets a Word document, of which `text` is the notation.
    pub fn write_source(&self, name: &str, text: &str) {
        if name.ends_with(".docx") {
            self.write(name, crate::docx::document(text));
        } else {
            self.write(name, text);
        }
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &str) -> Run {
        speclint(self.root(), arguments)
    }

    pub fn report(&self, arguments: &str) -> Report {
        report(self.root(), arguments)
    }

    pub fn git(&self, arguments: &str) -> String {
        git(self.root(), arguments)
    }

    /// Commits everything, in a new repository if there is none.
    pub fn commit(&self) {
        for arguments in [
            "init --quiet",
            "add -A",
            "commit --quiet --allow-empty -m change",
        ] {
            self.git(arguments);
        }
    }
}

pub struct Report(pub Value);

impl Report {
    pub fn findings(&self) -> &[Value] {
        self.0["findings"].as_array().unwrap()
    }

    pub fn of(&self, rule: &str) -> Vec<&Value> {
        self.findings()
            .iter()
            .filter(|finding| finding["rule"] == rule)
            .collect()
    }

    /// The rule of each finding, in the order of the report.
    pub fn rules(&self) -> Vec<&str> {
        self.findings()
            .iter()
            .map(|finding| finding["rule"].as_str().unwrap())
            .collect()
    }

    pub fn api(&self, path_ending: &str) -> &Value {
        self.0["apis"]
            .as_array()
            .unwrap()
            .iter()
            .find(|api| api["path"].as_str().unwrap().ends_with(path_ending))
            .unwrap()
    }
}

/// An OMA schema of the given version around `body`.
pub fn schema(version: &str, body: &str) -> String {
    let namespace = format!(
        "urn:oma:xml:rest:netapi:library:{}",
        version.split('.').next().unwrap()
    );
    let start = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema""#;
    format!(
        "{start}\n    xmlns=\"{namespace}\"\n    targetNamespace=\"{namespace}\"\n    version=\"{version}\">\n{body}\n</xs:schema>\n"
    )
}

/// The root element `loan` of the type `Loan`.
pub fn loan(content: &str) -> String {
    format!(
        "<xs:element name=\"loan\" type=\"Loan\"/>\n<xs:complexType name=\"Loan\">\n{content}\n</xs:complexType>"
    )
}

/// A 3GPP API whose one operation takes `In` and answers `Out`. Both are given as flow-style YAML.
pub fn api(version: &str, request: &str, response: &str) -> String {
    let major = version.split('.').next().unwrap();
    format!(
        "openapi: 3.0.3
info:
  title: Library
  description: In the manner of 3GPP.
  version: {version}
servers:
  - url: https://example.com/library/v{major}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {{$ref: '#/components/schemas/In'}}
      responses:
        '200':
          description: Lent
          content:
            application/json:
              schema: {{$ref: '#/components/schemas/Out'}}
components:
  schemas:
    In: {request}
    Out: {response}
"
    )
}
