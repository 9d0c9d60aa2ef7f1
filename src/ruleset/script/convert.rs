//! Turns nodes into JavaScript values.
//!
//! Each collection is built once in an engine and then shared, by all the references to it and
//! by all the documents and rules that see it.

use rquickjs::object::Property;
use rquickjs::{Array, Ctx, IntoJs, Object, Result};

use crate::ruleset::value::{Key, Value};

/// `built` holds the collections so far: by file, then by node and view.
pub fn to_js<'js>(
    ctx: &Ctx<'js>,
    built: &Object<'js>,
    value: Value,
) -> Result<rquickjs::Value<'js>> {
    let (node, view) = match value {
        Value::Undefined => return rquickjs::Undefined.into_js(ctx),
        Value::Null => return rquickjs::Null.into_js(ctx),
        Value::Bool(truth) => return truth.into_js(ctx),
        Value::Number(number) => return Ok(rquickjs::Value::new_number(ctx.clone(), number)),
        Value::Text(text) => return text.into_js(ctx),
        Value::List(node, view) | Value::Map(node, view) => (node, view),
    };
    let of_file = match built.get::<_, Option<Object>>(node.file.index)? {
        Some(of_file) => of_file,
        None => {
            let of_file = Object::new(ctx.clone())?;
            built.set(node.file.index, of_file.clone())?;
            of_file
        }
    };
    let slot = node.index * 2 + u32::from(view.is_resolved());
    if let Some(known) = of_file.get::<_, Option<Object>>(slot)? {
        return Ok(known.into_value());
    }
    let collection = if value.is_list() {
        Array::new(ctx.clone())?.into_object()
    } else {
        Object::new(ctx.clone())?
    };
    for (key, child) in value.entries() {
        let child = to_js(ctx, built, child)?;
        match key {
            Key::Index(index) => collection.set(index as u32, child)?,
            // To assign this one would set the prototype.
            Key::Name(name @ "__proto__") => collection.prop(
                name,
                Property::from(child).enumerable().writable().configurable(),
            )?,
            Key::Name(name) => collection.set(name, child)?,
        }
    }
    of_file.set(slot, collection.clone())?;
    Ok(collection.into_value())
}

pub fn path_to_js<'js>(ctx: &Ctx<'js>, path: &[Key]) -> Result<Array<'js>> {
    let array = Array::new(ctx.clone())?;
    for (position, key) in path.iter().enumerate() {
        match *key {
            Key::Name(name) => array.set(position, name)?,
            Key::Index(index) => array.set(position, index as u32)?,
        }
    }
    Ok(array)
}
