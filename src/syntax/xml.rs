//! XML as an owned tree of elements with spans.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{MAX_DEPTH, SyntaxError, offset_of_line};

pub const XSD_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

const MAX_BYTES_FROM_ENTITIES: usize = 16 << 20;
/// The parser checks attributes and namespaces for duplicates pair by pair.
const MAX_ATTRIBUTES: usize = 1024;

/// Prefix and namespace name; the default namespace has an empty prefix.
type Bindings = Arc<[(String, Arc<str>)]>;

#[derive(Debug)]
pub struct Element {
    /// Empty for no namespace.
    pub namespace: Arc<str>,
    pub name: String,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    /// All character data directly inside.
    pub text: String,
    pub range: Range<usize>,
    pub start_tag: Range<usize>,
    pub bindings: Bindings,
}

#[derive(Debug)]
pub struct Attribute {
    pub namespace: String,
    pub name: String,
    pub value: String,
    pub range: Range<usize>,
    pub value_range: Range<usize>,
}

impl Element {
    /// An attribute in no namespace.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name && attribute.namespace.is_empty())
    }

    /// The trimmed value of an attribute in no namespace.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|attribute| attribute.value.trim())
    }

    pub fn flag(&self, name: &str) -> bool {
        matches!(self.value(name), Some("true" | "1"))
    }

    /// Starts with the element itself.
    pub fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let element = pending.pop()?;
            pending.extend(element.children.iter().rev());
            Some(element)
        })
    }

    /// Namespace and local part of a qualified name written here; `None` if its prefix is not
    /// declared.
    pub fn resolve<'a>(&'a self, qualified: &'a str) -> Option<(&'a str, &'a str)> {
        let (prefix, local) = qualified.split_once(':').unwrap_or(("", qualified));
        let bound = self
            .bindings
            .iter()
            .find(|(known, _)| known == prefix)
            .map(|(_, namespace)| &**namespace);
        match prefix {
            "" => Some((bound.unwrap_or(""), local)),
            "xml" => Some((XML_NAMESPACE, local)),
            _ => Some((bound?, local)),
        }
    }

    /// Between the tags. Empty for `<a/>`.
    pub fn content_range(&self, text: &str) -> Range<usize> {
        let start = self.start_tag.end;
        let rest = text.get(start..self.range.end).unwrap_or_default();
        start..start + rest.rfind('<').unwrap_or(0)
    }
}

pub fn parse(text: &str) -> Result<Element, SyntaxError> {
    check_limits(text)?;
    // People leave a blank line before the declaration; it cannot change the meaning.
    let skipped = text.len() - text.trim_start().len();
    let readable = without_dashes_in_waivers(text);
    let body = &readable[skipped..];
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    match roxmltree::Document::parse_with_options(body, options) {
        Ok(document) => convert(
            document.root_element(),
            text,
            skipped,
            &Bindings::from([]),
            1,
        ),
        Err(error) => {
            let place = format!(" at {}", error.pos());
            let message = error.to_string().replace(&place, "");
            Err(SyntaxError::at(
                text,
                skipped + offset_of(&error, body),
                message,
            ))
        }
    }
}

fn offset_of(error: &roxmltree::Error, text: &str) -> usize {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, UnexpectedEndOfStream | UnclosedRootNode) {
        return text.trim_end().len().saturating_sub(1);
    }
    let line = offset_of_line(text, error.pos().row as usize);
    let column = text[line..]
        .char_indices()
        .nth(error.pos().col as usize - 1);
    line + column.map_or(0, |(at, _)| at)
}

/// `<!-- speclint: allow ID -- reason -->` is not well-formed. It is read all the same, and
/// reported with the waivers.
fn without_dashes_in_waivers(text: &str) -> Cow<'_, str> {
    let mut readable = Cow::Borrowed(text);
    for at in memchr::memmem::find_iter(text.as_bytes(), "speclint: allow ") {
        if !text[..at].trim_end().ends_with("<!--") {
            continue;
        }
        let comment = text[at..].split(['>', '\r', '\n']).next().unwrap_or("");
        if let Some(space) = comment.find(" -- ") {
            let dashes = at + space + 1;
            readable.to_mut().replace_range(dashes..dashes + 2, "  ");
        }
    }
    readable
}

/// The parser's offsets are `shift` less than those in `text`.
fn convert(
    node: roxmltree::Node,
    text: &str,
    shift: usize,
    outer: &Bindings,
    depth: usize,
) -> Result<Element, SyntaxError> {
    let shifted = |range: Range<usize>| {
        text.floor_char_boundary(range.start + shift)..text.floor_char_boundary(range.end + shift)
    };
    let range = shifted(node.range());
    let start_tag = range.start..tag_end(text, range.start).unwrap_or(range.end);
    if depth > MAX_DEPTH {
        return Err(SyntaxError::too_deep(start_tag));
    }
    let bindings: Bindings = if depth == 1 || text[start_tag.clone()].contains("xmlns") {
        node.namespaces()
            .map(|bound| (bound.name().unwrap_or("").to_owned(), bound.uri().into()))
            .collect()
    } else {
        outer.clone()
    };
    let namespace = node.tag_name().namespace().unwrap_or("");
    let attributes = node.attributes().map(|attribute| Attribute {
        namespace: attribute.namespace().unwrap_or("").to_owned(),
        name: attribute.name().to_owned(),
        value: attribute.value().to_owned(),
        range: shifted(attribute.range()),
        value_range: shifted(attribute.range_value()),
    });
    let mut children = Vec::new();
    let mut own_text = String::new();
    for child in node.children() {
        if child.is_element() {
            children.push(convert(child, text, shift, &bindings, depth + 1)?);
        } else if child.is_text() {
            own_text.push_str(child.text().unwrap_or_default());
        }
    }
    // Elements share the name of their namespace with its binding.
    let namespace = match bindings.iter().find(|(_, bound)| &**bound == namespace) {
        Some((_, bound)) => bound.clone(),
        None => namespace.into(),
    };
    Ok(Element {
        namespace,
        name: node.tag_name().name().to_owned(),
        attributes: attributes.collect(),
        children,
        text: own_text,
        range,
        start_tag,
        bindings,
    })
}

/// The offset after the `>` that closes the tag at `start`.
fn tag_end(text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = start;
    loop {
        at += memchr::memchr3(b'>', b'"', b'\'', &bytes[at..])?;
        if bytes[at] == b'>' {
            return Some(at + 1);
        }
        at += memchr::memchr(bytes[at], &bytes[at + 1..])? + 2;
    }
}

/// Each tag with the depth after it, found without recursion and without judging the text.
pub fn tags(text: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (mut at, mut depth) = (0, 0_usize);
    std::iter::from_fn(move || {
        loop {
            let start = at + text[at..].find('<')?;
            let rest = &text[start..];
            let skipped = [
                ("<!--", "-->"),
                ("<![CDATA[", "]]>"),
                ("<?", "?>"),
                ("<!", "!"),
            ];
            if let Some((_, close)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
                at = start + rest.find(close)? + close.len();
                continue;
            }
            // A tag holds no `<`, so a stray quote cannot swallow the tags after it.
            let limit = rest[1..]
                .find('<')
                .map_or(text.len(), |next| start + 1 + next);
            at = tag_end(&text[..limit], start).unwrap_or(limit);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !text[..at].ends_with("/>") {
                depth += 1;
            }
            return Some((start..at, depth));
        }
    })
}

/// The parser recurses and expands entities, so what would exhaust it is refused first.
fn check_limits(text: &str) -> Result<(), SyntaxError> {
    for (tag, depth) in tags(text) {
        if depth > MAX_DEPTH {
            return Err(SyntaxError::too_deep(tag));
        }
        if tag.len() > MAX_ATTRIBUTES * 4 && text[tag.clone()].matches('=').count() > MAX_ATTRIBUTES
        {
            return Err(SyntaxError::at(
                text,
                tag.start,
                format!("an element has more than the limit of {MAX_ATTRIBUTES} attributes"),
            ));
        }
    }
    check_entities(text)
}

/// Works out how much text the entities would expand to, without expanding them.
fn check_entities(text: &str) -> Result<(), SyntaxError> {
    let Some(first) = text.find("<!ENTITY") else {
        return Ok(());
    };
    let declarations: Vec<(&str, &str)> = text[first..]
        .split("<!ENTITY")
        .filter_map(entity_declaration)
        .collect();
    // The parser follows references ten deep, so ten rounds find every size.
    let mut sizes = FxHashMap::default();
    for _ in 0..10 {
        for (name, value) in &declarations {
            let size = value.len().saturating_add(expansion(value, &sizes));
            let known = sizes.entry(*name).or_insert(0);
            *known = size.max(*known);
        }
    }
    let body = tags(text).next().map_or("", |(tag, _)| &text[tag.start..]);
    if expansion(body, &sizes) > MAX_BYTES_FROM_ENTITIES {
        let message = format!(
            "entities expand to more than the limit of {} MiB",
            MAX_BYTES_FROM_ENTITIES >> 20
        );
        return Err(SyntaxError {
            range: first..first + "<!ENTITY".len(),
            message,
        });
    }
    Ok(())
}

/// The name and the value.
fn entity_declaration(declaration: &str) -> Option<(&str, &str)> {
    let name = declaration.split_whitespace().find(|word| *word != "%")?;
    let quoted = &declaration[declaration.find(['"', '\''])?..];
    Some((name, quoted[1..].split(&quoted[..1]).next()?))
}

/// The total size of the entities that `text` refers to.
fn expansion(text: &str, sizes: &FxHashMap<&str, usize>) -> usize {
    let mut total: usize = 0;
    for reference in text.split('&').skip(1) {
        if let Some((name, _)) = reference.split_once(';')
            && let Some(size) = sizes.get(name)
        {
            total = total.saturating_add(*size);
        }
    }
    total
}

/// Text that is safe as character data or as an attribute value in double quotes.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", character as u32)),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}
