import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";

const schema = `type Cup { id: Int!  name: String }`;
const outcome = ({ status, stdout, stderr }) => ({ status, stdout, stderr });

test("query prints a result, keeps its rows beside the schema, and reads standard input", () =>
  inFolder(({ file, run }) => {
    file("cups.graphql", schema);
    const create = `mutation ($name: String) { createCup(input: { name: $name }) { id } }`;
    assert.equal(outcome(run(["query", "cups.graphql", create, "--variables", '{"name":"blue"}'])), {
      status: 0,
      stdout: '{"data":{"createCup":[{"id":1}]}}\n',
      stderr: "",
    });
    assert.is(
      run(["query", "cups.graphql", "--db", "cups.sqlite"], { input: "\ufeff{ readCup { name } }\r\n" })
        .stdout,
      '{"data":{"readCup":[{"name":"blue"}]}}\n',
    );
    assert.is(
      run(["query", "cups.graphql", "{ readCup { name } }"], { env: { ENGINE_DB: ":memory:" } }).stdout,
      '{"data":{"readCup":[]}}\n',
    );
    assert.is(run(["query", "cups.graphql", "{ readCups { name } }"]).status, 1);
    assert.is(
      run(["query", "cups.graphql", "{ __typename }", "--replica", "postgres://standby"]).stderr,
      "--replica names a PostgreSQL standby, so --db must be a postgres:// URL.\n",
    );
  }));

test("--explain prints the statement and its plan, and runs nothing", () =>
  inFolder(({ file, run }) => {
    file("cups.graphql", schema);
    assert.fixture(
      run(["query", "cups.graphql", "--explain", "{ getCup(id: 1) { name } }"]).stdout.split(
        "-- Query plan",
      )[0],
      `-- The result
select concat('{"data":{"getCup":', coalesce((
  select concat('{"name":', json_quote("cup_1"."name"), '}')
  from "Cup" as "cup_1"
  where "cup_1"."id" = ?
  limit 1
), 'null'), '}}');

`,
    );
    assert.match(
      run(["query", "cups.graphql", "--explain", "mutation { createCup(input: {}) { id } }"]).stdout,
      /SEARCH cup_1 USING INTEGER PRIMARY KEY/,
    );
    assert.is(run(["query", "cups.graphql", "{ readCup { id } }"]).stdout, '{"data":{"readCup":[]}}\n');
  }));

test("a folder of files is one schema", () =>
  inFolder(({ file, run }) => {
    file("model/cups.graphql", `type Cup { id: Int!  shelf: Shelf }`);
    file("model/more/shelves.graphql", Buffer.from(`\ufefftype Shelf { id: Int! }`, "utf16le"));
    assert.is(run(["query", "model", "{ readCup { shelf { id } } }"]).stdout, '{"data":{"readCup":[]}}\n');
  }));

test("wrong usage has status 2 and a way forward, and a failure has status 1 and no stack", () =>
  inFolder(({ run }) => {
    const firstLine = (args) => {
      const { status, stderr } = run(args);
      return [status, stderr.split("\n")[0]];
    };
    assert.equal(firstLine(["qurey"]), [2, 'There is no command "qurey". Did you mean `query`?']);
    assert.equal(firstLine(["query"]), [2, "SCHEMA is missing."]);
    assert.equal(firstLine(["query", "a", "b", "--timeuot", "1"]), [
      2,
      "There is no option --timeuot. Did you mean `--timeout`?",
    ]);
    assert.equal(firstLine(["query", "a", "b", "--timeout", "soon"]), [
      2,
      "--timeout takes a whole number of milliseconds above 0.",
    ]);
    assert.equal(firstLine(["query", "a", "b", "--db"]), [2, "--db needs a value."]);
    assert.equal(outcome(run(["query", "absent.graphql", "{ a }"])), {
      status: 1,
      stdout: "",
      stderr: "Cannot read absent.graphql: there is no such file. Check the path.\n",
    });
  }));

test("every command has help with an example", () =>
  inFolder(({ run }) => {
    const names = [...run(["--help"]).stdout.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
    assert.equal(names, [
      "serve",
      "init",
      "build",
      "mock",
      "query",
      "check",
      "generate",
      "migrate",
      "introspect",
      "import",
      "export",
      "seed",
      "backup",
      "rekey",
      "account",
      "token",
    ]);
    for (const name of names)
      assert.match(run([name, "--help"]).stdout, new RegExp(`^Example: \\w+ ${name} `, "m"));
  }));

test("--log writes the operation's line", () =>
  inFolder(({ file, run }) => {
    file("cups.graphql", schema);
    const { kind, fields } = JSON.parse(run(["query", "cups.graphql", "{ readCup { id } }", "--log"]).stderr);
    assert.equal([kind, fields], ["query", ["readCup"]]);
  }));

test.run();
