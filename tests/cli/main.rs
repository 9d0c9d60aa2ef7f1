//! Runs of the real binary. They are one test program, so that it is linked once.

mod accept;
mod action;
mod cases;
mod commands;
mod conventions;
mod corpus;
mod fixes;
mod generic_profile;
mod git;
mod inheritance;
mod input;
mod mistakes;
mod openapi;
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
mod wsdl;
mod xml_keywords;
mod xsd;
