import type { Topology } from "./graph.ts";

export type Point = readonly [x: number, y: number];

/** Where a layout puts things, in units of its own. */
export interface Positions {
  /** A layered drawing may be stretched to fill the screen. The others keep their shape. */
  readonly kind: "map" | "layers" | "forces";
  /** NaN for a node that is left out. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The course of each link that is not straight, from its tail to its head. */
  readonly curves: ReadonlyMap<number, readonly Point[]>;
}

/** Points that each turn by this angle, in radians, spread evenly and never line up. */
export const GOLDEN_ANGLE = 2.39996;
const STEPS_IN_CURVE = 16;

/** A smooth line from the first point to the last, which bends towards the others. */
export function curveThrough(points: readonly Point[]): Point[] {
  const last = points.length - 1;
  const curve = [points[0]];
  for (let at = 1; at < last; at++) {
    const start = at === 1 ? points[0] : mix(points[at - 1], points[at], 0.5);
    const end = at === last - 1 ? points[last] : mix(points[at], points[at + 1], 0.5);
    for (let step = 1; step <= STEPS_IN_CURVE; step++) {
      const share = step / STEPS_IN_CURVE;
      curve.push(mix(mix(start, points[at], share), mix(points[at], end, share), share));
    }
  }
  return curve;
}

/** A curve runs with the flow, which may have turned round since it was laid out. */
export function followFlows(positions: Positions, { tail }: Topology): Positions {
  const { x, y } = positions;
  const curves = [...positions.curves].map(([link, course]) => {
    const startsAtTail = measure(course[0], [x[tail[link]], y[tail[link]]]) === 0;
    return [link, startsAtTail ? course : course.toReversed()] as const;
  });
  return { ...positions, curves: new Map(curves) };
}

export function mix([ax, ay]: Point, [bx, by]: Point, share: number): Point {
  return [ax + share * (bx - ax), ay + share * (by - ay)];
}

export function findBox(points: readonly Point[]): { width: number; height: number; centre: Point } {
  let [left, top] = points[0];
  let [right, bottom] = points[0];
  for (const [x, y] of points) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  return { width: right - left, height: bottom - top, centre: [(left + right) / 2, (top + bottom) / 2] };
}

export function measure(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
