//! All that JavaScript can ask of the world outside the engine.
//!
//! A ruleset could get hold of these functions, so each checks its own arguments.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rquickjs::context::EvalOptions;
use rquickjs::{Ctx, Exception, Function as JsFunction, Module, Object, Result};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::convert::to_js;
use crate::diagnostic::FileId;
use crate::ruleset::complaint::Document;
use crate::ruleset::documents::{Documents, NodeId, View};
use crate::ruleset::files::{Files, Request};
use crate::ruleset::formats::Formats;
use crate::ruleset::functions::{self, CORE_NAMES, Function};
use crate::ruleset::oas;
use crate::ruleset::schema::Cache;
use crate::ruleset::value::Value;
use crate::syntax::tree::Node;
use crate::syntax::{json as json_text, yaml};

/// A function may build other options for each call.
const MAX_COMPILED: usize = 1000;

/// What the function that is running was called on.
#[derive(Clone, Copy)]
pub struct Subject {
    pub root: NodeId,
    pub formats: Formats,
    /// The input, if it is a collection.
    pub input: Option<NodeId>,
    pub is_resolved: bool,
}

pub struct Host {
    pub files: Arc<Files>,
    pub documents: Arc<Documents>,
    pub subject: Cell<Option<Subject>>,
    /// By name and options.
    compiled: RefCell<FxHashMap<(String, String), Rc<Function>>>,
    cache: Cache,
}

/// An error becomes an exception with that message.
type Answer<T> = std::result::Result<T, String>;

fn or_throw<T>(ctx: &Ctx, answer: Answer<T>) -> Result<T> {
    answer.map_err(|message| Exception::throw_message(ctx, &message))
}

pub fn evaluate<'js>(ctx: &Ctx<'js>, file: &str, source: &str) -> Result<JsFunction<'js>> {
    let mut options = EvalOptions::default();
    options.strict = false;
    options.filename = Some(file.to_owned());
    ctx.eval_with_options(source, options)
}

impl Host {
    pub fn new(files: Arc<Files>, documents: Arc<Documents>) -> Self {
        Host {
            files,
            documents,
            subject: Cell::new(None),
            compiled: RefCell::default(),
            cache: Cache::default(),
        }
    }

    pub fn to_object<'js>(self: &Rc<Self>, ctx: &Ctx<'js>) -> Result<Object<'js>> {
        let object = Object::new(ctx.clone())?;
        object.set("coreFunctionNames", CORE_NAMES.to_vec())?;
        object.set("formatNames", Vec::from_iter(Formats::names()))?;
        self.add_modules(ctx, &object)?;
        self.add_documents(ctx, &object)?;
        self.add_functions(ctx, &object)?;
        Ok(object)
    }

    fn add_modules<'js>(self: &Rc<Self>, ctx: &Ctx<'js>, object: &Object<'js>) -> Result<()> {
        let files = self.files.clone();
        let find = move |ctx: Ctx<'js>, from: String, name: String, is_import: bool| {
            let request = if is_import {
                Request::Import
            } else {
                Request::Require
            };
            let path = or_throw(&ctx, files.find(Path::new(&from), &name, request))?;
            Result::Ok(path.to_string_lossy().into_owned())
        };
        object.set("find", JsFunction::new(ctx.clone(), find))?;

        let files = self.files.clone();
        let read = move |ctx: Ctx<'js>, path: String| {
            if !path.ends_with("js") && !path.ends_with(".json") {
                return Err(Exception::throw_message(
                    &ctx,
                    "only JavaScript and JSON can be imported",
                ));
            }
            Ok(or_throw(&ctx, files.read(Path::new(&path)))?.to_string())
        };
        object.set("read", JsFunction::new(ctx.clone(), read))?;

        let compile = |ctx: Ctx<'js>, path: String, source: String| evaluate(&ctx, &path, &source);
        object.set("evaluate", JsFunction::new(ctx.clone(), compile))?;

        let import = |ctx: Ctx<'js>, path: String| Module::import(&ctx, path)?.finish::<Object>();
        object.set("importNow", JsFunction::new(ctx.clone(), import))
    }

    fn add_documents<'js>(self: &Rc<Self>, ctx: &Ctx<'js>, object: &Object<'js>) -> Result<()> {
        let host = self.clone();
        let document = move |ctx: Ctx<'js>, built: Object<'js>, is_resolved: bool| {
            let root = host.documents.node(or_throw(&ctx, host.subject())?.root);
            to_js(
                &ctx,
                &built,
                Value::of(root, View::new(&host.documents, is_resolved)),
            )
        };
        object.set("document", JsFunction::new(ctx.clone(), document))?;

        let host = self.clone();
        let text = move |ctx: Ctx<'js>| {
            let root = host.documents.node(or_throw(&ctx, host.subject())?.root);
            Result::Ok(host.documents.text(root).to_owned())
        };
        object.set("text", JsFunction::new(ctx.clone(), text))?;

        let host = self.clone();
        let referenced = move |ctx: Ctx<'js>, built: Object<'js>, source: String| {
            let root = or_throw(&ctx, host.referenced_file(&source))?;
            to_js(&ctx, &built, Value::as_written(root))
        };
        object.set("referenced", JsFunction::new(ctx.clone(), referenced))?;

        let host = self.clone();
        let references = move |ctx: Ctx<'js>| or_throw(&ctx, host.references());
        object.set("references", JsFunction::new(ctx.clone(), references))?;

        let has_format = |name: String, document: String| {
            let tree = json_text::parse(&document);
            tree.is_ok_and(|tree| Formats::of(tree.root(FileId::NONE)).has(&name))
        };
        object.set("hasFormat", JsFunction::new(ctx.clone(), has_format))
    }

    fn add_functions<'js>(self: &Rc<Self>, ctx: &Ctx<'js>, object: &Object<'js>) -> Result<()> {
        let host = self.clone();
        let apply = move |ctx: Ctx<'js>, name: String, options: String, input: Option<String>| {
            or_throw(&ctx, host.apply(name, options, input))
        };
        object.set("apply", JsFunction::new(ctx.clone(), apply))?;

        let oas_rules = |ctx: Ctx<'js>| {
            let (tree, _) = or_throw(&ctx, yaml::parse(oas::RULES).map_err(|error| error.message))?;
            Result::Ok(tree.root(FileId::NONE).to_json().to_string())
        };
        object.set("oasRules", JsFunction::new(ctx.clone(), oas_rules))
    }

    fn subject(&self) -> Answer<Subject> {
        self.subject
            .get()
            .ok_or_else(|| "no document is being checked".to_owned())
    }

    /// The references that the document leads to, as JSON.
    fn references(&self) -> Answer<String> {
        let documents = &*self.documents;
        let mut references = Vec::new();
        for holder in documents.holders_reached(documents.node(self.subject()?.root)) {
            if let Some(target) = documents.target(holder) {
                references.push(json!({
                    "source": documents.path(holder).to_string_lossy(),
                    "pointer": holder.pointer(),
                    "targetSource": documents.path(target).to_string_lossy(),
                    "targetPointer": target.pointer(),
                    "isFollowed": documents.is_followed(holder),
                }));
            }
        }
        Ok(json!(references).to_string())
    }

    /// The root of a file that the references of the document lead to.
    fn referenced_file(&self, source: &str) -> Answer<Node<'_>> {
        let documents = &*self.documents;
        for holder in documents.holders_reached(documents.node(self.subject()?.root)) {
            if let Some(target) = documents.target(holder)
                && documents.path(target) == Path::new(source)
            {
                return Ok(target.at(0));
            }
        }
        Err(format!("the document does not refer to `{source}`"))
    }

    fn compiled(&self, name: String, options: String) -> Answer<Rc<Function>> {
        let mut compiled = self.compiled.borrow_mut();
        let key = (name, options);
        if let Some(known) = compiled.get(&key) {
            return Ok(known.clone());
        }
        let then = json_text::parse(&format!(r#"{{"functionOptions": {}}}"#, key.1));
        let then = Arc::new(then.map_err(|error| error.message)?);
        let function = functions::compile(&key.0, then.root(FileId::NONE), &then);
        let function = Rc::new(function.map_err(|mistake| mistake.message)?);
        if compiled.len() < MAX_COMPILED {
            compiled.insert(key, function.clone());
        }
        Ok(function)
    }

    /// Applies a native function, and gives its complaints as JSON. `input` is a JSON list with
    /// the value or with nothing; without it the value is the input of the running function.
    fn apply(&self, name: String, options: String, input: Option<String>) -> Answer<String> {
        let function = self.compiled(name, options)?;
        let documents = &*self.documents;
        let given = json_text::parse(input.as_deref().unwrap_or("[]"));
        let given = given.map_err(|error| error.message)?;
        let mut value = Value::as_written(given.root(FileId::NONE)).get("0");
        let mut document = Document {
            documents,
            root: given.root(FileId::NONE),
            formats: Formats::default(),
            grammar_faults: &|_| Vec::new(),
        };
        match self.subject() {
            Ok(subject) => {
                document.root = documents.node(subject.root);
                document.formats = subject.formats;
                if let (None, Some(own)) = (input, subject.input) {
                    value = Value::of(
                        documents.node(own),
                        View::new(documents, subject.is_resolved),
                    );
                }
            }
            Err(reason) if matches!(*function, Function::Unreferenced | Function::Oas(_)) => {
                return Err(reason);
            }
            Err(_) => {}
        }
        let complaints = function.apply(value, document, &self.cache);
        Ok(json!(complaints.map_err(|gave_up| gave_up.0)?).to_string())
    }
}
