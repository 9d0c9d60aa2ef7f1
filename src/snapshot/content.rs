//! Recognises what a file is, and parses it.

use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use regex::Regex;

use crate::source::{self, Decoded, Encoding, LineIndex, MAX_FILE_BYTES, ReadError, paths};
use crate::syntax::prose::{self, Prose};
use crate::syntax::tree::Tree;
use crate::syntax::xml::XSD_NAMESPACE;
use crate::syntax::yaml::{self, Quirk};
use crate::syntax::{SyntaxError, json, mistakes, xml};

pub struct Content {
    pub text: String,
    pub encoding: Encoding,
    pub parsed: Parsed,
    lines: OnceLock<LineIndex>,
    /// The loader keeps here which other files the text names, for every side that shares it.
    pub referred_files: OnceLock<Vec<String>>,
}

pub enum Parsed {
    Tree {
        tree: Tree,
        quirks: Vec<Quirk>,
    },
    Xml(xml::Element),
    Prose(Prose),
    Broken {
        error: SyntaxError,
        looks_like_spec: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Yaml,
    Json,
    Schema,
    Xml,
    Markdown,
    Text,
}

impl Format {
    pub fn of(path: &Path) -> Option<Format> {
        Some(match paths::extension(path).as_str() {
            "yaml" | "yml" => Format::Yaml,
            "json" => Format::Json,
            "xsd" => Format::Schema,
            "xml" | "wsdl" => Format::Xml,
            "md" | "markdown" => Format::Markdown,
            "txt" | "http" => Format::Text,
            _ => return None,
        })
    }

    fn guess(text: &str) -> Format {
        match text.trim_start().as_bytes().first() {
            Some(b'<') => Format::Xml,
            _ => Format::Yaml,
        }
    }

    /// Whether text that could not be parsed was meant as a spec.
    fn announces_spec(self, text: &str) -> bool {
        static VERSION_KEY: LazyLock<Regex> = LazyLock::new(|| {
            let before_key = r#"(?mR-u)(?:^|[{,]\s*)["']?"#;
            let before_value = r#"["']?[ \t]*:(?:\s|(?u:\xA0))*["']?"#;
            let version = format!("(?:openapi|swagger){before_value}[23]");
            let draft = format!(r"\$schema{before_value}https?://json-schema\.org/draft");
            Regex::new(&format!("{before_key}(?:{version}|{draft})")).expect("a constant pattern")
        });
        match self {
            Format::Yaml | Format::Json => VERSION_KEY.is_match(text),
            Format::Schema => true,
            Format::Xml => xml::tags(text).next().is_some_and(|(tag, _)| {
                let name = text[tag.clone()].split_whitespace().next().unwrap_or("");
                [XSD_NAMESPACE, "/wsdl"]
                    .iter()
                    .any(|sign| text[tag.clone()].contains(sign))
                    && ["schema", "definitions", "description"]
                        .iter()
                        .any(|root| name.ends_with(root))
            }),
            Format::Markdown | Format::Text => false,
        }
    }

    fn mistake(self, text: &str, error: &SyntaxError) -> Option<SyntaxError> {
        mistakes::in_any_file(text).or_else(|| match self {
            Format::Yaml => mistakes::in_yaml(text, error.range.start),
            Format::Json => mistakes::in_json(text, error.range.start),
            _ => None,
        })
    }

    /// A cheap test that spares parsing files which cannot be specs.
    fn may_be_spec(self, text: &str) -> bool {
        match self {
            Format::Yaml | Format::Json => ["openapi", "swagger", "json-schema.org"]
                .iter()
                .any(|sign| text.contains(sign)),
            Format::Schema | Format::Xml | Format::Markdown => true,
            Format::Text => {
                ["HTTP/", "://", "xmlns", "Root}"]
                    .iter()
                    .any(|sign| text.contains(sign))
                    || text.contains(" /")
            }
        }
    }
}

impl Content {
    /// `None` for a file that is of no interest. One that `is_wanted` is always parsed.
    pub fn parse(path: &Path, decoded: Decoded, is_wanted: bool) -> Option<Content> {
        let Decoded {
            text,
            encoding,
            fault,
        } = decoded;
        let format = Format::of(path).unwrap_or_else(|| Format::guess(&text));
        if source::is_lfs_pointer(text.as_bytes()) {
            return Some(Content::lfs_pointer(text, format));
        }
        if !is_wanted && !format.may_be_spec(&text) {
            return None;
        }
        let parsed = match (fault, format) {
            (Some((offset, message)), _) => Err(SyntaxError::at(&text, offset, message)),
            (_, Format::Markdown | Format::Text) => Ok(Parsed::Prose(prose::parse(
                &text,
                format == Format::Markdown,
            ))),
            _ if text.trim().is_empty() => Err(SyntaxError::at(&text, 0, "the file is empty")),
            (_, Format::Schema | Format::Xml) => xml::parse(&text).map(Parsed::Xml),
            (_, Format::Json) => json::parse(&text).map(|tree| Parsed::Tree {
                tree,
                quirks: Vec::new(),
            }),
            (_, Format::Yaml) => {
                yaml::parse(&text).map(|(tree, quirks)| Parsed::Tree { tree, quirks })
            }
        };
        let parsed = parsed.unwrap_or_else(|error| Parsed::Broken {
            error: format.mistake(&text, &error).unwrap_or(error),
            looks_like_spec: format.announces_spec(&text) || paths::extension(path) == "wsdl",
        });
        Some(Content {
            text,
            encoding,
            parsed,
            lines: OnceLock::new(),
            referred_files: OnceLock::new(),
        })
    }

    /// Only the name tells whether the content is a spec, and LFS often holds data in JSON or XML.
    fn lfs_pointer(text: String, format: Format) -> Content {
        let error = SyntaxError {
            range: 0..text.lines().next().map_or(0, str::len),
            message: "this is a Git LFS pointer, and not the content; `git lfs pull` gets that of \
                      the checkout, and `git lfs fetch origin REVISION` that of a base"
                .to_owned(),
        };
        let looks_like_spec = format == Format::Schema;
        Content {
            text,
            encoding: Encoding::PLAIN,
            parsed: Parsed::Broken {
                error,
                looks_like_spec,
            },
            lines: OnceLock::new(),
            referred_files: OnceLock::new(),
        }
    }

    /// Stands in for a file that exists but could not be read.
    pub fn unread(path: &Path, error: &ReadError) -> Option<Content> {
        let format = Format::of(path).unwrap_or(Format::Yaml);
        let (message, looks_like_spec) = match error {
            ReadError::Missing | ReadError::Outside | ReadError::Unavailable(_) => return None,
            ReadError::TooLarge(start) => (
                format!(
                    "the file is larger than the limit of {} MiB",
                    MAX_FILE_BYTES >> 20
                ),
                format.announces_spec(&source::decode(start.clone()).text),
            ),
            ReadError::Unreadable(cause) => (
                format!("the file cannot be read: {cause}"),
                !matches!(format, Format::Markdown | Format::Text),
            ),
        };
        let parsed = Parsed::Broken {
            error: SyntaxError {
                range: 0..0,
                message,
            },
            looks_like_spec,
        };
        Some(Content {
            text: String::new(),
            encoding: Encoding::PLAIN,
            parsed,
            lines: OnceLock::new(),
            referred_files: OnceLock::new(),
        })
    }

    /// The text of a config or a baseline, which is no spec but may have findings.
    pub fn of_settings(text: &str) -> Content {
        Content::of_prose(text.to_owned(), Prose::default())
    }

    pub fn of_prose(text: String, examples: Prose) -> Content {
        Content {
            text,
            encoding: Encoding::PLAIN,
            parsed: Parsed::Prose(examples),
            lines: OnceLock::new(),
            referred_files: OnceLock::new(),
        }
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }
}
