import { main } from "./main.ts";

// A reader that stops early, as `head` does, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

const program = process.getBuiltinModule("node:sea").isSea() ? "engine" : "sdlite";
void main(program, process.argv.slice(2)).then((status) => (process.exitCode = status));
