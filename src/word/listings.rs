//! Finds the code among the rows of a document, and tells what each listing is.
//!
//! A clause is first cut into blocks: an OpenAPI document, a schema, or any other run of code. A
//! block that is complete is an annex. Parts of specs are excerpts if the clause has tracked
//! changes in them, and otherwise only illustrate the text.

use std::ops::Range;

use super::rows::{Role, Row, Version};
use super::signs::{self, YamlText};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Yaml,
    Json,
    Schema,
    Wsdl,
}

impl Language {
    pub fn is_xml(self) -> bool {
        matches!(self, Language::Schema | Language::Wsdl)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// A whole spec.
    Annex(Language),
    /// Some lines of a spec.
    Fragment(Language),
    /// A spec, or some lines of one, that the text gives as an example.
    Illustration,
    /// Any other code: it may be an HTTP message or the body of one.
    Example,
    /// HTTP messages in the style of the text, so that only their syntax tells where they end.
    RunningText,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub kind: Kind,
    pub rows: Range<usize>,
}

/// The blocks of each clause, in order.
pub(super) fn by_clause(rows: &[Row]) -> Vec<Vec<Block>> {
    let mut clauses = Vec::new();
    let mut start = 0;
    for end in 0..=rows.len() {
        if rows.get(end).is_none_or(|row| row.role == Role::Heading) {
            clauses.push(blocks(&rows[..end], start));
            start = end + 1;
        }
    }
    clauses
}

/// The blocks from `start` on. `rows` ends with the clause.
fn blocks(rows: &[Row], start: usize) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut at = start;
    while at < rows.len() {
        let Some(mut block) = spec_at(rows, at).or_else(|| other_code_at(rows, at)) else {
            at += 1;
            continue;
        };
        if let Kind::Fragment(_) = block.kind {
            let earliest = blocks.last().map_or(start, |last| last.rows.end);
            take_in_blank_lines(rows, &mut block.rows, earliest);
        }
        at = block.rows.end.max(at + 1);
        let is_spec = matches!(block.kind, Kind::Annex(_) | Kind::Fragment(_));
        if is_spec && is_given_as_example(rows, block.rows.start) {
            block.kind = Kind::Illustration;
        }
        blocks.push(block);
    }
    blocks
}

/// Widens a block over the blank lines around it, as far as some are inserted or deleted.
fn take_in_blank_lines(rows: &[Row], block: &mut Range<usize>, earliest: usize) {
    let is_blank = |&at: &usize| rows[at].is_blank() && rows[at].role == Role::Code;
    let is_tracked = |&at: &usize| rows[at].old.is_none() != rows[at].new.is_none();
    let after = (block.end..rows.len()).take_while(is_blank);
    if let Some(last) = after.filter(is_tracked).last() {
        block.end = last + 1;
    }
    let before = (earliest..block.start).rev().take_while(is_blank);
    if let Some(first) = before.filter(is_tracked).last() {
        block.start = first;
    }
}

fn is_given_as_example(rows: &[Row], start: usize) -> bool {
    let clause = rows[start].clause.to_lowercase();
    let mut words = clause.split(|c: char| !c.is_alphanumeric() && c != '_');
    if words.any(|word| word == "example" || word == "examples") && !clause.ends_with(" api") {
        return true;
    }
    let before = rows[..start].iter().rfind(|row| !row.is_blank());
    before.is_some_and(|row| {
        let text = row.text().trim().to_lowercase();
        row.role == Role::Prose && (text.starts_with("example") || text.ends_with("example:"))
    })
}

fn is_code(row: &Row) -> bool {
    match row.role {
        Role::Code => true,
        Role::Prose => signs::looks_like_code(row.text()),
        Role::Heading | Role::Marker => false,
    }
}

fn spec_at(rows: &[Row], start: usize) -> Option<Block> {
    let line = rows[start].text();
    if line.trim_start().starts_with('<') {
        return xml_spec_at(rows, start);
    }
    // A licence may stand in comments before the first field.
    const LONGEST_PREAMBLE: usize = 100;
    let is_preamble = |line: &str| line.starts_with('#') || line.trim_end() == "---";
    let mut first_field = start;
    if is_preamble(line) {
        let preamble = rows[start..].iter().take(LONGEST_PREAMBLE);
        first_field += preamble
            .take_while(|row| row.is_blank() || is_preamble(row.text()))
            .count();
    }
    if signs::starts_openapi(rows.get(first_field)?.text()) {
        return Some(yaml_spec(rows, start..yaml_end(rows, first_field)));
    }
    None
}

/// YAML runs to the end of the clause, unless a marker, prose or another spec ends it.
fn yaml_end(rows: &[Row], start: usize) -> usize {
    let mut begun = [false; 2];
    let mut end = start;
    let mut is_interrupted = false;
    for (at, row) in rows.iter().enumerate().skip(start) {
        for (version, has_begun) in [Version::Old, Version::New].into_iter().zip(&mut begun) {
            if row.line(version).is_some_and(signs::starts_openapi) {
                if *has_begun {
                    return end;
                }
                *has_begun = true;
            }
        }
        let line = row.text();
        if row.is_blank() {
            continue;
        }
        let continues = line.starts_with([' ', '\t', '#'])
            || line.starts_with("- ")
            || signs::is_root_field(line);
        let is_other_code = signs::starts_http_message(line) || line.starts_with("<?xml");
        match row.role {
            Role::Marker => break,
            _ if !continues && is_other_code => break,
            Role::Code if is_interrupted && !continues && !signs::is_gap(line) => break,
            Role::Prose if !continues && !signs::is_gap(line) => is_interrupted = true,
            // A remark that is indented with a tab.
            Role::Prose if line.starts_with('\t') && is_interrupted => {}
            _ => {
                is_interrupted = false;
                end = at + 1;
            }
        }
    }
    end
}

fn yaml_spec(rows: &[Row], range: Range<usize>) -> Block {
    let own = &rows[range.clone()];
    let has = |field: &str| own.iter().any(|row| row.text().starts_with(field));
    let mut text = YamlText::default();
    let has_gap = own.iter().any(|row| {
        let line = row.text();
        !text.is_continued_by(line) && signs::is_gap(line)
    });
    // YAML may end in `...`, but an author means that there is more.
    let mut is_whole = !has_gap && (has("paths:") || has("components:") || has("webhooks:"));
    // A change request often shows the beginning of an annex and just stops.
    if own.iter().any(|row| row.old.is_some() && !row.is_blank()) && own.iter().any(Row::is_changed)
    {
        let needs_components = own.iter().any(|row| {
            let line = row.text();
            line.contains("'#/components/") || line.contains("\"#/components/")
        });
        let has_prose = own.iter().any(is_remark);
        is_whole &= !has_prose && (has("components:") || !needs_components);
    }
    let kind = if is_whole {
        Kind::Annex(Language::Yaml)
    } else {
        Kind::Fragment(Language::Yaml)
    };
    Block { kind, rows: range }
}

/// Prose between lines of code. In an excerpt it stands for lines that are left out.
pub(super) fn is_remark(row: &Row) -> bool {
    let line = row.text();
    let is_syntax = line.starts_with([' ', '\t', '#', '<']) || line.starts_with("- ");
    !row.is_blank() && !is_code(row) && !is_syntax
}

/// A schema or WSDL runs from its declaration to the end tag of its root.
fn xml_spec_at(rows: &[Row], start: usize) -> Option<Block> {
    let (root, language) = xml_root(&rows[start..])?;
    let end_tag = format!("</{root}>");
    let mut end = start;
    let mut is_closed = false;
    for (at, row) in rows.iter().enumerate().skip(start) {
        let line = row.text().trim();
        let starts_another = line.starts_with("<?xml") && at > start && !row.is_changed();
        if row.role == Role::Marker || starts_another {
            break;
        }
        if !row.is_blank() && !is_remark(row) || signs::is_gap(line) {
            end = at + 1;
        }
        // Where the end tag is deleted, another may be inserted further down.
        if line.contains(&end_tag) {
            end = at + 1;
            is_closed = true;
            if row.new.is_some() {
                break;
            }
        }
    }
    let own = &rows[start..end];
    let has_gap = own.iter().any(|row| signs::is_gap(row.text()));
    let is_cut_short = !is_closed && own.iter().any(Row::is_changed);
    let kind = if has_gap || is_cut_short {
        Kind::Fragment(language)
    } else {
        Kind::Annex(language)
    };
    Some(Block {
        kind,
        rows: start..end,
    })
}

/// The name of the root element, if the XML that begins here is a spec.
fn xml_root(rows: &[Row]) -> Option<(String, Language)> {
    const LONGEST_PROLOG: usize = 200;
    let first = rows[0].text().trim_start();
    let names_root = ["schema", "definitions"].iter().any(|root| {
        let name = first.split([' ', '\t', '>']).next();
        name.is_some_and(|name| name.ends_with(root) && !name.starts_with("</"))
    });
    if !first.starts_with("<?xml") && !names_root {
        return None;
    }
    let prolog = rows.iter().take(LONGEST_PROLOG).map(Row::text);
    let text = prolog.collect::<Vec<_>>().join("\n");
    let mut rest = text.trim_start();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let end = if rest.starts_with("<!--") { "-->" } else { ">" };
        rest = rest.split_once(end)?.1.trim_start();
    }
    let tag = rest.strip_prefix('<')?.split('>').next()?;
    let name = tag.split_whitespace().next()?;
    match name.rsplit(':').next()? {
        "schema" if tag.contains("/XMLSchema") => Some((name.to_owned(), Language::Schema)),
        "definitions" if tag.contains("/wsdl") => Some((name.to_owned(), Language::Wsdl)),
        _ => None,
    }
}

fn other_code_at(rows: &[Row], start: usize) -> Option<Block> {
    let first = &rows[start];
    if first.role == Role::Prose && signs::starts_http_message(first.text()) {
        let is_within = |&at: &usize| rows[at].cell == first.cell && spec_at(rows, at).is_none();
        let length = (start..rows.len()).take_while(is_within).count();
        return Some(Block {
            kind: Kind::RunningText,
            rows: start..start + length,
        });
    }
    if first.is_blank() || !is_code(first) {
        return None;
    }
    let mut end = start + 1;
    for (at, row) in rows.iter().enumerate().skip(end) {
        if row.is_blank() {
            continue;
        }
        let belongs = is_code(row) || signs::is_gap(row.text());
        if !belongs || starts_another_example(&rows[end - 1], row) || spec_at(rows, at).is_some() {
            break;
        }
        end = at + 1;
    }
    Some(Block {
        kind: kind_of_code(&rows[start..end]),
        rows: start..end,
    })
}

/// Whether one body ends on `last`, and the next begins on `row`.
fn starts_another_example(last: &Row, row: &Row) -> bool {
    let (before, line) = (last.text().trim_end(), row.text());
    let ends_body = before.ends_with(['}', ']', '>']) && signs::indentation(before) == 0;
    let starts_body = line.starts_with("<?xml")
        || signs::starts_json(line) && signs::indentation(line) == 0
        || line.starts_with('<') && line.contains("xmlns") && last.cell != row.cell;
    ends_body && starts_body && !last.is_changed()
}

fn kind_of_code(rows: &[Row]) -> Kind {
    let lines = || {
        let all = rows.iter().map(Row::text);
        all.filter(|line| !line.trim().is_empty() && !signs::is_gap(line))
    };
    let Some(first) = lines().next() else {
        return Kind::Illustration;
    };
    if lines().any(|line| signs::indentation(line) == 0 && signs::starts_http_message(line)) {
        return Kind::Example;
    }
    if signs::starts_json(first) {
        let is_version = |line: &str| line.contains("\"openapi\"") || line.contains("\"swagger\"");
        let has_gap = rows.iter().any(|row| signs::is_gap(row.text()));
        return match (lines().take(3).any(is_version), has_gap) {
            (true, false) => Kind::Annex(Language::Json),
            (true, true) => Kind::Fragment(Language::Json),
            (false, _) => Kind::Example,
        };
    }
    if lines().any(signs::has_schema_tag) {
        return Kind::Fragment(Language::Schema);
    }
    let is_yaml = |line: &str| match signs::yaml_entry(line) {
        // `Host: …` is a header, and `"id": 1,` is JSON.
        Some((key, _)) if key.starts_with('"') => line.trim_end().ends_with(':'),
        Some(_) => signs::indentation(line) > 0 || !line.starts_with(char::is_uppercase),
        None => line.trim_start().starts_with("- "),
    };
    let is_xml = first.trim_start().starts_with('<')
        && lines().any(|line| line.contains("</") || line.contains("/>") || line.contains("xmlns"));
    if !is_xml && lines().any(is_yaml) {
        return Kind::Fragment(Language::Yaml);
    }
    Kind::Example
}
