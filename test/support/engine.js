import * as assert from "uvu/assert";
import { openEngine } from "../../engine/index.ts";

/** `native`, `wasm` or `postgres`. A file named `*.stores.test.js` is run once for each. */
export const store = process.env.TEST_STORE ?? "native";

export async function storeOptions() {
  if (store === "postgres") return { db: await (await import("./postgres.js")).newDatabase() };
  return { sandbox: store === "wasm" };
}

/** Opens an engine on the store under test, with some rows, for the length of one function. */
export async function withEngine(schema, { rows, ...options }, use) {
  const engine = await openEngine({ schema, ...(await storeOptions()), ...options });
  try {
    if (rows) await engine.load(rows);
    return await use(clientOf(engine));
  } finally {
    await engine.close();
  }
}

/** Assertions on what one caller gets from an engine. */
export function clientOf(engine, options = {}) {
  const run = (operation, variables) => engine.execute(operation, variables, options);

  async function data(operation, variables) {
    const result = await run(operation, variables);
    assert.equal(result.errors, undefined, JSON.stringify(result.errors));
    return result.data;
  }

  /** The value of the operation's only root field. */
  const one = async (operation, variables) => Object.values(await data(operation, variables))[0];

  return {
    engine,
    run,
    data,
    one,
    as: (auth) => clientOf(engine, { auth }),
    /** Compares the order of keys too. */
    async is(operation, expected, variables) {
      assert.fixture(
        JSON.stringify(await one(operation, variables), null, 1),
        JSON.stringify(expected, null, 1),
      );
    },
    async ids(field, expected) {
      assert.equal(
        (await one(`{ ${field} { id } }`)).map(({ id }) => id),
        expected,
        field,
      );
    },
    /** Gives the error's message. */
    async fails(operation, code, variables) {
      const result = await run(operation, variables);
      assert.is(result.errors?.[0].extensions.code, code, `${operation} gave ${JSON.stringify(result)}`);
      return result.errors[0].message;
    },
  };
}
