import { layerIndex, type Layers } from '../soil/layers.js';
import { distanceOf } from './orientation.js';

/** Points of one layer, by ascending depth. */
export interface PointGroup {
  readonly layer: number;
  readonly x: Float64Array;
  /** Without it, the points lie in the plane y = 0. */
  readonly y?: Float64Array;
  readonly z: Float64Array;
  /** The pair of source s and receiver r starts at out[sources.place[s] + receivers.place[r]]. */
  readonly place: Int32Array;
}

/** Depths this near, relatively, differ by rounding, as those of mirror images do. They share their work as one. */
const SAME_DEPTH = 1e-15;

/** The points `members` of a flat list, which share a layer; point i has the place i · stride. */
export function pointGroup(
  layer: number,
  points: Float64Array,
  members: number[],
  stride: number,
  dimension = 2,
): PointGroup {
  const last = dimension - 1;
  members.sort((a, b) => points[dimension * a + last] - points[dimension * b + last]);
  const group = {
    layer,
    x: new Float64Array(members.length),
    y: dimension > 2 ? new Float64Array(members.length) : undefined,
    z: new Float64Array(members.length),
    place: new Int32Array(members.length),
  };
  const rounding = SAME_DEPTH * Math.abs(points[dimension * members[members.length - 1] + last]);
  members.forEach((point, i) => {
    group.x[i] = points[dimension * point];
    if (group.y) group.y[i] = points[dimension * point + 1];
    group.z[i] = points[dimension * point + last];
    if (i > 0 && group.z[i] - group.z[i - 1] <= rounding) group.z[i] = group.z[i - 1];
    group.place[i] = point * stride;
  });
  return group;
}

export function groupByLayer(layers: Layers, points: Float64Array, stride: number, dimension: number): PointGroup[] {
  const members: number[][] = [];
  for (let i = 0; dimension * i < points.length; i++)
    (members[layerIndex(layers, points[dimension * (i + 1) - 1])] ??= []).push(i);
  return members.flatMap((inside, layer) => [pointGroup(layer, points, inside, stride, dimension)]);
}

export function sliceGroup({ layer, x, y, z, place }: PointGroup, from: number, to: number): PointGroup {
  return {
    layer,
    x: x.subarray(from, to),
    y: y?.subarray(from, to),
    z: z.subarray(from, to),
    place: place.subarray(from, to),
  };
}

export function subgroup({ layer, x, y, z, place }: PointGroup, members: readonly number[]): PointGroup {
  const pick = (values: Float64Array): Float64Array => Float64Array.from(members, (i) => values[i]);
  return { layer, x: pick(x), y: y && pick(y), z: pick(z), place: Int32Array.from(members, (i) => place[i]) };
}

/** From source s to receiver r, along y. */
export function offsetAcross(sources: PointGroup, s: number, receivers: PointGroup, r: number): number {
  return (receivers.y ? receivers.y[r] : 0) - (sources.y ? sources.y[s] : 0);
}

export function horizontalDistance(sources: PointGroup, s: number, receivers: PointGroup, r: number): number {
  return distanceOf(receivers.x[r] - sources.x[s], offsetAcross(sources, s, receivers, r));
}

/** Runs of at most `size` points. */
export function splitGroup(group: PointGroup, size: number): PointGroup[] {
  const { length } = group.x;
  if (length <= size) return length === 0 ? [] : [group];
  const parts = Math.ceil(length / size);
  return Array.from({ length: parts }, (_, i) =>
    sliceGroup(group, Math.floor((i * length) / parts), Math.floor(((i + 1) * length) / parts)),
  );
}

/** Where each run of equal depths starts, and at last the number of points. */
export function depthRuns({ z }: PointGroup): number[] {
  const starts = [0];
  for (let i = 1; i < z.length; i++) if (z[i] !== z[i - 1]) starts.push(i);
  starts.push(z.length);
  return starts;
}
