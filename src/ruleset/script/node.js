// What is left of the modules of Node.js where there are no files, network or processes.
(function () {
  "use strict";

  const NAMES = new Set(
    `assert buffer child_process cluster crypto dgram dns events fs http http2 https module net
     os path process punycode querystring readline stream tls tty url util v8 vm worker_threads
     zlib`.split(/\s+/),
  );

  const isModule = (name) => name.startsWith("node:") || NAMES.has(name.split("/")[0]);
  const refusal = (name) => new Error(`\`${name}\` is part of Node.js, which a ruleset cannot use`);

  /** A module whose every member is a function that throws. */
  function refusedOnUse(name) {
    const get = (_, member) => {
      if (typeof member === "symbol" || member === "then") return undefined;
      if (member === "__esModule") return true;
      if (member === "default") return module;
      return function () {
        throw refusal(`${name}.${member}`);
      };
    };
    const module = new Proxy({}, { get });
    return module;
  }

  // `path` only works on text. It reads both kinds of slash, and writes `/`.

  const rootOf = (path) => /^([a-z]:)?[\\/]/i.exec(path)?.[0].replace("\\", "/") ?? "";
  const stepsOf = (path) => path.slice(rootOf(path).length).split(/[\\/]/).filter(Boolean);
  const isAbsolute = (path) => rootOf(path) !== "";

  function normalize(path) {
    const kept = [];
    for (const step of stepsOf(path)) {
      const goesUp = step === ".." && (isAbsolute(path) || (kept.at(-1) ?? "..") !== "..");
      if (goesUp) kept.pop();
      else if (step !== ".") kept.push(step);
    }
    return rootOf(path) + kept.join("/") || ".";
  }

  const join = (...paths) => normalize(paths.filter(Boolean).join("/"));
  const dirname = (path) => rootOf(path) + stepsOf(path).slice(0, -1).join("/") || ".";
  const extname = (path) => /(?<=[^.])\.[^.]*$/.exec(basename(path))?.[0] ?? "";

  function basename(path, ending) {
    const name = stepsOf(path).at(-1) ?? "";
    return ending && name.endsWith(ending) ? name.slice(0, -ending.length) : name;
  }

  function resolve(...paths) {
    const start = paths.findLastIndex(isAbsolute);
    if (start < 0) throw new Error("`path.resolve` has no working folder to start from");
    return join(...paths.slice(start));
  }

  function parse(path) {
    const [base, ext] = [basename(path), extname(path)];
    const dir = /[\\/]/.test(path) ? dirname(path) : "";
    return { root: rootOf(path), dir, base, ext, name: basename(path, ext) };
  }

  const path = { basename, dirname, extname, isAbsolute, join, normalize, parse, resolve, sep: "/" };
  path.posix = path;

  return { isModule, refusal, refusedOnUse, path };
});
