// Stands in for the packages of Spectral that rulesets and their functions import.
(function (host, running) {
  "use strict";

  /** From a stand-in to the name that the host knows it by. */
  const nativeNames = new WeakMap();
  const formatNames = new WeakMap();

  function toJson(value) {
    return JSON.stringify(value, (_key, part) => (part instanceof RegExp ? String(part) : part));
  }

  function applyNative(name, input, optionsJson) {
    const isRunningInput = typeof input === "object" && input !== null && input === running.input;
    const inputJson = isRunningInput ? undefined : toJson(input === undefined ? [] : [input]);
    return JSON.parse(host.apply(name, optionsJson, inputJson));
  }

  function nativeFunction(name) {
    function standIn(input, options, context) {
      const complaints = applyNative(name, input, toJson(options ?? null));
      const results = complaints.map(({ message, path }) => {
        if (path.length === 0 && name !== "schema") return { message };
        return { message, path: [...(context?.path ?? []), ...path] };
      });
      return results.length > 0 || name === "schema" ? results : undefined;
    }
    nativeNames.set(standIn, name);
    return standIn;
  }

  const formats = new Map();

  function formatNamed(name) {
    if (!formats.has(name)) {
      // A format shows in the keys and scalars of the first level.
      const shallow = (key, value) => (key !== "" && typeof value === "object" ? {} : value);
      const format = (document) => host.hasFormat(name, JSON.stringify(document ?? null, shallow));
      format.displayName = name;
      formatNames.set(format, name);
      formats.set(name, format);
    }
    return formats.get(name);
  }

  /** Gives a function that lists how a value violates the schema. */
  function validatorOf(schema) {
    const optionsJson = toJson({ schema, allErrors: true });
    return (value) => applyNative("schema", value, optionsJson);
  }

  function createRulesetFunction({ input, errorOnInvalidInput, options }, implementation) {
    const checkInput = input ? validatorOf(input) : () => [];
    const checkOptions = validatorOf(options ?? { type: "null" });
    const accepted = new Set();

    function validator(given) {
      if (accepted.has(given)) return;
      const [first] = checkOptions(given ?? null);
      if (first) {
        const name = `\`${["functionOptions", ...first.path].join(".")}\` `;
        throw new Error(first.message.replace('#{{print("property")}}', name));
      }
      accepted.add(given);
    }

    function checked(value, given, context) {
      const violations = checkInput(value);
      if (violations.length > 0) {
        return errorOnInvalidInput ? [{ message: violations[0].message }] : undefined;
      }
      validator(given);
      return implementation(value, given, context);
    }
    Object.defineProperty(checked, "name", { value: implementation.name });
    return Object.assign(checked, { validator });
  }

  function oasRuleset() {
    return JSON.parse(host.oasRules(), (key, value) => {
      if (key === "function") return nativeFunction(value.native ?? value);
      return key === "formats" ? value.map(formatNamed) : value;
    });
  }

  const byName = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));

  const packages = {
    "@stoplight/spectral-functions": () => byName(host.coreFunctionNames, nativeFunction),
    "@stoplight/spectral-formats": () => byName(host.formatNames, formatNamed),
    "@stoplight/spectral-core": () => ({ createRulesetFunction }),
    "@stoplight/spectral-rulesets": () => ({
      oas: oasRuleset(),
      asyncapi: { rules: {} },
      arazzo: "spectral:arazzo",
    }),
  };
  return { packages, nativeNames, formatNames, formatNamed };
});
