import { command, Failure } from "../command.ts";

export const importRows = command({
  summary: "not built yet",
  takes: "",
  example: "import",
  flags: {},
  run: () => Promise.reject(new Failure("The import command is not built yet.")),
});
