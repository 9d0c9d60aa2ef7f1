//! Which styles make a heading, and which make code.
//!
//! A style's id depends on the language of the Word that made it (`Heading1`, `berschrift1`, `1`),
//! so its name decides, or else the style that it is based on.

use rustc_hash::FxHashMap;

use super::error::DocumentError;
use super::markup::{self, Token};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Look {
    Heading,
    Code,
    /// An entry of the table of contents, which only reads like a heading.
    Contents,
    #[default]
    Plain,
}

#[derive(Default)]
struct Style {
    based_on: String,
    /// What the style says of itself, if anything.
    look: Option<Look>,
}

#[derive(Default)]
pub(super) struct Styles(FxHashMap<String, Style>);

impl Styles {
    pub fn read(xml: &str) -> Result<Styles, DocumentError> {
        let mut styles: Vec<(String, Style)> = Vec::new();
        markup::walk(xml, |token, _| {
            let Token::Open(tag) = token else {
                return Ok(());
            };
            if tag.name == "style" {
                let id = tag.attribute("styleId").unwrap_or_default();
                styles.push((id, Style::default()));
            }
            let Some((_, style)) = styles.last_mut() else {
                return Ok(());
            };
            // The name comes first, and nothing overrules it.
            match tag.name {
                "name" => style.look = look_of_name(&tag.value()),
                "basedOn" => style.based_on = tag.value(),
                "outlineLvl" if is_outline_level(&tag.value()) => {
                    style.look.get_or_insert(Look::Heading);
                }
                "rFonts" if tag.attribute("ascii").is_some_and(|it| is_monospaced(&it)) => {
                    style.look.get_or_insert(Look::Code);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(Styles(styles.into_iter().collect()))
    }

    pub fn look<'s>(&'s self, mut id: &'s str) -> Look {
        // Styles may be based on each other in a circle.
        const LONGEST_CHAIN: usize = 10;
        for _ in 0..LONGEST_CHAIN {
            let Some(style) = self.0.get(id) else {
                return look_of_name(id).unwrap_or_default();
            };
            if let Some(look) = style.look {
                return look;
            }
            id = &style.based_on;
        }
        Look::Plain
    }
}

fn look_of_name(name: &str) -> Option<Look> {
    let name = name.to_lowercase().replace(' ', "");
    match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "heading" => Some(Look::Heading),
        "toc" => Some(Look::Contents),
        "pl" | "code" | "sourcecode" | "listing" | "htmlpreformatted" | "preformattedtext" => {
            Some(Look::Code)
        }
        // Body text in a typewriter font is still body text.
        "normal" => Some(Look::Plain),
        _ => None,
    }
}

/// Level 9 stands for body text.
fn is_outline_level(level: &str) -> bool {
    level.parse::<u8>().is_ok_and(|level| level < 9)
}

pub(super) fn is_monospaced(font: &str) -> bool {
    ["Courier", "Consolas", "Mono", "Lucida Console", "Menlo"]
        .iter()
        .any(|family| font.contains(family))
}
