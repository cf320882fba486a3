/** For each node, those that it leads to. Any that has no entry of its own leads nowhere. */
export type Graph = ReadonlyMap<string, readonly string[]>;

/** One of `suspects` that reaches itself, if any does. It takes linear time where the graph has no loop. */
export function findLoop(graph: Graph, suspects: readonly string[]): string | undefined {
  const core = withoutSources(reversed(withoutSources(graph)));
  return suspects.find((suspect) => {
    const reached = new Set(core.get(suspect));
    for (const node of reached) for (const next of core.get(node) ?? []) reached.add(next);
    return reached.has(suspect);
  });
}

/** Takes away the nodes that nothing leads to, again and again. None of them is on a loop. */
function withoutSources(graph: Graph): Graph {
  const arrivals = new Map<string, number>();
  for (const targets of graph.values())
    for (const target of targets) arrivals.set(target, (arrivals.get(target) ?? 0) + 1);

  const rest = new Map(graph);
  const sources = [...graph.keys()].filter((node) => !arrivals.has(node));
  for (const source of sources) {
    rest.delete(source);
    for (const target of graph.get(source) ?? []) {
      arrivals.set(target, arrivals.get(target)! - 1);
      if (arrivals.get(target) === 0) sources.push(target);
    }
  }
  return rest;
}

function reversed(graph: Graph): Graph {
  const back = new Map<string, string[]>([...graph.keys()].map((node) => [node, []]));
  for (const [node, targets] of graph) for (const target of targets) back.get(target)?.push(node);
  return back;
}
