import type { Results } from "../../execute/context/resolver.ts";
import { ResultStream } from "./result-stream.ts";

/** Any results as a stream, which the transports need. Ending either ends the other. */
export function streamOf(results: Results): ResultStream {
  if (results instanceof ResultStream) return results;
  const stream = new ResultStream();
  if (results.ready) stream.ready = results.ready;
  stream.onEnd(() => void results.return?.());
  void (async () => {
    for await (const result of results) stream.append([result]);
    stream.end();
  })();
  return stream;
}
