//! Names for selectors: with `Operation: [$.paths.*.*]`, `#Operation.tags` is `$.paths.*.*.tags`.

use std::collections::BTreeMap;

use crate::ruleset::formats::Formats;
use crate::ruleset::mistake::{
    Read, items, mapping, mapping_of, mistake, one_or_many, required, text, unknown,
};
use crate::ruleset::rule::Given;
use crate::ruleset::selector::{self, Selector};
use crate::syntax::tree::Node;

/// Ends an alias that names itself, and aliases that multiply each other.
const MAX_EXPANSIONS: usize = 500;

#[derive(Clone, Default)]
pub struct Aliases(BTreeMap<String, Alias>);

#[derive(Clone)]
enum Alias {
    Plain(Vec<String>),
    ByFormat(Vec<(Formats, Vec<String>)>),
}

impl Aliases {
    pub fn extend(&mut self, other: Aliases) {
        self.0.extend(other.0);
    }

    pub fn read<'a>(&mut self, aliases: Node<'a>) -> Read<'a, ()> {
        for node in mapping(aliases)?.children() {
            let alias = if node.is_map() {
                mapping_of(node, "key", &["targets", "description"])?;
                let mut targets = Vec::new();
                for target in items(required(node, "targets")?)? {
                    mapping_of(target, "key", &["formats", "given"])?;
                    let formats = formats(required(target, "formats")?)?;
                    targets.push((formats, selector_texts(required(target, "given")?)?));
                }
                Alias::ByFormat(targets)
            } else {
                Alias::Plain(selector_texts(node)?)
            };
            self.0.insert(node.key().to_owned(), alias);
        }
        Ok(())
    }

    /// Reads the `given` of a rule.
    pub fn given<'a>(&self, given: Node<'a>) -> Read<'a, Vec<Given>> {
        let mut expanded = Vec::new();
        for node in one_or_many(given) {
            expanded.extend(self.expand(node, text(node)?, &mut 0)?);
        }
        Ok(expanded)
    }

    fn expand<'a>(
        &self,
        node: Node<'a>,
        written: &str,
        expansions: &mut usize,
    ) -> Read<'a, Vec<Given>> {
        let Some(aliased) = written.strip_prefix('#') else {
            return Ok(vec![Given::Selector(selector(node, written)?)]);
        };
        let end = aliased.find(['.', '[', '~', '^']);
        let (name, rest) = aliased.split_at(end.unwrap_or(aliased.len()));
        let Some(alias) = self.0.get(name) else {
            let names = Vec::from_iter(self.0.keys().map(String::as_str));
            return Err(unknown(node, "alias", name, &names));
        };
        *expansions += 1;
        if *expansions > MAX_EXPANSIONS {
            return Err(mistake(node, format!("the alias `{name}` does not end")));
        }
        let mut continued = |starts: &[String]| {
            let mut given = Vec::new();
            for start in starts {
                given.extend(self.expand(node, &format!("{start}{rest}"), expansions)?);
            }
            Ok(given)
        };
        match alias {
            Alias::Plain(starts) => continued(starts),
            Alias::ByFormat(targets) => {
                let mut by_format = Vec::new();
                for (formats, starts) in targets {
                    by_format.push((*formats, continued(starts)?));
                }
                Ok(vec![Given::ByFormat(by_format)])
            }
        }
    }
}

pub fn selector<'a>(node: Node<'a>, written: &str) -> Read<'a, Selector> {
    selector::parse(written).map_err(|reason| mistake(node, reason))
}

/// Parses each selector now, so that a mistake is shown at the alias and not at its use.
fn selector_texts(given: Node<'_>) -> Read<'_, Vec<String>> {
    let mut texts = Vec::new();
    for node in one_or_many(given) {
        let written = text(node)?;
        if !written.starts_with('#') {
            selector(node, written)?;
        }
        texts.push(written.to_owned());
    }
    Ok(texts)
}

pub fn formats(list: Node<'_>) -> Read<'_, Formats> {
    let mut formats = Formats::default();
    for node in items(list)? {
        let Some(named) = Formats::named(text(node)?) else {
            return Err(unknown(
                node,
                "format",
                node.text(),
                &Vec::from_iter(Formats::names()),
            ));
        };
        formats = formats.with(named);
    }
    Ok(formats)
}
