//! Tells where a rule of `spectral:oas` and a built-in rule have found the same mistake.
//!
//! The two seldom point at the same node: `array-items` reports a schema, and `invalid-structure`
//! its `type`. So each pair of rules comes with the region in which the built-in finding must lie.

use rustc_hash::FxHashMap;

use super::schemas::node_at;
use crate::diagnostic::{Finding, Registry, Rule, Side};
use crate::model::Model;
use crate::syntax::tree::Node;

/// Goes so many levels up from the node that `spectral:oas` reports, then at most so many down.
#[derive(Clone, Copy)]
struct Region {
    up: usize,
    down: usize,
}

const SAME: Region = Region { up: 0, down: 0 };
const FIELDS: Region = Region { up: 0, down: 1 };
const INSIDE: Region = Region { up: 0, down: 256 };
const PARENT: Region = Region { up: 1, down: 0 };
const SIBLINGS: Region = Region { up: 1, down: 1 };

fn built_in_twins(id: &str) -> &'static [(Rule, Region)] {
    let id = id.trim_start_matches("oas2-").trim_start_matches("oas3-");
    match id {
        "schema"
        | "operation-operationId-unique"
        | "openapi-tags-uniqueness"
        | "anyOf"
        | "oneOf"
        | "path-not-include-query"
        | "host-trailing-slash" => &[(Rule::InvalidStructure, SAME)],
        "array-items" | "discriminator" | "operation-parameters" => {
            &[(Rule::InvalidStructure, FIELDS)]
        }
        "operation-formData-consume-check" => {
            &[(Rule::InvalidStructure, Region { up: 0, down: 2 })]
        }
        "valid-schema-example" | "valid-media-example" => &[
            (Rule::ExampleInvalid, INSIDE),
            (Rule::InvalidStructure, SAME),
            (Rule::SchemaContradiction, SAME),
        ],
        "examples-value-or-externalValue" => {
            &[(Rule::InvalidStructure, FIELDS), (Rule::NoEffect, SAME)]
        }
        "no-$ref-siblings" => &[(Rule::RefSiblings, SIBLINGS)],
        "typed-enum" => &[(Rule::SchemaContradiction, SIBLINGS)],
        "duplicated-entry-in-enum" => &[(Rule::NoEffect, FIELDS)],
        "operation-description" | "parameter-description" => &[(Rule::DescriptionMissing, SAME)],
        "operation-security-defined" => {
            &[(Rule::InvalidStructure, SAME), (Rule::UndefinedName, SAME)]
        }
        "operation-tag-defined" => &[(Rule::UndefinedName, SAME)],
        "path-declarations-must-exist" => &[(Rule::UrlVariableSyntax, SAME)],
        "path-params" => &[
            (Rule::UrlVariableUnused, SAME),
            (Rule::UrlDuplicate, SAME),
            (Rule::UrlVariableSyntax, SAME),
            (Rule::InvalidStructure, SAME),
            // That rule points at the path: from an operation, or from a parameter of either.
            (Rule::UrlVariableUndeclared, PARENT),
            (Rule::UrlVariableUndeclared, Region { up: 2, down: 0 }),
            (Rule::UrlVariableUndeclared, Region { up: 3, down: 0 }),
        ],
        "server-variables" => &[
            (Rule::InvalidStructure, SAME),
            (Rule::NoEffect, SAME),
            (Rule::UrlVariableUndeclared, FIELDS),
            (Rule::UrlVariableUndeclared, SIBLINGS),
        ],
        _ => &[],
    }
}

/// Positions among the findings.
pub struct Twins {
    pub built_in: usize,
    pub house: Vec<usize>,
}

pub fn twins(findings: &[Finding], registry: &Registry, model: &Model) -> Vec<Twins> {
    let node_of = |finding: &Finding| {
        let root = model.openapi.root(finding.span.file)?;
        Some(node_at(root, finding.span))
    };
    let mut by_file_and_rule: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (position, finding) in findings.iter().enumerate() {
        if finding.span.file.side() == Side::Head {
            by_file_and_rule
                .entry((finding.span.file, finding.rule))
                .or_default()
                .push(position);
        }
    }
    let mut groups: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (position, finding) in findings.iter().enumerate() {
        for &(rule, region) in built_in_twins(&registry.info(finding.rule).id) {
            let Some(candidates) = by_file_and_rule.get(&(finding.span.file, rule)) else {
                continue;
            };
            let Some(top) = node_of(finding).and_then(|node| node.ancestors().nth(region.up))
            else {
                continue;
            };
            let is_in_region = |node: Node| {
                node.ancestors()
                    .take(region.down + 1)
                    .any(|above| above == top)
            };
            let extent = top.name_span().start..=top.span().end;
            let twin = candidates.iter().find(|&&other| {
                extent.contains(&findings[other].span.start)
                    && node_of(&findings[other]).is_some_and(is_in_region)
            });
            if let Some(&twin) = twin {
                groups.entry(twin).or_default().push(position);
                break;
            }
        }
    }
    groups
        .into_iter()
        .map(|(built_in, house)| Twins { built_in, house })
        .collect()
}
