//! The expected matches are those of Spectral 6.16, except where it stops with an exception.

use super::{Visits, parse, walk};
use crate::diagnostic::FileId;
use crate::ruleset::documents::View;
use crate::ruleset::regex::GaveUp;
use crate::syntax::yaml;

const HARBOUR: &str = "
port:
  pier: {depth: 4, crane: {depth: 2, kind: gantry}}
  boats: [{depth: 3}, {depth: 5, kind: [tug, pilot]}, 7]
  '404': {depth: 6}
  a/b+c: null
kind: inland
";

fn matches(selector: &str) -> String {
    let (tree, _) = yaml::parse(HARBOUR).unwrap();
    let selector = parse(selector).unwrap();
    let mut paths = Vec::new();
    let visits = &mut Visits::once_per_node();
    let root = tree.root(FileId::NONE);
    walk::<GaveUp>(&selector, root, View::AsWritten, visits, &mut |route, _| {
        let keys = Vec::from_iter(route[1..].iter().map(|stop| stop.key.to_string()));
        paths.push(format!("/{}", keys.join("/")).replace("/port/", ""));
        Ok(())
    })
    .unwrap();
    paths.sort();
    paths.join(" ")
}

fn assert_all(table: &[(&str, &str)]) {
    for (selector, expected) in table {
        assert_eq!(matches(selector), *expected, "{selector}");
    }
}

#[test]
fn steps() {
    assert_all(&[
        ("$", "/"),
        ("$.", "/"),
        ("$.port[pier,boats]", "boats pier"),
        ("$.port['pier',\"404\"]", "404 pier"),
        ("$.port[pier, boats]", "pier"),
        ("$.port.a/b+c", "a/b+c"),
        ("$.port.boats[1]", "boats/1"),
        ("$.port.boats[-1:]", "boats/2"),
        ("$.port.boats[::2]", "boats/0 boats/2"),
        ("$.port.boats[(@.length-2)]", "boats/1"),
        ("$..kind", "/kind boats/1/kind pier/crane/kind"),
        ("$.port.[kind]", "boats/1/kind pier/crane/kind"),
        ("$..*.port", "/port"),
        ("$.port.pier..", "pier pier/crane"),
        ("$..crane^", "pier"),
        ("$..crane^^.404", "404"),
        ("$.port^^", ""),
        ("$.port.pier.*~", "pier/crane pier/depth"),
        ("$.port.pier.*~))", "pier/crane pier/depth"),
        ("$.port.pier@object()", "pier/crane"),
    ]);
}

#[test]
fn filters() {
    assert_all(&[
        ("$.port[?(@.depth > 4)]", "404"),
        ("$.port[?(@property >= 400 && @property < 500)]", "404"),
        ("$.port[?(@property === 404)]", ""),
        ("$.port[?(@property == 404)]", "404"),
        ("$.port.boats[?(@property === 0)]", "boats/0"),
        ("$.port[?(@property.match(/^[p]/i))]", "pier"),
        ("$.port[?(@property ~= '^a\\\\/')]", "a/b+c"),
        ("$.port[?(@property in ['pier', 'quay'])]", "pier"),
        (
            "$.port[?(@property.split('/').pop().startsWith('b+'))]",
            "a/b+c",
        ),
        (
            "$.port[?(@property.slice(-2).toUpperCase() === 'ER')]",
            "pier",
        ),
        ("$.port[?(@ == undefined)]", "a/b+c"),
        ("$.port[?(@array() || @null())]", "a/b+c boats"),
        (
            "$..[?(@.kind.constructor.name === 'Array' && @.kind.includes('tug'))]",
            "boats/1",
        ),
        (
            "$..[?(@parentProperty === 'crane' && @parent.depth * 2 - 6 === @)]",
            "pier/crane/depth",
        ),
        ("$..[?(@path === \"$['port']['boats'][2]\")]", "boats/2"),
        (
            "$.port[?(@root.kind.length === 6 ? @.crane : false)]",
            "pier",
        ),
        ("$.port[?(!@.crane.kind)]", ""),
    ]);
}

#[test]
fn what_is_not_supported_is_named() {
    for (selector, complaint) in [
        ("port", "starts with `$`"),
        ("$.port[pier", "expected `]`"),
        ("$.port~.a", "nothing after `~`"),
        ("$[?(@.a", "expected `)`"),
        ("$[?(@propery)]", "did you mean `@property`"),
        ("$[?(@.a.startWith('b'))]", "did you mean `startsWith`"),
        ("$[?(@.a.includes(b => b))]", "cannot hold a function"),
        ("$[?(Object.keys(@))]", "does not know `Object`"),
        ("$[?(@.a.match(/(/))]", "no valid regular expression"),
    ] {
        let error = parse(selector).unwrap_err();
        assert!(error.contains(complaint), "{selector}: {error}");
    }
}
