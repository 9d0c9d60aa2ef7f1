//! The output formats: each turns an [`Analysis`] into text.

mod github;
mod gitlab;
mod grouping;
mod html;
mod json;
mod junit;
mod line_diff;
mod markdown;
pub mod markdown_text;
mod parts;
mod plain;
mod sarif;
mod snippet;
mod text;

pub use self::github::move_to_lines_of;
pub use self::json::to_json;
pub use self::parts::{Style, advice, closing_line, details};
pub use self::plain::plain;
use crate::analysis::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Concise,
    Json,
    Sarif,
    Github,
    Gitlab,
    Junit,
    Markdown,
    Html,
}

pub fn render(analysis: &Analysis, format: Format, style: Style) -> String {
    match format {
        Format::Text => text::full(analysis, style),
        Format::Concise => text::concise(analysis, style),
        Format::Json => json::report(analysis),
        Format::Sarif => to_json(&sarif::log(analysis)),
        Format::Github => github::annotations(analysis),
        Format::Gitlab => to_json(&gitlab::issues(analysis)),
        Format::Junit => junit::suites(analysis),
        Format::Html => html::page(analysis),
        Format::Markdown => markdown::page(analysis, style),
    }
}
