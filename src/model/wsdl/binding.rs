//! Bindings, and the extension elements in which they say how an operation goes over the wire.

use rustc_hash::FxHashMap;

use super::document::{children, name_of};
use crate::model::xsd::Place;
use crate::syntax::xml::Element;

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    Soap11,
    Soap12,
    Http,
    Other,
}

impl Protocol {
    /// The protocol that an extension element belongs to.
    pub fn of(extension: &Element) -> Protocol {
        match &*extension.namespace {
            "http://schemas.xmlsoap.org/wsdl/soap/" => Protocol::Soap11,
            "http://schemas.xmlsoap.org/wsdl/soap12/" => Protocol::Soap12,
            "http://schemas.xmlsoap.org/wsdl/http/" => Protocol::Http,
            _ => Protocol::Other,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Protocol::Soap11 => "SOAP 1.1",
            Protocol::Soap12 => "SOAP 1.2",
            Protocol::Http => "HTTP",
            Protocol::Other => "an unknown protocol",
        }
    }

    pub fn is_soap(self) -> bool {
        matches!(self, Protocol::Soap11 | Protocol::Soap12)
    }
}

/// What the body of a SOAP message holds.
#[derive(Clone, Copy, PartialEq)]
pub enum SoapStyle {
    /// The elements of the parts.
    Document,
    /// One element named after the operation, with a child named after each part.
    Rpc,
}

/// The SOAP or HTTP elements of one tag in `owner`, also where a MIME binding wraps them.
pub fn extensions<'a>(owner: Place<'a>, tag: &str) -> Vec<Place<'a>> {
    let mut candidates = Vec::new();
    for child in &owner.element.children {
        if child.name == "multipartRelated" {
            candidates.extend(child.descendants());
        } else {
            candidates.push(child);
        }
    }
    candidates.retain(|it| it.name == tag && Protocol::of(it) != Protocol::Other);
    candidates.into_iter().map(|it| owner.at(it)).collect()
}

pub fn extension<'a>(owner: Place<'a>, tag: &str) -> Option<Place<'a>> {
    extensions(owner, tag).into_iter().next()
}

pub struct Binding<'a> {
    pub place: Place<'a>,
    pub protocol: Protocol,
    /// By name. WSDL 1.1 lets operations share one.
    operations: FxHashMap<&'a str, Vec<Place<'a>>>,
}

impl<'a> Binding<'a> {
    pub fn at(place: Place<'a>) -> Self {
        let mut operations: FxHashMap<&str, Vec<Place>> = FxHashMap::default();
        for operation in children(place, "operation") {
            operations
                .entry(name_of(operation))
                .or_default()
                .push(operation);
        }
        let settings = extension(place, "binding");
        Binding {
            place,
            protocol: settings.map_or(Protocol::Other, |it| Protocol::of(it.element)),
            operations,
        }
    }

    /// Its entry for an operation of the port type. The name of the input tells overloads apart.
    pub fn operation(&self, declared: Place<'a>) -> Option<Place<'a>> {
        let input_name = |operation| children(operation, "input").first().map(|it| name_of(*it));
        let namesakes = self.operations.get(name_of(declared))?.iter().copied();
        namesakes.min_by_key(|&bound| input_name(bound) != input_name(declared))
    }

    /// The style of a bound operation, and the element that sets it or would. `None` outside SOAP.
    pub fn style(&self, bound: Place<'a>) -> Option<(SoapStyle, Place<'a>)> {
        if !self.protocol.is_soap() {
            return None;
        }
        let own = extension(bound, "operation").filter(|it| it.element.value("style").is_some());
        let setter = own.or(extension(self.place, "binding"))?;
        match setter.element.value("style") {
            Some("rpc") => Some((SoapStyle::Rpc, setter)),
            _ => Some((SoapStyle::Document, setter)),
        }
    }
}
