//! Every name that a WSDL document uses must be defined, there or in what it imports.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Rule, did_you_mean};
use crate::lint::Context;
use crate::model::wsdl::{Description, children, extensions, name_of, written_name};
use crate::model::xsd::{Name, Place, XSD_NAMESPACE, builtin};

/// Looking for a near name is slow, and a file may hold thousands of misses.
const MOST_SUGGESTIONS: usize = 200;

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, description: &Description<'_, 'a>) {
    let mut references = WsdlReferences {
        context,
        description,
    };
    let root = description.root().root;
    for part in grandchildren(root, "message", "part") {
        references.check_name(part, "element", "element");
        references.check_name(part, "type", "type");
    }
    for operation in grandchildren(root, "portType", "operation") {
        for tag in ["input", "output", "fault"] {
            for user in children(operation, tag) {
                references.check_name(user, "message", "message");
            }
        }
    }
    for binding in children(root, "binding") {
        references.check_binding(binding);
    }
    for port in grandchildren(root, "service", "port") {
        references.check_name(port, "binding", "binding");
    }
}

fn noun(tag: &str) -> &str {
    if tag == "portType" { "port type" } else { tag }
}

fn grandchildren<'a>(root: Place<'a>, parent_tag: &str, tag: &str) -> Vec<Place<'a>> {
    let parents = children(root, parent_tag).into_iter();
    parents.flat_map(|parent| children(parent, tag)).collect()
}

struct WsdlReferences<'r, 'c, 'm, 'a> {
    context: &'r mut Context<'c, 'a>,
    description: &'r Description<'m, 'a>,
}

impl<'a> WsdlReferences<'_, '_, '_, 'a> {
    /// `kind` is the tag of what the attribute must name.
    fn check_name(&mut self, place: Place<'a>, attribute: &str, kind: &'static str) {
        let Some(written) = place.element.value(attribute) else {
            return;
        };
        let help = match written_name(place, attribute) {
            Some(name) if self.is_defined(kind, name) => return,
            Some(name) if self.description.is_opaque(name.namespace) => return,
            Some(name) => self.suggest(kind, name),
            None => Some("declare the prefix with an `xmlns:` attribute".to_owned()),
        };
        let message = format!("{} `{written}` is not defined", noun(kind));
        self.report(place, attribute, written, message, help);
    }

    fn is_defined(&self, kind: &'static str, name: Name<'a>) -> bool {
        match kind {
            // Such as `schema`, which .NET services send.
            "element" => {
                name.namespace == XSD_NAMESPACE || self.description.element(name).is_some()
            }
            "type" if name.namespace == XSD_NAMESPACE => {
                name.local == "anyType" || builtin::get(name.local).is_some()
            }
            "type" => self.description.schema_type(name).is_some(),
            _ => self.description.definition(kind, name).is_some(),
        }
    }

    fn suggest(&self, kind: &str, missing: Name<'a>) -> Option<String> {
        if self.context.findings.len() >= MOST_SUGGESTIONS {
            return None;
        }
        let known = self.names_of(kind);
        if let Some(Name { namespace, local }) = known.iter().find(|it| it.local == missing.local) {
            return Some(format!(
                "`{local}` is in the namespace `{namespace}`; use a prefix bound to that"
            ));
        }
        let other_kind = match kind {
            "element" if self.is_defined("type", missing) => "type",
            "type" if self.is_defined("element", missing) => "element",
            _ => {
                let neighbours = known.iter().filter(|it| it.namespace == missing.namespace);
                return did_you_mean(missing.local, neighbours.map(|it| it.local));
            }
        };
        Some(format!("write `{other_kind}=` in place of `{kind}=`"))
    }

    fn names_of(&self, kind: &str) -> Vec<Name<'a>> {
        let sets = self.description.schema_sets.iter();
        match kind {
            "element" => {
                let elements = sets.flat_map(|set| &set.elements);
                elements
                    .filter(|it| it.is_global)
                    .map(|it| it.name)
                    .collect()
            }
            "type" => {
                let defined = sets
                    .flat_map(|set| &set.types)
                    .filter(|it| it.place.is_some());
                let built_in = builtin::names().map(|local| Name::new(XSD_NAMESPACE, local));
                defined.filter_map(|it| it.name).chain(built_in).collect()
            }
            _ => self
                .description
                .all(kind)
                .iter()
                .map(|(name, _)| *name)
                .collect(),
        }
    }

    fn report(
        &mut self,
        place: Place,
        attribute: &str,
        written: &str,
        message: String,
        help: Option<String>,
    ) {
        let subject = format!("{}/{written}", place.label(self.context.model.snapshot));
        let span = place.attribute_span(attribute);
        let finding = Finding::new(Rule::UnresolvedReference, span, subject, message);
        self.context.report(Finding { help, ..finding });
    }

    /// `name`, which stands in `attribute` of `place`, must be that of a child of `owner`.
    fn check_member(&mut self, place: Place, attribute: &str, name: &str, owner: Place, tag: &str) {
        let names: Vec<&str> = children(owner, tag).into_iter().map(name_of).collect();
        if name.is_empty() || names.contains(&name) {
            return;
        }
        let message = format!(
            "the {} `{}` has no {tag} `{name}`",
            noun(&owner.element.name),
            name_of(owner)
        );
        self.report(place, attribute, name, message, did_you_mean(name, names));
    }

    fn check_binding(&mut self, binding: Place<'a>) {
        self.check_name(binding, "type", "portType");
        let port_type = self.description.port_type_of(binding);
        let mut declared: FxHashMap<&str, Vec<Place>> = FxHashMap::default();
        for operation in port_type.iter().flat_map(|it| children(*it, "operation")) {
            declared
                .entry(name_of(operation))
                .or_default()
                .push(operation);
        }
        for bound in children(binding, "operation") {
            self.check_headers(bound);
            match (declared.get(name_of(bound)).map(Vec::as_slice), port_type) {
                (Some([operation]), _) => self.check_bound_operation(bound, *operation),
                (None, Some(port_type)) => {
                    self.check_member(bound, "name", name_of(bound), port_type, "operation");
                }
                // The port type is not known, or the operation is overloaded.
                _ => {}
            }
        }
    }

    fn check_headers(&mut self, bound: Place<'a>) {
        let messages = [children(bound, "input"), children(bound, "output")].concat();
        for header in messages.into_iter().flat_map(|it| extensions(it, "header")) {
            for user in [vec![header], extensions(header, "headerfault")].concat() {
                self.check_name(user, "message", "message");
                if let (Some(message), Some(part)) =
                    (self.description.message(user), user.element.value("part"))
                {
                    self.check_member(user, "part", part, message, "part");
                }
            }
        }
    }

    fn check_bound_operation(&mut self, bound: Place<'a>, operation: Place<'a>) {
        for fault in children(bound, "fault") {
            self.check_member(fault, "name", name_of(fault), operation, "fault");
        }
        for tag in ["input", "output"] {
            let Some(&bound_message) = children(bound, tag).first() else {
                continue;
            };
            let Some(&user) = children(operation, tag).first() else {
                let message = format!("the operation `{}` has no {tag}", name_of(operation));
                let help = format!("remove this, or add an `{tag}` in the port type");
                self.report(bound_message, "", tag, message, Some(help));
                continue;
            };
            let Some(message) = self.description.message(user) else {
                continue;
            };
            for body in extensions(bound_message, "body") {
                for part in body.element.value("parts").unwrap_or("").split_whitespace() {
                    self.check_member(body, "parts", part, message, "part");
                }
            }
        }
    }
}
