//! Checks the names in the config, which serde cannot: rule ids depend on the registry, and the
//! names of Releases on each other. It reads the text as a tree with spans, to say where.

use std::ops::Range;

use super::yaml_file::{ConfigError, YamlFile};
use crate::diagnostic::{FileId, Registry, Span};
use crate::syntax::tree::Node;
use crate::syntax::yaml;

pub(super) fn check(file: &YamlFile, registry: &Registry) -> Result<(), ConfigError> {
    // Serde reports what is malformed.
    let Ok((tree, _)) = yaml::parse(&file.text) else {
        return Ok(());
    };
    let root = tree.root(FileId {
        snapshot: 0,
        index: 0,
    });
    for (id, span) in rule_ids(root) {
        if let Err(unknown) = registry.find(id) {
            return Err(file.mistake_at(span.start as usize, unknown.to_string()));
        }
    }
    check_releases(file, root)
}

fn rule_ids(root: Node<'_>) -> Vec<(&str, Span)> {
    let mut ids = Vec::new();
    for owner in [root].into_iter().chain(root.each("overrides")) {
        if let Some(rules) = owner.get("rules")
            && rules.is_map()
        {
            ids.extend(rules.children().map(|rule| (rule.key(), rule.name_span())));
        }
    }
    for waiver in root.each("waivers") {
        ids.extend(waiver.get("rule").map(|rule| (rule.text(), rule.span())));
    }
    ids
}

fn check_releases(file: &YamlFile, root: Node) -> Result<(), ConfigError> {
    let mut names = Vec::new();
    for release in root.each("releases") {
        let Some(name) = release.get("name") else {
            continue;
        };
        if names.contains(&name.text()) {
            let message = format!("the Release `{}` is listed twice", name.text());
            return Err(file.mistake_at(name.span().start as usize, message));
        }
        names.push(name.text());
    }
    Ok(())
}

/// Where the Release at this position starts.
pub(super) fn offset_of_release(file: &YamlFile, position: usize) -> usize {
    place_in_list(&file.text, "releases", position, "name").start
}

/// The place of the value under `key`, in one entry of a top-level list.
pub(super) fn place_in_list(text: &str, list: &str, position: usize, key: &str) -> Range<usize> {
    let Ok((tree, _)) = yaml::parse(text) else {
        return 0..0;
    };
    let root = tree.root(FileId {
        snapshot: 0,
        index: 0,
    });
    let value = root
        .each(list)
        .nth(position)
        .and_then(|entry| entry.get(key));
    value.map_or(0..0, |value| value.span().range())
}
