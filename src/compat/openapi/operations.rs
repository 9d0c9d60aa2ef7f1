//! Pairs the operations of two documents, with their URLs and callbacks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Root;
use crate::compat::Api;
use crate::compat::changes::{Changes, Entry};
use crate::diagnostic::{Finding, Rule, Span};
use crate::json_schema::compare::{Comparer, Direction, Usage};
use crate::model::openapi::{Document, OpenApi, Operation};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// The comparison of one API, at one of its operations.
pub(super) struct Walk<'w, 'm, 'a> {
    pub comparer: &'w Comparer<'m, 'a>,
    roots: &'w mut Vec<Root<'a>>,
    changes: &'w mut Changes,
    api: usize,
    pub old_document: &'w Document<'a>,
    pub new_document: &'w Document<'a>,
    pub old_model: &'m OpenApi<'a>,
    pub new_model: &'m OpenApi<'a>,
    /// "POST /orders".
    pub name: String,
    /// The old and new references to blame for all that is found, if they lead to different shared objects.
    retargeted: Option<[Node<'a>; 2]>,
    /// Callbacks may lead back to themselves.
    seen: FxHashSet<(Node<'a>, Node<'a>, Direction)>,
}

pub(super) fn compare<'a>(
    comparer: &Comparer<'_, 'a>,
    [old_model, new_model]: [&OpenApi<'a>; 2],
    roots: &mut Vec<Root<'a>>,
    changes: &mut Changes,
    (index, api): (usize, &Api),
    old: &Document<'a>,
    new: &Document<'a>,
) {
    let mut walk = Walk {
        comparer,
        roots,
        changes,
        api: index,
        old_document: old,
        new_document: new,
        old_model,
        new_model,
        name: String::new(),
        retargeted: None,
        seen: FxHashSet::default(),
    };
    walk.paths(api);
    let hooks = |model: &OpenApi<'a>, document: &Document<'a>| {
        document
            .root
            .each("webhooks")
            .flat_map(|path| model.operations_at(path, document))
            .map(|hook| ("", hook))
            .collect()
    };
    walk.notifications(
        hooks(old_model, old),
        hooks(new_model, new),
        Direction::Response,
        new.root.get("webhooks").unwrap_or(new.root).name_span(),
    );
}

/// For each old item the new one that has the same key, trying one way to make keys after the other.
pub(super) fn match_up<T>(
    olds: &[T],
    news: &[T],
    ways: &[&dyn Fn(&T) -> String],
) -> Vec<Option<usize>> {
    let (mut partners, mut is_taken) = (vec![None; olds.len()], vec![false; news.len()]);
    for key in ways {
        let mut free: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        (0..news.len())
            .rev()
            .filter(|&new| !is_taken[new])
            .for_each(|new| free.entry(key(&news[new])).or_default().push(new));
        for (old, partner) in olds
            .iter()
            .zip(&mut partners)
            .filter(|(_, partner)| partner.is_none())
        {
            *partner = free.get_mut(&key(old)).and_then(Vec::pop);
            partner.iter().for_each(|&new| is_taken[new] = true);
        }
    }
    partners
}

/// The new items that no old one became.
pub(super) fn unmatched<'t, T>(
    news: &'t [T],
    partners: &[Option<usize>],
) -> impl Iterator<Item = &'t T> + use<'t, T> {
    let taken: FxHashSet<usize> = partners.iter().flatten().copied().collect();
    news.iter()
        .enumerate()
        .filter(move |(index, _)| !taken.contains(index))
        .map(|(_, new)| new)
}

struct Endpoint<'a> {
    operation: Operation<'a>,
    base_paths: Vec<(String, Node<'a>)>,
}

impl Endpoint<'_> {
    fn url(&self) -> String {
        url::anonymous(&format!(
            "{}{}",
            self.base_paths.first().map_or("", |(base, _)| base),
            self.operation.path.key()
        ))
    }
}

impl<'a> Walk<'_, '_, 'a> {
    /// Compares the objects that `sites` are or refer to. A shared object that was there before is not at fault.
    pub fn through(
        &mut self,
        sites: [Node<'a>; 2],
        [old, new]: [Node<'a>; 2],
        compare: impl FnOnce(&mut Self),
    ) {
        let is_another = sites[1] != new
            && self
                .comparer
                .sides
                .earlier(new)
                .is_some_and(|earlier| earlier != old);
        let outer = self.retargeted;
        self.retargeted = outer.or(is_another.then_some(sites));
        compare(self);
        self.retargeted = outer;
    }

    pub fn add(&mut self, mut entry: Entry) {
        if let Some([_, reference]) = self.retargeted {
            entry = entry.moved_to(reference.name_span());
        }
        self.changes.add(
            entry,
            [self.api],
            (!self.name.is_empty()).then(|| self.name.clone()),
            None,
        );
    }

    /// Leaves an old and a new schema to the graph. `owners` are blamed in place of a missing one.
    pub fn schemas(
        &mut self,
        schemas: [Option<Node<'a>>; 2],
        owners: [Node<'a>; 2],
        direction: Direction,
    ) {
        let sites = self
            .retargeted
            .unwrap_or([0, 1].map(|side| schemas[side].unwrap_or(owners[side])));
        self.roots.push(Root {
            api: self.api,
            operation: self.name.clone(),
            usage: Usage {
                direction,
                schemas,
                places: sites,
            },
        });
    }

    /// `thing` is what changed, within the operation.
    pub fn finding(&self, rule: Rule, span: Span, thing: &str, message: String) -> Finding {
        Finding::new(rule, span, format!("{} {thing}", self.name).trim(), message)
    }

    /// A finding that other operations may share, as when they refer to the same parameter.
    pub fn report(
        &mut self,
        rule: Option<Rule>,
        span: Span,
        was: Option<Span>,
        thing: &str,
        message: String,
    ) {
        let entry = match rule {
            None => Entry::compatible(span, message),
            Some(rule) => Entry::of(Finding {
                related: Vec::from_iter(was.map(|was| (was, "before".to_owned()))),
                ..self.finding(rule, span, thing, message)
            }),
        };
        self.add(Entry {
            aspect: thing.to_owned(),
            ..entry
        });
    }

    /// Most APIs only inherit a change, in a few of their paths, and reading the operations of the others is costly.
    fn unchanged_paths(&self, api: &Api) -> FxHashSet<&'a str> {
        let is_same = |(old, new): (Node<'a>, Node<'a>)| self.comparer.is_written_alike(old, new);
        let [old, new] = [self.old_document, self.new_document];
        let [was, now] = [old, new]
            .map(|document| document.components("securitySchemes", "securityDefinitions"));
        let has_same_frame = api.is_own_text_same && was.zip(now).is_none_or(is_same);
        let paths = old
            .paths()
            .zip(new.paths())
            .filter(|&pair| has_same_frame && is_same(pair));
        paths.map(|(path, _)| path.key()).collect()
    }

    fn paths(&mut self, api: &Api) {
        let unchanged = self.unchanged_paths(api);
        let endpoints = |model: &OpenApi<'a>, document: &Document<'a>| -> Vec<Endpoint<'a>> {
            let locate = |operation: Operation<'a>| Endpoint {
                base_paths: operation
                    .servers(document)
                    .iter()
                    .map(|server| (server.base_path(), server.url))
                    .collect(),
                operation,
            };
            let paths = document
                .paths()
                .filter(|path| !unchanged.contains(path.key()));
            paths
                .flat_map(|path| model.operations_at(path, document))
                .map(locate)
                .collect()
        };
        let (olds, news) = (
            endpoints(self.old_model, self.old_document),
            endpoints(self.new_model, self.new_document),
        );
        let keyed = |end: &Endpoint, url: String| format!("{} {url}", end.operation.method);
        let partners = match_up(
            &olds,
            &news,
            &[
                &|end| keyed(end, end.url()),
                &|end| keyed(end, url::anonymous(end.operation.path.key())),
                &|end| keyed(end, versionless(&end.url())),
            ],
        );
        let is_unresolved = |model: &OpenApi<'a>, document: &Document<'a>, path: &str| {
            document
                .root
                .get("paths")
                .and_then(|paths| paths.get(path))
                .is_some_and(|item| {
                    model.link(item).is_some() && model.resolve_object(item).is_none()
                })
        };
        for (old, partner) in olds.iter().zip(&partners) {
            let (name, path) = (old.operation.name(), old.operation.path.key());
            self.name.clear();
            match partner.map(|new| &news[new]) {
                Some(new) => {
                    self.url(old, new, api);
                    self.name = new.operation.name();
                    self.operation(&old.operation, &new.operation, Direction::Request);
                    self.security(
                        old.operation.security(self.old_document),
                        new.operation.security(self.new_document),
                        new.operation.node,
                    );
                }
                None if api.is_unknown
                    && is_unresolved(self.new_model, self.new_document, path) => {}
                None => {
                    let paths = self.new_document.root.get("paths");
                    let parent = paths
                        .and_then(|paths| paths.get(path))
                        .or(paths)
                        .unwrap_or(self.new_document.root);
                    let finding = self.finding(
                        Rule::OperationRemoved,
                        parent.name_span(),
                        &name,
                        format!("the operation `{name}` is gone"),
                    );
                    self.add(Entry::removal(finding, old.operation.node.name_span()));
                }
            }
        }
        self.name.clear();
        for new in unmatched(&news, &partners).map(|new| &new.operation) {
            if !is_unresolved(self.old_model, self.old_document, new.path.key()) {
                self.add(Entry::compatible(
                    new.node.name_span(),
                    format!("added the operation `{}`", new.name()),
                ));
            }
        }
    }

    fn url(&mut self, old: &Endpoint<'a>, new: &Endpoint<'a>, api: &Api) {
        let (before, after) = (old.url(), new.url());
        let is_same_path =
            url::anonymous(old.operation.path.key()) == url::anonymous(new.operation.path.key());
        // A document without servers says nothing about its base path.
        let is_still_served = old.base_paths.is_empty()
            || new.base_paths.is_empty()
            || old
                .base_paths
                .iter()
                .any(|(old, _)| new.base_paths.iter().any(|(new, _)| old == new));
        if before == after
            || is_same_path && is_still_served
            || api.starts_new_line() && versionless(&before) == versionless(&after)
        {
            return;
        }
        match (old.base_paths.first(), new.base_paths.first()) {
            (Some((before, was)), Some((after, now))) if is_same_path => {
                self.report(
                    Some(Rule::WireFormatChanged),
                    now.entry_span(),
                    Some(was.entry_span()),
                    "base path",
                    format!("the base path changed from `{before}` to `{after}`"),
                );
            }
            _ => {
                let (was, now) = (old.operation.path, new.operation.path);
                self.report(
                    Some(Rule::WireFormatChanged),
                    now.name_span(),
                    Some(was.name_span()),
                    now.key(),
                    format!("the URL `{before}` became `{after}`"),
                );
            }
        }
    }

    fn operation(&mut self, old: &Operation<'a>, new: &Operation<'a>, direction: Direction) {
        let has_own_media_types = self.new_document.dialect != crate::model::openapi::Dialect::V20;
        let is_same = |old, new| self.comparer.is_written_alike(old, new);
        let is_plain = |operation: &Operation<'a>| {
            operation.item == operation.path || operation.path.children().count() == 1
        };
        if has_own_media_types
            && old.path.key() == new.path.key()
            && is_plain(old)
            && is_plain(new)
            && is_same(old.item, new.item)
            || !self.seen.insert((old.node, new.node, direction))
        {
            return;
        }
        self.inputs(old, new, direction);
        self.responses(old, new, direction.swapped());
        let callbacks =
            |model: &OpenApi<'a>, operation: &Operation<'a>, document: &Document<'a>| {
                let paths = model.callback_paths(operation).into_iter();
                paths
                    .flat_map(|(name, path)| {
                        model
                            .operations_at(path, document)
                            .into_iter()
                            .map(move |callback| (name, callback))
                    })
                    .collect()
            };
        if self.seen.len() < 100_000
            && self.name.len() < 2000
            && new
                .node
                .each("callbacks")
                .all(|site| self.new_model.resolve_object(site).is_some())
        {
            let (olds, news) = (
                callbacks(self.old_model, old, self.old_document),
                callbacks(self.new_model, new, self.new_document),
            );
            self.notifications(
                olds,
                news,
                direction.swapped(),
                new.node.get("callbacks").unwrap_or(new.node).name_span(),
            );
        }
    }

    /// Callbacks, each with its name, or webhooks, whose path is their name. The names are not on the wire.
    fn notifications(
        &mut self,
        olds: Vec<(&'a str, Operation<'a>)>,
        news: Vec<(&'a str, Operation<'a>)>,
        direction: Direction,
        parent: Span,
    ) {
        let outer = if olds.iter().chain(&news).all(|(name, _)| name.is_empty()) {
            String::new()
        } else {
            self.name.clone()
        };
        let described = |(name, operation): &(&str, Operation)| match *name {
            "" => format!("webhook {}", operation.name()),
            _ => format!("{outer} callback {name}"),
        };
        let partners = match_up(
            &olds,
            &news,
            &[
                &|(name, operation)| format!("{name} {}", operation.name()),
                &|(_, operation)| operation.name(),
                &|(name, operation)| {
                    if name.is_empty() {
                        operation.name()
                    } else {
                        format!("{name} {}", operation.method)
                    }
                },
            ],
        );
        for (old, partner) in olds.iter().zip(&partners) {
            self.name = described(old);
            let Some((_, new)) = partner.map(|new| &news[new]) else {
                let finding = self.finding(
                    Rule::MemberRemoved,
                    parent,
                    "",
                    format!("`{}` is gone", self.name),
                );
                self.add(Entry::removal(finding, old.1.node.name_span()));
                continue;
            };
            let (was, now) = (old.1.path, new.path);
            if url::anonymous(was.key()) != url::anonymous(now.key()) {
                let message = format!(
                    "the URL of `{}` changed from `{}` to `{}`",
                    self.name,
                    was.key(),
                    now.key()
                );
                self.report(
                    Some(Rule::WireFormatChanged),
                    now.name_span(),
                    Some(was.name_span()),
                    "URL",
                    message,
                );
            }
            self.operation(&old.1, new, direction);
            self.security(
                old.1.node.get("security"),
                new.node.get("security"),
                new.node,
            );
        }
        for new in unmatched(&news, &partners) {
            self.add(Entry::compatible(
                new.1.node.name_span(),
                format!("added `{}`", described(new)),
            ));
        }
        self.name = outer;
    }
}

fn versionless(path: &str) -> String {
    let version = url::version_segment(path)
        .filter(|(at, segment)| segment.starts_with('v') || path[..*at].matches('/').count() <= 2);
    version.map_or_else(
        || path.to_owned(),
        |(at, segment)| {
            format!(
                "{}{}",
                &path[..at.saturating_sub(1)],
                &path[at + segment.len()..]
            )
        },
    )
}
