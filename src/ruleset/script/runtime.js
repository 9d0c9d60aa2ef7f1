// Modules, and the way Spectral calls a function. `host` is described in host.rs.
(function (host, makeStandIns, makeNode) {
  "use strict";

  /** The input of the function that is running, which the host can read without a copy. */
  const running = { input: undefined };
  const node = makeNode();
  const standIns = makeStandIns(host, running);
  const packages = { ...standIns.packages, path: () => node.path, "node:path": () => node.path };

  // Modules

  /** By path: the `module` object of CommonJS, or `null` for an ES module. */
  const modules = new Map();

  function resolve(from, name, isImport) {
    const packageName = name.replace(/^(@stoplight\/[^/]+)\/dist(\/index(\.js)?)?$/, "$1");
    if (Object.hasOwn(packages, packageName)) return packageName;
    if (node.isModule(name)) throw node.refusal(name);
    if (/^@stoplight\/spectral-(core|parsers|ref-resolver)\b/.test(name)) {
      throw new Error(`\`${name}\` is not supported`);
    }
    return host.find(from, name, isImport);
  }

  /** Runs a file as CommonJS, unless it turns out to be an ES module. */
  function load(path) {
    if (modules.has(path)) return modules.get(path);
    const module = { exports: {} };
    if (Object.hasOwn(packages, path)) {
      module.exports = packages[path]();
    } else if (path.endsWith(".json")) {
      module.exports = JSON.parse(host.read(path));
    } else {
      return loadScript(path, module);
    }
    modules.set(path, module);
    return module;
  }

  function loadScript(path, module) {
    const body = path.endsWith(".mjs") ? null : compileCommonJs(path);
    modules.set(path, body && module);
    if (!body) return null;
    const require = (name) => requireIn(path, name);
    const folder = path.replace(/[\\/][^\\/]*$/, "");
    try {
      body.call(module.exports, module.exports, require, module, path, folder);
    } catch (error) {
      modules.delete(path);
      throw error;
    }
    return module;
  }

  function requireIn(from, name) {
    // A package often requires Node.js for parts of itself that no rule ever calls.
    const isInPackage = /[\\/]node_modules[\\/]/.test(from);
    if (isInPackage && node.isModule(name) && !Object.hasOwn(packages, name)) {
      return node.refusedOnUse(name);
    }
    return exportsOf(resolve(from, name, false));
  }

  function compileCommonJs(path) {
    const source = host.read(path).replace(/^#!/, "//");
    try {
      const head = "(function (exports, require, module, __filename, __dirname) {";
      return host.evaluate(path, `${head}${source}\n})`);
    } catch (error) {
      if (error instanceof SyntaxError && /(^|[;}])\s*(import|export)\b/m.test(source)) return null;
      throw error;
    }
  }

  function exportsOf(path) {
    const module = load(path);
    return module ? module.exports : host.importNow(path);
  }

  function defaultOf(exported) {
    const isModule = exported?.__esModule || exported?.[Symbol.toStringTag] === "Module";
    return isModule && "default" in exported ? exported.default : exported;
  }

  /** The text of an ES module, or of one that hands on the exports of any other file. */
  function sourceAsModule(path) {
    const module = load(path);
    if (!module) return host.read(path);
    const lines = [
      `const all = __speclint.exportsOf(${JSON.stringify(path)});`,
      "export default __speclint.defaultOf(all);",
    ];
    Object.keys(module.exports ?? {}).forEach((name, position) => {
      if (name !== "default" && /^[A-Za-z_$][\w$]*$/.test(name)) {
        lines.push(`const v${position} = all.${name}; export { v${position} as ${name} };`);
      }
    });
    return lines.join("\n");
  }

  // Rulesets and their steps. A step is a `then` object with a function written in JavaScript.

  /** By module. */
  const stepsOfRulesets = new Map();
  /** By module and options. */
  const stepsOfFiles = new Map();

  /** The ruleset as JSON, with a name or a position in place of each function. */
  function describe(path) {
    const steps = [];
    const json = JSON.stringify(defaultOf(exportsOf(path)), (_key, value) => {
      if (typeof value === "function") {
        return standIns.formatNames.get(value) ?? `function ${value.name}`;
      }
      if (value instanceof RegExp) return String(value);
      if (typeof value?.function !== "function") return defaultOf(value);
      const native = standIns.nativeNames.get(value.function);
      if (native) return { ...value, function: { native } };
      const script = steps.push(value) - 1;
      return { field: value.field, function: { script, name: value.function.name } };
    });
    stepsOfRulesets.set(path, steps);
    return json ?? "null";
  }

  function stepOfRuleset(path, position) {
    if (!stepsOfRulesets.has(path)) describe(path);
    return stepsOfRulesets.get(path)[position];
  }

  function stepOfFile(path, options) {
    const key = path + options;
    if (!stepsOfFiles.has(key)) {
      const exported = defaultOf(exportsOf(path));
      const main = typeof exported === "function" ? exported : exported?.default;
      if (typeof main !== "function") throw new TypeError("the default export is no function");
      stepsOfFiles.set(key, { function: main, functionOptions: JSON.parse(options) });
    }
    return stepsOfFiles.get(key);
  }

  function checkOptions(step) {
    step.function.validator?.(step.functionOptions ?? null);
  }

  // Documents

  /** The collections that the host has built. */
  const built = {};
  let document;
  let documentInventory;

  /** Each part of the context is built when a function first reads it. */
  function withLazy(object, makers) {
    for (const [name, make] of Object.entries(makers)) {
      let value;
      Object.defineProperty(object, name, { enumerable: true, get: () => (value ??= make()) });
    }
    return object;
  }

  function openDocument(source, formatNames) {
    const data = () => host.document(built, false);
    const formats = () => new Set(formatNames.map(standIns.formatNamed));
    document = withLazy(documentAt(source, data), { formats, input: () => host.text() });
    documentInventory = withLazy(
      { document, source, errors: [] },
      {
        formats,
        unresolved: data,
        resolved: () => host.document(built, true),
        graph: () => referenceGraph(source),
        referencedDocuments: () => referencedDocuments(source),
      },
    );
  }

  function documentAt(source, data) {
    const parserResult = withLazy({ diagnostics: [] }, { data });
    return withLazy({ source, parserResult, diagnostics: [] }, { data });
  }

  /** The other files that the references lead to, by path. */
  function referencedDocuments(rootSource) {
    const documents = {};
    for (const { targetSource: source } of JSON.parse(host.references())) {
      if (source === rootSource) continue;
      documents[source] ??= documentAt(source, () => host.referenced(built, source));
    }
    return documents;
  }

  /** Has a node for each file and for each target; that of a file maps pointers to targets. */
  function referenceGraph(rootSource) {
    const nodes = { [rootSource]: { refMap: {} } };
    for (const reference of JSON.parse(host.references())) {
      const target = `${reference.targetSource}#${reference.targetPointer}`;
      nodes[target] ??= { refMap: {} };
      nodes[reference.source] ??= { refMap: {} };
      if (reference.isFollowed) {
        const isLocal = reference.source === reference.targetSource;
        const written = isLocal ? `#${reference.targetPointer}` : target;
        nodes[reference.source].refMap[`#${reference.pointer}`] = written;
      }
    }
    return {
      nodes,
      overallOrder: () => Object.keys(nodes).reverse(),
      hasNode: (name) => Object.hasOwn(nodes, name),
      getNodeData: (name) => nodes[name],
    };
  }

  // Calls

  const SEVERITIES = { error: ["error", 0], warning: ["warn", 1], note: ["info", 2] };

  /** Gives the complaints as JSON, or nothing if there are none and the path was never read. */
  function call(step, input, path, name, severityName, resolved) {
    const [word, severity] = SEVERITIES[severityName] ?? SEVERITIES.warning;
    const rule = { name, severity, resolved, definition: { severity: word } };
    const ownPath = path.slice();
    let isPathRead = false;
    const context = {
      get path() {
        isPathRead = true;
        return path;
      },
      set path(other) {
        path = other;
      },
      document,
      documentInventory,
      rule,
    };
    const answer = (results) => asJson(results, ownPath) ?? (isPathRead ? "[]" : undefined);
    running.input = input;
    const results = step.function(input, step.functionOptions ?? null, context);
    if (typeof results?.then === "function") {
      return Promise.resolve(results).then(answer);
    }
    return answer(results);
  }

  function asJson(results, ownPath) {
    if (results === undefined || results === null) return undefined;
    if (typeof results !== "object" || !results[Symbol.iterator]) {
      throw new TypeError("a function must return a list of results, or nothing");
    }
    const wellFormed = (value) => String(value).toWellFormed();
    // A function may give a key as it stands in a JSON pointer.
    const asKey = (step) => wellFormed(step).replaceAll("~1", "/").replaceAll("~0", "~");
    const complaints = Array.from(results, (result) => ({
      message: wellFormed(result.message ?? ""),
      path: result.path ? Array.from(result.path, asKey) : ownPath.map(wellFormed),
    }));
    return complaints.length > 0 ? JSON.stringify(complaints) : undefined;
  }

  const offered = {
    built,
    call,
    checkOptions,
    defaultOf,
    describe,
    exportsOf,
    openDocument,
    resolve,
    sourceAsModule,
    stepOfFile,
    stepOfRuleset,
  };
  Object.defineProperty(globalThis, "__speclint", { value: Object.freeze(offered) });
});
