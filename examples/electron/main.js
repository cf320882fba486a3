import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { app, BrowserWindow, dialog, MessageChannelMain, net, protocol, utilityProcess } from "electron";
import { connectPort } from "sdlite/port";
import { keyIn } from "./key.js";

const here = (name) => join(import.meta.dirname, name);
const inUserData = (name) => join(app.getPath("userData"), name);
const PAGE_FILES = ["/index.html", "/dist/renderer.js"];

async function start() {
  const key = await keyIn(inUserData("notes.key"));
  const child = utilityProcess.fork(here("engine.js"));
  child.on("exit", stopped);
  async function ask(message) {
    child.postMessage(message);
    const [{ error }] = await once(child, "message");
    if (error) throw new Error(error);
  }
  function newPort() {
    const { port1, port2 } = new MessageChannelMain();
    child.postMessage({ kind: "serve" }, [port1]);
    return port2;
  }

  await once(child, "spawn");
  await ask({ kind: "open", db: inUserData("notes.sqlite"), key });
  app.once("will-quit", (event) => {
    event.preventDefault();
    child.off("exit", stopped);
    ask({ kind: "close" }).then(() => app.quit(), fail);
  });

  // The page and its pictures have one origin, so a File's `url` works in an img.
  const engine = connectPort(newPort());
  protocol.handle("app", (request) => {
    const { pathname } = new URL(request.url);
    if (PAGE_FILES.includes(pathname)) return net.fetch(pathToFileURL(here(pathname)).href);
    return pathname.startsWith("/files/") ? engine.fetch(request) : new Response(null, { status: 404 });
  });

  const window = new BrowserWindow({ webPreferences: { preload: here("preload.cjs") } });
  // Whatever page the window shows gets a port, so it must never show another site's.
  window.webContents.on("will-navigate", (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  window.webContents.on("did-finish-load", () =>
    window.webContents.postMessage("engine-port", null, [newPort()]),
  );
  await window.loadURL("app://notes/index.html");
}

/** There is no window yet while the database opens, and none any more while it closes. */
function showWindow() {
  const [window] = BrowserWindow.getAllWindows();
  if (window?.isMinimized()) window.restore();
  window?.focus();
}

function stopped(code) {
  fail(new Error(`The database's process ended with status ${code}.`));
}

function fail(error) {
  dialog.showErrorBox("Your notes cannot be opened", error.message);
  app.exit(1);
}

protocol.registerSchemesAsPrivileged([{ scheme: "app", privileges: { standard: true, secure: true } }]);
app.on("window-all-closed", () => app.quit());
// Two first runs at once would each make a key, so a second start only brings up the first one's window.
app.on("second-instance", showWindow);
if (app.requestSingleInstanceLock()) app.whenReady().then(start).catch(fail);
else app.quit();
