//! Lets QuickJS ask `runtime.js` for the ES modules that are imported.

use rquickjs::function::IntoArgs;
use rquickjs::loader::{ImportAttributes, Loader, Resolver};
use rquickjs::{Ctx, FromJs, Function, Module, Object, Result};

/// The global under which `runtime.js` offers its functions.
const RUNTIME: &str = "__speclint";

pub fn runtime<'js>(ctx: &Ctx<'js>) -> Result<Object<'js>> {
    ctx.globals().get(RUNTIME)
}

pub fn call_runtime<'js, T: FromJs<'js>>(
    ctx: &Ctx<'js>,
    name: &str,
    arguments: impl IntoArgs<'js>,
) -> Result<T> {
    runtime(ctx)?.get::<_, Function>(name)?.call(arguments)
}

pub struct Modules;

impl Resolver for Modules {
    fn resolve<'js>(
        &mut self,
        ctx: &Ctx<'js>,
        from: &str,
        name: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> Result<String> {
        call_runtime(ctx, "resolve", (from, name, true))
    }
}

impl Loader for Modules {
    fn load<'js>(
        &mut self,
        ctx: &Ctx<'js>,
        path: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> Result<Module<'js>> {
        let source: String = call_runtime(ctx, "sourceAsModule", (path,))?;
        Module::declare(ctx.clone(), path, source)
    }
}
