import { command, Failure } from "../command.ts";

export const introspect = command({
  summary: "not built yet",
  takes: "",
  example: "introspect",
  flags: {},
  run: () => Promise.reject(new Failure("The introspect command is not built yet.")),
});
