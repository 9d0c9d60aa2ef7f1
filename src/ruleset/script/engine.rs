//! Starts the engine when it is first needed, and holds it to its limits.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rquickjs::promise::MaybePromise;
use rquickjs::{Coerced, Context, Ctx, Object, Runtime};

use super::convert::{path_to_js, to_js};
use super::host::{Host, Subject, evaluate};
use super::loader::{Modules, call_runtime, runtime};
use super::passes::Passes;
use crate::diagnostic::{Severity, abbreviate};
use crate::ruleset::complaint::{Complaint, Document};
use crate::ruleset::documents::Documents;
use crate::ruleset::files::Files;
use crate::ruleset::formats::Formats;
use crate::ruleset::value::{Key, Value};

/// For one rule on one document, and for loading one module with its imports.
const TIME_LIMIT: Duration = Duration::from_secs(10);
const MEMORY_LIMIT: usize = 256 << 20;
/// The documents themselves do not count against the limit: they get this much for each byte.
const MEMORY_PER_BYTE: usize = 20;
const STACK_LIMIT: usize = 1 << 20;

/// A JavaScript function with its options.
pub struct Script {
    pub name: String,
    pub module: PathBuf,
    pub entry: Entry,
}

pub enum Entry {
    /// The options are JSON.
    DefaultExport { options: String },
    /// The module is a ruleset, and this is a position among its `then` objects.
    InRuleset(usize),
}

pub struct Call<'a> {
    pub script: &'a Script,
    pub input: Value<'a>,
    pub path: &'a [Key<'a>],
    pub document: Document<'a>,
    pub is_resolved: bool,
    pub rule_name: &'a str,
    pub severity: Severity,
}

pub struct Failure {
    /// Continues a sentence about the function, as in "threw …".
    pub reason: String,
    /// The file and line of the exception.
    pub place: Option<(PathBuf, usize)>,
    pub is_over_limit: bool,
}

pub struct Engine {
    host: Rc<Host>,
    context: Option<Context>,
    time_limit: Duration,
    deadline: Rc<Cell<Instant>>,
    /// What the calls since [`Engine::reset_clock`] have taken.
    spent: Duration,
    passes: Passes,
}

impl Engine {
    pub fn new(files: Arc<Files>, documents: Arc<Documents>) -> Self {
        Engine {
            host: Rc::new(Host::new(files, documents)),
            context: None,
            time_limit: TIME_LIMIT,
            deadline: Rc::new(Cell::new(Instant::now())),
            spent: Duration::ZERO,
            passes: Passes::default(),
        }
    }

    pub fn reset_clock(&mut self) {
        self.spent = Duration::ZERO;
    }

    /// The ruleset that a module exports, as JSON.
    pub fn describe(&mut self, module: &Path) -> Result<String, Failure> {
        self.reset_clock();
        self.run(|ctx| call_runtime(ctx, "describe", (&*module.to_string_lossy(),)))
    }

    /// Loads a function, and lets it check its options.
    pub fn prepare(&mut self, script: &Script) -> Result<(), Failure> {
        self.reset_clock();
        self.run(|ctx| call_runtime(ctx, "checkOptions", (step(ctx, script)?,)))
    }

    /// The paths of the complaints start at the root of the document.
    pub fn call(&mut self, call: &Call) -> Result<Vec<Complaint>, Failure> {
        let Document {
            documents,
            root,
            formats,
            ..
        } = call.document;
        let is_new_document = self.context.is_none()
            || self
                .host
                .subject
                .get()
                .is_none_or(|last| last.root != root.into());
        if is_new_document {
            self.passes = Passes::default();
        } else if self.passes.are_enough(call) {
            return Ok(Vec::new());
        }
        self.host.subject.set(Some(Subject {
            root: root.into(),
            formats,
            input: call.input.collection().map(|(node, _)| node.into()),
            is_resolved: call.is_resolved,
        }));
        let results: Option<String> = self.run(|ctx| {
            if is_new_document {
                let names = Vec::from_iter(Formats::names().filter(|name| formats.has(name)));
                let source = documents.path(root).to_string_lossy();
                call_runtime::<()>(ctx, "openDocument", (&*source, names))?;
            }
            let built: Object = runtime(ctx)?.get("built")?;
            let arguments = (
                step(ctx, call.script)?,
                to_js(ctx, &built, call.input)?,
                path_to_js(ctx, call.path)?,
                call.rule_name,
                call.severity.name(),
                call.is_resolved,
            );
            call_runtime::<MaybePromise>(ctx, "call", arguments)?.finish()
        })?;
        let Some(results) = results else {
            self.passes.note(call);
            return Ok(Vec::new());
        };
        serde_json::from_str(&results).map_err(|error| Failure {
            reason: format!("gave results that cannot be read: {error}"),
            place: None,
            is_over_limit: false,
        })
    }

    fn start(&self) -> rquickjs::Result<Context> {
        let runtime = Runtime::new()?;
        runtime
            .set_memory_limit(MEMORY_LIMIT + MEMORY_PER_BYTE * self.host.documents.total_bytes());
        runtime.set_max_stack_size(STACK_LIMIT);
        runtime.set_loader(Modules, Modules);
        let context = Context::full(&runtime)?;
        context.with(|ctx| {
            let host = self.host.to_object(&ctx)?;
            evaluate(&ctx, "globals", include_str!("globals.js"))?.call::<_, ()>(())?;
            let stand_ins = evaluate(&ctx, "stand-ins", include_str!("stand-ins.js"))?;
            let node = evaluate(&ctx, "node", include_str!("node.js"))?;
            let runtime = evaluate(&ctx, "runtime", include_str!("runtime.js"))?;
            runtime.call::<_, ()>((host, stand_ins, node))
        })?;
        let deadline = self.deadline.clone();
        runtime.set_interrupt_handler(Some(Box::new(move || Instant::now() > deadline.get())));
        Ok(context)
    }

    fn run<T>(&mut self, work: impl FnOnce(&Ctx) -> rquickjs::Result<T>) -> Result<T, Failure> {
        let context = match self.context.take() {
            Some(context) => context,
            None => self
                .start()
                .map_err(|error| over_limit(format!("could not start: {error}")))?,
        };
        let start = Instant::now();
        self.deadline
            .set(start + self.time_limit.saturating_sub(self.spent));
        let outcome = context.with(|ctx| work(&ctx).map_err(|error| failure(&ctx, error)));
        self.spent += start.elapsed();
        // An engine that was stopped may be left in any state, so the next call gets a new one.
        if self.spent > self.time_limit {
            let seconds = self.time_limit.as_secs();
            return Err(over_limit(format!(
                "ran for more than the limit of {seconds} seconds"
            )));
        }
        if !outcome.as_ref().is_err_and(|failure| failure.is_over_limit) {
            self.context = Some(context);
        }
        outcome
    }
}

/// The `then` object with the function and its options.
fn step<'js>(ctx: &Ctx<'js>, script: &Script) -> rquickjs::Result<Object<'js>> {
    let module = &*script.module.to_string_lossy();
    match &script.entry {
        Entry::DefaultExport { options } => {
            call_runtime(ctx, "stepOfFile", (module, options.as_str()))
        }
        Entry::InRuleset(position) => call_runtime(ctx, "stepOfRuleset", (module, *position)),
    }
}

fn over_limit(reason: String) -> Failure {
    Failure {
        reason,
        place: None,
        is_over_limit: true,
    }
}

fn failure(ctx: &Ctx, error: rquickjs::Error) -> Failure {
    let mut place = None;
    let reason = match error {
        rquickjs::Error::Exception => {
            let thrown = ctx.catch();
            let text = thrown
                .get::<Coerced<String>>()
                .map(|text| text.0)
                .unwrap_or_default();
            // With no memory left for an error object, the engine throws `null`.
            if matches!(text.as_str(), "" | "null" | "InternalError: out of memory") {
                let limit = MEMORY_LIMIT >> 20;
                return over_limit(format!(
                    "needs more than the limit of {limit} MiB of memory"
                ));
            }
            let stack = thrown
                .as_exception()
                .and_then(|exception| exception.stack());
            place = stack.unwrap_or_default().lines().find_map(place_of_frame);
            format!("threw {}", abbreviate(&text, 500))
        }
        rquickjs::Error::WouldBlock => "waits for a promise that nothing settles".to_owned(),
        other => format!("failed: {other}"),
    };
    Failure {
        reason,
        place,
        is_over_limit: false,
    }
}

/// Reads `at name (/file.js:3:9)` or `at /file.js:3:9`, unless the file is one of ours.
fn place_of_frame(frame: &str) -> Option<(PathBuf, usize)> {
    let frame = frame.trim().strip_prefix("at ")?;
    let place = match frame.strip_suffix(')') {
        Some(named) => named.split_once(" (")?.1,
        None => frame,
    };
    let (file_and_line, _column) = place.rsplit_once(':')?;
    let (file, line) = file_and_line.rsplit_once(':')?;
    if !Path::new(file).is_absolute() {
        return None;
    }
    Some((file.into(), line.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::snapshot::Locations;
    use crate::source::paths;

    #[test]
    fn endless_work_is_stopped_and_the_engine_goes_on() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = paths::real(temporary.path()).unwrap();
        let files = Arc::new(Files::new(&[], &folder, Locations::default(), &folder));
        let mut engine = Engine::new(files, Arc::default());
        let mut describe = |name: &str, source: &str, time_limit| {
            std::fs::write(folder.join(name), source).unwrap();
            engine.time_limit = time_limit;
            engine.describe(&folder.join(name))
        };
        for (name, endless) in [
            ("loop.js", "for (;;) try { for (;;); } catch {}"),
            ("regex.js", "/^(a+)+b/.test('a'.repeat(99));"),
            ("jobs.mjs", "for (;;) await null;"),
        ] {
            let failure = describe(name, endless, Duration::from_millis(50))
                .err()
                .unwrap();
            assert!(
                failure.reason.starts_with("ran for more than"),
                "{}",
                failure.reason
            );
        }
        assert_eq!(
            describe("sound.js", "module.exports = 1;", TIME_LIMIT)
                .ok()
                .unwrap(),
            "1"
        );
    }
}
