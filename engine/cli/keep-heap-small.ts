import { setFlagsFromString } from "node:v8";

/** In a stream few rows are alive at a time, but V8 answers their steady flow by growing its heap to many times that. */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=100");
}
