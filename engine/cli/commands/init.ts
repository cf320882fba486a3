import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { command, Failure } from "../command.ts";

export const init = command({
  summary: "write a small working app: a schema, hooks, rows and a page",
  takes: "[DIR]",
  example: "init todos",
  flags: {},
  async run([folder = "."]) {
    const { STARTER, SERVE } = await import("../app/starter.ts");
    const files = Object.entries(STARTER).map(([name, text]) => [join(folder, name), text] as const);
    // A new repository often has these already.
    const wanted = files.filter(([path]) => !(/(\.gitignore|README\.md)$/.test(path) && existsSync(path)));
    const taken = wanted.map(([path]) => path).filter(existsSync);
    if (taken.length > 0)
      throw new Failure(
        `Nothing was written, since that would replace ${taken.join(", ")}. Name a new folder.`,
      );

    for (const [path, text] of wanted) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
    console.error(`Wrote ${wanted.map(([path]) => path).join(", ")}.`);
    console.error(`In that folder, run this and open http://127.0.0.1:4000/\n\n  ${SERVE}`);
  },
});
