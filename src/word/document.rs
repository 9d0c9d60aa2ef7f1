//! A document as speclint sees it: whole specs, changes to specs that lie elsewhere, and examples.

use std::ops::Range;

use super::archive::Archive;
use super::cover::{self, Cover};
use super::error::DocumentError;
use super::listings::{self, Block, Kind, Language};
use super::names;
use super::paragraphs::{self, Paragraph};
use super::rows::{self, Role, Row, Version};
use super::signs::{self, YamlText};
use super::styles::Styles;

pub struct Document {
    pub rows: Vec<Row>,
    pub cover: Cover,
    pub annexes: Vec<Annex>,
    pub changes: Vec<Change>,
    pub(super) blocks: Vec<Block>,
}

/// A spec that the document holds in full.
pub struct Annex {
    /// A plain file name that no other annex of the document has.
    pub name: String,
    pub language: Language,
    pub rows: Range<usize>,
}

/// Excerpts of one clause, with tracked changes in at least one of them.
#[derive(Clone)]
pub struct Change {
    /// The file name that the clause suggests.
    pub name: Option<String>,
    pub language: Language,
    /// The rows of each excerpt, in order.
    pub excerpts: Vec<Range<usize>>,
    /// YAML in a clause of the main text, where it may only illustrate.
    pub may_illustrate: bool,
}

/// The paragraphs of the main part, with that part's name and XML.
pub(super) fn read_body(
    archive: &mut Archive,
) -> Result<(Vec<Paragraph>, String, String), DocumentError> {
    let (name, xml) = archive.main_part()?;
    let styles_name = archive.related(&name, "styles")?;
    let styles = match archive.text_of(styles_name.as_deref().unwrap_or("word/styles.xml"))? {
        Some(styles) => Styles::read(&styles)?,
        None => Styles::default(),
    };
    Ok((paragraphs::read(&xml, &styles)?, name, xml))
}

impl Document {
    pub fn read(bytes: &[u8]) -> Result<Document, DocumentError> {
        let (paragraphs, _, _) = read_body(&mut Archive::open(bytes)?)?;
        let rows = rows::from_paragraphs(&paragraphs);
        let mut document = Document {
            cover: cover::read(&rows),
            rows,
            annexes: Vec::new(),
            changes: Vec::new(),
            blocks: Vec::new(),
        };
        for clause in listings::by_clause(&document.rows) {
            document.add_clause(clause);
        }
        names::name_annexes(&mut document.annexes, &document.rows, &document.cover);
        Ok(document)
    }

    fn add_clause(&mut self, mut blocks: Vec<Block>) {
        if let Some(language) = self.language_of_change(&blocks) {
            let mut excerpts = Vec::new();
            for block in &mut blocks {
                if self.is_excerpt(block, language) {
                    block.kind = Kind::Fragment(language);
                    excerpts.extend(split_at_gaps(&self.rows, block.rows.clone(), language));
                }
            }
            if let Some(first) = excerpts.first() {
                self.changes.push(Change {
                    name: names::suggested(&self.rows, first.start, language, &self.cover),
                    may_illustrate: language == Language::Yaml
                        && is_main_text(&self.rows[first.start].clause),
                    language,
                    excerpts,
                });
            }
        } else {
            for block in &mut blocks {
                if let Kind::Fragment(_) = block.kind {
                    block.kind = Kind::Illustration;
                }
            }
        }
        for block in &blocks {
            if let Kind::Annex(language) = block.kind {
                self.annexes.push(Annex {
                    name: String::new(),
                    language,
                    rows: block.rows.clone(),
                });
            }
        }
        self.blocks.extend(blocks);
    }

    /// `None` unless the clause changes a spec that it shows only in part.
    fn language_of_change(&self, blocks: &[Block]) -> Option<Language> {
        // A specification holds its annexes in full, so its fragments only illustrate.
        if self.cover.is_title_page {
            return None;
        }
        for block in blocks.iter().filter(|it| self.is_changed(&it.rows)) {
            let clause = self.rows[block.rows.start].clause.to_lowercase();
            let is_annex = clause.ends_with(" api")
                || clause.contains(".yaml")
                || names::is_about_common_data(&clause);
            let is_new_illustration =
                is_main_text(&clause) && !self.has_text(&block.rows, Version::Old);
            match block.kind {
                Kind::Fragment(language) if !is_new_illustration => return Some(language),
                // Such as some lines of a description.
                Kind::Example if is_annex && !self.is_message(block) => {
                    return Some(Language::Yaml);
                }
                _ => {}
            }
        }
        None
    }

    fn is_excerpt(&self, block: &Block, language: Language) -> bool {
        match block.kind {
            Kind::Fragment(own) => own.is_xml() == language.is_xml(),
            // What looked whole goes on after a marker. A schema is whole at its end tag.
            Kind::Annex(own) => {
                own == Language::Yaml
                    && language == Language::Yaml
                    && self.has_text(&block.rows, Version::Old)
            }
            Kind::Example => {
                let first = &self.rows[block.rows.start];
                first.role == Role::Code && (language == Language::Json || !self.is_message(block))
            }
            Kind::Illustration | Kind::RunningText => false,
        }
    }

    /// Whether the block is an HTTP message, or the body of one.
    fn is_message(&self, block: &Block) -> bool {
        let first = self.rows[block.rows.start].text();
        signs::starts_http_message(first) || signs::starts_json(first) || first.starts_with("<?xml")
    }

    pub fn is_changed(&self, rows: &Range<usize>) -> bool {
        self.rows[rows.clone()].iter().any(Row::is_changed)
    }

    pub fn has_text(&self, rows: &Range<usize>, version: Version) -> bool {
        let mut lines = self.lines(rows, version);
        lines.any(|(_, line)| !line.trim().is_empty())
    }

    /// The lines that these rows have in one version, each with its row.
    pub fn lines(
        &self,
        rows: &Range<usize>,
        version: Version,
    ) -> impl Iterator<Item = (usize, &str)> {
        rows.clone()
            .filter_map(move |at| Some((at, self.rows[at].line(version)?)))
    }

    /// The rows of code that tracked changes have touched.
    pub fn changed_code(&self) -> impl Iterator<Item = &Row> {
        let code = self
            .blocks
            .iter()
            .filter(|it| it.kind != Kind::Illustration);
        code.flat_map(|block| &self.rows[block.rows.clone()])
            .filter(|row| row.is_changed())
    }

    /// Published specifications keep a few insertions that nobody accepted.
    pub fn has_only_stray_marks(&self) -> bool {
        const MOST_STRAY_MARKS: usize = 3;
        let is_insertion = |row: &Row| {
            let mut new = row.new.as_deref().unwrap_or("").chars();
            let mut old = row.old.as_deref().unwrap_or("").chars();
            old.all(|kept| new.any(|character| character == kept))
        };
        self.cover.is_title_page
            && self.changed_code().count() <= MOST_STRAY_MARKS
            && self.changed_code().all(is_insertion)
    }

    /// The change cut at each marker, since `Next change` may turn to another file.
    pub fn split_at_markers(&self, change: &Change) -> Vec<Change> {
        let is_together = |one: &Range<usize>, next: &Range<usize>| {
            let between = &self.rows[one.end..next.start];
            between.iter().all(|row| row.role != Role::Marker)
        };
        let parts = change.excerpts.chunk_by(is_together);
        parts
            .map(|excerpts| Change {
                excerpts: excerpts.to_vec(),
                ..change.clone()
            })
            .collect()
    }
}

impl Annex {
    /// The whole annex as one excerpt.
    pub fn as_change(&self) -> Change {
        Change {
            name: Some(self.name.clone()),
            language: self.language,
            excerpts: vec![self.rows.clone()],
            may_illustrate: false,
        }
    }
}

/// A numbered clause, as opposed to an annex, whose heading does not speak of a spec.
fn is_main_text(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    let specs = ["api", "schema", "wsdl", ".yaml", ".xsd"];
    heading.starts_with(|c: char| c.is_ascii_digit())
        && !specs.iter().any(|it| heading.contains(it))
}

fn split_at_gaps(rows: &[Row], block: Range<usize>, language: Language) -> Vec<Range<usize>> {
    let mut excerpts = Vec::new();
    let mut start = block.start;
    let mut text = YamlText::default();
    for at in block.clone() {
        let row = &rows[at];
        // Dots that are typed into a description are part of it.
        let is_typed_text = text.is_continued_by(row.text()) && row.is_changed();
        let is_foreign =
            language == Language::Yaml && !row.is_changed() && signs::is_no_yaml(row.text());
        if signs::is_gap(row.text()) && !is_typed_text || is_foreign || listings::is_remark(row) {
            excerpts.push(start..at);
            start = at + 1;
        }
    }
    excerpts.push(start..block.end);
    excerpts.retain(|excerpt| rows[excerpt.clone()].iter().any(|row| !row.is_blank()));
    excerpts
}
