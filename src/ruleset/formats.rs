//! The kinds of document that a rule can be limited to.

use crate::syntax::tree::Node;

/// The formats that a document may have. The position of a name is its bit in [`Formats`].
const DETECTED: [&str; 13] = [
    "xsd",
    "oas2",
    "oas3",
    "oas3_0",
    "oas3_1",
    "oas3_2",
    "json-schema",
    "json-schema-loose",
    "json-schema-draft4",
    "json-schema-draft6",
    "json-schema-draft7",
    "json-schema-2019-09",
    "json-schema-2020-12",
];

/// Formats of Spectral that no spec of speclint has.
const FOREIGN: [&str; 14] = [
    "asyncapi2",
    "asyncApi2",
    "aas2",
    "aas2_0",
    "aas2_1",
    "aas2_2",
    "aas2_3",
    "aas2_4",
    "aas2_5",
    "aas2_6",
    "aas3",
    "aas3_0",
    "aas3_1",
    "arazzo1_0",
];

/// What `@stoplight/spectral-formats` exports, where YAML has another name.
const EXPORTED_AS: [(&str, &str); 7] = [
    ("jsonSchema", "json-schema"),
    ("jsonSchemaLoose", "json-schema-loose"),
    ("jsonSchemaDraft4", "json-schema-draft4"),
    ("jsonSchemaDraft6", "json-schema-draft6"),
    ("jsonSchemaDraft7", "json-schema-draft7"),
    ("jsonSchemaDraft2019_09", "json-schema-2019-09"),
    ("jsonSchemaDraft2020_12", "json-schema-2020-12"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Formats(u16);

impl Formats {
    pub const XSD: Formats = Formats(1);
    /// For a rule that names no format. Its author had JSON in mind.
    pub const ALL_BUT_XSD: Formats = Formats(!1);

    pub fn names() -> impl Iterator<Item = &'static str> {
        let exported = EXPORTED_AS.map(|(exported, _)| exported);
        DETECTED.into_iter().chain(FOREIGN).chain(exported)
    }

    pub fn named(name: &str) -> Option<Formats> {
        let name = name.replace('.', "_").replace("draft-2", "2");
        if FOREIGN.contains(&name.as_str()) {
            return Some(Formats::default());
        }
        let renamed = EXPORTED_AS.iter().find(|(exported, _)| *exported == name);
        let name = renamed.map_or(name.as_str(), |(_, in_yaml)| in_yaml);
        let position = DETECTED.iter().position(|known| *known == name)?;
        Some(Formats(1 << position))
    }

    pub fn with(self, other: Formats) -> Formats {
        Formats(self.0 | other.0)
    }

    pub fn meets(self, other: Formats) -> bool {
        self.0 & other.0 != 0
    }

    pub fn has(self, name: &str) -> bool {
        Formats::named(name).is_some_and(|named| self.meets(named))
    }

    /// The formats of a YAML or JSON document.
    pub fn of(root: Node) -> Formats {
        let mut names = Vec::new();
        if root.text_of("swagger").split('.').next() == Some("2") {
            names.push("oas2".to_owned());
        }
        let mut version = root.text_of("openapi").split('.');
        if version.next() == Some("3") {
            names.push("oas3".to_owned());
            names.push(format!("oas3_{}", version.next().unwrap_or("0")));
        }
        let dialect = root.text_of("$schema");
        if dialect.contains("//json-schema.org/") {
            names.push("json-schema".to_owned());
            let draft = dialect.rsplit('/').nth(1).unwrap_or_default();
            names.push(format!("json-schema-{}", draft.replace("draft-0", "draft")));
        }
        let signs = ["type", "enum", "allOf", "anyOf", "oneOf", "not", "if"];
        if !dialect.is_empty() || signs.iter().any(|keyword| root.get(keyword).is_some()) {
            names.push("json-schema-loose".to_owned());
        }
        // The last bit has no name, and lets a document of no format meet `ALL_BUT_XSD`.
        let known = names.iter().filter_map(|name| Formats::named(name));
        known.fold(Formats(1 << 15), Formats::with)
    }
}
