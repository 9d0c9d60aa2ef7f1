//! Tells which file is the same API as an annex. It reads the bare text, which may be malformed.

use std::sync::LazyLock;

use regex::Regex;

use super::signs::pattern;
use crate::syntax::url;

#[derive(Clone, Debug, Default)]
pub struct Identity {
    /// The digits of `TS29571_CommonData.yaml`.
    pub specification: Option<String>,
    /// The rest of that name, in lower case and without `-` and `_`.
    name: String,
    /// The URL of the first server, or the target namespace.
    address: String,
    /// The address without its version. Empty for `{apiRoot}` alone, the server of many APIs.
    family: String,
    title: String,
    pub is_xml: bool,
}

impl Identity {
    pub fn of_name(file_name: &str) -> Identity {
        let numbered = file_name
            .strip_prefix("TS")
            .and_then(|rest| rest.split_once('_'))
            .filter(|(number, _)| number.len() == 5 && number.parse::<u32>().is_ok());
        let name = numbered.map_or(file_name, |(_, name)| name).to_lowercase();
        Identity {
            specification: numbered.map(|(number, _)| number.to_owned()),
            is_xml: name.ends_with(".xsd") || name.ends_with(".wsdl"),
            name: name.replace(['-', '_'], "").replace(".yml", ".yaml"),
            ..Identity::default()
        }
    }

    pub fn of(file_name: &str, text: &str) -> Identity {
        static SERVER: LazyLock<Regex> = LazyLock::new(|| {
            pattern(r#"(?m-u)^(?:servers| {1,4}"servers"):[\s\[{-]*"?url"?:[ '"]*([!#-&(-~]+)"#)
        });
        static NAMESPACE: LazyLock<Regex> =
            LazyLock::new(|| pattern(r#"targetNamespace *= *["']([^"']+)"#));
        static TITLE: LazyLock<Regex> =
            LazyLock::new(|| pattern(r#"(?m)^ {1,4}"?title"?:[ '"]*([^'"\r\n]+)"#));
        let first = |field: &Regex| match field.captures(text) {
            Some(found) => found[1].trim().to_owned(),
            None => String::new(),
        };
        let mut identity = Identity::of_name(file_name);
        identity.is_xml = text.trim_start().starts_with('<');
        if identity.is_xml {
            identity.address = first(&NAMESPACE);
        } else {
            identity.address = first(&SERVER);
            identity.title = first(&TITLE);
        }
        if identity.is_xml || identity.address.trim_end_matches('/').contains('/') {
            identity.family = url::without_version(&identity.address);
        }
        identity
    }

    pub fn is_of_another_specification(&self, number: Option<&str>) -> bool {
        matches!((self.specification.as_deref(), number), (Some(own), Some(other)) if own != other)
    }

    pub fn has_name_of(&self, other: &Identity) -> bool {
        self.name == other.name && !self.is_of_another_specification(other.specification.as_deref())
    }

    /// The positions of the candidates that are this API, by the surest sign that any of them has.
    pub fn find_among<'c>(&self, candidates: impl Iterator<Item = &'c Identity>) -> Vec<usize> {
        let likeness: Vec<u8> = candidates.map(|other| self.likeness(other)).collect();
        let best = likeness.iter().copied().max().unwrap_or(0).max(1);
        (0..likeness.len())
            .filter(|&at| likeness[at] == best)
            .collect()
    }

    /// 0 for another API.
    fn likeness(&self, other: &Identity) -> u8 {
        if self.is_xml != other.is_xml
            || self.is_of_another_specification(other.specification.as_deref())
        {
            return 0;
        }
        let is_same = |own: &str, other: &str| !own.is_empty() && own == other;
        let is_same_family = is_same(&self.family, &other.family);
        let surest_first = [
            is_same(&self.name, &other.name),
            is_same_family && self.address == other.address,
            is_same_family,
            is_same(&self.title, &other.title),
        ];
        let signs = surest_first.into_iter();
        signs.fold(0, |likeness, holds| likeness * 2 + u8::from(holds))
    }
}
