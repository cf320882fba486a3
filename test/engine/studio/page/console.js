import { join } from "node:path";
import * as assert from "uvu/assert";
import { inFolder } from "../../../support/cli.js";
import { assertAccessible } from "../axe.js";
import { callerOf, hooks, ORDER, POST, rows, schema, SECRET, sign } from "../console/club.js";
import { eventually, shows, test, visit } from "../visit.js";

const PASSWORD = "correct horse battery";
const MARKUP = '<img src=x onerror="alert(1)">';

/** The texts of a table's cells, by row, in some of its columns. */
function cellsOf(page, label, ...columns) {
  const table = page.getByRole("table", { name: label }).locator("tbody tr");
  return () =>
    table.evaluateAll(
      (all, at) => all.map((row) => at.map((index) => row.cells[index].textContent.trim())),
      columns,
    );
}

async function signIn({ page, button, input }) {
  await button("Sign in").click();
  await input("Email").fill("root@example.com");
  await input("Password").fill("not the password");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").waitFor();
  await assertAccessible(page, "signing in");
  await input("Password").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await button("root@example.com · admin").waitFor();
}

async function actAsOthers({ page, button, link, input, column }) {
  const row = (text) => page.getByRole("row").filter({ hasText: text });
  const banner = page.getByRole("region", { name: "Acting as another caller" });
  await eventually(cellsOf(page, "Accounts", 0, 2), [
    ["ann@example.com", "none"],
    ["cy@example.com", "editor"],
    ["root@example.com", "admin"],
  ]);
  await assertAccessible(page, "accounts");
  await input("Search").fill("ANN@");
  await eventually(cellsOf(page, "Accounts", 0), [["ann@example.com"]]);

  await row("ann@").getByRole("button", { name: "Act as" }).click();
  await shows(banner.locator("strong"), "ann@example.com");
  await link("Note 2").click();
  await column("title", ["Shared", "For the reds"]);
  assert.is(await page.getByRole("navigation", { name: "Console" }).count(), 0);
  await page.reload();
  await column("title", ["Shared", "For the reds"]);
  await assertAccessible(page, "acting");
  await button("Stop acting").click();
  await eventually(cellsOf(page, "Accounts", 0), [["ann@example.com"]]);

  await button("Act by claims").click();
  await input("Subject (sub)").fill("guest");
  await input("Other claims, as JSON").fill("[1]");
  await button("Act as this caller").click();
  await shows(page.getByRole("alert"), 'Other claims are a JSON object, such as { "team": "t1" }.');
  await assertAccessible(page, "claims");
  await page.locator("dialog textarea").fill('{ "email": "ann@example.com" }');
  await button("Act as this caller").click();
  await link("Note 2").click();
  await column("title", ["Shared", "To Ann"]);
  await button("Stop acting").click();
  await button("Act as anonymous").click();
  await link("Note 1").waitFor();
  await button("Stop acting").click();
}

async function endLogins({ page, button }, ann) {
  await button("Logins").click();
  await eventually(cellsOf(page, "Logins", 0), [["password, with a token"]]);
  await assertAccessible(page, "logins");
  await button("End").click();
  await shows(page.locator("dialog .nothing"), "The account is not logged in anywhere.");
  assert.is(await ann.ask("{ me { email } }"), "UNAUTHENTICATED");
  await button("Close").click();
}

async function readRules({ page, link, input }) {
  await link("Note 4").click();
  await page.getByRole("main").getByRole("link", { name: "Rules" }).click();
  const own = 'where {by: {handle: {eq: "$auth.sub"}}}';
  await eventually(cellsOf(page, "Rows of Note", 0, 2, 4), [
    ["anyone with or without a token", "no", "turned off"],
    ["user any valid token", own, "turned off"],
    ["editor", `${own} as user`, "turned off"],
    ["admin passes every rule", "every row", "turned off"],
  ]);
  const reads = (await cellsOf(page, "Rows of Note", 1)()).flat();
  assert.equal([reads[0], reads[2]], ["where {shared: {eq: true}}", "every row"]);
  await assertAccessible(page, "rules");
  await input("Type").selectOption("Member");
  await eventually(cellsOf(page, "The field phone", 1), [
    ["no"],
    ['where {handle: {eq: "$auth.sub"}}'],
    ["in all of them"],
  ]);
}

async function retryAndReadMail({ page, button, link }, admin) {
  await admin.ask(ORDER, { job: "publish", args: { noteId: 9, password: "hunter2", link: MARKUP } });
  await link("Jobs").click();
  await page
    .getByRole("row")
    .filter({ hasText: `<b>No note</b> for (hidden) at ${MARKUP}` })
    .waitFor();
  await assertAccessible(page, "jobs");
  await button("Details").click();
  await page.locator("dialog pre", { hasText: '"password": "(hidden)"' }).waitFor();
  await assertAccessible(page, "a job");
  await button("Close").click();
  // A press is refused while the job's own next attempt runs.
  await eventually(async () => {
    const [response] = await Promise.all([page.waitForResponse(/console\/retry/), button("Retry").click()]);
    return response.status();
  }, 200);
  await admin.ask('mutation { createNote(input: { id: 9, title: "Late" }) { id } }');
  await link("Done").click();
  await eventually(cellsOf(page, "jobs", 0, 1), [["publish", "done"]]);

  await admin.ask(POST, { mail: { to: "cy@example.com", subject: MARKUP, html: `<p>${MARKUP}</p>` } });
  await link("Mail").click();
  await eventually(cellsOf(page, "mail", 0, 1, 2), [["cy@example.com", MARKUP, "done"]]);
  await assertAccessible(page, "mail");
  await button("Details").click();
  await shows(page.locator("dialog pre"), `<p>${MARKUP}</p>`);
  await assertAccessible(page, "a mail");
  await button("Close").click();
}

async function readOperations({ page, button, link }, admin) {
  await admin.ask("query Shelf { readNote { id } }");
  await link("Operations").click();
  await eventually(
    async () => (await cellsOf(page, "Operations", 1, 2, 4)())[0],
    ["query Shelf { readNote }", "root", "ok"],
  );
  await assertAccessible(page, "operations");
  await link("Failed").click();
  await page.getByRole("row").filter({ hasText: "StudioLogIn" }).getByRole("button").click();
  await page.locator("dialog pre", { hasText: "UNAUTHENTICATED at result" }).waitFor();
  await assertAccessible(page, "an operation");
  await button("Close").click();
}

test("an admin signs in, acts as others, and uses each page of the console", () =>
  inFolder((outer) => {
    const flags = [
      "--jwt-secret",
      SECRET,
      "--hooks",
      outer.file("hooks.js", hooks),
      "--db",
      join(outer.path, "club.sqlite"),
      "--backup-to",
      "safe",
    ];
    // A request may be on its way as the login ends, and a retry may be refused.
    return visit("#/accounts", { schema, rows, flags, expected: /status of 40[14]/ }, async (studio) => {
      const { page, server, button, link } = studio;
      const admin = callerOf(server.url, await sign({ sub: "root", roles: ["admin"] }));
      const signUp = (handle) =>
        callerOf(server.url).ask(
          `mutation { signUp(input: { handle: "${handle}", email: "${handle}@example.com" }, password: "${PASSWORD}") { token } }`,
        );
      const [{ token }] = await Promise.all([signUp("ann"), signUp("root")]);
      await admin.ask('mutation { updateMember(input: { handle: "root", roles: ["admin"] }) { handle } }');

      await shows(page.getByRole("heading"), "Accounts: for admins only");
      await assertAccessible(page, "refused");
      await signIn(studio);
      await actAsOthers(studio);
      await endLogins(studio, callerOf(server.url, token));
      await readRules(studio);
      await retryAndReadMail(studio, admin);
      await readOperations(studio, admin);

      await link("Backups").click();
      const backups = page.getByRole("table", { name: "Backups" }).locator("tbody tr");
      await eventually(() => backups.count(), 1);
      await button("Back up now").click();
      await eventually(() => backups.count(), 2);
      await assertAccessible(page, "backups");

      // Eleven minutes on, the token is refreshed, and the page stays as it is.
      const stored = () => page.evaluate(() => sessionStorage.getItem("sdlite:token"));
      const before = await stored();
      const shown = await backups.first().elementHandle();
      await page.clock.setSystemTime(Date.now() + 11 * 60_000);
      await eventually(async () => (await stored()) === before, false);
      const refreshed = callerOf(server.url, await stored());
      assert.equal(await refreshed.ask("{ me { handle } }"), { handle: "root" });
      assert.is(await shown.evaluate((element) => element.isConnected), true);

      await page.goto(`${studio.origin}/#/data/Note?row=new`);
      await studio.input("title").fill("Half a thought");
      await page.goBack();
      await button("root@example.com · admin").click();
      await page.getByText("Your unsaved changes will be discarded.").waitFor();
      await assertAccessible(page, "signing out");
      await button("Sign out").click();
      await shows(page.getByRole("heading"), "Backups: for admins only");
      assert.not.match(await page.evaluate(() => JSON.stringify(sessionStorage)), "Half a thought");
      assert.is(await refreshed.ask("{ me { handle } }"), "UNAUTHENTICATED");

      // The site's cookie is a login too. The tab's own comes before it, until it is ended.
      const query = `mutation { logIn(email: "ann@example.com", password: "${PASSWORD}", cookie: true) { expiresAt } }`;
      await page.request.post(server.url, { data: { query } });
      await button("ann").click();
      await button("Use another account in this tab").click();
      await studio.input("Email").fill("root@example.com");
      await studio.input("Password").fill(PASSWORD);
      await page.keyboard.press("Enter");
      await backups.first().waitFor();
      // The other began with the sign-up.
      assert.is(await admin.call("end-logins", { key: "root" }), 2);
      await button("ann").waitFor();
    });
  }));
