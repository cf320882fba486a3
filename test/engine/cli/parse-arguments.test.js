import { test } from "uvu";
import * as assert from "uvu/assert";
import { readLoginProviders } from "../../../engine/base/login-providers.ts";
import { withoutSchema } from "../../../engine/cli/embedded-app.ts";
import { commandHelp, overview } from "../../../engine/cli/help.ts";
import { allCommands } from "../../../engine/cli/main.ts";
import { parseArguments } from "../../../engine/cli/parse-arguments.ts";
import { SERVE_FLAGS } from "../../../engine/cli/serving/flags.ts";
import { inFolder } from "../../support/cli.js";

function parsed(argv, env = {}) {
  try {
    return parseArguments({ takes: "", flags: SERVE_FLAGS }, argv, env).values;
  } catch (error) {
    return error.message;
  }
}

test("an empty value is refused, and an empty variable is not set", () => {
  assert.equal(
    [parsed(["--db", ""]), parsed(["--hooks="]), parsed([], { ENGINE_DB: "" })],
    ["--db needs a value.", "--hooks needs a value.", {}],
  );
});

test("a variable's values have commas or line ends between them, and may end with one", () => {
  const loginProvider = ["google client-id=a", "github client-id=b"];
  for (const [between, end] of [
    [", ", ","],
    ["\r\n  ", "\r\n"],
    [",\n", ""],
  ])
    assert.equal(parsed([], { ENGINE_LOGIN_PROVIDER: loginProvider.join(between) + end }), { loginProvider });
});

test("a provider's secret with a comma needs quotes in the variable, and is never shown", () => {
  const secrets = (secret) => {
    const text = `google client-id=a client-secret=${secret}, github client-id=b client-secret="c"`;
    const providers = readLoginProviders(parsed([], { ENGINE_LOGIN_PROVIDER: text }).loginProvider);
    return [...providers.values()].map(({ clientSecret }) => clientSecret);
  };
  for (const quote of `"'`) assert.equal(secrets(`${quote}x,hidden${quote}`), ["x,hidden", "c"]);
  assert.throws(
    () => secrets("x,hidden"),
    ({ message }) => message.includes("a comma in quotes") && !message.includes("hidden"),
  );
});

test("--db takes paths and PostgreSQL's URLs, and does not show one that it refuses", () => {
  for (const db of [":memory:", "my app.db", "C://data/app.db", "postgresql://localhost/app"])
    assert.equal(parsed(["--db", db]), { db });
  for (const db of [" ", "mysql://ann:secret@localhost/app"])
    assert.is(parsed(["--db", db]), "--db takes a file, :memory: or a postgres:// URL.");
});

test("a prefix must start a name that GraphQL allows", () => {
  assert.equal(parsed(["--prefix", "_shop2_"]), { prefix: "_shop2_" });
  for (const prefix of ["a-b", "1a", "__a", "é"])
    assert.is(
      parsed(["--prefix", prefix]),
      "--prefix takes the start of a GraphQL name, such as Shop or shop_.",
    );
});

test("a time limit of 0 is refused", () => {
  assert.is(parsed(["--hook-timeout", "0"]), "--hook-timeout takes a whole number of milliseconds above 0.");
});

test("a bad value from the environment is reported under the variable's name", () => {
  assert.equal(
    [parsed([], { ENGINE_PORT: "x" }), parsed([], { ENGINE_CORS: "app.example, *" })],
    [
      'ENGINE_PORT takes a whole number, not "x".',
      "ENGINE_CORS takes an origin (such as http://localhost:5173, or * for any).",
    ],
  );
});

test("help with a command's name is that command's help", () =>
  inFolder(({ run }) => {
    assert.is(run(["help", "token"]).stdout, run(["token", "--help"]).stdout);
  }));

test("an app's help asks for no schema", async () => {
  const commands = await allCommands(withoutSchema);
  const pages = Object.entries(commands).map(([name, command]) => commandHelp("shop", name, command));
  const help = [overview("shop", commands), ...pages].join("\n");
  assert.not.match(help, /SCHEMA|shop \w+ schema\.graphql/);
  assert.match(help, "Usage: shop import FILE... [OPTIONS]");
});

test.run();
