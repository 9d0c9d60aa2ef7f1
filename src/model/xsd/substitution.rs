//! What may stand in for an element declaration: a member of its substitution group, or a subtype
//! that `xsi:type` names.

use super::component::SchemaSet;
use super::particle::ElementId;

impl SchemaSet<'_> {
    /// The elements that may stand where `head` is declared: itself and its substitution group,
    /// less the abstract ones.
    pub fn substitutes(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = vec![head];
        if !self.elements[head].blocks("substitution") {
            let mut next = 0;
            while let Some(&element) = found.get(next) {
                for member in &self.elements[element].members {
                    if !found.contains(member) {
                        found.push(*member);
                    }
                }
                next += 1;
            }
        }
        found.retain(|&element| !self.elements[element].is_abstract);
        found
    }
}
