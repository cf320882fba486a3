import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openNativeDriver } from "../../../../../engine/store/sqlite/driver/native-driver.ts";
import { openWasmDriver } from "../../../../../engine/store/sqlite/driver/wasm-driver.ts";
import { loadWasmSqlite } from "../../../../../engine/store/sqlite/driver/wasm-sqlite.ts";

const DRIVERS = { native: (image) => openNativeDriver(image ?? ":memory:"), wasm: openWasmDriver };

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

for (const [name, open] of Object.entries(DRIVERS)) {
  const onDriver = (title, use) =>
    test(`${name}: ${title}`, async () => {
      const driver = await open();
      try {
        await use(driver);
      } finally {
        driver.close();
      }
    });

  onDriver("any value comes back as it went in, through a function too", (driver) => {
    driver.define("same", 1, true, (value) => value);
    const statement = driver.prepare("select ?, same(?)");
    const plain = (value) => (value instanceof Uint8Array ? [...value] : value);
    const values = fc.oneof(fc.string({ unit: "binary" }), fc.double({ noNaN: true }), fc.uint8Array());
    const examples = [[""], ["\uFEFFa"], ["a\0b"], [null], [new Uint8Array()], ["é".repeat(9_000_000)]];
    fc.assert(
      fc.property(values, (value) => {
        assert.equal(statement.rows([value, value])[0].map(plain), [plain(value), plain(value)]);
      }),
      { seed: 1, examples },
    );
  });

  onDriver("a number is bound as a float, and a bigint as an integer with all its digits", (driver) => {
    const rows = driver.prepare("select typeof(?), cast(? as text)").rows([1, 2n ** 63n - 1n]);
    assert.equal(rows, [["real", "9223372036854775807"]]);
    assert.instance(
      thrownBy(() => driver.prepare("select ?").value([2n ** 63n])),
      RangeError,
    );
  });

  onDriver(
    "run counts the rows that this statement changed, and value is undefined with no row",
    (driver) => {
      driver.exec("create table t (n)");
      assert.is(driver.prepare("insert into t values (1), (2)").run([]), 2);
      assert.is(driver.prepare("begin").run([]), 0);
      assert.is(driver.inTransaction, true);
      assert.is(driver.prepare("select n from t where n > 2").value([]), undefined);
    },
  );

  onDriver("an error carries SQLite's code, and foreign keys are on", (driver) => {
    driver.exec("create table a (id integer primary key); create table b (a references a)");
    const { code, message } = thrownBy(() => driver.prepare("insert into b values (1) returning a").rows([]));
    assert.equal([code, message], ["SQLITE_CONSTRAINT_FOREIGNKEY", "FOREIGN KEY constraint failed"]);
  });

  onDriver("what a function throws reaches the caller, and the statement runs again", (driver) => {
    const failure = new Error("odd");
    driver.define("even", 1, false, (n) => {
      if (n % 2 === 1) throw failure;
      return n;
    });
    const statement = driver.prepare("select even(?)");
    assert.is(
      thrownBy(() => statement.value([1])),
      failure,
    );
    assert.is(statement.value([2]), 2);
    assert.is(thrownBy(() => driver.prepare("selec")).code, "SQLITE_ERROR");
  });

  onDriver("an aggregate has one state for each group and each call, and one for no rows", (driver) => {
    driver.defineAggregate("chain", {
      start: () => [],
      step: (state, value) => void state.push(value),
      finish: (state) => `<${state.join("")}>`,
    });
    const from = "from json_each('[1, 2, 3, 4]')";
    assert.equal(driver.prepare(`select chain(value), chain(key) ${from} group by value % 2`).rows([]), [
      ["<24>", "<13>"],
      ["<13>", "<02>"],
    ]);
    assert.is(driver.prepare(`select chain(value) ${from} where 0`).value([]), "<>");
  });

  onDriver("its bytes open on either driver, and can grow there", async (driver) => {
    driver.exec("create table t (n); insert into t values (7)");
    for (const reopen of Object.values(DRIVERS)) {
      const copy = await reopen(driver.serialize());
      copy.exec("insert into t values (zeroblob(100000))");
      assert.equal(copy.prepare("select length(n) from t").rows([]), [[1], [100000]]);
      copy.close();
    }
  });

  onDriver("a statement at SQLite's limit of depth runs, and one past it is an error", (driver) => {
    const nested = (depth) => `select ${"abs(1 + ".repeat(depth)}0${")".repeat(depth)}`;
    assert.is(driver.prepare(nested(490)).value([]), 490);
    assert.is(thrownBy(() => driver.prepare(nested(5000))).code, "SQLITE_ERROR");
    assert.is(driver.prepare("select 1").value([]), 1);
  });
}

test("wasm: dropped statements and closed databases give their memory back", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const { wasm } = await loadWasmSqlite();
  const kept = await openWasmDriver();
  const megabyte = `select '${"x".repeat(2 ** 20)}'`;
  const before = wasm.heap8u().length;

  for (let round = 0; round < before / 2 ** 23; round++) {
    const closed = await openWasmDriver();
    closed.exec("create table t as select zeroblob(10000000)");
    closed.close();
    for (let count = 0; count < 10; count++) kept.prepare(megabyte);
    collect();
    await sleep(5);
  }
  assert.is(wasm.heap8u().length, before);
  kept.close();
});

test.run();
