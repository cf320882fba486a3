import { chownSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { targetsOf } from "../../../../engine/store/postgres/driver/url.ts";
import { eventually, query, startPostgres, unprivileged } from "../../../support/postgres.js";
import { run } from "../../../support/programs.js";

const outcome = (db) =>
  openEngine({ schema: "type Note { id: Int! }", db }).then(
    (engine) => engine.close().then(() => "opens"),
    ({ message }) => message.replace(/.* cannot be opened: /, ""),
  );

test("each sslmode reaches the servers that it should, and a refusal names the fix", async () => {
  const { url, stop } = await startPostgres();
  try {
    assert.is(
      await outcome(`${url}?sslmode=require`),
      "The server does not support SSL connections. Turn on TLS there, or use sslmode=prefer.",
    );

    const [[data]] = await query(url, "show data_directory");
    const [key, certificate] = ["server.key", "server.crt"].map((name) => join(data, name));
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=db.example";
    await run("openssl", [...request.split(" "), "-keyout", key, "-out", certificate]);
    if (unprivileged) chownSync(key, unprivileged.uid, unprivileged.gid);
    await query(url, "alter system set ssl = on");
    await query(
      url,
      "copy (select 'hostssl all all 127.0.0.1/32 trust') to " + `'${join(data, "pg_hba.conf")}'`,
    );
    await query(url, "select pg_reload_conf()");
    await eventually(async () => (await outcome(url)).endsWith("Add sslmode=require to the URL."));

    for (const mode of ["prefer", "allow", "no-verify", `verify-ca&sslrootcert=${certificate}`])
      assert.is(await outcome(`${url}?sslmode=${mode}`), "opens", mode);
    for (const search of ["sslmode=require", "sslrootcert=system", "ssl=true"])
      assert.match(await outcome(`${url}?${search}`), /^self-signed certificate.* Add sslrootcert=FILE .*$/);
    assert.match(await outcome(`${url}?sslmode=require&sslrootcert=${certificate}`), "Use the host name");
  } finally {
    await stop();
  }
});

test("hosts, ports and options are read in each of psql's spellings", () => {
  const addresses = (url) => targetsOf(url).map(({ address }) => address);
  assert.equal(addresses("postgresql://u:p@ss@a:1,[::1]:2,c/app"), ["a:1/app", "[::1]:2/app", "c/app"]);
  assert.equal(addresses("postgres:///?host=a,b&port=5&dbname=app"), ["a:5/app", "b:5/app"]);
  assert.equal(addresses("postgres://%2Frun%2Fpostgresql/app"), ["/run/postgresql/app"]);

  const options = encodeURIComponent("endpoint=ep-1 -c search_path=a,\\ b --work-mem=1MB");
  const [{ settings, connectionString }] = targetsOf(`postgres://u@a/app?options=${options}`);
  assert.equal(settings, { search_path: "a, b", work_mem: "1MB" });
  assert.is(connectionString, "postgres://u@/app?options=endpoint%3Dep-1&host=a");
});

test("a URL that cannot be meant is refused with the reason", () => {
  assert.throws(() => targetsOf("postgres://u:pass/word@a/app"), /Percent-encode/);
  assert.throws(() => targetsOf("postgres://a/app?sslmode=yes"), /sslmode=yes is not known/);
  assert.throws(() => targetsOf("postgres://a/app?sslrootcert=absent.pem"), /sslrootcert .* cannot be read/);
  assert.throws(() => targetsOf("postgres://a,b,c/app?port=1,2"), /one for each host/);
});

test.run();
