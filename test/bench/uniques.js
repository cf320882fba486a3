// Times creates under each kind of unique field, as a ratio to a plain one: node test/bench/uniques.js [ROWS] [BATCH]
import { createHash } from "node:crypto";
import { withStoreDatabase } from "../support/store-database.js";

const [count = 100_000, batch = 1000] = process.argv.slice(2).map(Number);
const hex = (n) => createHash("md5").update(String(n)).digest("hex");
const cyrillic = (text) => text.replace(/./g, (digit) => "абвгдежзиклмнопр"[parseInt(digit, 16)]);

const KINDS = {
  Plain: ["String @unique", (n) => `${hex(n).slice(0, 12)}@example.com`],
  Amount: ["Decimal @unique", (n) => `${parseInt(hex(n).slice(0, 12), 16)}.50`],
  Uuid: ["UUID @unique", (n) => hex(n).replace(/(.{8})(.{4}).(...).(...)/, "$1-$2-4$3-8$4-")],
  Ascii: ["String @unique(ignoreCase: true)", (n) => `${hex(n).slice(0, 12)}@Example.com`],
  Cyrillic: ["String @unique(ignoreCase: true)", (n) => `Я${cyrillic(hex(n).slice(0, 12))}`],
  Numbered: ["String @unique(ignoreCase: true)", (n) => `Имя ${n}`],
};
const schema = Object.entries(KINDS).map(([type, [field]]) => `type ${type} { id: Int!  v: ${field} }`);

async function measure(apiOf) {
  const spent = Object.fromEntries(Object.keys(KINDS).map((type) => [type, 0]));
  // The kinds take turns, so that a change in the machine's load falls on all alike.
  for (let start = 0; start < count; start += batch) {
    for (const [type, [, value]] of Object.entries(KINDS)) {
      const rows = Array.from({ length: batch }, (_, at) => ({ v: value(start + at) }));
      const began = performance.now();
      await apiOf(type).data(
        `mutation ($rows: [Create${type}Input!]) { create${type}(inputs: $rows) { id } }`,
        {
          rows,
        },
      );
      spent[type] += performance.now() - began;
    }
  }
  for (const [type, ms] of Object.entries(spent))
    console.log(
      `${type.padEnd(9)} ${KINDS[type][0].padEnd(33)} ${ms.toFixed(0).padStart(6)} ms  ${(ms / spent.Plain).toFixed(2)}×`,
    );
}

const withOpen = (types, use) => withStoreDatabase((db) => db.open(types.join("\n"), use));

async function measureApart(apis = {}) {
  const index = Object.keys(apis).length;
  if (index === schema.length) return measure((type) => apis[type]);
  return withOpen([schema[index]], (api) => measureApart({ ...apis, [Object.keys(KINDS)[index]]: api }));
}

console.log("Each kind in a database of its own:");
await measureApart();
console.log("\nAll in one database:");
await withOpen(schema, (api) => measure(() => api));
