// The globals beyond the language that functions count on. None reaches out of the engine.
(function () {
  "use strict";

  globalThis.global = globalThis;

  // Functions read switches from the environment, and here each of them is unset.
  globalThis.process = { env: {}, argv: [], versions: {}, browser: true };

  // Some published ES modules end in a line of CommonJS, which Spectral's bundler lets pass.
  globalThis.module = { exports: {} };

  // Every method of the console does nothing.
  globalThis.console = new Proxy({}, { get: () => () => {} });

  globalThis.structuredClone = (original) => {
    const copies = new Map();
    function copyOf(value) {
      if (typeof value !== "object" || value === null) return value;
      if (value instanceof Date || value instanceof RegExp) return new value.constructor(value);
      if (value instanceof Map || value instanceof Set) {
        return new value.constructor(copyOf([...value]));
      }
      if (!copies.has(value)) {
        const copy = Array.isArray(value) ? [] : {};
        copies.set(value, copy);
        for (const key of Object.keys(value)) copy[key] = copyOf(value[key]);
      }
      return copies.get(value);
    }
    return copyOf(original);
  };

  const PARTS = /^([a-z][a-z\d+.-]*:)?(?:\/\/([^/?#]*))?([^?#]*)(\?[^#]*)?(#.*)?$/is;
  const AUTHORITY = /^(?:([^:@]*)(?::([^@]*))?@)?([^\s:]*|\[.*\])(?::(\d*))?$/;

  function withoutDotSegments(path) {
    const kept = [];
    for (const segment of path.split("/")) {
      if (segment === ".." && kept.length > 1) kept.pop();
      if (segment !== "." && segment !== "..") kept.push(segment);
    }
    return kept.join("/");
  }

  // Splits a URL and resolves it against a base. Unlike a browser's, it encodes nothing.
  globalThis.URL = class URL {
    constructor(text, base) {
      let [, protocol, authority, path, search, hash] = PARTS.exec(String(text).trim());
      if (protocol === undefined && base !== undefined) {
        const parent = new URL(base);
        protocol = parent.protocol;
        if (authority === undefined) {
          authority = parent.#authority;
          if (path === "") search ??= parent.search;
          const folder = parent.pathname.replace(/[^/]*$/, "");
          if (!path.startsWith("/")) path = path === "" ? parent.pathname : folder + path;
        }
      }
      const address = AUTHORITY.exec(authority ?? "");
      const needsHost = /^(https?|wss?|ftp):$/i.test(protocol);
      if (protocol === undefined || !address || (needsHost && !address[3])) {
        throw new TypeError(`Invalid URL: ${text}`);
      }
      this.#authority = authority;
      this.protocol = protocol.toLowerCase();
      this.username = address[1] ?? "";
      this.password = address[2] ?? "";
      this.hostname = address[3].toLowerCase();
      this.port = address[4] ?? "";
      this.pathname = withoutDotSegments(path) || (needsHost ? "/" : "");
      this.search = search ?? "";
      this.hash = hash ?? "";
    }

    #authority;

    static canParse(text, base) {
      try {
        return Boolean(new URL(text, base));
      } catch {
        return false;
      }
    }

    get host() {
      return this.port ? `${this.hostname}:${this.port}` : this.hostname;
    }

    get origin() {
      return `${this.protocol}//${this.host}`;
    }

    get href() {
      const start = this.#authority === undefined ? this.protocol : this.origin;
      return start + this.pathname + this.search + this.hash;
    }

    toString() {
      return this.href;
    }
  };
});
