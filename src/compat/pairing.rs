//! Decides which spec of the base became which of the head.

use rustc_hash::FxHashMap;

use crate::diagnostic::{FileId, Profile, Span};
use crate::model::Model;
use crate::model::openapi::Document;
use crate::model::xsd::SchemaSet;
use crate::snapshot::{File, Parsed};
use crate::syntax::url;

#[derive(Clone, Copy, Default)]
pub struct Scope<'s> {
    /// Only the head's files below this folder take part, and it is left out of their keys.
    pub head_folder: &'s str,
    /// The user named one file on each side.
    pub is_single_pair: bool,
}

#[derive(Default)]
pub struct Api {
    pub base: Option<Spec>,
    pub head: Option<Spec>,
    /// For a new API: the earlier version that stays beside it.
    pub predecessor: Option<Spec>,
    /// A file that it needs could not be read.
    pub is_unknown: bool,
    /// Something besides the version differs, in its own text or in what it reaches.
    pub is_edited: bool,
    pub is_own_text_same: bool,
}

#[derive(Clone)]
pub struct Spec {
    pub file: FileId,
    pub span: Span,
    pub profile: Profile,
    pub version: Option<Declared>,
    /// Present for an XML schema.
    pub namespace: Option<String>,
}

#[derive(Clone)]
pub struct Declared {
    pub text: String,
    /// Name and value.
    pub span: Span,
    /// As written, perhaps with quotes.
    pub value_span: Span,
}

impl Api {
    /// Whether the version calls for another version segment in URLs and namespaces.
    pub(super) fn starts_new_line(&self) -> bool {
        let (
            Some(Spec {
                version: Some(old), ..
            }),
            Some(Spec {
                version: Some(new),
                profile,
                ..
            }),
        ) = (&self.base, &self.head)
        else {
            return false;
        };
        let major = |version: &Declared| {
            version
                .text
                .split('.')
                .next()
                .and_then(|major| major.parse::<u64>().ok())
        };
        major(old).is_some() && major(new) > major(old)
            || old.text != new.text && (*profile == Profile::Camara || major(new) == Some(0))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Body<'m, 'a> {
    OpenApi(&'m Document<'a>),
    Schema(&'m SchemaSet<'a>),
    Broken,
}

const WAYS_TO_PAIR: usize = 6;
const BY_FAMILY: usize = 3;

struct Candidate<'m, 'a> {
    spec: Spec,
    body: Body<'m, 'a>,
    file: &'a File,
    /// Surest first: path and family, path, namespace or base path, the same without its version, title, name without digits.
    identities: [String; WAYS_TO_PAIR],
}

pub(super) struct Pairing<'m, 'a> {
    pub apis: Vec<Api>,
    /// What to compare for each API.
    pub pairs: Vec<(usize, Body<'m, 'a>, Body<'m, 'a>)>,
}

fn key<'f>(file: &'f File, scope: Scope) -> Option<&'f str> {
    if file.id.snapshot == 0 {
        file.key.strip_prefix(scope.head_folder)
    } else {
        Some(&file.key)
    }
}

/// Sets for documents that are included by another, and yet stand alone on the other side or were named alone.
pub(super) fn further_sets<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    scope: Scope,
) -> Vec<SchemaSet<'a>> {
    let mut sets = Vec::new();
    for (own, other) in [(base, head), (head, base)] {
        let is_root =
            |model: &Model, file: FileId| model.xsd.sets.iter().any(|set| set.root.file == file);
        let root_keys: rustc_hash::FxHashSet<_> = other
            .xsd
            .sets
            .iter()
            .filter_map(|set| key(other.snapshot.file(set.root.file), scope))
            .collect();
        for (index, document) in own.xsd.documents.iter().enumerate() {
            let file = own.snapshot.file(document.file);
            if file.is_named
                && (scope.is_single_pair
                    || key(file, scope).is_some_and(|key| root_keys.contains(key)))
                && !is_root(own, file.id)
            {
                sets.push(own.xsd.compile(index));
            }
        }
    }
    sets
}

fn candidates<'m, 'a>(
    model: &'m Model<'a>,
    scope: Scope,
    further: &'m [SchemaSet<'a>],
) -> Vec<Candidate<'m, 'a>> {
    let mut found = Vec::new();
    let mut add = |span: Span, body, version, identity: &str, title: &str| {
        let file = model.snapshot.file(span.file);
        let Some(key) = key(file, scope) else { return };
        let key = if scope.is_single_pair { "named" } else { key };
        let namespace = matches!(body, Body::Schema(_)).then(|| identity.to_owned());
        let family = url::without_version(identity);
        let name = if family.is_empty() {
            file.name()
                .replace(|c: char| c.is_ascii_digit() || "_-.".contains(c), "")
        } else {
            String::new()
        };
        let exact = if family.is_empty() {
            String::new()
        } else {
            identity.to_owned()
        };
        let identities = [
            format!("{key} {family}"),
            key.to_owned(),
            exact,
            family,
            title.to_owned(),
            name,
        ];
        found.push(Candidate {
            spec: Spec {
                file: file.id,
                span,
                profile: model.profile(file.id),
                version,
                namespace,
            },
            body,
            file,
            identities,
        });
    };
    let is_named = |file: FileId| model.snapshot.file(file).is_named;
    for document in model
        .openapi
        .documents
        .iter()
        .filter(|document| is_named(document.file))
    {
        let version = document.version().map(|node| Declared {
            text: node.text().to_owned(),
            span: node.entry_span(),
            value_span: node.span(),
        });
        let base_path = document
            .servers()
            .first()
            .map(|server| server.base_path())
            .unwrap_or_default();
        add(
            document.root.name_span(),
            Body::OpenApi(document),
            version,
            &base_path,
            document.title(),
        );
    }
    let is_here = |set: &&SchemaSet| {
        model
            .snapshot
            .files
            .first()
            .is_some_and(|file| file.id.snapshot == set.root.file.snapshot)
    };
    for set in model.xsd.sets.iter().chain(further.iter().filter(is_here)) {
        let has_named_part = set
            .own_documents
            .iter()
            .any(|&document| is_named(model.xsd.documents[document].file));
        if is_named(set.root.file) || has_named_part && !scope.is_single_pair {
            let declared = |attribute: &crate::syntax::xml::Attribute| Declared {
                text: attribute.value.trim().to_owned(),
                span: set.root.attribute_span("version"),
                value_span: set.root.file.span(attribute.value_range.clone()),
            };
            add(
                set.root.span(),
                Body::Schema(set),
                set.root.element.attribute("version").map(declared),
                set.namespace,
                "",
            );
        }
    }
    for file in model
        .snapshot
        .files
        .iter()
        .filter(|file| file.is_named && (file.is_broken() || file.is_misnamed_schema()))
    {
        add(file.id.span(0..0), Body::Broken, None, "", "");
    }
    found
}

impl Candidate<'_, '_> {
    fn is_unreadable_spec(&self) -> bool {
        matches!(
            self.file.parsed(),
            Parsed::Broken {
                looks_like_spec: true,
                ..
            }
        )
    }

    /// A broken file that nothing shows to be an API.
    fn is_noise(&self) -> bool {
        matches!(self.body, Body::Broken) && !self.is_unreadable_spec()
    }

    fn may_become(&self, other: &Candidate) -> bool {
        !matches!(
            (self.body, other.body),
            (Body::OpenApi(_), Body::Schema(_)) | (Body::Schema(_), Body::OpenApi(_))
        )
    }

    /// The text before and after the version.
    fn text_around_version(&self) -> (&str, &str) {
        let (text, version) = (
            self.file.text(),
            self.spec
                .version
                .as_ref()
                .map_or(0..0, |version| version.value_span.range()),
        );
        (&text[..version.start], &text[version.end..])
    }
}

impl<'m, 'a> Pairing<'m, 'a> {
    pub fn new(
        base: &'m Model<'a>,
        head: &'m Model<'a>,
        scope: Scope,
        further: &'m [SchemaSet<'a>],
    ) -> Self {
        let (olds, news) = (
            candidates(base, scope, further),
            candidates(head, scope, further),
        );
        let (partners, mut is_taken) = match_up(&olds, &news);
        let mut pairing = Pairing {
            apis: Vec::new(),
            pairs: Vec::new(),
        };
        let is_lost = |old: usize, is_taken: &[bool]| !is_taken[old] && !olds[old].is_noise();
        // A file that cannot be read may be any of the specs that seem to be gone or new.
        let may_hide_old = news
            .iter()
            .zip(&partners)
            .any(|(new, partner)| partner.is_none() && new.is_unreadable_spec());
        for (new, partner) in news.iter().zip(partners) {
            let (old, index) = (partner.map(|old| &olds[old]), pairing.apis.len());
            if new.is_noise() && old.is_none_or(Candidate::is_noise) {
                continue;
            }
            let mut api = Api {
                head: Some(new.spec.clone()),
                is_unknown: matches!(new.body, Body::Broken),
                ..Api::default()
            };
            if let Some(old) = old {
                let (before, after) = (old.text_around_version(), new.text_around_version());
                let is_same = |a: &str, b: &str| a == b || a.lines().eq(b.lines());
                api.is_edited = !is_same(before.0, after.0) || !is_same(before.1, after.1);
                api.is_own_text_same = !api.is_edited;
                api.base = Some(old.spec.clone());
                pairing.pairs.push((index, old.body, new.body));
            } else {
                let kin = olds.iter().filter(|old| {
                    old.may_become(new)
                        && !new.identities[BY_FAMILY].is_empty()
                        && old.identities[BY_FAMILY] == new.identities[BY_FAMILY]
                });
                let numbers = |old: &&Candidate| {
                    old.spec.version.as_ref().map(|version| {
                        version
                            .text
                            .split('.')
                            .map(|field| field.parse::<u64>().ok())
                            .collect::<Vec<_>>()
                    })
                };
                api.predecessor = kin.max_by_key(numbers).map(|old| old.spec.clone());
            }
            for lost in 0..olds.len() {
                if is_lost(lost, &is_taken)
                    && is_absorbed(olds[lost].body, old.map(|old| old.body), new.body)
                {
                    is_taken[lost] = true;
                    pairing.pairs.push((index, olds[lost].body, new.body));
                }
            }
            pairing.apis.push(api);
        }
        for old in (0..olds.len())
            .filter(|&old| is_lost(old, &is_taken))
            .map(|old| &olds[old])
        {
            pairing.apis.push(Api {
                base: Some(old.spec.clone()),
                is_unknown: may_hide_old || old.is_unreadable_spec(),
                ..Api::default()
            });
        }
        pairing
    }
}

/// For each new candidate its old one, and for each old one whether it is taken.
fn match_up(olds: &[Candidate], news: &[Candidate]) -> (Vec<Option<usize>>, Vec<bool>) {
    let (mut partners, mut is_taken) = (vec![None; news.len()], vec![false; olds.len()]);
    for way in 0..WAYS_TO_PAIR {
        let mut by_identity: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for old in
            (0..olds.len()).filter(|&old| !is_taken[old] && !olds[old].identities[way].is_empty())
        {
            by_identity
                .entry(&olds[old].identities[way])
                .or_default()
                .push(old);
        }
        let mut options = Vec::new();
        for (index, new) in news
            .iter()
            .enumerate()
            .filter(|(index, _)| partners[*index].is_none())
        {
            let alike = by_identity
                .get(new.identities[way].as_str())
                .map_or(&[][..], |alike| &alike[..alike.len().min(200)]);
            let distance = |old: usize| match alike.len() {
                1 if way < 2 => (false, 0),
                _ => (
                    olds[old].identities[BY_FAMILY + 1] != new.identities[BY_FAMILY + 1],
                    strsim::levenshtein(&olds[old].file.key, &new.file.key),
                ),
            };
            options.extend(
                alike
                    .iter()
                    .filter(|&&old| olds[old].may_become(new))
                    .map(|&old| (distance(old), old, index)),
            );
        }
        options.sort_unstable();
        for (_, old, new) in options {
            if !is_taken[old] && partners[new].is_none() {
                (is_taken[old], partners[new]) = (true, Some(old));
            }
        }
    }
    (partners, is_taken)
}

/// Whether the definitions of a schema file that is gone have moved into another of its namespace.
fn is_absorbed(lost: Body, before: Option<Body>, after: Body) -> bool {
    let (Body::Schema(lost), Some(Body::Schema(before)), Body::Schema(after)) =
        (lost, before, after)
    else {
        return false;
    };
    let mut elements = lost
        .elements
        .iter()
        .filter(|element| element.is_global && element.is_own)
        .map(|element| element.name);
    let mut types = lost
        .types
        .iter()
        .filter(|definition| definition.is_own)
        .filter_map(|definition| definition.name);
    lost.namespace == after.namespace
        && (elements.any(|name| {
            before.global_element(name).is_none() && after.global_element(name).is_some()
        }) || types
            .any(|name| before.global_type(name).is_none() && after.global_type(name).is_some()))
}
