//! Holds the fast reader to the full parser, and both to `serde_yaml`.

use std::path::PathBuf;

use serde_yaml::Value;

use super::{full, parse, plain};
use crate::diagnostic::FileId;
use crate::source::{Disk, Store, decode, paths};
use crate::syntax::tree::{Kind, Node};

const ANY_FILE: FileId = FileId {
    snapshot: 0,
    index: 0,
};

/// Whether the fast reader takes the text. If it does, its tree must be that of the full parser.
pub fn is_read_fast(text: &str) -> bool {
    let Some(fast) = plain::read(text) else {
        return false;
    };
    let (full, quirks) = full::read(text).unwrap();
    assert_eq!(quirks, []);
    let (fast, full) = (fast.root(ANY_FILE), full.root(ANY_FILE));
    for (fast, full) in fast.descendants().zip(full.descendants()) {
        assert_eq!(fast.subtree(), full.subtree());
        assert_eq!(fast.kind(), full.kind());
        assert_eq!((fast.key(), fast.text()), (full.key(), full.text()));
        assert_eq!(fast.entry_span(), full.entry_span());
        if !fast.text().is_empty() {
            assert_eq!(fast.span(), full.span());
        }
    }
    true
}

#[test]
fn the_fast_reader_takes_each_form_of_plain_block_style() {
    for text in [
        "---\n# note\na: 1 # note\nb: true\nc:\n",
        "a:\r\n  b: c\r\n",
        "a : b\n'c'  : # note\n  d :\n",
        "a:\n- b\n- c: d\n  e: f\n- - g\n",
        "'a': 'b''c'\n\"d\": \"e\"\n",
        "a: [b, 'c', 1]\nd: {}\ne: []\n",
        "a: b\n  c\n\n  d\n",
        "a:\n  https://example.com/#b\n",
        "a: |\n  b\n\n   c\nd: |-\n  e\n",
        "a: >\n\n  b\n  c\n\n   d\ne: >-\n  f\n",
        "a: |\n  \u{a0}\n",
    ] {
        assert!(is_read_fast(text), "{text:?}");
    }
}

#[test]
fn the_fast_reader_leaves_the_unusual_and_the_malformed() {
    for text in [
        "a: &x b\nc: *x\n",
        "a: !!str 1\n",
        "a: {b: c}\n",
        "a: \"b\\n\"\n",
        "a: |+\n  b\n",
        "a:\tb\n",
        "a: b\rc: d\r",
        "- a\n",
        "a: b\n---\nc: d\n",
        "a: b: c\n",
        "a: b\na: c\n",
    ] {
        assert!(!is_read_fast(text), "{text:?}");
    }
}

fn agrees(node: Node, oracle: &Value) -> bool {
    let count = node.children().count();
    match oracle {
        Value::Mapping(entries) => {
            let mut pairs = node.children().zip(entries);
            node.is_map()
                && count == entries.len()
                && pairs.all(|(child, (key, value))| has_key(child, key) && agrees(child, value))
        }
        Value::Sequence(items) => {
            let mut pairs = node.children().zip(items);
            node.is_list() && count == items.len() && pairs.all(|(child, item)| agrees(child, item))
        }
        // serde_yaml takes digits with a leading zero for a string, and YAML 1.2 for a number.
        Value::String(text) => {
            node.text() == text
                && (node.kind() == Kind::String
                    || text.starts_with(|first: char| first.is_ascii_digit()))
        }
        Value::Number(number) => node.to_json().as_f64() == number.as_f64(),
        Value::Bool(flag) => node.as_bool() == Some(*flag),
        Value::Null => node.kind() == Kind::Null,
        Value::Tagged(tagged) => agrees(node, &tagged.value),
    }
}

fn has_key(node: Node, key: &Value) -> bool {
    match key.as_str() {
        Some(text) => text == node.key(),
        None => serde_yaml::from_str::<Value>(node.key()).is_ok_and(|own| own == *key),
    }
}

#[test]
#[ignore = "needs SPECLINT_CORPUS"]
fn the_tree_agrees_with_serde_yaml_on_published_files() {
    let corpus = std::env::var_os("SPECLINT_CORPUS").expect("SPECLINT_CORPUS names the corpus");
    let folder = PathBuf::from(corpus);
    let disk = Disk::new(std::slice::from_ref(&folder));
    let mut files = disk.list(&folder).files;
    files.retain(|path| paths::extension(path) == "yaml");
    let (mut compared, mut read_fast) = (0, 0);
    for path in &files {
        let text = decode(disk.read(path).unwrap()).text;
        read_fast += usize::from(is_read_fast(&text));
        // Parsers disagree on whether a block text gets a line end that the file lacks.
        let text = text + "\n";
        let Ok(oracle) = serde_yaml::from_str::<Value>(&text) else {
            continue;
        };
        let (tree, _) = parse(&text).unwrap();
        assert!(agrees(tree.root(ANY_FILE), &oracle), "{}", path.display());
        compared += 1;
    }
    println!("{compared} files agree with serde_yaml; the fast reader took {read_fast}");
    assert!(compared > files.len() / 2 && read_fast > files.len() / 2);
}
