//! Pairs the port types of two descriptions, and the bindings of each pair.

use super::comparer::{WireSetting, WsdlComparer};
use super::pairs::Counterparts;
use super::{addresses, operations, unread};
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::wsdl::{Binding, Description, children, extension, name_of};
use crate::model::xsd::{Name, Place};

pub(super) fn compare(comparer: &mut WsdlComparer) {
    let operation_names = |place| children(place, "operation").into_iter().map(name_of);
    // The name of a port type is not on the wire, so a renamed one is known by its operations.
    let port_types = Counterparts::of(comparer.old.all("portType"), comparer.new.all("portType"))
        .by(|(name, _)| format!("{name:?}"))
        .by(|(name, _)| name.local)
        .by(|&(_, place)| operation_names(place).min().unwrap_or(""))
        .by(|&(_, place)| operation_names(place).max().unwrap_or(""));
    for ((_, old), (_, new)) in port_types.pairs {
        compare_port_types(comparer, old, new);
    }
    for (name, old) in port_types.gone {
        compare_lost_port_type(comparer, name, old);
    }
    for (name, new) in port_types.added {
        comparer.record_compatible(new, format!("added the port type `{}`", name.local));
    }
    unread::compare_unlinked(comparer);
}

fn compare_lost_port_type<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    name: Name<'a>,
    old: Place<'a>,
) {
    let (base, head) = (comparer.base, comparer.head);
    if let Some(index) = document_that_took(base, head, name) {
        let other = head.wsdl.describe(&head.xsd, index);
        let mut moved =
            WsdlComparer::new(base, head, comparer.old, &other, comparer.starts_new_line);
        if let Some(new) = other.definition("portType", name) {
            compare_port_types(&mut moved, old, new);
        }
        comparer.found.append(&mut moved.found);
        comparer.used.append(&mut moved.used);
        return;
    }
    // One that was imported and never bound was not on offer here.
    let is_own = old.file == comparer.old.root().root.file;
    let is_offered = is_own || !bindings_of(comparer.old, old).is_empty();
    if is_offered && !children(old, "operation").is_empty() {
        let message = format!(
            "the port type `{}` is gone, with all its operations",
            name.local
        );
        let finding = comparer.finding(
            Rule::OperationRemoved,
            comparer.new.root().root,
            name.local,
            message,
        );
        comparer.record_removal(finding, old);
    }
}

/// A named document of the head that defines the port type, and did not in the base.
fn document_that_took(base: &Model, head: &Model, name: Name) -> Option<usize> {
    let defining = |model: &Model| -> Vec<(usize, String)> {
        let mut found = Vec::new();
        for (index, document) in model.wsdl.all.iter().enumerate() {
            let file = model.snapshot.file(document.root.file);
            let mut names = children(document.root, "portType").into_iter().map(name_of);
            if file.is_named
                && document.namespace == name.namespace
                && names.any(|it| it == name.local)
            {
                found.push((index, file.key.clone()));
            }
        }
        found
    };
    let before = defining(base);
    let mut now = defining(head).into_iter();
    let (index, _) = now.find(|(_, key)| before.iter().all(|(_, known)| known != key))?;
    Some(index)
}

fn bindings_of<'a>(description: &Description<'_, 'a>, port_type: Place<'a>) -> Vec<Binding<'a>> {
    let all = description
        .all("binding")
        .into_iter()
        .map(|(_, place)| place);
    all.filter(|&place| description.port_type_of(place) == Some(port_type))
        .map(Binding::at)
        .collect()
}

fn compare_port_types<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>, old: Place<'a>, new: Place<'a>) {
    unread::compare(comparer, old, new);
    let bindings = Counterparts::of(
        bindings_of(comparer.old, old),
        bindings_of(comparer.new, new),
    )
    .by(|binding| format!("{} {}", binding.protocol.name(), name_of(binding.place)))
    .by(|binding| binding.protocol.name())
    .by(|binding| name_of(binding.place))
    .by_elimination();
    for (old, new) in &bindings.pairs {
        compare_bindings(comparer, old, new);
    }
    operations::compare(comparer, old, new, &bindings.pairs);

    for binding in bindings.gone {
        let name = name_of(binding.place);
        let message = format!(
            "the binding `{name}` to {} is gone",
            binding.protocol.name()
        );
        let finding = comparer.finding(
            Rule::OperationRemoved,
            comparer.new.root().root,
            name,
            message,
        );
        comparer.record_removal(finding, binding.place);
    }
    for binding in bindings.added {
        let name = name_of(binding.place);
        let message = format!("added the binding `{name}` to {}", binding.protocol.name());
        comparer.record_compatible(binding.place, message);
    }
}

fn compare_bindings<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: &Binding<'a>,
    new: &Binding<'a>,
) {
    unread::compare(comparer, old.place, new.place);
    addresses::compare(comparer, old.place, new.place);
    let before = extension(old.place, "binding").unwrap_or(old.place);
    let now = extension(new.place, "binding").unwrap_or(new.place);
    if old.protocol != new.protocol {
        let message = format!(
            "the binding `{}` changed from {} to {}",
            name_of(new.place),
            old.protocol.name(),
            new.protocol.name()
        );
        let finding = comparer.finding(Rule::WireFormatChanged, now, "protocol", message);
        return comparer.record_change(finding, before);
    }
    for attribute in ["transport", "verb"] {
        let [old, new] = [before, now].map(|place| {
            let mut setting = WireSetting::at(place, attribute, "");
            setting.value = setting.value.trim_end_matches('/');
            setting
        });
        comparer.compare_setting(attribute, old, new);
    }
}
