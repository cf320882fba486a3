import { copyFileSync, existsSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { command, Failure } from "../command.ts";
import { embeddedApp } from "../embedded-app.ts";

export const build = command({
  summary: "make one executable of an app's schema, hooks, rows and front end",
  takes: "DIR",
  example: "build shop --out dist/shop",
  flags: {
    out: { kind: "text", value: "FILE", help: "where to write it (default: DIR/dist/NAME)" },
    static: { kind: "text", value: "DIR", help: "the front end (default: DIR/public or DIR/static)" },
  },
  async run([folder], flags) {
    if (embeddedApp() || !process.getBuiltinModule("node:sea").isSea())
      throw new Failure(
        "build copies the program that runs it, so run it with the plain `engine` executable.",
      );
    const name = basename(resolve(folder!)) + (process.platform === "win32" ? ".exe" : "");
    const { out = join(folder!, "dist", name) } = flags;
    if (resolve(out) === process.execPath || statSync(out, { throwIfNoEntry: false })?.isDirectory())
      throw new Failure(`${out} is a folder, or this program. Give --out the name of another file.`);

    const files = await (await import("../app/app-assets.ts")).appAssets(folder!, flags.static);
    (await import("../app/write-app.ts")).writeApp(out, files);
    const licences = `${process.execPath}.licences.txt`;
    if (existsSync(licences)) copyFileSync(licences, `${out}.licences.txt`);
    console.error(`Built ${out}`);
  },
});
