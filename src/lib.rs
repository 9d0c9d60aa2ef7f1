#![allow(dead_code)]
mod diagnostic;
mod model;
mod source;
mod syntax;
mod validate;
mod values;
