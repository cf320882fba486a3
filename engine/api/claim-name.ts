/** Takes a generated name, with a trailing `_` for as long as it is somebody else's. */
export function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  while (taken.has(name)) name += "_";
  taken.add(name);
  return name;
}
