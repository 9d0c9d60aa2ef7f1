//! Real hosts in examples.

use std::net::IpAddr;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use crate::diagnostic::{Finding, Fix, Profile, Rule};
use crate::lint::{Context, Located, urls};

const RESERVED_DOMAINS: [&str; 7] = [
    "example.com",
    "example.net",
    "example.org",
    "example",
    "test",
    "invalid",
    "localhost",
];
/// `logo@2x.png` is no mail address.
const FILE_ENDINGS: [&str; 10] = [
    "png", "jpg", "jpeg", "gif", "svg", "txt", "xml", "json", "pdf", "html",
];

pub(super) fn check(context: &mut Context, name: &str, value: Located) {
    report(context, name, value, false);
}

pub(super) fn check_server(context: &mut Context, value: Located) {
    report(context, "host", value, true);
}

pub(super) fn has_real_host(context: &Context, url: &str) -> bool {
    hosts("", url)
        .first()
        .is_some_and(|host| substitute(context, &url[host.clone()]).is_some())
}

fn report(context: &mut Context, name: &str, value: Located, is_server: bool) {
    for range in hosts(name, value.text) {
        let host = &value.text[range.clone()];
        let Some(substitute) = substitute(context, host) else {
            continue;
        };
        let exact = value.exactly(context, range);
        let fix = exact.map(|span| Fix {
            changes_wire: is_server,
            ..Fix::safe(span, &substitute)
        });
        let finding = Finding::new(
            Rule::ExampleHost,
            exact.unwrap_or(value.span),
            host,
            format!("`{host}` may be a real host"),
        );
        context.report(
            finding
                .help(format!(
                    "write `{substitute}`, which is reserved for examples"
                ))
                .fix(fix),
        );
    }
}

/// The hosts of the URLs and addresses in a text, or the text itself if it is a host.
fn hosts(name: &str, text: &str) -> Vec<Range<usize>> {
    static HOST: LazyLock<Regex> = LazyLock::new(|| {
        let after = r"(?:(?:://|%3[Aa]%2[Ff]%2[Ff])(?:[\w.:+~-]*@)?|[\w+}](?:@|%40)|\bsips?:(?:[\w.:+~;=%-]*@)?)";
        Regex::new(&format!(
            r"(?-u){after}(\[[0-9a-fA-F:.]+\]|[A-Za-z0-9{{}}_.-]+)"
        ))
        .expect("a constant pattern")
    });
    if !text.contains(['.', ':']) {
        return Vec::new();
    }
    if let Some(whole) = bare_host(name, text) {
        return vec![whole];
    }
    if !text.contains(['@', '%']) && !text.contains("://") && !text.contains("sip") {
        return Vec::new();
    }
    let trimmed = |host: regex::Match| {
        let start = host.start() + usize::from(host.as_str().starts_with('['));
        start
            ..start
                + host
                    .as_str()
                    .trim_start_matches('[')
                    .trim_end_matches([']', '.', '}'])
                    .len()
    };
    HOST.captures_iter(text)
        .filter_map(|found| found.get(1))
        .filter(|host| !is_in_name(text, host.start()))
        .map(trimmed)
        .collect()
}

/// Whether `at` lies in the value of a namespace declaration, a schema location or a reference.
fn is_in_name(text: &str, at: usize) -> bool {
    let before = &text[text.floor_char_boundary(at.saturating_sub(400))..at];
    let Some((outside, _)) = before.rsplit_once(['"', '\'']) else {
        return before
            .rsplit(char::is_whitespace)
            .next()
            .is_some_and(|word| word.contains("cid:"));
    };
    let attribute = outside
        .trim_end()
        .strip_suffix(['=', ':'])
        .and_then(|name| name.split_whitespace().next_back())
        .unwrap_or("");
    ["xmlns", "chemaLocation", "namespace", "$ref", "$schema"]
        .iter()
        .any(|name| attribute.contains(name))
}

fn bare_host(name: &str, text: &str) -> Option<Range<usize>> {
    let start = text.len() - text.trim_start().len();
    let address = text.trim().split('/').next()?;
    let host = address
        .rsplit_once(':')
        .filter(|(host, port)| !host.contains(':') && port.parse::<u16>().is_ok())
        .map_or(address, |(host, _)| host);
    let is_address = host.parse::<IpAddr>().is_ok();
    (is_address
        || host.contains('.')
            && host
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte)))
    .then_some(())?;
    let words = urls::words(name);
    let says = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    let is_host = match is_address {
        true => !says(&[
            "version", "oid", "mask", "netmask", "release", "section", "clause",
        ]),
        false => host.starts_with("www.") || says(&["host", "hostname", "fqdn", "domain"]),
    };
    is_host.then_some(start..start + host.len())
}

/// What to write in place of a real host; `None` for one that is allowed.
fn substitute(context: &Context, host: &str) -> Option<String> {
    let lower = host.to_ascii_lowercase();
    let is_under = |domain: &str| {
        lower
            .strip_suffix(&domain.to_ascii_lowercase())
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
    };
    let configured = context
        .settings
        .options
        .allowed_hosts
        .iter()
        .map(String::as_str);
    let of_profile = (context.profile == Profile::ThreeGpp).then_some("3gppnetwork.org");
    if RESERVED_DOMAINS
        .into_iter()
        .chain(of_profile)
        .chain(configured)
        .any(is_under)
    {
        return None;
    }
    match host.parse() {
        Ok(IpAddr::V4(address)) => {
            let [first, second, _, last] = address.octets();
            let is_special = first == 0
                || first >= 224
                || first == 100 && second & 0xC0 == 64
                || first == 198 && second & 0xFE == 18;
            let is_local = address.is_private() || address.is_loopback() || address.is_link_local();
            (!is_special && !is_local && !address.is_documentation())
                .then(|| format!("192.0.2.{last}"))
        }
        Ok(IpAddr::V6(address)) => {
            let [first, second, .., last] = address.segments();
            let is_documentation =
                (first, second) == (0x2001, 0xdb8) || first == 0x3fff && second < 0x1000;
            (first & 0xE000 == 0x2000 && !is_documentation).then(|| format!("2001:db8::{last:x}"))
        }
        Err(_) => {
            let (rest, top) = host.rsplit_once('.')?;
            let is_domain = top.len() >= 2
                && top.bytes().all(|byte| byte.is_ascii_alphabetic())
                && !FILE_ENDINGS.contains(&top);
            let (subdomain, registered) = rest.rsplit_once('.').unwrap_or(("", rest));
            let is_fixed = !registered.is_empty() && !registered.contains(['{', '}']);
            let kept = if subdomain.is_empty() || subdomain.contains("example") {
                String::new()
            } else {
                format!("{subdomain}.")
            };
            (is_domain && is_fixed).then(|| format!("{kept}example.com"))
        }
    }
}
