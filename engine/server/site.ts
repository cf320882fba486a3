import type { Fault } from "../../schema/fault.ts";
import type { Awaitable } from "../base/awaitable.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { Auth } from "../plan/caller.ts";
import type { Backups } from "./backups.ts";
import type { HttpRequest, HttpResponse } from "./exchange.ts";
import type { Metrics, Samples } from "./metrics.ts";
import type { HistoryList, OperationHistory, PastOperation } from "./operation-history.ts";
import type { OperationList } from "./persisted/operation-list.ts";
import type { StaticFiles } from "./static/static-files.ts";

/** What an endpoint serves. */
export interface Site {
  /** A reload replaces it, between requests. */
  runtime: Runtime;
  readonly metrics: Metrics;
  /** The samples of every process that serves the site. */
  samples(): Promise<Samples[]>;
  /** Answers for the studio's paths, where there is a studio. */
  readonly studio?: ((request: HttpRequest) => Promise<HttpResponse | undefined>) | undefined;
  /** Kept only for a studio to show. */
  readonly history?: OperationHistory | undefined;
  /** A front end, which has every path that nothing else has. */
  readonly staticFiles?: StaticFiles | undefined;
  /** The only operations that are served. */
  readonly operations?: OperationList | undefined;
}

export interface StudioContext {
  readonly runtime: Runtime;
  /** The schema's warnings, and under `--watch` the errors of an edit that was not taken. */
  readonly faults: () => readonly Fault[];
  readonly auth: () => Awaitable<Auth>;
  /** Whether the server listens on loopback, and was not told that it is `open`. */
  readonly isPrivate: boolean;
  readonly backups: Backups | undefined;
  /** Those of every process that serves the site. */
  readonly pastOperations: (list: HistoryList) => Promise<PastOperation[]>;
}

/** Answers for the studio's paths. Undefined where it has nothing at one. */
export type Studio = (request: HttpRequest, context: StudioContext) => Promise<HttpResponse | undefined>;
