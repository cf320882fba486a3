export type { Port } from "./channel.ts";
export { connectPort, type PortClient } from "./connect-port.ts";
export { servePort, type PortServer, type ServePortOptions } from "./serve-port.ts";
