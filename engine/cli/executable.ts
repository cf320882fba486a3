#!/usr/bin/env node
import { appArguments, appDefaults, embeddedApp, withoutSchema } from "./embedded-app.ts";
import { main } from "./main.ts";

// A reader that stops early, as `head` does, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));
// A log that cannot be written, on a full disk or to a terminal that has closed, must not end a server.
process.stderr.on("error", () => {});
// Log rotation sends this to many servers. Node would open its debugger to every local user.
if (process.platform !== "win32") process.on("SIGUSR1", () => {});

const app = embeddedApp();
// Workers are started with the same command line, which must have a first word.
if (app && process.argv.length === 2) process.argv.push("serve");
const argv = process.argv.slice(2);
for (const [name, value] of Object.entries(app ? appDefaults(app) : {})) process.env[name] ??= value;

// Node 22 has `getBuiltinModule` only from 22.3.
const program = app?.name ?? (process.getBuiltinModule?.("node:sea").isSea() ? "engine" : "sdlite");
void main(program, app ? appArguments(argv) : argv, app && withoutSchema).then(
  (status) => (process.exitCode = status),
);
