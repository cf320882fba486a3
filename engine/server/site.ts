import type { Runtime } from "../execute/context/runtime.ts";
import type { HttpRequest, HttpResponse } from "./exchange.ts";
import type { Metrics, Samples } from "./metrics.ts";

/** What an endpoint serves. */
export interface Site {
  /** A reload replaces it, between requests. */
  runtime: Runtime;
  readonly metrics: Metrics;
  /** The samples of every process that serves the site. */
  samples(): Promise<Samples[]>;
  /** Answers for the studio's paths, where there is a studio. */
  readonly studio?: ((request: HttpRequest) => Promise<HttpResponse | undefined>) | undefined;
}
