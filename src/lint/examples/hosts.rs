//! Real hosts in examples.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use crate::diagnostic::{Finding, Fix, Profile, Rule, Span};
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
    report(context, name, value, Fix::safe);
}

/// Clients call the host of a server, so a fix there changes the wire.
pub(super) fn check_server(context: &mut Context, value: Located) {
    report(context, "host", value, Fix::on_the_wire);
}

pub(super) fn has_real_host(context: &Context, url: &str) -> bool {
    hosts("", url)
        .first()
        .is_some_and(|host| substitute(context, &url[host.clone()]).is_some())
}

fn report(context: &mut Context, name: &str, value: Located, replace: fn(Span, String) -> Fix) {
    for range in hosts(name, value.text) {
        let host = &value.text[range.clone()];
        let Some(substitute) = substitute(context, host) else {
            continue;
        };
        let exact = value.exactly(context, range);
        let span = exact.unwrap_or(value.span);
        let message = format!("`{host}` may be a real host");
        let finding = Finding::new(Rule::ExampleHost, span, host, message)
            .help(format!(
                "write `{substitute}`, which is reserved for examples"
            ))
            .fix(exact.map(|span| replace(span, substitute)));
        context.report(finding);
    }
}

/// The hosts of the URLs and addresses in a text, or the text itself if it is a host.
pub(super) fn hosts(name: &str, text: &str) -> Vec<Range<usize>> {
    static HOST: LazyLock<Regex> = LazyLock::new(|| {
        let in_url = r"(?:://|%3[Aa]%2[Ff]%2[Ff])(?:[\w.:+~-]*@)?";
        let in_mail_address = r"[\w+}](?:@|%40)";
        let in_sip_address = r"\bsips?:(?:[\w.:+~;=%-]*@)?";
        let host = r"\[[0-9a-fA-F:.]+\]|[A-Za-z0-9{}_.-]+";
        let pattern = format!("(?-u)(?:{in_url}|{in_mail_address}|{in_sip_address})({host})");
        Regex::new(&pattern).expect("a constant pattern")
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
    let mut ranges = Vec::new();
    for host in HOST.captures_iter(text).filter_map(|found| found.get(1)) {
        if is_in_name(text, host.start()) {
            continue;
        }
        let unbracketed = host.as_str().trim_start_matches('[');
        let start = host.end() - unbracketed.len();
        ranges.push(start..start + unbracketed.trim_end_matches([']', '.', '}']).len());
    }
    ranges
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

/// A value that is a host, perhaps with a port and a path. The name that it stands under decides
/// what looks alike: `1.2.3.4` as a `version` is none, and `a.b` is one only as a `host`.
fn bare_host(name: &str, text: &str) -> Option<Range<usize>> {
    const NAMES_OF_HOSTS: [&str; 4] = ["host", "hostname", "fqdn", "domain"];
    const NAMES_OF_NUMBERS: [&str; 7] = [
        "version", "oid", "mask", "netmask", "release", "section", "clause",
    ];
    let name_is_among = |known: &[&str]| {
        let words = urls::words(name);
        words.iter().any(|word| known.contains(&word.as_str()))
    };
    let host = without_port(text.trim().split('/').next()?);
    let is_dotted_name = host.contains('.')
        && host
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte));
    let is_host = if host.parse::<IpAddr>().is_ok() {
        !name_is_among(&NAMES_OF_NUMBERS)
    } else {
        is_dotted_name && (host.starts_with("www.") || name_is_among(&NAMES_OF_HOSTS))
    };
    let start = text.len() - text.trim_start().len();
    is_host.then_some(start..start + host.len())
}

fn without_port(address: &str) -> &str {
    match address.rsplit_once(':') {
        Some((host, port)) if !host.contains(':') && port.parse::<u16>().is_ok() => host,
        _ => address,
    }
}

/// What to write in place of a real host; `None` for one that is allowed.
fn substitute(context: &Context, host: &str) -> Option<String> {
    if is_allowed(context, host) {
        return None;
    }
    match host.parse() {
        Ok(IpAddr::V4(address)) => substitute_ipv4(address),
        Ok(IpAddr::V6(address)) => substitute_ipv6(address),
        Err(_) => substitute_name(host),
    }
}

fn is_allowed(context: &Context, host: &str) -> bool {
    let configured = &context.settings.options.allowed_hosts;
    RESERVED_DOMAINS.iter().any(|domain| is_under(host, domain))
        || configured.iter().any(|domain| is_under(host, domain))
        || context.profile == Profile::ThreeGpp && is_under(host, "3gppnetwork.org")
}

/// Whether `host` is the domain, or a name inside it.
pub(super) fn is_under(host: &str, domain: &str) -> bool {
    let Some(start) = host.len().checked_sub(domain.len()) else {
        return false;
    };
    let (subdomain, rest) = host.as_bytes().split_at(start);
    rest.eq_ignore_ascii_case(domain.as_bytes()) && matches!(subdomain, [] | [.., b'.'])
}

fn substitute_ipv4(address: Ipv4Addr) -> Option<String> {
    let octets = address.octets();
    // "This network", multicast and above, carrier-grade NAT, and benchmarking.
    let is_special = matches!(
        octets,
        [0 | 224.., ..] | [100, 64..=127, ..] | [198, 18 | 19, ..]
    );
    let is_local = address.is_private() || address.is_loopback() || address.is_link_local();
    if is_special || is_local || address.is_documentation() {
        return None;
    }
    Some(format!("192.0.2.{}", octets[3]))
}

fn substitute_ipv6(address: Ipv6Addr) -> Option<String> {
    let segments = address.segments();
    let is_global = matches!(segments, [0x2000..=0x3fff, ..]);
    let is_documentation = matches!(segments, [0x2001, 0xdb8, ..] | [0x3fff, 0..0x1000, ..]);
    if !is_global || is_documentation {
        return None;
    }
    Some(format!("2001:db8::{:x}", segments[7]))
}

/// `api.shop.com` becomes `api.example.com`.
fn substitute_name(host: &str) -> Option<String> {
    let (rest, top) = host.rsplit_once('.')?;
    let is_top_level_domain = top.len() >= 2
        && top.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !FILE_ENDINGS.contains(&top);
    let (subdomain, registered) = rest.rsplit_once('.').unwrap_or(("", rest));
    let is_placeholder = registered.is_empty() || registered.contains(['{', '}']);
    if !is_top_level_domain || is_placeholder {
        None
    } else if subdomain.is_empty() || subdomain.contains("example") {
        Some("example.com".to_owned())
    } else {
        Some(format!("{subdomain}.example.com"))
    }
}
