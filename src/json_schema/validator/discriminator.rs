//! Reads an example the way a client with generated code does: the tag selects the schema.
//!
//! To JSON Schema a discriminator is only an annotation, so a witness never rests on one.

use serde_json::Value;

use super::Validator;
use super::violation::Violation;
use crate::diagnostic::list;
use crate::json_schema::keywords;
use crate::syntax::tree::Node;
use crate::values::Purpose;

impl<'a> Validator<'_, 'a> {
    /// The schema that the value's tag selects, if that can be told.
    pub(super) fn pick_by_discriminator(
        &self,
        schema: Node<'a>,
        value: &Value,
    ) -> Result<Option<Node<'a>>, Violation<'a>> {
        let (Purpose::Example, Some(discriminator)) = (self.purpose, schema.get("discriminator"))
        else {
            return Ok(None);
        };
        let property = discriminator.text_of("propertyName");
        let Some(Value::String(tag)) = value.get(property) else {
            return Ok(None);
        };
        let mapping = discriminator.each("mapping");
        if let Some(target) = mapping.clone().find(|entry| entry.key() == tag) {
            return Ok(self.resolver.mapped_schema(target));
        }
        let branches = schema.each("oneOf").chain(schema.each("anyOf"));
        let mut tags: Vec<&str> = mapping.map(Node::key).collect();
        for branch in branches {
            // An inline branch has no name, so only its content can tell whether it is meant.
            let Some(target) = self.resolver.target(branch) else {
                return Ok(None);
            };
            if target.key() == tag || self.lists_tag(target, property, tag) {
                return Ok(Some(branch));
            }
            if discriminator.get("mapping").is_none() {
                tags.push(target.key());
            }
        }
        let schemas = self.resolver.named_schemas(schema.file);
        let names_subtype = schemas.is_some_and(|schemas| schemas.get(tag).is_some());
        let has_default = discriminator.get("defaultMapping").is_some();
        if names_subtype || has_default || tags.is_empty() || tags.contains(&"") {
            return Ok(None);
        }
        let expected = format!("a tag that the discriminator knows: {}", list(tags));
        let mut violation = Violation::new(discriminator, expected);
        violation.path.push(property.to_owned());
        Err(violation)
    }

    /// Many tools take the tag of a branch from the `const` or `enum` of its property.
    fn lists_tag(&self, branch: Node<'a>, property: &str, tag: &str) -> bool {
        let parts = self.resolver.conjuncts(branch).schemas;
        parts
            .into_iter()
            .filter_map(|part| self.resolver.resolve(keywords::property(part, property)?))
            .flat_map(|tag_schema| tag_schema.each("enum").chain(tag_schema.get("const")))
            .any(|listed| listed.text() == tag)
    }
}
