// Stands for these globals throughout the package's builds for Node. Jest runs code in a context of its own, and jsdom
// takes some of them away and replaces others, so that bytes from Node are no `Uint8Array` there.
import { Buffer } from "node:buffer";
import { runInThisContext } from "node:vm";

const node = runInThisContext("globalThis") as typeof globalThis;
const own = <Name extends keyof typeof globalThis>(name: Name) => globalThis[name] ?? node[name];

const NodeUint8Array = Object.getPrototypeOf(Buffer) as typeof Uint8Array;
const [NodeTextEncoder, NodeTextDecoder, nodeClone] = [
  own("TextEncoder"),
  own("TextDecoder"),
  own("structuredClone"),
];

export {
  NodeUint8Array as Uint8Array,
  NodeTextEncoder as TextEncoder,
  NodeTextDecoder as TextDecoder,
  nodeClone as structuredClone,
};
export { Blob } from "node:buffer";
export { webcrypto as crypto } from "node:crypto";
// Fake timers would stop every write.
export { setImmediate } from "node:timers";

// What `engine.fetch` takes and gives. Only jsdom under Jest lacks them, and there the test needs them too.
for (const name of ["Request", "Response", "Headers", "ReadableStream", "CryptoKey"] as const) {
  if (!(name in globalThis))
    Object.defineProperty(globalThis, name, { value: node[name], configurable: true, writable: true });
}
