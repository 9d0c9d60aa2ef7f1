//! Validates an XML document against a schema set.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::simple::{self, Verdict};
use super::{Purpose, identity};
use crate::diagnostic::{abbreviate, list};
use crate::model::xsd::language::{Automaton, Symbol};
use crate::model::xsd::{
    AttributeUse, ComplexType, ElementDecl, Name, Particle, Processing, SchemaSet, SimpleType,
    Type, TypeKind, Wildcard, XSD_NAMESPACE, XSI_NAMESPACE, builtin, parts,
};
use crate::syntax::prose::is_elision;
use crate::syntax::xml::{Attribute, Element};

const MAX_AUTOMATON_WORK: usize = 2_000_000;

pub struct Violation {
    pub range: Range<usize>,
    /// The local name of the element at fault.
    pub element: String,
    pub message: String,
}

type Outcome = Result<(), Violation>;

/// The first violation, and whether the verdict hangs on something that could not be checked.
pub fn validate(set: &SchemaSet, root: &Element, purpose: Purpose) -> (Option<Violation>, bool) {
    let mut validator = Validator {
        set,
        purpose,
        in_doubt: false,
        ids: FxHashSet::default(),
        id_references: Vec::new(),
    };
    let outcome = match set.global_element(Name::of(root)) {
        Some(id) => validator.element(&set.elements[id], root),
        None => fault(
            root,
            format!("`{}` is not a root element of the schema", root.name),
        ),
    };
    let has_dangling_reference = validator
        .id_references
        .iter()
        .any(|reference| !validator.ids.contains(reference));
    let in_doubt = outcome.is_ok() && (validator.in_doubt || has_dangling_reference);
    (outcome.err(), in_doubt)
}

fn fault(element: &Element, message: String) -> Outcome {
    Err(Violation {
        range: element.start_tag.clone(),
        element: element.name.clone(),
        message,
    })
}

fn instance_attribute<'x>(element: &'x Element, name: &str) -> Option<&'x str> {
    element
        .attributes
        .iter()
        .find(|attribute| attribute.namespace == XSI_NAMESPACE && attribute.name == name)
        .map(|found| found.value.trim())
}

struct Validator<'s, 'a> {
    set: &'s SchemaSet<'a>,
    purpose: Purpose,
    in_doubt: bool,
    ids: FxHashSet<String>,
    id_references: Vec<String>,
}

impl<'s, 'a> Validator<'s, 'a> {
    fn doubt(&mut self) -> Outcome {
        self.in_doubt = true;
        Ok(())
    }

    fn is_elided(&self, text: &str) -> bool {
        self.purpose == Purpose::Example && (is_elision(text) || text.contains("..."))
    }

    fn element(&mut self, declaration: &ElementDecl<'a>, instance: &Element) -> Outcome {
        let written = declaration.place.element;
        if declaration.is_abstract {
            return fault(
                instance,
                format!(
                    "`{}` is abstract; use a member of its substitution group",
                    instance.name
                ),
            );
        }
        if parts(written).any(|part| part.name == "alternative") {
            return self.doubt();
        }
        let Some(actual) = self.actual_type(declaration, instance)? else {
            return self.doubt();
        };
        let simple = ComplexType {
            text: actual.text().cloned(),
            ..ComplexType::default()
        };
        let complex = actual.complex().unwrap_or(&simple);
        if complex.is_abstract {
            return fault(
                instance,
                format!(
                    "the type `{}` is abstract; name a derived one with `xsi:type`",
                    actual.label
                ),
            );
        }
        if !complex.unknown_parts.is_empty()
            || complex
                .unjudged
                .iter()
                .any(|part| part.element.name != "assert")
        {
            return self.doubt();
        }
        self.in_doubt |= !complex.unjudged.is_empty();
        self.attributes(complex, instance)?;
        match instance_attribute(instance, "nil") {
            Some(_) if !written.flag("nillable") => {
                return fault(instance, format!("`{}` is not nillable", instance.name));
            }
            Some("true" | "1")
                if instance.children.is_empty()
                    && instance.text.is_empty()
                    && written.value("fixed").is_none() =>
            {
                return Ok(());
            }
            Some("true" | "1") => {
                return fault(
                    instance,
                    format!("`{}` is nil, so it can have no content", instance.name),
                );
            }
            _ => {}
        }
        self.content(complex, written, instance)?;
        let broken = identity::violation(written, instance).filter(|_| {
            !instance
                .descendants()
                .any(|inner| self.is_elided(&inner.text))
        });
        broken.map_or(Ok(()), |(element, expected)| {
            fault(element, format!("expected {expected}"))
        })
    }

    /// `None` when the type is not known.
    fn actual_type(
        &self,
        declaration: &ElementDecl<'a>,
        instance: &Element,
    ) -> Result<Option<Type<'a>>, Violation> {
        let declared = &self.set.types[declaration.type_id];
        let Some(written) = instance_attribute(instance, "type") else {
            return Ok(Some(declared.clone())
                .filter(|declared| !matches!(declared.kind, TypeKind::Unknown)));
        };
        let (namespace, local) = instance.resolve(written).unwrap_or(("", written));
        if namespace == XSD_NAMESPACE {
            return Ok(builtin::get(local).map(|simple| Type {
                kind: TypeKind::Simple(simple),
                ..declared.clone()
            }));
        }
        let is_known_namespace = self
            .set
            .types
            .iter()
            .any(|known| known.name.is_some_and(|name| name.namespace == namespace));
        let Some(id) = self.set.global_type(Name { namespace, local }) else {
            return if is_known_namespace {
                fault(instance, format!("the type `{written}` is not defined")).map(|()| None)
            } else {
                Ok(None)
            };
        };
        let is_blocked = |step: usize| {
            declaration.blocks(
                if self.set.types[step]
                    .complex()
                    .is_some_and(|c| c.is_extension)
                {
                    "extension"
                } else {
                    "restriction"
                },
            )
        };
        let is_derived = self
            .set
            .ancestry(id)
            .any(|ancestor| ancestor == declaration.type_id)
            && !self
                .set
                .ancestry(id)
                .take_while(|&step| step != declaration.type_id)
                .any(is_blocked);
        if !is_derived && declared.place.is_some() && declared.complex().is_some() {
            fault(
                instance,
                format!(
                    "the type `{written}` cannot stand in for `{}`",
                    declared.label
                ),
            )?;
        }
        Ok(Some(self.set.types[id].clone()))
    }

    fn attributes(&mut self, complex: &ComplexType<'a>, instance: &Element) -> Outcome {
        for attribute in instance
            .attributes
            .iter()
            .filter(|attribute| attribute.namespace != XSI_NAMESPACE)
        {
            let name = Name {
                namespace: &attribute.namespace,
                local: &attribute.name,
            };
            let wildcard = complex
                .any_attribute
                .as_ref()
                .filter(|wildcard| wildcard.allows(name.namespace));
            let globals: &FxHashMap<Name, AttributeUse> = &self.set.global_attributes;
            let global = wildcard
                .filter(|wildcard| wildcard.processing != Processing::Skip)
                .and_then(|_| globals.get(&name));
            let verdict = match complex
                .attributes
                .iter()
                .find(|declared| declared.name == name)
                .or(global)
            {
                Some(declared) => {
                    self.value(&declared.value_type, &attribute.value, declared.fixed)
                }
                None if wildcard.is_some_and(|wildcard| self.admits_unknown(wildcard)) => Ok(()),
                None => Err(format!(
                    "`{}` has no attribute `{}`",
                    instance.name, attribute.name
                )),
            };
            verdict.map_err(|message| Violation {
                range: attribute.range.clone(),
                element: instance.name.clone(),
                message,
            })?;
        }
        let is_given = |name: Name| {
            instance.attributes.iter().any(|given: &Attribute| {
                given.name == name.local && given.namespace == name.namespace
            })
        };
        match complex
            .attributes
            .iter()
            .find(|declared| declared.required && !is_given(declared.name))
        {
            Some(missing) => fault(
                instance,
                format!(
                    "`{}` lacks the attribute `{}`",
                    instance.name, missing.name.local
                ),
            ),
            None => Ok(()),
        }
    }

    fn admits_unknown(&self, wildcard: &Wildcard) -> bool {
        wildcard.processing != Processing::Strict || self.purpose == Purpose::Example
    }

    fn value(
        &mut self,
        simple: &SimpleType,
        text: &str,
        fixed: Option<&str>,
    ) -> Result<(), String> {
        let expected = match simple::check(simple, text) {
            _ if self.is_elided(text) => return Ok(()),
            Verdict::Invalid(expected) => expected,
            _ if fixed.is_some_and(|fixed| !simple::same_value(simple, fixed, text)) => {
                format!("the fixed value `{}`", fixed.unwrap_or(""))
            }
            _ if simple.built_in == "ID" && !self.ids.insert(text.trim().to_owned()) => {
                "an ID that is not yet in use".to_owned()
            }
            verdict => {
                self.in_doubt |= !verdict.is_valid();
                self.id_references.extend(
                    text.split_whitespace()
                        .filter(|_| simple.built_in.starts_with("IDREF"))
                        .map(str::to_owned),
                );
                return Ok(());
            }
        };
        Err(format!(
            "expected {expected}, found `{}`",
            abbreviate(text.trim(), 60)
        ))
    }

    fn content(
        &mut self,
        complex: &ComplexType<'a>,
        declaration: &Element,
        instance: &Element,
    ) -> Outcome {
        let constraint = |name| {
            declaration
                .attribute(name)
                .map(|attribute| attribute.value.as_str())
        };
        if let Some(simple) = &complex.text {
            if let Some(child) = instance.children.first() {
                return fault(
                    child,
                    format!(
                        "`{}` holds only text, so `{}` is not allowed",
                        instance.name, child.name
                    ),
                );
            }
            let implied = constraint("fixed")
                .or(constraint("default"))
                .filter(|_| instance.text.is_empty());
            return self
                .value(
                    simple,
                    implied.unwrap_or(&instance.text),
                    constraint("fixed"),
                )
                .or_else(|message| fault(instance, message));
        }
        let is_excerpt = self.is_elided(&instance.text);
        if !complex.is_mixed && !is_excerpt && !instance.text.trim().is_empty() {
            return fault(
                instance,
                format!(
                    "`{}` holds no text, found `{}`",
                    instance.name,
                    abbreviate(instance.text.trim(), 60)
                ),
            );
        }
        if constraint("fixed")
            .is_some_and(|fixed| !instance.text.is_empty() && instance.text != fixed)
        {
            return fault(instance, format!("`{}` has a fixed value", instance.name));
        }
        self.children(complex.particle.as_deref(), instance, is_excerpt)
    }

    fn children(
        &mut self,
        particle: Option<&Particle<'a>>,
        instance: &Element,
        is_excerpt: bool,
    ) -> Outcome {
        let set = self.set;
        let leaves = particle.map_or(Vec::new(), Particle::leaves);
        let declared: Vec<&ElementDecl<'a>> = leaves
            .iter()
            .filter_map(|leaf| leaf.element())
            .flat_map(|head| set.substitutes(head))
            .map(|id| &set.elements[id])
            .collect();
        // A declared name is the symbol of its first declaration. Above those, each namespace has one for wildcards.
        let symbols: FxHashMap<Name, Symbol> = declared
            .iter()
            .enumerate()
            .rev()
            .map(|(index, element)| (element.name, index as Symbol))
            .collect();
        let mut namespaces: Vec<&str> = instance
            .children
            .iter()
            .map(|child| &*child.namespace)
            .chain(["\0other", ""])
            .collect();
        namespaces.extend(
            leaves
                .iter()
                .filter_map(|leaf| leaf.wildcard())
                .flat_map(|wildcard| &wildcard.namespaces),
        );
        namespaces.sort_unstable();
        namespaces.dedup();
        let wildcard_symbol = |namespace: &str| {
            (declared.len() + namespaces.partition_point(|known| *known < namespace)) as Symbol
        };
        let matched = |leaf: &Particle| match (leaf.element(), leaf.wildcard()) {
            (Some(head), _) => set
                .substitutes(head)
                .iter()
                .map(|&id| symbols[&set.elements[id].name])
                .collect(),
            (_, wildcard) => namespaces
                .iter()
                .filter(|known| wildcard.is_some_and(|any| any.allows(known)))
                .map(|known| wildcard_symbol(known))
                .collect(),
        };
        let mut automaton = Automaton::default();
        let mut state = particle.map_or(Automaton::EMPTY, |particle| {
            automaton.of_particle(particle, &matched)
        });
        let expected = |automaton: &Automaton, state| {
            let next = automaton.next_symbols(state);
            let names: Vec<&str> = next
                .iter()
                .filter_map(|&symbol| declared.get(symbol as usize))
                .map(|element| element.name.local)
                .collect();
            match (names.len(), next.len()) {
                (0, 0) => "no further element".to_owned(),
                (0, _) => "an element of another namespace".to_owned(),
                (1, _) => list(names),
                _ => format!("one of {}", list(names)),
            }
        };
        for child in &instance.children {
            let symbol = symbols.get(&Name::of(child)).copied();
            let wildcard = leaves
                .iter()
                .filter_map(|leaf| leaf.wildcard())
                .find(|wildcard| wildcard.allows(&child.namespace));
            let as_declared =
                symbol.map_or(Automaton::NOTHING, |symbol| automaton.step(state, symbol));
            let as_wildcard = automaton.step(state, wildcard_symbol(&child.namespace));
            match (symbol, wildcard) {
                (Some(symbol), _) if is_excerpt || as_declared != Automaton::NOTHING => {
                    self.element(declared[symbol as usize], child)?
                }
                (_, Some(wildcard)) if is_excerpt || as_wildcard != Automaton::NOTHING => {
                    self.wildcard_element(wildcard, child)?
                }
                _ => {
                    let namesake = declared
                        .iter()
                        .find(|element| element.name.local == child.name && symbol.is_none());
                    let expected = namesake.map_or_else(
                        || expected(&automaton, state),
                        |element| match element.name.namespace {
                            "" => "it in no namespace".to_owned(),
                            namespace => format!("it in the namespace `{namespace}`"),
                        },
                    );
                    return fault(
                        child,
                        format!(
                            "`{}` is not allowed here in `{}`; expected {expected}",
                            child.name, instance.name
                        ),
                    );
                }
            }
            if automaton.work() > MAX_AUTOMATON_WORK {
                return self.doubt();
            }
            state = if as_declared == Automaton::NOTHING {
                as_wildcard
            } else {
                as_declared
            };
        }
        if is_excerpt || automaton.is_final(state) {
            return Ok(());
        }
        fault(
            instance,
            format!(
                "`{}` ends too early; expected {}",
                instance.name,
                expected(&automaton, state)
            ),
        )
    }

    fn wildcard_element(&mut self, wildcard: &Wildcard, instance: &Element) -> Outcome {
        match self.set.global_element(Name::of(instance)) {
            _ if wildcard.processing == Processing::Skip => Ok(()),
            Some(id) => self.element(&self.set.elements[id], instance),
            None if self.admits_unknown(wildcard) => Ok(()),
            None => fault(
                instance,
                format!(
                    "`{}` is not declared, and the wildcard is strict",
                    instance.name
                ),
            ),
        }
    }
}
