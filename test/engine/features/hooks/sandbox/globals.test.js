import { test } from "uvu";
import { withEngine } from "../../../../support/engine.js";

/** Each is run in the sandbox and in Node, and must give the same. */
const CASES = {
  url() {
    const url = new URL("../b c?x=1&x=2#h", "https://u@BÜCHER.example:443/a/d/e");
    const before = [url.href, url.origin, url.searchParams.getAll("x")];
    url.searchParams.set("x", "é &");
    url.port = 8080;
    const middle = String(url);
    url.search = "z=1&a";
    url.searchParams.sort();
    return [before, middle, [...url.searchParams], { url }, URL.canParse("nothing"), URL.parse("x")];
  },
  params() {
    const params = new URLSearchParams({ a: 1, b: "+" });
    params.append("a", 2);
    params.delete("a", "1");
    return [
      String(params),
      params.size,
      params.get("c"),
      params.has("a"),
      Object.fromEntries(new URLSearchParams("?q=%zz+1")),
    ];
  },
  text() {
    const bytes = new TextEncoder().encode("a\0é😀\ud800");
    const decode = (data, ...options) => new TextDecoder(...options).decode(data);
    return [
      [...bytes],
      decode(bytes.subarray(2, 8)),
      decode(new Uint8Array([0xe9]), "latin1"),
      decode(),
      [...new TextEncoder().encode()],
    ];
  },
  base64: () => [btoa("\0\xff"), atob(" AP8 ")],
  refusals: () =>
    [
      () => new URL("/a"),
      () => btoa("😀"),
      () => atob("*"),
      () => new TextDecoder("nothing"),
      () => new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array([255])),
      () => structuredClone({ f() {} }),
    ].map((attempt) => {
      try {
        return ["gave", attempt()];
      } catch {
        return "refused";
      }
    }),
  clone() {
    const value = {
      date: new Date(5),
      map: new Map([[1, new Set([2n])]]),
      bytes: new Uint16Array([1, 2]).subarray(1),
      pattern: /a/g,
    };
    value.self = value;
    const copy = structuredClone(value);
    return [
      copy.self === copy,
      copy.map !== value.map,
      copy.date.getTime(),
      copy.map.get(1).has(2n),
      [...copy.bytes],
      copy.pattern.flags,
    ];
  },
  async crypto() {
    const data = new TextEncoder().encode("data");
    const key = await crypto.subtle.importKey("raw", data, { name: "HMAC", hash: "SHA-1" }, false, [
      "sign",
      "verify",
    ]);
    const signature = await crypto.subtle.sign("HMAC", key, data);
    return [
      [...new Uint8Array(signature)],
      [...new Uint8Array(await crypto.subtle.digest("SHA-256", data))],
      await crypto.subtle.verify("HMAC", key, signature, data),
      await crypto.subtle.verify("HMAC", key, signature, data.subarray(1)),
      await crypto.subtle.digest("nothing", data).catch(() => "refused"),
      /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(crypto.randomUUID()),
      crypto.getRandomValues(new Uint32Array(8)).some(Boolean),
    ];
  },
};

test("the sandbox's web globals do as Node's do", () => {
  const entries = Object.entries(CASES).map(([name, run]) =>
    run.toString().startsWith("(") ? `${name}: ${run}` : run,
  );
  const hooks = `const cases = { ${entries.join()} }; export default { Query: { run: ({ name }) => cases[name]() } };`;
  const schema = "type Note { id: ID! }  type Query { run(name: String!): JSON }";
  return withEngine(schema, { hooks, hookTimeout: 30_000 }, async ({ is }) => {
    for (const [name, run] of Object.entries(CASES)) await is(`{ run(name: "${name}") }`, await run());
  });
});

test.run();
