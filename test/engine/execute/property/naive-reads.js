// What the API's reads mean, written the slow and obvious way, and run by graphql-js.
import { executeSync, parse } from "graphql";
import { partnersOf as neighboursOf } from "./world.js";

/** A side that `follows` another is its `_deep`. Its rows have their `distance`. */
function partnersOf(world, side, row, depth = Infinity) {
  if (!side.follows) return neighboursOf(world, side, row);
  const reached = [];
  for (let [level, distance] = [[row], 1]; level.length > 0 && distance <= depth; distance++) {
    const next = new Set(level.flatMap((each) => neighboursOf(world, side.follows, each)));
    level = [...next].filter(({ id }) => !reached.some((known) => known.id === id));
    reached.push(...level.map((each) => ({ ...each, distance })));
  }
  return reached;
}

const cents = (decimal) => Math.round(Number(decimal) * 100);
const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

function compare(scalar, a, b) {
  if (scalar === "BigInt") return Number(BigInt(a) - BigInt(b));
  return scalar === "Decimal" || typeof a !== "string" ? Number(a) - Number(b) : byCodePoint(a, b);
}

function passes(scalar, stored, { ignoreCase, ...operators }) {
  const fold = (value) => (ignoreCase && value !== null ? value.toLowerCase() : value);
  const value = fold(stored);
  const order = (operand) => compare(scalar, value, fold(operand));
  return Object.entries(operators).every(([name, operand]) => {
    if (name === "isNull") return (value === null) === operand;
    if (operand === null) return (value === null) === (name === "eq");
    if (value === null) return name === "ne" || name === "notIn";
    return {
      eq: () => order(operand) === 0,
      ne: () => order(operand) !== 0,
      gt: () => order(operand) > 0,
      gte: () => order(operand) >= 0,
      lt: () => order(operand) < 0,
      lte: () => order(operand) <= 0,
      in: () => operand.some((item) => order(item) === 0),
      notIn: () => operand.every((item) => order(item) !== 0),
      between: () => order(operand[0]) >= 0 && order(operand[1]) <= 0,
      contains: () => value.includes(fold(operand)),
      startsWith: () => value.startsWith(fold(operand)),
      endsWith: () => value.endsWith(fold(operand)),
      like: () => likePattern(fold(operand)).test(value),
    }[name]();
  });
}

function likePattern(pattern) {
  const literal = (character) => `\\u{${character.codePointAt(0).toString(16)}}`;
  const source = pattern.replace(/\\(.)|./gsu, (match, escaped) =>
    escaped ? literal(escaped) : ({ "%": ".*", _: "." }[match] ?? literal(match)),
  );
  return new RegExp(`^${source}$`, "su");
}

const scalarOf = (type, name) =>
  name === "id" ? type.keyScalar : type.values.find((field) => field.name === name)?.scalar;
const sideOf = (type, name) => type.sides.find((side) => side.name === /^[^_]+(_deep)?/.exec(name)[0]);

export function matches(world, type, row, filter) {
  return Object.entries(filter ?? {}).every(([name, value]) => {
    if (name === "and") return value.every((part) => matches(world, type, row, part));
    if (name === "or") return value.some((part) => matches(world, type, row, part));
    if (name === "not") return !matches(world, type, row, value);
    if (scalarOf(type, name)) return passes(scalarOf(type, name), row[name], value);

    const side = sideOf(type, name);
    const partners = partnersOf(world, side, row);
    const fits = (partner) => matches(world, side.target, partner, value);
    if (name.endsWith("_isNull")) return (partners.length === 0) === value;
    if (name.endsWith("_count")) return passes("Int", partners.length, value);
    if (name.endsWith("_every")) return partners.every(fits);
    if (name.endsWith("_none")) return !partners.some(fits);
    return value === null ? partners.length === 0 : partners.some(fits);
  });
}

/** The scalar, the value and the direction that one item of an order gives for a row, which may be missing. */
function sortValue(world, type, row, item) {
  const [[name, inner]] = Object.entries(item);
  if (scalarOf(type, name)) return [scalarOf(type, name), row?.[name] ?? null, inner];
  const side = sideOf(type, name);
  const partners = row ? partnersOf(world, side, row) : [];
  if (!side.list) return sortValue(world, side.target, partners[0], inner);

  const [[aggregation, choice]] = Object.entries(inner);
  const totals = totalsOf(side.target, partners);
  if (aggregation === "count") return ["Int", row ? totals.count : null, choice];
  const [[field, direction]] = Object.entries(choice);
  return [scalarOf(side.target, field), row ? totals[aggregation][field] : null, direction];
}

function ordering([scalar, a, direction], [, b]) {
  if (a === null || b === null)
    return ((a === null) - (b === null)) * (direction === "DESC" || direction === "ASC_NULLS_FIRST" ? -1 : 1);
  return compare(scalar, a, b) * (direction.startsWith("ASC") ? 1 : -1);
}

export function chosen(world, type, rows, { input, order = [], limit, offset = 0 }) {
  const inOrder = (a, b) =>
    [...order, { id: "ASC" }]
      .map((item) => ordering(sortValue(world, type, a, item), sortValue(world, type, b, item)))
      .find(Boolean) ?? 0;
  return rows
    .filter((row) => matches(world, type, row, input))
    .sort((a, b) => (order.length === 0 && a.distance - b.distance) || inOrder(a, b))
    .slice(offset)
    .slice(0, limit);
}

function totalsOf(type, rows) {
  const totals = { count: rows.length, sum: {}, avg: {}, min: {}, max: {} };
  for (const { name, scalar } of type.values) {
    const values = rows
      .map((row) => row[name])
      .filter((value) => value !== null)
      .sort((a, b) => compare(scalar, a, b));
    const sum = values.reduce(
      (total, value) => total + (scalar === "Decimal" ? cents(value) : Number(value)),
      0,
    );
    totals.sum[name] = scalar !== "Decimal" ? sum : values.length > 0 ? (sum / 100).toFixed(2) : "0";
    totals.avg[name] = values.length > 0 ? sum / values.length : null;
    totals.min[name] = values[0] ?? null;
    totals.max[name] = values.at(-1) ?? null;
  }
  return totals;
}

function periodStart(value, period) {
  if (value === null || period === "VALUE") return value;
  const date = new Date(value);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  const parts = {
    YEAR: [year, 0],
    QUARTER: [year, month - (month % 3)],
    MONTH: [year, month],
    WEEK: [year, month, day - ((date.getUTCDay() + 6) % 7)],
    DAY: [year, month, day],
    HOUR: [year, month, day, date.getUTCHours()],
  };
  return new Date(Date.UTC(...parts[period])).toISOString();
}

function groupsOf(world, type, rows, { by, input, having, limit }) {
  const [[name, period]] = Object.entries(by[0]);
  const side = scalarOf(type, name) ? undefined : sideOf(type, name);
  const keyOf = (row) => (side ? (partnersOf(world, side, row)[0] ?? null) : periodStart(row[name], period));
  const sortKey = (key) =>
    side ? [side.target.keyScalar, key?.id ?? null, "ASC"] : [scalarOf(type, name), key, "ASC"];
  return [...Map.groupBy(chosen(world, type, rows, { input }), keyOf)]
    .sort(([a], [b]) => ordering(sortKey(a), sortKey(b)))
    .map(([key, members]) => ({ key: { [name]: key }, ...totalsOf(type, members) }))
    .filter(({ count }) => passes("Int", count, having?.count ?? {}))
    .slice(0, limit);
}

function pageOf(world, type, rows, { first, last, ...args }) {
  const all = chosen(world, type, rows, args);
  const start = all.slice(0, first);
  const nodes = start.slice(Math.max(0, start.length - (last ?? Infinity)));
  const pageInfo = {
    hasNextPage: all.length > (first ?? Infinity),
    hasPreviousPage: all.length > (last ?? Infinity),
  };
  return { nodes, edges: nodes.map((node) => ({ node })), totalCount: all.length, pageInfo };
}

const READS = {
  read: chosen,
  page: pageOf,
  group: groupsOf,
  aggregate: (world, type, rows, args) => totalsOf(type, chosen(world, type, rows, args)),
  get: (world, type, rows, { id }) => rows.find((row) => row.id === id),
};

export function naiveResult(schema, world, query, variableValues) {
  const typeNamed = (name) => world.types.find((type) => type.name === name);
  function fieldResolver(source, args, _context, { parentType, fieldName }) {
    if (parentType.name === "Query") {
      const [, verb, name] = /^([a-z]+)(.*)$/.exec(fieldName);
      return READS[verb](world, typeNamed(name), world.rows[name], args);
    }
    const side = typeNamed(parentType.name) && sideOf(typeNamed(parentType.name), fieldName);
    if (!side) return Object.hasOwn(source, fieldName) ? source[fieldName] : null;
    const result = READS[fieldName.slice(side.name.length + 1) || "read"](
      world,
      side.target,
      partnersOf(world, side, source, args.depth),
      args,
    );
    return side.list ? result : result[0];
  }
  return executeSync({ schema, document: parse(query), variableValues, fieldResolver });
}
