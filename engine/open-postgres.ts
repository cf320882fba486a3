import type { Model } from "../schema/model.ts";
import { EngineError } from "./engine-error.ts";
import type { EngineOptions } from "./options.ts";
import type { Store } from "./store/store.ts";

export const openPostgres: (model: Model, options: EngineOptions) => Promise<Store> = () =>
  Promise.reject(new EngineError("UNAVAILABLE", "The PostgreSQL store is not built yet."));
