//! Adds waivers to the text of a config. It only inserts, so comments and layout stay as they are.

use std::ops::Range;

use super::file::Settings;
use crate::diagnostic::FileId;
use crate::source::{line_ending, line_start, lines};
use crate::syntax::tree::Node;
use crate::syntax::yaml;

#[derive(PartialEq)]
pub struct NewWaiver {
    pub rule: String,
    pub subject: Option<String>,
    /// From the config's folder.
    pub path: String,
    pub reason: String,
}

/// `None` if the text has a form that cannot be extended safely, such as an alias for the list.
pub fn with_waivers(text: &str, waivers: &[NewWaiver]) -> Option<String> {
    let (range, insertion) = match yaml::parse(text) {
        Ok((tree, _)) => edit(
            text,
            tree.root(FileId {
                snapshot: 0,
                index: 0,
            }),
            waivers,
        )?,
        // It was read as a config, so it holds nothing but comments.
        Err(_) => new_list(text, waivers),
    };
    let mut edited = text.to_owned();
    edited.replace_range(range, &insertion.replace('\n', line_ending(text)));
    let is_sound = count_waivers(&edited)? == count_waivers(text)? + waivers.len();
    is_sound.then_some(edited)
}

fn count_waivers(text: &str) -> Option<usize> {
    let settings: Option<Settings> = serde_yaml::from_str(text).ok()?;
    Some(settings.map_or(0, |settings| settings.waivers.len()))
}

/// What to replace, and with what.
type Edit = (Range<usize>, String);

fn edit(text: &str, root: Node, waivers: &[NewWaiver]) -> Option<Edit> {
    let starts_with = |node: Node, bracket: char| text[node.span().range()].starts_with(bracket);
    let is_flow_root = starts_with(root, '{');
    let Some(list) = root.get("waivers") else {
        if is_flow_root {
            return Some(prepend_in_flow(
                root,
                format!("waivers: [{}]", flow_items(waivers)),
            ));
        }
        return Some(new_list(text, waivers));
    };
    let key_indent = column_of(text, list.name_span().start as usize);
    match list.children().last() {
        _ if is_flow_root && list.is_list() => Some(prepend_in_flow(list, flow_items(waivers))),
        Some(_) if starts_with(list, '[') => Some(prepend_in_flow(list, flow_items(waivers))),
        Some(last) => {
            let first = list.children().next()?.span().start as usize;
            let dash = text[..first].rfind('-')?;
            let end = text[..last.span().end as usize].trim_end().len();
            let end = end_of_line(text, end);
            Some((end..end, block_items(waivers, column_of(text, dash))))
        }
        // `waivers:` or `waivers: []`, perhaps with a comment after it.
        None => {
            let colon = list.name_span().end as usize;
            let start = colon + text[colon..].find(':')? + 1;
            let end = end_of_line(text, start);
            let comment = text[start..end]
                .find(" #")
                .map_or("", |at| &text[start + at..end]);
            Some((
                start..end,
                format!("{comment}{}", block_items(waivers, key_indent + 2)),
            ))
        }
    }
}

fn new_list(text: &str, waivers: &[NewWaiver]) -> Edit {
    let gap = match text.as_bytes().last() {
        None => "",
        Some(b'\n' | b'\r') => "\n",
        Some(_) => "\n\n",
    };
    (
        text.len()..text.len(),
        format!("{gap}waivers:{}\n", block_items(waivers, 2)),
    )
}

/// Inserting after the opening bracket works whether or not the last item has a comma or a comment.
fn prepend_in_flow(collection: Node, items: String) -> Edit {
    let inside = collection.span().start as usize + 1;
    let comma = if collection.children().next().is_some() {
        ", "
    } else {
        ""
    };
    (inside..inside, items + comma)
}

fn column_of(text: &str, offset: usize) -> usize {
    offset - line_start(text, offset)
}

fn end_of_line(text: &str, offset: usize) -> usize {
    offset
        + lines(&text[offset..])
            .next()
            .map_or(0, |(_, line)| line.len())
}

/// Each line starts with its line end, so that the items can follow the text of a line.
fn block_items(waivers: &[NewWaiver], indent: usize) -> String {
    let indent = " ".repeat(indent);
    let item = |waiver: &NewWaiver| {
        format!(
            "\n{indent}- {}",
            waiver.fields().join(&format!("\n{indent}  "))
        )
    };
    waivers.iter().map(item).collect()
}

fn flow_items(waivers: &[NewWaiver]) -> String {
    let items: Vec<String> = waivers
        .iter()
        .map(|waiver| format!("{{{}}}", waiver.fields().join(", ")))
        .collect();
    items.join(", ")
}

impl NewWaiver {
    fn fields(&self) -> Vec<String> {
        let mut fields = vec![format!("rule: {}", self.rule)];
        if let Some(subject) = &self.subject {
            fields.push(format!("subject: {}", quoted(subject)));
        }
        // Without a slash, a glob would match that name in every folder.
        let is_anchored = self.path.contains('/') && !self.path.starts_with('!');
        let anchor = if is_anchored { "" } else { "./" };
        let glob = format!("{anchor}{}", globset::escape(&self.path));
        fields.push(format!("files: [{}]", quoted(&glob)));
        fields.push(format!("reason: {}", quoted(&self.reason)));
        fields
    }
}

/// A YAML string in double quotes, on one line.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            _ if character.is_control()
                || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}') =>
            {
                out += &format!("\\u{:04x}", character as u32);
            }
            _ => out.push(character),
        }
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCK: &str = r#"- rule: member-removed
  subject: "Loan/due"
  files: ["a/b.xsd"]
  reason: "CR \"7\"""#;
    const FLOW: &str =
        r#"{rule: member-removed, subject: "Loan/due", files: ["a/b.xsd"], reason: "CR \"7\""}"#;
    const OLD: &str = "{rule: syntax, reason: old}";

    fn extended(text: &str) -> String {
        let waiver = NewWaiver {
            rule: "member-removed".to_owned(),
            subject: Some("Loan/due".to_owned()),
            path: "a/b.xsd".to_owned(),
            reason: "CR \"7\"".to_owned(),
        };
        with_waivers(text, &[waiver]).unwrap_or_else(|| panic!("refused: {text}"))
    }

    #[test]
    fn every_form_of_the_list_is_extended_and_comments_stay() {
        let nested = format!("  {}", BLOCK.replace('\n', "\n  "));
        let cases = [
            (String::new(), format!("waivers:\n{nested}\n")),
            (
                "# Ours".to_owned(),
                format!("# Ours\n\nwaivers:\n{nested}\n"),
            ),
            (
                "profile: oma\n".to_owned(),
                format!("profile: oma\n\nwaivers:\n{nested}\n"),
            ),
            (
                "waivers:\nprofile: oma\n".to_owned(),
                format!("waivers:\n{nested}\nprofile: oma\n"),
            ),
            (
                "waivers: [] # None\n".to_owned(),
                format!("waivers: # None\n{nested}\n"),
            ),
            (
                format!("waivers:\n- {OLD} # Why\n# Next\nprofile: oma"),
                format!("waivers:\n- {OLD} # Why\n{BLOCK}\n# Next\nprofile: oma"),
            ),
            (
                "waivers:\n  - rule: syntax\n    reason: |\n      a\n\nprofile: oma\n".to_owned(),
                format!(
                    "waivers:\n  - rule: syntax\n    reason: |\n      a\n{nested}\n\nprofile: oma\n"
                ),
            ),
            (
                format!("waivers: [{OLD}]"),
                format!("waivers: [{FLOW}, {OLD}]"),
            ),
            (
                "{profile: oma}".to_owned(),
                format!("{{waivers: [{FLOW}], profile: oma}}"),
            ),
            ("{waivers: []}".to_owned(), format!("{{waivers: [{FLOW}]}}")),
        ];
        for (before, after) in cases {
            assert_eq!(extended(&before), after);
            if before.contains('\n') {
                assert_eq!(
                    extended(&before.replace('\n', "\r\n")),
                    after.replace('\n', "\r\n")
                );
            }
        }
    }
}
