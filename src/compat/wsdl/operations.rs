//! The operations of a pair of port types, as each pair of bindings puts them on the wire.

use super::comparer::{WireSetting, WsdlComparer};
use super::pairs::Counterparts;
use super::parts::{self, PartList, PartRole, Sender};
use super::unread;
use crate::diagnostic::Rule;
use crate::model::wsdl::{
    Binding, Description, MessagePart, SoapStyle, WSDL_NAMESPACE, children, extension, extensions,
    name_of,
};
use crate::model::xsd::Place;

/// One side of an operation.
#[derive(Clone, Copy)]
struct BoundOperation<'d, 'm, 'a> {
    description: &'d Description<'m, 'a>,
    declared: Place<'a>,
    /// Its entry in the binding. `None` for a port type that has no binding.
    bound: Option<Place<'a>>,
    /// `None` outside SOAP.
    style: Option<SoapStyle>,
}

impl<'a> BoundOperation<'_, '_, 'a> {
    /// The `input` or `output` of the binding.
    fn bound_message(&self, tag: &str) -> Option<Place<'a>> {
        children(self.bound?, tag).into_iter().next()
    }

    /// The `fault` of the binding for one of the port type.
    fn bound_fault(&self, fault: Place) -> Option<Place<'a>> {
        let mut faults = children(self.bound?, "fault").into_iter();
        faults.find(|bound| name_of(*bound) == name_of(fault))
    }

    /// Each `soap:header` with its part. One whose part is not known is left out.
    fn headers(&self, tag: &str) -> Vec<(Place<'a>, MessagePart<'a>)> {
        let mut found = Vec::new();
        for header in self
            .bound_message(tag)
            .into_iter()
            .flat_map(|it| extensions(it, "header"))
        {
            found.extend(
                self.description
                    .header_part(header)
                    .map(|part| (header, part)),
            );
        }
        found
    }

    /// The parts that `soap:body` lists, or else all that are not headers.
    fn body(&self, user: Place<'a>) -> PartList<'a> {
        let tag = &user.element.name;
        let mut list = PartList::of_message(self.description, user);
        let body = self.bound_message(tag).and_then(|it| extension(it, "body"));
        let Some(parts) = &mut list.parts else {
            return list;
        };
        if let Some(listed) = body.and_then(|body| body.element.value("parts")) {
            parts.retain(|part| listed.split_whitespace().any(|name| name == part.name));
        } else {
            let headers = self.headers(tag);
            parts.retain(|part| headers.iter().all(|(_, header)| header.place != part.place));
        }
        list
    }
}

pub(super) fn compare<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old_port_type: Place<'a>,
    new_port_type: Place<'a>,
    bindings: &[(Binding<'a>, Binding<'a>)],
) {
    // Operations may share a name, and then differ in their input.
    let with_input = |operation: Place, attribute: &str| {
        let input = children(operation, "input").into_iter().next();
        let value = input.and_then(|input| input.element.value(attribute));
        format!(
            "{} {}",
            name_of(operation),
            value.unwrap_or(name_of(operation))
        )
    };
    let operations = Counterparts::of(
        children(old_port_type, "operation"),
        children(new_port_type, "operation"),
    )
    .by(|&it| with_input(it, "name") + &with_input(it, "message"))
    .by(|&it| with_input(it, "name"))
    .by(|&it| name_of(it));

    for (old, new) in operations.pairs {
        comparer.operation = Some(name_of(new));
        unread::compare(comparer, old, new);
        compare_exchange(comparer, old, new);
        if bindings.is_empty() {
            let unbound = |description, declared| BoundOperation {
                description,
                declared,
                bound: None,
                style: None,
            };
            compare_messages(
                comparer,
                unbound(comparer.old, old),
                unbound(comparer.new, new),
            );
        }
        for (old_binding, new_binding) in bindings {
            compare_bound(comparer, (old_binding, old), (new_binding, new));
        }
    }
    comparer.operation = None;
    for old in operations.gone {
        record_removal(comparer, new_port_type, old);
    }
    for new in operations.added {
        let message = format!("added the operation `{}`", comparer.label(new));
        comparer.record_compatible(new, message);
    }
}

/// `owner` is the port type or binding that lost it.
fn record_removal(comparer: &mut WsdlComparer, owner: Place, operation: Place) {
    let name = name_of(operation);
    let message = format!("the operation `{name}` of `{}` is gone", name_of(owner));
    let finding = comparer.finding(Rule::OperationRemoved, owner, name, message);
    comparer.record_removal(finding, operation);
}

/// Who speaks first, and whether there is an answer.
fn exchange(operation: Place) -> &'static str {
    let children = operation.element.children.iter();
    let own = children.filter(|child| &*child.namespace == WSDL_NAMESPACE);
    let mut tags: Vec<&str> = own.map(|child| child.name.as_str()).collect();
    tags.retain(|tag| matches!(*tag, "input" | "output"));
    match tags[..] {
        ["input"] => "one-way",
        ["input", ..] => "request-response",
        ["output"] => "a notification",
        ["output", ..] => "solicit-response",
        _ => "without messages",
    }
}

fn compare_exchange(comparer: &mut WsdlComparer, old: Place, new: Place) {
    let (before, now) = (exchange(old), exchange(new));
    if before != now {
        let message = format!(
            "the operation `{}` was {before}, and is now {now}",
            name_of(new)
        );
        let finding = comparer.finding(Rule::WireFormatChanged, new, "exchange", message);
        comparer.record_change(finding, old);
    }
}

fn compare_bound<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    (old_binding, old): (&Binding<'a>, Place<'a>),
    (new_binding, new): (&Binding<'a>, Place<'a>),
) {
    let (was, now) = match (old_binding.operation(old), new_binding.operation(new)) {
        (Some(was), Some(now)) => (was, now),
        (Some(was), None) => return record_removal(comparer, new_binding.place, was),
        (None, Some(now)) => {
            let message = format!("added the operation `{}`", comparer.label(now));
            return comparer.record_compatible(now, message);
        }
        (None, None) => return,
    };
    let old_style = old_binding.style(was);
    let new_style = new_binding.style(now);
    if let (Some((_, before)), Some((_, after))) = (old_style, new_style) {
        let [before, after] = [before, after].map(|it| WireSetting::at(it, "style", "document"));
        comparer.compare_setting("style", before, after);
    }
    let style = old_style.map(|(style, _)| style);
    // In another style or outside SOAP, nothing in a message is as it was.
    if style != new_style.map(|(style, _)| style) {
        return;
    }
    unread::compare(comparer, was, now);
    for attribute in ["soapAction", "location"] {
        let setting = |bound| {
            WireSetting::at(
                extension(bound, "operation").unwrap_or(bound),
                attribute,
                "",
            )
        };
        comparer.compare_setting(attribute, setting(was), setting(now));
    }
    let side = |description, declared, bound| BoundOperation {
        description,
        declared,
        bound: Some(bound),
        style,
    };
    compare_messages(
        comparer,
        side(comparer.old, old, was),
        side(comparer.new, new, now),
    );
}

fn compare_messages<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: BoundOperation<'_, '_, 'a>,
    new: BoundOperation<'_, '_, 'a>,
) {
    for (tag, sender) in [("input", Sender::Client), ("output", Sender::Service)] {
        let [Some(was), Some(now)] = [old, new].map(|it| children(it.declared, tag).pop()) else {
            continue;
        };
        unread::compare(comparer, was, now);
        let role = PartRole::Body(old.style);
        parts::compare(comparer, old.body(was), new.body(now), role, sender);
        match [old, new].map(|it| it.bound_message(tag)) {
            [Some(was), Some(now)] => compare_bound_messages(comparer, was, now, old.style),
            [None, None] => {}
            _ => unread::record_one_sided(comparer, new.bound.unwrap_or(now), tag),
        }
        compare_headers(comparer, old, new, tag, sender);
    }
    compare_faults(comparer, old, new);
}

/// Two `input` or `output` elements of a binding.
fn compare_bound_messages<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: Place<'a>,
    new: Place<'a>,
    style: Option<SoapStyle>,
) {
    unread::compare(comparer, old, new);
    match [old, new].map(|it| extension(it, "body")) {
        [Some(before), Some(after)] => compare_encoding(comparer, before, after, style),
        [None, None] => {}
        _ => unread::record_one_sided(comparer, new, "body"),
    }
}

/// Two `soap:body`, `soap:header` or `soap:fault` elements.
fn compare_encoding<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: Place<'a>,
    new: Place<'a>,
    style: Option<SoapStyle>,
) {
    let [old_use, new_use] = [old, new].map(|place| WireSetting::at(place, "use", "literal"));
    comparer.compare_setting("use", old_use, new_use);
    let is_encoded = old_use.value == "encoded" && new_use.value == "encoded";
    if is_encoded {
        let [old, new] = [old, new].map(|place| WireSetting::at(place, "encodingStyle", ""));
        comparer.compare_setting("encoding style", old, new);
    }
    // A literal document has only the namespaces of its elements.
    if is_encoded || style == Some(SoapStyle::Rpc) {
        let before = WireSetting::at(old, "namespace", comparer.old.namespace_at(old));
        let now = WireSetting::at(new, "namespace", comparer.new.namespace_at(new));
        comparer.compare_setting("RPC namespace", before, now);
    }
}

fn compare_headers<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: BoundOperation<'_, '_, 'a>,
    new: BoundOperation<'_, '_, 'a>,
    tag: &str,
    sender: Sender,
) {
    let owner = new.bound_message(tag).or(new.bound).unwrap_or(new.declared);
    let headers = Counterparts::of(old.headers(tag), new.headers(tag))
        .by(|(_, part)| PartRole::Header.wire_name(part))
        .by(|(_, part)| PartRole::Header.wire_family(part))
        .by(|(_, part)| part.name);
    for ((was, old_part), (now, new_part)) in headers.pairs {
        compare_encoding(comparer, was, now, None);
        parts::compare_pair(
            comparer,
            old_part,
            new_part,
            PartRole::Header,
            new_part.place,
        );
    }
    let operation = name_of(new.declared);
    // One header is written in every operation of every binding.
    let cause = |name: &str| format!("{tag} header {name} in {:?}", owner.file);
    for (was, part) in headers.gone {
        let name = PartRole::Header.shown(&part);
        let message = format!("the header `{name}` in the {tag} of `{operation}` is gone");
        let finding = comparer.finding(
            Rule::MemberRemoved,
            owner,
            &format!("{tag}/{name}"),
            message,
        );
        comparer.record_removal(finding.same_cause(cause(name)), was);
    }
    for (now, part) in headers.added {
        let name = PartRole::Header.shown(&part);
        if sender == Sender::Client {
            let message = format!("the input of `{operation}` needs the new header `{name}`");
            let finding = comparer.finding(Rule::RequiredAdded, now, name, message);
            let finding = finding.same_cause(cause(name));
            comparer.record(
                finding.help("accept the header without declaring it, or add another operation"),
            );
        } else {
            comparer.record_compatible(
                now,
                format!("added the header `{name}` to the output of `{operation}`"),
            );
        }
    }
}

/// A client knows a fault by what its `detail` holds, so its name only serves as a last clue.
fn compare_faults<'a>(
    comparer: &mut WsdlComparer<'_, '_, 'a>,
    old: BoundOperation<'_, '_, 'a>,
    new: BoundOperation<'_, '_, 'a>,
) {
    let details = |side: BoundOperation<'_, '_, 'a>| -> Vec<PartList<'a>> {
        let faults = children(side.declared, "fault").into_iter();
        faults
            .map(|fault| PartList::of_message(side.description, fault))
            .collect()
    };
    let faults = Counterparts::of(details(old), details(new))
        .by(|list| list.wire_names(PartRole::Fault) + name_of(list.user))
        .by(|list| list.wire_names(PartRole::Fault))
        .by(|list| name_of(list.user));
    for (was, now) in faults.pairs {
        unread::compare(comparer, was.user, now.user);
        let bound = [old.bound_fault(was.user), new.bound_fault(now.user)];
        if let [Some(before), Some(after)] = bound {
            unread::compare(comparer, before, after);
        }
        // A fault that the binding leaves out is sent as a literal.
        let [before, after] = bound.map(|fault| extension(fault?, "fault"));
        let (before, after) = (before.unwrap_or(was.user), after.unwrap_or(now.user));
        compare_encoding(comparer, before, after, None);
        parts::compare(comparer, was, now, PartRole::Fault, Sender::Service);
    }
    let operation = name_of(new.declared);
    for PartList { user, .. } in faults.gone {
        let message = format!("the fault `{}` of `{operation}` is gone", name_of(user));
        let finding = comparer.finding(Rule::MemberRemoved, new.declared, name_of(user), message);
        comparer.record_removal(finding, user);
    }
    for PartList { user, .. } in faults.added {
        comparer.record_compatible(
            user,
            format!("added the fault `{}` to `{operation}`", name_of(user)),
        );
    }
}
