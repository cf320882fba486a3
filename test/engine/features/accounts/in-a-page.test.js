// Runs the manual's own scripts in Chromium, against the command, a real issuer and a virtual authenticator.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { addVirtualAuthenticator } from "../../../support/authenticator.js";
import { withPage } from "../../../support/browser.js";
import { inFolder } from "../../../support/cli.js";
import { CLIENT, withIssuer } from "../../../support/issuer.js";
import { newDatabase, startPostgres } from "../../../support/postgres.js";

const manual = readFileSync(new URL("../../../../docs/providers.md", import.meta.url), "utf8");
const scripts = [...manual.matchAll(/^```js\n([^]*?)^```$/gm)].map(([, code]) => code).join("\n");

/** Its requests go to each of `sessionStorage.servers` in turn, so no flow ends where it began. */
const HTML = `<!doctype html><script>
  async function call(query, variables) {
    const [server, ...others] = sessionStorage.servers.split(" ");
    sessionStorage.servers = [...others, server].join(" ");
    const headers = { "content-type": "application/json", ...(window.token && { authorization: "Bearer " + token }) };
    const response = await fetch(server, { method: "POST", headers, body: JSON.stringify({ query, variables }) });
    const { data, errors } = await response.json();
    if (errors) throw new Error(errors[0].message);
    return data;
  }
  ${scripts}
</script>`;

async function withSite(use) {
  const site = createServer((_, response) => response.setHeader("content-type", "text/html").end(HTML));
  await once(site.listen(0, "127.0.0.1"), "listening");
  const origin = `http://localhost:${site.address().port}`;
  const people = { ann: { email: "ann@example.com", email_verified: true } };
  try {
    await withIssuer({ redirects: [`${origin}/back/work`], people }, (issuer) =>
      withPage((page) => inFolder((folder) => use({ origin, issuer, page, folder }))),
    );
  } finally {
    site.close();
  }
}

let postgres;
test.before(async () => {
  if (process.env.TEST_POSTGRES) return;
  postgres = await startPostgres();
  process.env.TEST_POSTGRES = postgres.url;
});
test.after(() => postgres?.stop());

test("a page logs in by a provider and a passkey on SQLite, and again after an export to PostgreSQL", async () => {
  await withSite(async ({ origin, issuer, page, folder }) => {
    folder.file("app.graphql", "type Person @accounts { id: ID!  email: Email! }");
    const provider = `work issuer=${issuer.url} client-id=${CLIENT.clientId} client-secret=${CLIENT.clientSecret}`;
    const env = { ...process.env, ENGINE_LOGIN_PROVIDER: provider };
    const serve = (...flags) =>
      folder.serve(["app.graphql", "--cors", origin, "--login-origin", origin, ...flags], { env });

    /** Gives the email of the account that the page is then logged in to. */
    async function logInAtIssuer(servers) {
      await page.goto(origin);
      await page.evaluate(
        (urls) => void (sessionStorage.servers = urls),
        servers.map(({ url }) => url).join(" "),
      );
      await page.evaluate('void leaveFor("work")');
      await page.waitForURL(/\/back\/work\?/);
      return page.evaluate("comeBack().then((login) => ((window.token = login.token), login.account.email))");
    }
    async function usePasskey(name) {
      if (name) await page.evaluate(`addPasskey("${name}")`);
      return page.evaluate(
        "logInWithPasskey().then((login) => ((window.token = login.token), login.account.email))",
      );
    }
    const mine = () =>
      page.evaluate('call("{ myProviders { provider createdAt } myPasskeys { id name createdAt } }")');

    issuer.next = "ann";
    await addVirtualAuthenticator(page);
    const onFile = [await serve("--workers", "2")];
    assert.is(await logInAtIssuer(onFile), "ann@example.com");
    assert.is(await usePasskey("Laptop"), "ann@example.com");
    const before = await mine();
    assert.equal([before.myProviders[0].provider, before.myPasskeys[0].name], ["work", "Laptop"]);
    await onFile[0].stop();
    assert.not.match(onFile[0].output.stderr, /Warning|Error/);

    const db = await newDatabase();
    folder.file("rows.json", folder.run(["export", "app.graphql"], { env }).stdout);
    const imported = folder.run(["import", "app.graphql", "rows.json", "--db", db]);
    assert.is(imported.status, 0, imported.stderr);
    assert.is(await logInAtIssuer([await serve("--db", db), await serve("--db", db)]), "ann@example.com");
    assert.is(await usePasskey(), "ann@example.com");
    assert.equal(await mine(), before);

    await page.evaluate(`call('mutation { removePasskey(id: "${before.myPasskeys[0].id}") }')`);
    assert.match(await usePasskey().catch(({ message }) => message), "The passkey is not known here");
    assert.is(await usePasskey("Again"), "ann@example.com");
  });
});

test.run();
