//! The parts of a reference: `common.yaml#/components/schemas/Port`.

use std::borrow::Cow;

use crate::syntax::tree::Node;

/// The location of the file, and the fragment.
pub fn split_reference(reference: &str) -> (&str, &str) {
    match memchr::memchr(b'#', reference.as_bytes()) {
        Some(mark) => (&reference[..mark], &reference[mark + 1..]),
        None => (reference, ""),
    }
}

/// The key that one segment of a JSON pointer spells: `~1orders` is `/orders`.
pub fn unescape(segment: &str) -> Cow<'_, str> {
    if segment.contains('~') {
        segment.replace("~1", "/").replace("~0", "~").into()
    } else {
        segment.into()
    }
}

/// The node that a fragment names, if the fragment is a JSON pointer.
pub fn descend<'a>(root: Node<'a>, fragment: &str) -> Option<Node<'a>> {
    if fragment.is_empty() {
        return Some(root);
    }
    // Few pointers have an escape, and undoing none costs as much as following them.
    if memchr::memchr2(b'%', b'~', fragment.as_bytes()).is_none() {
        let mut segments = fragment.strip_prefix('/')?.split(['/']);
        return segments.try_fold(root, Node::child);
    }
    let pointer = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();
    let mut node = root;
    for segment in pointer.strip_prefix('/')?.split('/') {
        node = node.child(&unescape(segment))?;
    }
    Some(node)
}
