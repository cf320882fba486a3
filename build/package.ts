// Builds what npm publishes into dist/package, or into the folder that is its argument.
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { bundlePackage, ENTRIES, TABS_ENTRY } from "./bundle-package.ts";
import { licencesOf } from "./licences.ts";
import { inRoot } from "./root.ts";
import { buildStudio } from "./studio.ts";
import { writeTypes } from "./types.ts";

const out = resolve(process.argv[2] ?? inRoot("dist/package"));

rmSync(out, { recursive: true, force: true });
const inputs = await bundlePackage(out);
chmodSync(join(out, "esm/cli.js"), 0o755);
writeFileSync(join(out, "licences.txt"), licencesOf(inputs));
writeTypes([...Object.values(ENTRIES), TABS_ENTRY], join(out, "types"));
await buildStudio(join(out, "esm/studio"));
