import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../support/cli.js";
import { missing, pinned } from "./pinned.js";

/** `--format json|csv` gives `--format json` and `--format csv`. A placeholder's name may change, so it is `VALUE`. */
function usesOf(flag) {
  const [name, value] = flag.split(" ");
  if (value === undefined) return [name];
  return value.includes("|") ? value.split("|").map((choice) => `${name} ${choice}`) : [`${name} VALUE`];
}

const required = (takes) => takes.split(" ").filter((word) => /^[A-Z]/.test(word)).length;
const accepted = (takes) => (takes.includes("...") ? Infinity : takes.split(" ").filter(Boolean).length);

for (const [name, released] of Object.entries(JSON.parse(pinned("release-1/commands.json")))) {
  test(`${name} takes the arguments and the flags that it took in the release`, () =>
    inFolder(({ run }) => {
      const help = run([name, "--help"]).stdout;
      const [, takes] = /^Usage: \S+ \w+ (.*?) ?\[OPTIONS\]/.exec(help);
      const flags = [...help.matchAll(/^ {2}(--\S+(?: \S+)?)/gm)].map(([, flag]) => flag);

      assert.equal(missing(released.flags.flatMap(usesOf), flags.flatMap(usesOf)), []);
      assert.ok(required(takes) <= required(released.takes), takes);
      assert.ok(accepted(takes) >= accepted(released.takes), takes);
    }));
}

test.run();
