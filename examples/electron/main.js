import { readFileSync } from "node:fs";
import { join } from "node:path";
import { app, BrowserWindow, dialog, MessageChannelMain } from "electron";
import { openEngine } from "sdlite";
import { servePort } from "sdlite/port";

const here = (name) => join(import.meta.dirname, name);

async function start() {
  // This creates the database, or migrates the one that an earlier version left.
  const engine = await openEngine({
    schema: readFileSync(here("schema.graphql"), "utf8"),
    db: join(app.getPath("userData"), "notes.sqlite"),
  });
  app.once("will-quit", (event) => {
    event.preventDefault();
    void engine.close().finally(() => app.quit());
  });

  const window = new BrowserWindow({ webPreferences: { preload: here("preload.cjs") } });
  // Whatever page the window shows gets a port, so it must never show another site's.
  window.webContents.on("will-navigate", (event) => event.preventDefault());
  window.webContents.on("did-finish-load", () => {
    const { port1, port2 } = new MessageChannelMain();
    servePort(engine, port1);
    window.webContents.postMessage("engine-port", null, [port2]);
  });
  await window.loadFile(here("index.html"));
}

app.on("window-all-closed", () => app.quit());
app
  .whenReady()
  .then(start)
  .catch((error) => {
    dialog.showErrorBox("Your notes cannot be opened", error.message);
    app.exit(1);
  });
