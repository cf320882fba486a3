import { URL_GLOBALS } from "./url-globals.ts";

// The web's globals that QuickJS lacks, as code that runs inside it. Each is compiled when a hook first uses it, as
// the body of a function that is given the guest's `native`, `ask` and `bytesOf`.

const TEXT_ENCODER = `return class TextEncoder {
  get encoding() { return "utf-8" }
  encode(text = "") { return native(["encode", String(text)]) }
}`;

const TEXT_DECODER = `return class TextDecoder {
  constructor(label = "utf-8", { fatal = false, ignoreBOM = false } = {}) {
    Object.assign(this, { encoding: native(["encoding", String(label)]), fatal, ignoreBOM });
  }
  decode(data = new Uint8Array(), options) {
    if (options?.stream) throw new TypeError("TextDecoder cannot stream in hooks. Decode the bytes at once.");
    return native(["decode", this.encoding, this.fatal, this.ignoreBOM], bytesOf(data));
  }
}`;

const STRUCTURED_CLONE = `
  function clone(value, copies) {
    const uncloneable = [Promise, WeakMap, WeakSet].some((kind) => value instanceof kind);
    if (uncloneable || typeof value === "function" || typeof value === "symbol")
      throw Object.assign(new Error("A function, a symbol or a promise cannot be cloned."), { name: "DataCloneError" });
    if (typeof value !== "object" || value === null) return value;
    if (copies.has(value)) return copies.get(value);
    const inner = (each) => clone(each, copies);
    const keep = (copy) => (copies.set(value, copy), copy);

    if (value instanceof Date || value instanceof RegExp) return keep(new value.constructor(value));
    if ([Number, String, Boolean].some((kind) => value instanceof kind)) return keep(Object(value.valueOf()));
    if (value instanceof ArrayBuffer) return keep(value.slice(0));
    if (ArrayBuffer.isView(value))
      return keep(new value.constructor(inner(value.buffer), value.byteOffset, value.length ?? value.byteLength));
    if (value instanceof Error) {
      const Kind = /^(Eval|Range|Reference|Syntax|Type|URI)Error$/.test(value.name) ? globalThis[value.name] : Error;
      const copy = keep(Object.assign(new Kind(value.message), { stack: value.stack }));
      return "cause" in value ? Object.assign(copy, { cause: inner(value.cause) }) : copy;
    }
    const copy = keep(value instanceof Map ? new Map() : value instanceof Set ? new Set() : Array.isArray(value) ? new Array(value.length) : {});
    if (copy instanceof Map) for (const [key, item] of value) copy.set(inner(key), inner(item));
    else if (copy instanceof Set) for (const item of value) copy.add(inner(item));
    else for (const key of Object.keys(value))
      Object.defineProperty(copy, key, { value: inner(value[key]), enumerable: true, writable: true, configurable: true });
    return copy;
  }
  return (value) => clone(value, new Map());`;

// A key stays in the guest as the arguments of its import, so that one can be made at the top level of a file.
const CRYPTO = `
  const partsOfKeys = new WeakMap();
  const partsOf = (key) => {
    if (partsOfKeys.has(key)) return partsOfKeys.get(key);
    throw new TypeError("The key must come from crypto.subtle.importKey.");
  };
  const subtle = {
    async importKey(format, data, algorithm, extractable, usages) {
      const key = { algorithm: typeof algorithm === "string" ? { name: algorithm } : algorithm, extractable, usages };
      partsOfKeys.set(key, [format, format === "jwk" ? data : bytesOf(data).slice(), algorithm, false, usages]);
      return key;
    },
    digest: async (algorithm, data) => ask("subtle", "digest", algorithm, bytesOf(data)),
    sign: async (algorithm, key, data) => ask("subtle", "sign", algorithm, partsOf(key), bytesOf(data)),
    verify: async (algorithm, key, signature, data) =>
      ask("subtle", "verify", algorithm, partsOf(key), bytesOf(signature), bytesOf(data)),
  };
  function getRandomValues(array) {
    if (array.byteLength > 65536) throw new RangeError("getRandomValues fills at most 65536 bytes.");
    bytesOf(array).set(native(["random", array.byteLength]));
    return array;
  }
  function randomUUID() {
    const bytes = native(["random", 16]);
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }
  return { subtle, getRandomValues, randomUUID };`;

/** Not a global: it makes the result of `ctx.fetch`. */
const RESPONSE = `return ({ body, headers: pairs, ...rest }, bytes) => {
  const get = (name) => {
    const values = pairs.filter(([each]) => each === String(name).toLowerCase()).map(([, value]) => value);
    return values.length > 0 ? values.join(", ") : null;
  };
  const entries = () => pairs.values();
  const forEach = (visit) => pairs.forEach(([name, value]) => visit(value, name));
  const text = async () => new TextDecoder().decode(bytes);
  return {
    ...rest,
    ok: rest.status >= 200 && rest.status < 300,
    headers: { get, has: (name) => get(name) !== null, entries, forEach, [Symbol.iterator]: entries },
    text,
    json: async () => JSON.parse(await text()),
    bytes: async () => bytes.slice(),
    arrayBuffer: async () => bytes.buffer.slice(),
  };
}`;

const WEB_GLOBALS = {
  ...URL_GLOBALS,
  TextEncoder: TEXT_ENCODER,
  TextDecoder: TEXT_DECODER,
  atob: `return (text) => native(["atob", String(text)])`,
  btoa: `return (text) => native(["btoa", String(text)])`,
  structuredClone: STRUCTURED_CLONE,
  crypto: CRYPTO,
};

export const GLOBAL_NAMES = Object.keys(WEB_GLOBALS);
export const GLOBALS: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...WEB_GLOBALS, response: RESPONSE }),
);
