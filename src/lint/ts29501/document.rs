//! What ties a file to its Technical Specification: `externalDocs`, the server and the file's name
//! (5.3.4 to 5.3.6).

use super::finding::Convention;
use super::names::API_NAME;
use crate::diagnostic::{Finding, Fix, Rule, abbreviate};
use crate::lint::{Context, Located};
use crate::model::openapi::Document;
use crate::syntax::tree::Node;
use crate::syntax::url;

const HAS_DOCS: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.4", "externalDocs");
const DOCS_NUMBER: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.4", "number");
const DOCS_VERSION: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.4", "version");
const DOCS_FOLDER: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.4", "folder");
const SERVER: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.5", "server");
const FILE_NAME: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.6", "file name");

pub const API_ROOT: &str = "{apiRoot}";
const ARCHIVE: &str = "www.3gpp.org/ftp/Specs/archive/";

/// `29.571`.
#[derive(Clone, Copy, PartialEq)]
pub struct SpecNumber<'t> {
    series: &'t str,
    within_series: &'t str,
}

impl<'t> SpecNumber<'t> {
    /// Reads five digits with `separator` after the second, and gives what follows them too.
    fn read(text: &'t str, separator: &str) -> Option<(Self, &'t str)> {
        let (series, rest) = text.split_at_checked(2)?;
        let (within_series, rest) = rest.strip_prefix(separator)?.split_at_checked(3)?;
        let number = SpecNumber {
            series,
            within_series,
        };
        (is_digits(series) && is_digits(within_series)).then_some((number, rest))
    }
}

impl std::fmt::Display for SpecNumber<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}.{}", self.series, self.within_series)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn number_in_file_name(name: &str) -> Option<SpecNumber<'_>> {
    Some(SpecNumber::read(name.strip_prefix("TS")?, "")?.0)
}

pub fn number_in_docs<'a>(document: &Document<'a>) -> Option<SpecNumber<'a>> {
    let description = document.root.get("externalDocs")?.text_of("description");
    let mut after_ts = description.split("TS").skip(1);
    after_ts.find_map(|rest| Some(SpecNumber::read(rest.trim_start(), ".")?.0))
}

fn number_in_url(url: &str) -> Option<SpecNumber<'_>> {
    let folder = url.trim().trim_end_matches('/').rsplit('/').next()?;
    Some(SpecNumber::read(folder, ".")?.0)
}

pub fn check(context: &mut Context, document: &Document) {
    match document.root.get("externalDocs") {
        Some(docs) => check_docs(context, document, docs),
        None => {
            let span = document
                .root
                .get("info")
                .unwrap_or(document.root)
                .name_span();
            let finding = HAS_DOCS.broken("", span, "this file has no `externalDocs`");
            let help = "add one that names the TS and its version, with the URL of its folder";
            context.report(finding.help(help));
        }
    }
    check_file_name(context, document);
    for server in document.servers() {
        check_server(context, server.url);
    }
}

fn check_docs(context: &mut Context, document: &Document, docs: Node) {
    let of_file = number_in_file_name(context.file.name());
    let described = number_in_docs(document);
    let span = docs.get("description").unwrap_or(docs).name_span();
    let finding = match (of_file, described) {
        (Some(own), Some(named)) if own != named => {
            let problem = format!("`externalDocs` names TS {named}, but the file is of TS {own}");
            Some(DOCS_NUMBER.broken("", span, &problem))
        }
        (_, None) => Some(DOCS_NUMBER.broken("", span, "`externalDocs` names no TS")),
        _ if !has_version(docs.text_of("description")) => Some(DOCS_VERSION.broken(
            "",
            span,
            "`externalDocs` does not give the version of the TS",
        )),
        _ => None,
    };
    let own = of_file.or(described);
    if let Some(finding) = finding {
        let number = own.map_or("xx.yyy".to_owned(), |own| own.to_string());
        let help = format!("start its description with `3GPP TS {number} Vx.y.z;`");
        context.report(finding.help(help));
    }
    if let (Some(own), Some(url)) = (own, docs.get("url")) {
        // With two of the three in agreement, it is the third that is wrong.
        let is_sure = of_file == described || number_in_url(url.text()) == Some(own);
        check_folder(context, url, own, is_sure);
    }
}

/// Three numbers with dots, as in `V18.4.0` or `version 18.4.0`.
fn has_version(description: &str) -> bool {
    let mut numbers = description.split(|c: char| !c.is_ascii_digit() && c != '.');
    numbers.any(|word| {
        let mut fields = word.trim_matches('.').split('.');
        fields.clone().count() == 3 && fields.all(is_digits)
    })
}

fn check_folder(context: &mut Context, url: Node, own: SpecNumber, is_sure: bool) {
    let written = url.text().trim().trim_end_matches('/');
    let location = written.split_once("://").map_or("", |(_, rest)| rest);
    let series_folder = location.strip_prefix(ARCHIVE);
    let folder = series_folder.and_then(|it| it.strip_prefix(own.series)?.strip_prefix("_series/"));
    if folder.and_then(|it| SpecNumber::read(it, ".")) == Some((own, "")) {
        return;
    }
    let wanted = format!("https://{ARCHIVE}{}_series/{own}/", own.series);
    let problem = format!("`externalDocs` does not lead to the archive folder of TS {own}");
    let mut finding = DOCS_FOLDER
        .broken("", url.entry_span(), &problem)
        .help(format!("write `{wanted}`"));
    if is_sure && !url.text().is_empty() {
        let exact = context.file.find_exactly(url.span(), url.text());
        finding.fix = exact.map(|span| Fix::safe(span, wanted));
    }
    context.report(finding);
}

fn check_file_name(context: &mut Context, document: &Document) {
    let name = context.file.name();
    // The annex of a Word document has no name of its own.
    let is_annex = [".docx/", ".docm/"]
        .iter()
        .any(|it| context.file.key.to_ascii_lowercase().contains(it));
    let after_number = name
        .strip_prefix("TS")
        .and_then(|it| SpecNumber::read(it, ""));
    let api_name = after_number.and_then(|(_, rest)| rest.strip_prefix('_')?.strip_suffix(".yaml"));
    if is_annex || api_name.is_some_and(|api_name| !api_name.is_empty()) {
        return;
    }
    let number = match number_in_docs(document) {
        Some(number) => format!("{}{}", number.series, number.within_series),
        None => "xxyyy".to_owned(),
    };
    let problem = format!("`{name}` is not named after its TS and its API");
    let finding = FILE_NAME.broken("", document.root.name_span(), &problem);
    context.report(finding.help(format!("name it `TS{number}_<API name>.yaml`")));
}

/// The version segment has rules of its own.
fn check_server(context: &mut Context, url: Node) {
    let text = url.text();
    let mut segments = url::segments(text);
    let api_name = segments.next();
    let version = segments.next();
    if let Some((at, name)) = api_name
        && text.starts_with(API_ROOT)
        && version.is_some()
        && segments.next().is_none()
    {
        if API_NAME.is_broken_by(name) && !name.contains('{') {
            let span = url.span();
            let span = Located { text, span }.part(context, at..at + name.len());
            context.report(API_NAME.finding(context, url, span, name));
        }
        return;
    }
    // A server that stops short has been reported for lacking its version.
    let lacks_version =
        |finding: &Finding| finding.rule == Rule::UrlVersionMissing && finding.subject == text;
    if context.wants(Rule::UrlVersionMissing) && context.findings.iter().any(lacks_version) {
        return;
    }
    let shown = abbreviate(text, 100);
    let problem = format!("the server `{shown}` is not `{API_ROOT}/<API name>/v<major>`");
    let finding = SERVER.broken(&shown, url.entry_span(), &problem);
    context.report(finding.help("write it in that form, with `apiRoot` as a variable"));
}
