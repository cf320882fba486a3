import {
  mockEngine as mock,
  openEngine as open,
  type Engine,
  type MockOptions,
  type OpenOptions,
} from "./index.ts";

/** The package's entry in a browser, where the store is always the one in WebAssembly. */
export function openEngine(options: OpenOptions): Promise<Engine> {
  return open({ ...options, sandbox: true });
}

export function mockEngine(options: MockOptions): Promise<Engine> {
  return mock({ ...options, sandbox: true });
}
