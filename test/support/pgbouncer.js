import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, unprivileged, untilLogged } from "./postgres.js";
import { firstOf, fromConda, fromDebian, onMachine } from "./programs.js";

/** Runs a function while a PgBouncer stands before the server of `db`. It is given the same URL through that. */
export async function withPgBouncer(db, settings, use) {
  const { file, env } = await findPgBouncer();
  const url = new URL(db);
  const folder = mkdtempSync(join(tmpdir(), "sdlite-pgbouncer-"));
  chmodSync(folder, 0o755);
  const port = await freePort();
  const all = {
    listen_addr: "127.0.0.1",
    listen_port: port,
    unix_socket_dir: "",
    auth_type: "any",
    ...settings,
  };
  const lines = [
    "[databases]",
    `* = host=${url.hostname} port=${url.port} user=${url.username}`,
    "[pgbouncer]",
    ...Object.entries(all).map((pair) => pair.join(" = ")),
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), `${lines.join("\n")}\n`);
  const child = spawn(file, ["pgbouncer.ini"], { ...unprivileged, cwd: folder, env, stdio: "pipe" });
  try {
    await untilLogged(child, /process up/);
    url.port = port;
    return await use(url.href);
  } finally {
    if (child.kill("SIGKILL")) await once(child, "exit");
    rmSync(folder, { recursive: true });
  }
}

function findPgBouncer() {
  return firstOf("These tests need PgBouncer. Put it on the PATH.", [
    () => onMachine(["pgbouncer"], ["/usr/sbin"]).map((file) => ({ file, env: {} }))[0],
    () => fromDebian("pgbouncer").then(({ root, env }) => ({ file: join(root, "usr/sbin/pgbouncer"), env })),
    async () => ({ file: join(await fromConda("pgbouncer"), "bin/pgbouncer"), env: {} }),
  ]);
}
