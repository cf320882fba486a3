import { existsSync } from "node:fs";
import { addAccount } from "../../features/accounts/add-account.ts";
import { newSecret } from "../../features/accounts/secrets.ts";
import { command, UsageError } from "../command.ts";
import { RUN_FLAGS, STORE_FLAGS } from "../flags.ts";
import { objectIn } from "../object-flag.ts";
import { withProject } from "../open-project.ts";
import { readPassword } from "../read-password.ts";

const DEFAULT_SCHEMA = "schema.graphql";

export const account = command({
  summary: "add an account, such as the first admin",
  takes: "add EMAIL [SCHEMA]",
  example: "account add ann@example.com --role admin",
  flags: {
    role: { kind: "texts", value: "ROLE", help: "one of the account's roles (repeatable)" },
    input: { kind: "text", value: "JSON", help: "its other fields, as an object" },
    passwordFile: {
      kind: "text",
      value: "FILE",
      help: "holds its password (default: one is made and printed)",
    },
    reset: { kind: "switch", help: "takes over an account that has this email, and ends its logins" },
    hooks: RUN_FLAGS.hooks,
    hookEnv: RUN_FLAGS.hookEnv,
    // The first account ends the time in which the database is empty, and so could be given its rows.
    load: RUN_FLAGS.load,
    db: STORE_FLAGS.db,
    keyFile: STORE_FLAGS.keyFile,
  },
  async run([verb, email, schema], { role, input, passwordFile, reset, ...flags }) {
    if (verb !== "add") throw new UsageError(`There is no "account ${verb}". Write: account add EMAIL`);
    const project = schema ?? (existsSync(DEFAULT_SCHEMA) ? DEFAULT_SCHEMA : flags.db);
    if (project === undefined)
      throw new UsageError(`There is no ${DEFAULT_SCHEMA} here. Name the schema after the email.`);
    const fields = objectIn("--input", input, '{"name": "Ann"}');
    if (fields && "email" in fields)
      throw new UsageError("Leave the email out of --input: it is the argument after add.");
    if (role?.some((name) => name.includes(",")))
      throw new UsageError("--role takes one role. Repeat it, as in --role admin --role editor.");
    const password = passwordFile === undefined ? newSecret().slice(0, 24) : readPassword(passwordFile);

    const { sub } = await withProject(project, flags, (runtime) =>
      addAccount(runtime, { email: email!, password, roles: role, input: fields, reset }),
    );
    console.log(`The account of ${email} has the key ${sub}.`);
    if (passwordFile === undefined) console.log(`Its password is ${password}`);
  },
});
