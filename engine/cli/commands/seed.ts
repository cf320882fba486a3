import { command, Failure } from "../command.ts";

export const seed = command({
  summary: "not built yet",
  takes: "",
  example: "seed",
  flags: {},
  run: () => Promise.reject(new Failure("The seed command is not built yet.")),
});
