import { Graph, layout, type Point } from "@dagrejs/dagre";
import { fieldNamed, typeText, type Field, type Model, type RowType } from "../api/model.ts";

export const HEADER_HEIGHT = 32;
export const LINE_HEIGHT = 19;
export const PADDING = 10;

const CHARACTER_WIDTH = 6.8;
const MAX_LINES = 12;
/** The straight end of a line, on which its mark sits. */
const STUB = 12;
/** Past this, a layout takes seconds and nobody can follow its lines. */
const MAX_CONNECTIONS = 150;

export interface Box {
  readonly type: RowType;
  readonly fields: readonly Field[];
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** All the relations between two types. */
export interface Connection {
  readonly from: string;
  readonly to: string;
  /** Whether that end has many rows. */
  manyFrom: boolean;
  manyTo: boolean;
  readonly fields: string[];
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  readonly lines: readonly (Connection & { readonly path: string })[];
  readonly undrawn: number;
}

/** Places the types so that references run from right to left, and few lines cross. */
export function layOut(model: Model): Layout {
  const all = connectionsOf(model);
  const drawn = all.length > MAX_CONNECTIONS ? spanning(all) : all;
  const graph = new Graph().setGraph({ rankdir: "LR", nodesep: 26, ranksep: 64, marginx: 28, marginy: 28 });

  const sized = [...model.types.values()].map((type) => ({ type, ...contentOf(type) }));
  for (const { type, width, height } of sized) graph.setNode(nodeName(type.name), { width, height });
  for (const { from, to } of drawn) if (from !== to) graph.setEdge(nodeName(from), nodeName(to), {});
  layout(graph);

  const boxes = sized.map((box) => {
    const { x, y } = graph.node(nodeName(box.type.name)) as Point;
    return { ...box, x: x - box.width / 2, y: y - box.height / 2 };
  });
  const boxOf = (name: string): Box => boxes.find(({ type }) => type.name === name)!;
  const lines = drawn.map((connection) => {
    const { from, to } = connection;
    if (from === to) return { ...connection, path: loopPath(boxOf(from)) };
    const { points } = graph.edge(nodeName(from), nodeName(to)) as { points: Point[] };
    return { ...connection, path: curvePath(boxOf(from), points.slice(1, -1), boxOf(to)) };
  });

  const { width, height } = graph.graph() as { width: number; height: number };
  return { width, height, boxes, lines, undrawn: all.length - drawn.length };
}

/** The graph keeps its nodes in a plain object, where a type called `constructor` would not be safe. */
function nodeName(typeName: string): string {
  return `type ${typeName}`;
}

function contentOf(type: RowType): Pick<Box, "fields" | "width" | "height"> {
  const fields = type.fields.length > MAX_LINES ? type.fields.slice(0, MAX_LINES - 1) : type.fields;
  const characters = Math.max(
    type.name.length * 1.3,
    ...fields.map((field) => field.name.length + typeText(field).length + 2),
  );
  return {
    fields,
    width: Math.max(130, characters * CHARACTER_WIDTH + 2 * PADDING),
    height: HEADER_HEIGHT + Math.min(type.fields.length, MAX_LINES) * LINE_HEIGHT + PADDING,
  };
}

function connectionsOf(model: Model): Connection[] {
  const connections = new Map<string, Connection>();
  for (const type of model.types.values()) {
    for (const field of type.fields) {
      if (field.kind !== "relation") continue;
      for (const target of field.targets.filter(({ historyOf }) => !historyOf)) {
        const manyHere = fieldNamed(target, field.inverse)?.list ?? (field.holds || field.list);
        const pair = [type.name, target.name].sort().join(" ");
        const [from, to] = field.holds ? [target.name, type.name] : [type.name, target.name];
        const connection = connections.get(pair) ?? { from, to, manyFrom: false, manyTo: false, fields: [] };
        const forward = type === target ? !field.holds : connection.from === type.name;
        connection.manyFrom ||= forward ? manyHere : field.list;
        connection.manyTo ||= forward ? field.list : manyHere;
        connection.fields.push(`${type.name}.${field.name}`);
        connections.set(pair, connection);
      }
    }
  }
  return [...connections.values()];
}

/** The fewest connections that still join all the types that were joined. */
function spanning(connections: readonly Connection[]): Connection[] {
  const parents = new Map<string, string>();
  const rootOf = (name: string): string => (parents.has(name) ? rootOf(parents.get(name)!) : name);
  return connections.filter(({ from, to }) => {
    const [a, b] = [rootOf(from), rootOf(to)];
    if (a !== b) parents.set(b, a);
    return a !== b;
  });
}

/** Leaves and enters the boxes level, through their sides, so that the marks at its ends stand upright. */
function curvePath(from: Box, bends: readonly Point[], to: Box): string {
  const side = (box: Box, toward: Point): Point => {
    const middle = box.y + box.height / 2;
    const reach = box.height / 2 - 14;
    return {
      x: toward.x > box.x ? box.x + box.width : box.x,
      y: middle + reach * Math.tanh((toward.y - middle) / (2 * reach)),
    };
  };
  const [start, end] = [side(from, bends[0]!), side(to, bends.at(-1)!)];
  const stub = Math.sign(end.x - start.x) * STUB;
  const points = [{ ...start, x: start.x + stub }, ...bends.slice(1, -1), { ...end, x: end.x - stub }];
  const curves = points.slice(1).map(({ x, y }, index) => {
    const last = points[index]!;
    const middle = (last.x + x) / 2;
    return `C${middle} ${last.y} ${middle} ${y} ${x} ${y}`;
  });
  return `M${start.x} ${start.y}h${stub}${curves.join("")}h${stub}`;
}

function loopPath({ x, y, width }: Box): string {
  return `M${x + width - 52} ${y}v-6c0-16 30-16 30 0v6`;
}
