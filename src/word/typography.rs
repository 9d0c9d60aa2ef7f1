//! What Word did to code while it was typed or pasted: curly quotes, dashes, no-break spaces.
//!
//! Spaces and hyphens that only differ for typesetting are read as plain ones, and named. Quotes
//! and dashes are left as they are, and named only where they stand in the syntax: in a description
//! or a comment they are as good as any character.

use super::document::Document;
use super::listings::{Block, Kind, Language};
use super::rows::Row;
use super::signs::{self, YamlText};

#[derive(Debug, PartialEq)]
pub struct Alteration {
    /// Each line that has it, with the column of the first such character, from 0.
    pub places: Vec<(usize, usize)>,
    /// Such as "no-break space".
    pub name: &'static str,
    pub message: String,
    pub help: &'static str,
}

const AUTOCORRECT: &str = "retype it, with \"AutoFormat As You Type\" turned off in Word";

/// The name of a character, and what was probably typed.
fn name_of(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("no-break space", "a plain space"),
        '\u{2002}'..='\u{200a}' | '\u{3000}' => ("typographic space", "a plain space"),
        '\u{2011}' => ("no-break hyphen", "`-`"),
        '\u{ad}' => ("soft hyphen", "nothing"),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ("zero-width character", "nothing"),
        '‘' | '’' | '‚' => ("curly quote", "`'`"),
        '“' | '”' | '„' | '«' | '»' => ("curly quote", "`\"`"),
        '–' | '—' | '−' => ("dash", "`-`"),
        '…' => ("typeset ellipsis", "`...`"),
        char::REPLACEMENT_CHARACTER => ("symbol", "plain characters"),
        _ => return None,
    })
}

/// Such as "Word has put a curly quote (U+201C) where `"` belongs".
pub fn describe_altered_character(character: char) -> Option<String> {
    let (name, typed) = name_of(character)?;
    let code = character as u32;
    Some(format!(
        "Word has put a {name} (U+{code:04X}) in place of {typed}"
    ))
}

impl Document {
    /// Those of the new text. All of one name in one listing are one alteration.
    pub fn alterations(&self) -> Vec<Alteration> {
        let mut all = Vec::new();
        for block in self.blocks.iter().filter(|block| self.is_checked(block)) {
            let mut found = Vec::new();
            let mut scanner = Scanner::default();
            for at in block.rows.clone() {
                let row = &self.rows[at];
                let Some(line) = &row.new else { continue };
                if signs::is_gap(line) {
                    scanner = Scanner::default();
                    continue;
                }
                let is_yaml = matches!(
                    block.kind,
                    Kind::Annex(Language::Yaml) | Kind::Fragment(Language::Yaml)
                );
                let in_syntax = if is_yaml {
                    scanner.yaml(line)
                } else {
                    scanner.markup_or_json(line)
                };
                for (column, character) in replaced_in(row, block).chain(in_syntax) {
                    note(&mut found, (at, column), of_character(character));
                }
                if is_yaml && signs::is_capitalised_root_field(line) {
                    note(&mut found, (at, 0), Some(capital_letter()));
                }
                if is_yaml && row.is_list_item && !row.is_blank() {
                    note(&mut found, (at, 0), Some(list_item()));
                }
            }
            all.extend(found);
        }
        all
    }

    /// Code in other languages is none of speclint's business.
    fn is_checked(&self, block: &Block) -> bool {
        let first = self.rows[block.rows.start].text().trim_start();
        match block.kind {
            Kind::Annex(_) | Kind::Fragment(_) | Kind::RunningText => true,
            Kind::Example => {
                signs::starts_http_message(first)
                    || signs::starts_json(first)
                    || first.starts_with('<')
            }
            Kind::Illustration => false,
        }
    }
}

/// Running text has no-break spaces on purpose.
fn replaced_in(row: &Row, block: &Block) -> impl Iterator<Item = (usize, char)> {
    let is_code = block.kind != Kind::RunningText || signs::looks_like_code(row.text());
    let replaced = if is_code { &row.replaced[..] } else { &[] };
    replaced.iter().copied()
}

fn of_character(character: char) -> Option<Alteration> {
    let (name, typed) = name_of(character)?;
    let mut message = describe_altered_character(character)?;
    let mut help = AUTOCORRECT;
    if super::rows::plain_form(character).is_some() {
        message = format!(
            "Word has put a {name} (U+{:04X}) here, which was read as {typed}",
            character as u32
        );
        help = "replace it in Word, or it ends up in any file that is copied from here";
    }
    Some(Alteration {
        places: Vec::new(),
        name,
        message,
        help,
    })
}

fn capital_letter() -> Alteration {
    Alteration {
        places: Vec::new(),
        name: "capital letter",
        message: "Word has put a capital letter here, so this is no field of OpenAPI".to_owned(),
        help: "retype it, with \"Capitalize first letter of sentences\" turned off in Word",
    }
}

fn list_item() -> Alteration {
    Alteration {
        places: Vec::new(),
        name: "list item",
        message: "Word has made this line a list item, so its `-` is no longer text".to_owned(),
        help: AUTOCORRECT,
    }
}

fn note(found: &mut Vec<Alteration>, place: (usize, usize), fresh: Option<Alteration>) {
    let Some(fresh) = fresh else { return };
    let known = found.iter().position(|known| known.name == fresh.name);
    let known = known.unwrap_or_else(|| {
        found.push(fresh);
        found.len() - 1
    });
    let places = &mut found[known].places;
    if places.last().is_none_or(|(row, _)| *row != place.0) {
        places.push(place);
    }
}

/// Follows a listing line by line, to know which characters are syntax.
#[derive(Default)]
struct Scanner {
    text: YamlText,
    is_in_tag: bool,
    is_in_comment: bool,
}

impl Scanner {
    fn yaml(&mut self, line: &str) -> Vec<(usize, char)> {
        let entry = signs::yaml_entry(line);
        let is_text = self.text.is_continued_by(line)
            || entry.is_some_and(|(key, _)| signs::is_text_field(key))
            || line.trim_start().starts_with('#');
        if is_text || line.is_ascii() {
            return Vec::new();
        }
        let is_pattern = entry.is_some_and(|(key, _)| key == "pattern");
        let code: Vec<char> = line.split(" #").next().unwrap_or(line).chars().collect();
        let is_syntax = |&(at, character): &(usize, char)| {
            let before = code[..at].last().copied().unwrap_or(' ');
            let after = code.get(at + 1).copied().unwrap_or(' ');
            match character {
                // An apostrophe, or a dash between words.
                '’' => !(before.is_alphabetic() && after.is_alphabetic()),
                '–' | '—' if before == ' ' && after == ' ' => at == signs::indentation(line),
                '…' => is_pattern,
                _ => !character.is_ascii(),
            }
        };
        code.iter().copied().enumerate().filter(is_syntax).collect()
    }

    /// In XML the syntax is inside tags, in JSON and headers outside strings.
    fn markup_or_json(&mut self, line: &str) -> Vec<(usize, char)> {
        let trimmed = line.trim_start();
        let is_markup = self.is_in_tag || self.is_in_comment || trimmed.starts_with('<');
        let is_header = signs::yaml_entry(line).is_some_and(|(name, _)| name.contains('-'));
        let is_json_or_http = trimmed.starts_with(['{', '[', '"', '“', '”'])
            || is_header
            || signs::starts_http_message(line);
        let mut found = Vec::new();
        let mut open_quote = None;
        for (column, (offset, character)) in line.char_indices().enumerate() {
            let rest = &line[offset..];
            let is_syntax = if is_markup {
                self.is_in_tag
            } else {
                is_json_or_http
            };
            if self.is_in_comment {
                self.is_in_comment = !rest.starts_with("-->");
            } else if open_quote.is_some() {
                if open_quote == Some(character) && !line[..offset].ends_with('\\') {
                    open_quote = None;
                }
            } else if is_syntax && (character == '"' || is_markup && character == '\'') {
                open_quote = Some(character);
            } else if is_markup && "<>".contains(character) {
                self.is_in_comment = rest.starts_with("<!--");
                self.is_in_tag = character == '<' && !self.is_in_comment;
            } else if is_syntax && !character.is_ascii() && character != '…' {
                found.push((column, character));
            }
        }
        found
    }
}
