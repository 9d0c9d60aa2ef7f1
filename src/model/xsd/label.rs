//! Names a place in a schema by the declarations around it: `Order/quantity`.

use super::Place;
use crate::snapshot::{Parsed, Snapshot};
use crate::syntax::xml::Element;

impl Place<'_> {
    /// From below the root of the file down to the element itself.
    pub fn ancestors(self, snapshot: &Snapshot) -> Vec<&Element> {
        let Parsed::Xml(root) = snapshot.file(self.file).parsed() else {
            return Vec::new();
        };
        let start = self.element.range.start;
        let position = |outer: &Element| {
            outer
                .children
                .partition_point(|child| child.range.start <= start)
                .checked_sub(1)
        };
        std::iter::successors(Some(root), |outer| {
            Some(&outer.children[position(outer)?]).filter(|child| start < child.range.end)
        })
        .skip(1)
        .collect()
    }

    pub fn label(self, snapshot: &Snapshot) -> String {
        let names = self.ancestors(snapshot).into_iter().filter_map(|element| {
            element
                .value("name")
                .or_else(|| element.value("ref")?.rsplit(':').next())
        });
        let label = names.collect::<Vec<_>>().join("/");
        if label.is_empty() {
            "schema".to_owned()
        } else {
            label
        }
    }
}
