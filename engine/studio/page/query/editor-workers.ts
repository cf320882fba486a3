import { serverUrl } from "../api/server-url.ts";

// The editor completes and validates in workers, which `buildStudio` bundles under these names.
Object.assign(globalThis, {
  MonacoEnvironment: {
    getWorker: (_id: string, label: string): Worker =>
      new Worker(serverUrl(`studio/${label === "json" || label === "graphql" ? label : "editor"}-worker.js`)),
  },
});
