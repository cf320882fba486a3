import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { firstOf, fromDebian, fromNpm, onMachine } from "./programs.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** Starts a headless Chromium: `CHROMIUM`, or one on the PATH, or else one that is fetched. */
export function launchBrowser() {
  const own = process.env.CHROMIUM ?? onMachine(NAMES)[0];
  if (own) return launch(own);
  return firstOf("These tests need Chromium. Put it on the PATH, or set CHROMIUM to its executable.", [
    launchDebians,
    launchNpms,
  ]);
}

/** A page in a browser of its own, for the length of one function. An uncaught error in the page fails it. */
export async function withPage(use) {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(90_000);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    const result = await use(page);
    if (errors.length > 0) throw errors[0];
    return result;
  } finally {
    await browser.close();
  }
}

function launch(executablePath, env) {
  const args = ["--disable-gpu", "--disable-quic"];
  return chromium.launch({ executablePath, args, env: { ...process.env, ...env }, timeout: 120_000 });
}

async function launchDebians() {
  const { root, env } = await fromDebian("chromium", "fonts-dejavu-core");
  const FONTCONFIG_FILE = join(root, `fonts-${process.pid}.conf`);
  writeFileSync(
    FONTCONFIG_FILE,
    `<fontconfig><dir>${root}/usr/share/fonts</dir><cachedir>${root}/font-cache</cachedir></fontconfig>`,
  );
  return launch(join(root, "usr/lib/chromium/chromium"), { ...env, FONTCONFIG_FILE });
}

async function launchNpms() {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  const name = "@sparticuz/chromium";
  const entry = createRequire(join(await fromNpm(name, "158"), "package.json")).resolve(name);
  // With this set, the package also unpacks the shared libraries that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs24.x";
  return launch(await (await import(pathToFileURL(entry))).default.executablePath());
}
