//! The rule registry. All that is known of a rule besides its check comes from `rules/<id>.md`.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

macro_rules! registry {
    ($($name:ident = $id:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Rule { $($name,)* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$name,)*];

            pub fn id(self) -> &'static str {
                match self { $(Rule::$name => $id,)* }
            }

            fn file(self) -> &'static str {
                match self { $(Rule::$name => include_str!(concat!("../../rules/", $id, ".md")),)* }
            }
        }
    };
}

registry! {
    Syntax = "syntax",
    YamlPortability = "yaml-portability",
    InvalidStructure = "invalid-structure",
    UnresolvedReference = "unresolved-reference",
    RemoteReference = "remote-reference",
    RefSiblings = "ref-siblings",
    UnusedWaiver = "unused-waiver",
    UrlVariableSyntax = "url-variable-syntax",
    UrlVariableUndeclared = "url-variable-undeclared",
    UrlVariableUnused = "url-variable-unused",
    UrlDuplicate = "url-duplicate",
    UrlVersionMissing = "url-version-missing",
    UrlVersionMajorOnly = "url-version-major-only",
    UrlVersionPrefix = "url-version-prefix",
    UrlVersionMismatch = "url-version-mismatch",
    UrlVerb = "url-verb",
    UrlEncoding = "url-encoding",
    UrlLength = "url-length",
    LightweightResource = "lightweight-resource",
    NamespaceMajorOnly = "namespace-major-only",
    NamespaceVersionMissing = "namespace-version-missing",
    NamespaceVersionMismatch = "namespace-version-mismatch",
    ImportNamespaceMismatch = "import-namespace-mismatch",
    SchemaVersionMissing = "schema-version-missing",
    SchemaVersionFormat = "schema-version-format",
    ApiVersionFormat = "api-version-format",
    VersionBumpMissing = "version-bump-missing",
    VersionBumpInvalid = "version-bump-invalid",
    VersionBumpUnusual = "version-bump-unusual",
    WildcardMissing = "wildcard-missing",
    AnyAttributeMissing = "any-attribute-missing",
    WildcardNotLax = "wildcard-not-lax",
    ContentModelAmbiguous = "content-model-ambiguous",
    EnumClosed = "enum-closed",
    ObjectClosed = "object-closed",
    ExampleHost = "example-host",
    ExampleInvalid = "example-invalid",
    ExampleMissing = "example-missing",
    ExampleCharset = "example-charset",
    ExampleContentType = "example-content-type",
    SuccessStatus = "success-status",
    StatusUnknown = "status-unknown",
    LocationMissing = "location-missing",
    BodyNotAllowed = "body-not-allowed",
    BodyMissing = "body-missing",
    RepresentationMissing = "representation-missing",
    FormEncoding = "form-encoding",
    MultipartFormat = "multipart-format",
    ErrorResponseMissing = "error-response-missing",
    DescriptionMissing = "description-missing",
    SensitiveData = "sensitive-data",
    RequiredAdded = "required-added",
    BecameRequired = "became-required",
    MemberRemoved = "member-removed",
    DefinitionRemoved = "definition-removed",
    OperationRemoved = "operation-removed",
    EnumValueRemoved = "enum-value-removed",
    ValuesNarrowed = "values-narrowed",
    ResponseWidened = "response-widened",
    ContentModelChanged = "content-model-changed",
    WireFormatChanged = "wire-format-changed",
    SecurityTightened = "security-tightened",
    ClosedEnumExtended = "closed-enum-extended",
    ChoiceExtended = "choice-extended",
    CompatUndecided = "compat-undecided",
}

impl Serialize for Rule {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.id())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Off,
    Note,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        ["off", "note", "warning", "error"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Profile {
    Oma,
    #[serde(rename = "3gpp")]
    #[value(name = "3gpp")]
    ThreeGpp,
    Camara,
    Generic,
}

impl Profile {
    pub const ALL: [Profile; 4] = [
        Profile::Oma,
        Profile::ThreeGpp,
        Profile::Camara,
        Profile::Generic,
    ];

    pub fn name(self) -> &'static str {
        ["oma", "3gpp", "camara", "generic"][self as usize]
    }
}

/// The front matter of a rule's page.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleFacts {
    pub summary: String,
    /// In the order of [`Profile::ALL`].
    severity: [Severity; 4],
    pub source: String,
    /// The help line of a finding that brings no more specific one.
    pub help: String,
    #[serde(default)]
    pub fix: bool,
    /// Present on comparison rules only.
    pub breaking: Option<bool>,
}

static FACTS: LazyLock<Vec<RuleFacts>> = LazyLock::new(|| {
    let parse = |rule: &Rule| {
        serde_yaml::from_str(rule.split_page().0).expect("the tests read every rule page")
    };
    Rule::ALL.iter().map(parse).collect()
});

impl Rule {
    /// The error names the nearest id.
    pub fn from_id(id: &str) -> Result<Rule, String> {
        Rule::ALL
            .iter()
            .copied()
            .find(|rule| rule.id() == id)
            .ok_or_else(
                || match super::nearest(id, Rule::ALL.iter().map(|rule| rule.id())) {
                    Some(near) => format!("unknown rule `{id}`; did you mean `{near}`?"),
                    None => format!("unknown rule `{id}`; `speclint rules` lists them"),
                },
            )
    }

    pub fn facts(self) -> &'static RuleFacts {
        &FACTS[self as usize]
    }

    pub fn default_severity(self, profile: Profile) -> Severity {
        self.facts().severity[profile as usize]
    }

    pub fn is_breaking(self) -> bool {
        self.facts().breaking == Some(true)
    }

    /// The page without its front matter.
    pub fn explanation(self) -> &'static str {
        self.split_page().1.trim()
    }

    fn split_page(self) -> (&'static str, &'static str) {
        self.file()
            .trim_start_matches('-')
            .split_once("\n---")
            .unwrap_or_default()
    }
}
