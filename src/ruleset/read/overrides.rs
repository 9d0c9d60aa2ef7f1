//! Reads the `files` of an override.

use std::path::Path;
use std::sync::Arc;

use globset::GlobBuilder;

use crate::diagnostic::Severity;
use crate::ruleset::mistake::{Read, items, mistake, required, text};
use crate::ruleset::rule::{Change, Effect, FileGlob, Layer, Override};
use crate::ruleset::value::pointer_keys;
use crate::source::paths;
use crate::syntax::tree::Node;

/// `layer` is what the rest of the `entry` says.
pub fn read<'a>(entry: Node<'a>, layer: Layer, ruleset: &Path) -> Read<'a, Vec<Override>> {
    let layer = Arc::new(layer);
    let mut overrides = Vec::new();
    for node in items(required(entry, "files")?)? {
        let (glob, effect) = match text(node)?.split_once('#') {
            None => (node.text(), Effect::InFile(layer.clone())),
            Some((glob, pointer)) => {
                let Some(keys) = pointer_keys(pointer) else {
                    return Err(mistake(node, "the pointer after `#` must start with `/`"));
                };
                (glob, Effect::Below(keys, severities(node, &layer)?))
            }
        };
        if glob.is_empty() {
            return Err(mistake(
                node,
                "a glob must come first; `**` matches every file",
            ));
        }
        let matcher = GlobBuilder::new(glob.trim_start_matches('!'))
            .literal_separator(true)
            .build()
            .map_err(|error| mistake(node, error.to_string()))?;
        let files = FileGlob {
            folder: paths::folder_of(ruleset).to_owned(),
            matcher: matcher.compile_matcher(),
            is_negated: glob.starts_with('!'),
        };
        overrides.push(Override { files, effect });
    }
    Ok(overrides)
}

fn severities<'a>(node: Node<'a>, layer: &Layer) -> Read<'a, Vec<(String, Severity)>> {
    let refusal = || mistake(node, "an override with a pointer can only set severities");
    if !layer.inherited.is_empty() {
        return Err(refusal());
    }
    let mut severities = Vec::new();
    for (name, change) in &layer.changes {
        match change {
            Change::Severity(severity) => severities.push((name.clone(), *severity)),
            Change::Enable(false) => severities.push((name.clone(), Severity::Off)),
            Change::Enable(true) | Change::Define(_) => return Err(refusal()),
        }
    }
    Ok(severities)
}
