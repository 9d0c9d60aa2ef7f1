//! Applies a core function to a value. Each passes a value of a type that it is not meant for.

use std::sync::Arc;

use super::alphabetical;
use crate::diagnostic::{FileId, abbreviate, list};
use crate::ruleset::complaint::{Complaint, Complaints, Document};
use crate::ruleset::oas;
use crate::ruleset::regex::Regex;
use crate::ruleset::schema::{Cache, Dialect, Validator};
use crate::ruleset::value::Value;
use crate::syntax::tree::{Node, Tree};

pub enum Function {
    Truthy,
    Falsy,
    Defined,
    Undefined,
    Pattern {
        wanted: Option<Box<Regex>>,
        unwanted: Option<Box<Regex>>,
    },
    Casing {
        name: String,
        regex: Box<Regex>,
    },
    Length {
        min: Option<f64>,
        max: Option<f64>,
    },
    Enumeration(Stored),
    Alphabetical {
        keyed_by: Option<String>,
    },
    ExactlyOne(Vec<String>),
    AtLeastOne(Vec<String>),
    Schema {
        schema: Stored,
        dialect: Dialect,
        wants_all_errors: bool,
        /// A `$ref` that leads out of the schema. Spectral then lets every value pass.
        unfollowed: Option<String>,
    },
    Unreferenced,
    Oas(oas::Check),
}

/// A node of a ruleset, which keeps its tree alive.
pub struct Stored {
    tree: Arc<Tree>,
    file: FileId,
    index: u32,
}

impl Stored {
    pub fn new(tree: &Arc<Tree>, node: Node) -> Self {
        Stored {
            tree: tree.clone(),
            file: node.file,
            index: node.index,
        }
    }

    fn value(&self) -> Value<'_> {
        Value::as_written(self.tree.node(self.file, self.index))
    }
}

fn unless(holds: bool, complaint: impl FnOnce() -> Complaint) -> Vec<Complaint> {
    if holds { Vec::new() } else { vec![complaint()] }
}

impl Function {
    pub fn apply<'a>(
        &'a self,
        value: Value<'a>,
        document: Document<'a>,
        cache: &Cache,
    ) -> Complaints {
        let missing = || Complaint::that_it("is missing");
        let unwanted = || Complaint::that_it("is not allowed");
        Ok(match self {
            Function::Defined | Function::Truthy | Function::Schema { .. }
                if !value.is_defined() =>
            {
                vec![missing()]
            }
            Function::Defined => Vec::new(),
            Function::Undefined => unless(!value.is_defined(), unwanted),
            Function::Truthy => unless(value.is_truthy(), || {
                Complaint::that_it("must not be empty, `false` or `0`")
            }),
            Function::Falsy => unless(!value.is_truthy(), unwanted),
            Function::Pattern { wanted, unwanted } => {
                pattern(value, wanted.as_deref(), unwanted.as_deref())?
            }
            Function::Casing { name, regex } => match value {
                Value::Text(text) => unless(regex.is_match(text)?, || {
                    Complaint::new(format!("{} is not in {name} case", value.quoted()))
                }),
                _ => Vec::new(),
            },
            Function::Length { min, max } => length(value, *min, *max),
            Function::Enumeration(allowed) => enumeration(value, allowed.value()),
            Function::Alphabetical { keyed_by } => {
                Vec::from_iter(alphabetical::check(value, keyed_by.as_deref()))
            }
            Function::ExactlyOne(names) | Function::AtLeastOne(names) if value.is_map() => {
                let present = Vec::from_iter(names.iter().filter(|name| value.has(name)));
                let allows_several = matches!(self, Function::AtLeastOne(_));
                match present.len() {
                    0 => vec![Complaint::that_it(format!("needs one of {}", list(names)))],
                    count => unless(count == 1 || allows_several, || {
                        Complaint::that_it(format!("may have only one of {}", list(present)))
                    }),
                }
            }
            Function::ExactlyOne(_) | Function::AtLeastOne(_) => Vec::new(),
            Function::Schema {
                unfollowed: Some(_),
                ..
            } => Vec::new(),
            Function::Schema {
                schema,
                dialect,
                wants_all_errors,
                ..
            } => {
                let mut validator = Validator::new(schema.value(), *dialect, cache);
                validator.wants_all_errors = *wants_all_errors;
                validator.validate(value)?
            }
            Function::Unreferenced => oas::unreferenced(value, document),
            Function::Oas(check) => check(value, document, cache)?,
        })
    }
}

fn pattern(value: Value, wanted: Option<&Regex>, unwanted: Option<&Regex>) -> Complaints {
    let Value::Text(text) = value else {
        return Ok(Vec::new());
    };
    let mut complaints = Vec::new();
    for (regex, should_match, verb) in [(wanted, true, "must"), (unwanted, false, "must not")] {
        if let Some(regex) = regex
            && regex.is_match(text)? != should_match
        {
            let source = abbreviate(&regex.source, 100);
            complaints.push(Complaint::new(format!(
                "{} {verb} match `{source}`",
                value.quoted()
            )));
        }
    }
    Ok(complaints)
}

fn length(value: Value, min: Option<f64>, max: Option<f64>) -> Vec<Complaint> {
    let (size, measured) = match value {
        Value::Number(number) => (number, "is"),
        Value::Text(text) => (text.encode_utf16().count() as f64, "has a length of"),
        Value::List(..) | Value::Map(..) => (value.count() as f64, "has a size of"),
        _ => return Vec::new(),
    };
    let limit = match (min, max) {
        (Some(min), _) if size < min => format!("the minimum is {min}"),
        (_, Some(max)) if size > max => format!("the maximum is {max}"),
        _ => return Vec::new(),
    };
    vec![Complaint::that_it(format!(
        "{measured} {size}, but {limit}"
    ))]
}

fn enumeration(value: Value, allowed: Value) -> Vec<Complaint> {
    if !value.is_defined() || value.collection().is_some() {
        return Vec::new();
    }
    unless(allowed.items().any(|item| item.is_identical(value)), || {
        let allowed = list(allowed.items().map(Value::to_text));
        Complaint::new(format!("{} is not among {allowed}", value.quoted()))
    })
}
