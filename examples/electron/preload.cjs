const { ipcRenderer } = require("electron");

// A port cannot cross the context bridge, but it can be posted to the page.
ipcRenderer.on("engine-port", ({ ports }) => window.postMessage("engine-port", "*", ports));
