import type { RowImage } from "../../../store/feed.ts";
import { IntervalTree, type IntervalNode } from "./interval-tree.ts";
import type { Point, Scale } from "./points.ts";
import { mayHold, pointsAt, type Range, type Region, type Values } from "./region.ts";

/** Guesses at how many needless tests a range brings, to weigh against the crowd at a value. */
const COST_OF_RANGE = 8;
const COST_OF_OPEN_RANGE = 64;

/** An item, and the places under which it is filed. Every row of its region is at one of them. */
export interface Filed<Item> {
  readonly item: Item;
  readonly region: Region;
  places: readonly (Values | [Range, IntervalNode<Filed<Item>>])[];
}

interface ColumnIndex<Item> {
  readonly scale: Scale;
  /** Most values have one item, which then needs no set. */
  readonly values: Map<Point | null, Filed<Item> | Set<Filed<Item>>>;
  readonly ranges: IntervalTree<Filed<Item>>;
}

interface Choice {
  readonly cost: number;
  readonly places: readonly (Values | Range)[];
}

/** Regions of one table. It finds those that may hold a row, at a cost that does not grow with the others. */
export class RegionIndex<Item> {
  readonly all = new Set<Filed<Item>>();
  readonly #everywhere = new Set<Filed<Item>>();
  readonly #columns = new Map<string, ColumnIndex<Item>>();

  add(region: Region, item: Item): Filed<Item> {
    const filed: Filed<Item> = { item, region, places: [] };
    const { cost, places } = this.#choose(region);
    this.all.add(filed);
    if (cost === Infinity) this.#everywhere.add(filed);
    else filed.places = places.map((place) => this.#file(filed, place));
    return filed;
  }

  remove(filed: Filed<Item>): void {
    if (!this.all.delete(filed)) return;
    this.#everywhere.delete(filed);
    for (const place of filed.places) {
      if (Array.isArray(place)) {
        this.#columns.get(place[0].column)!.ranges.remove(place[1]);
        continue;
      }
      const { values } = this.#columns.get(place.column)!;
      for (const point of place.points) {
        const crowd = values.get(point);
        if (crowd instanceof Set) crowd.delete(filed);
        if (crowd === filed || (crowd instanceof Set && crowd.size === 0)) values.delete(point);
      }
    }
  }

  /** Visits each item whose region may hold the row, perhaps more than once. */
  visit(row: RowImage, visitor: (item: Item) => void): void {
    const test = ({ region, item }: Filed<Item>): void => {
      if (mayHold(region, row)) visitor(item);
    };
    this.#everywhere.forEach(test);
    for (const [column, { scale, values, ranges }] of this.#columns) {
      for (const point of values.size > 0 ? (pointsAt(row, column, scale.identify) ?? values.keys()) : []) {
        const crowd = values.get(point);
        if (crowd instanceof Set) crowd.forEach(test);
        else if (crowd) test(crowd);
      }
      for (const point of ranges.size > 0 ? (pointsAt(row, column, scale.rank) ?? [undefined]) : [])
        if (point !== null) ranges.visit(point, test);
    }
  }

  /** Any one part of an `and` will do. The least crowded is taken, so `done = false` soon loses to `owner = 7`. */
  #choose(region: Region): Choice {
    if (typeof region === "boolean") return { cost: region ? Infinity : 0, places: [] };
    switch (region.kind) {
      case "and":
        return region.regions.map((part) => this.#choose(part)).reduce((a, b) => (b.cost < a.cost ? b : a));
      case "or": {
        const choices = region.regions.map((part) => this.#choose(part));
        const cost = choices.reduce((sum, choice) => sum + choice.cost, 0);
        return { cost, places: choices.flatMap(({ places }) => places) };
      }
      case "values": {
        const values = this.#columns.get(region.column)?.values;
        let cost = region.points.size;
        for (const point of region.points) {
          const crowd = values?.get(point);
          if (crowd) cost += crowd instanceof Set ? crowd.size : 1;
        }
        return { cost, places: [region] };
      }
      case "range": {
        const isOpen = region.low === undefined || region.high === undefined;
        return { cost: isOpen ? COST_OF_OPEN_RANGE : COST_OF_RANGE, places: [region] };
      }
    }
  }

  #file(filed: Filed<Item>, place: Values | Range): Filed<Item>["places"][number] {
    const { column, scale } = place;
    if (!this.#columns.has(column))
      this.#columns.set(column, { scale, values: new Map(), ranges: new IntervalTree() });
    const { values, ranges } = this.#columns.get(column)!;
    if (place.kind === "range") return [place, ranges.add(place, filed)];

    for (const point of place.points) {
      const crowd = values.get(point);
      if (crowd instanceof Set) crowd.add(filed);
      else values.set(point, crowd ? new Set([crowd, filed]) : filed);
    }
    return place;
  }
}
