import { command, Failure } from "../command.ts";

export const exportRows = command({
  summary: "not built yet",
  takes: "",
  example: "export",
  flags: {},
  run: () => Promise.reject(new Failure("The export command is not built yet.")),
});
