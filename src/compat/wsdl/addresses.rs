//! The addresses at which a binding is served. Only their paths count, since the host is a matter
//! of deployment.

use rustc_hash::FxHashSet;

use super::comparer::{WireSetting, WsdlComparer};
use super::pairs::Counterparts;
use super::unread;
use crate::diagnostic::Rule;
use crate::model::wsdl::{Description, children, extension, name_of};
use crate::model::xsd::Place;
use crate::syntax::url;

#[derive(Clone, Copy)]
struct Port<'a> {
    place: Place<'a>,
    service: Place<'a>,
    /// `None` if it has no address, or only a placeholder for one.
    path: Option<WireSetting<'a>>,
}

impl<'a> Port<'a> {
    fn path_text(&self) -> &'a str {
        self.path.map_or("", |path| path.value)
    }
}

pub(super) fn compare<'a>(comparer: &mut WsdlComparer<'_, '_, 'a>, old: Place<'a>, new: Place<'a>) {
    let olds = ports(comparer.old, old);
    let news = ports(comparer.new, new);
    let old_paths: FxHashSet<&str> = olds.iter().map(Port::path_text).collect();
    let new_paths: FxHashSet<&str> = news.iter().map(Port::path_text).collect();
    let ports = Counterparts::of(olds, news)
        .by(|port| format!("{} {}", port.path_text(), name_of(port.place)))
        .by(Port::path_text)
        .by(|port| name_of(port.place))
        .by_elimination();

    // Several hosts may serve one path, and it is there as long as one of them is.
    for (old, new) in ports.pairs {
        unread::compare(comparer, old.service, new.service);
        unread::compare(comparer, old.place, new.place);
        if old.path.is_some() && extension(new.place, "address").is_none() {
            unread::record_one_sided(comparer, new.place, "address");
        }
        if let (Some(before), Some(now)) = (old.path, new.path)
            && !new_paths.contains(before.value)
        {
            comparer.compare_setting("path", before, now);
        }
    }
    for port in ports.gone {
        if !new_paths.contains(port.path_text()) {
            let name = name_of(port.place);
            let message = format!("the port `{name}` of `{}` is gone", name_of(port.service));
            let finding = comparer.finding(Rule::OperationRemoved, new, name, message);
            comparer.record_removal(finding, port.place);
        }
    }
    for port in ports.added {
        if !old_paths.contains(port.path_text()) {
            let message = format!("added the port `{}`", comparer.label(port.place));
            comparer.record_compatible(port.place, message);
        }
    }
}

fn ports<'a>(description: &Description<'_, 'a>, binding: Place<'a>) -> Vec<Port<'a>> {
    let mut ports = Vec::new();
    for (_, service) in description.all("service") {
        for place in children(service, "port") {
            if description.binding_of(place) == Some(binding) {
                let path = extension(place, "address").and_then(path);
                ports.push(Port {
                    place,
                    service,
                    path,
                });
            }
        }
    }
    ports
}

/// With the query, which often names the service. `None` for the likes of `REPLACE_WITH_URL`.
fn path(address: Place<'_>) -> Option<WireSetting<'_>> {
    let mut setting = WireSetting::at(address, "location", "");
    let location = setting.value;
    let start = if location.contains("://") {
        url::path_range(location).start
    } else {
        location.find('/')?
    };
    setting.value = match location[start..].trim_end_matches('/') {
        "" => "/",
        path => path,
    };
    Some(setting)
}
