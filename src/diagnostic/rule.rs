//! The built-in rules. All that is known of one besides its check comes from `rules/<id>.md`.

/// A position in the [registry](super::Registry). The built-in rules come first and have names,
/// such as `Rule::Syntax`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule(pub(super) usize);

impl Rule {
    pub fn index(self) -> usize {
        self.0
    }
}

macro_rules! built_in_rules {
    ($($name:ident = $id:literal,)*) => {
        /// Only there to number the rules.
        enum Position { $($name,)* }

        // They are used like the variants of an enum, so they are spelt like them.
        #[allow(non_upper_case_globals)]
        impl Rule {
            $(pub const $name: Rule = Rule(Position::$name as usize);)*
        }

        /// Each built-in rule with its id and its page.
        pub(super) const PAGES: &[(Rule, &str, &str)] =
            &[$((Rule::$name, $id, include_str!(concat!("../../rules/", $id, ".md"))),)*];
    };
}

built_in_rules! {
    Syntax = "syntax",
    YamlPortability = "yaml-portability",
    InvalidStructure = "invalid-structure",
    UnresolvedReference = "unresolved-reference",
    RemoteReference = "remote-reference",
    WsdlUnsupported = "wsdl-unsupported",
    RefSiblings = "ref-siblings",
    UndefinedName = "undefined-name",
    SchemaContradiction = "schema-contradiction",
    NoEffect = "no-effect",
    PatternMistyped = "pattern-mistyped",
    UnusedWaiver = "unused-waiver",
    HouseRuleFailed = "house-rule-failed",
    WordTypography = "word-typography",
    AnnexMismatch = "annex-mismatch",
    BaseMissing = "base-missing",
    ExcerptMismatch = "excerpt-mismatch",
    ChangeClash = "change-clash",
    UrlVariableSyntax = "url-variable-syntax",
    UrlVariableUndeclared = "url-variable-undeclared",
    UrlVariableUnused = "url-variable-unused",
    UrlDuplicate = "url-duplicate",
    UrlAmbiguous = "url-ambiguous",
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
    ThreeGppNaming = "3gpp-naming",
    ThreeGppDataType = "3gpp-data-type",
    ThreeGppOperation = "3gpp-operation",
    ThreeGppSecurity = "3gpp-security",
    ThreeGppDocument = "3gpp-document",
    ThreeGppWhitespace = "3gpp-whitespace",
    ThreeGppStrict = "3gpp-strict",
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
    SunsetTooEarly = "sunset-too-early",
    StabilityLowered = "stability-lowered",
    ClosedEnumExtended = "closed-enum-extended",
    ChoiceExtended = "choice-extended",
    CompatUndecided = "compat-undecided",
}
