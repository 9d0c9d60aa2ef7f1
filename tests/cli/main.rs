//! Runs of the real binary. They are one test program, so that it is linked once.

mod accept;
mod accounting;
mod action;
mod cases;
mod commands;
mod conventions;
mod corpus;
#[path = "../../src/word/writer.rs"]
mod docx;
mod editor;
mod fixes;
mod generic_profile;
mod git;
mod html;
mod inheritance;
mod input;
mod mistakes;
mod openapi;
mod operation_fields;
mod properties;
mod releases;
mod reports;
mod rule_pages;
mod rulesets;
mod rulesets_oas;
mod rulesets_scripts;
mod schema_validity;
mod support;
mod waivers;
mod word;
mod wsdl;
mod xml_keywords;
mod xsd;
