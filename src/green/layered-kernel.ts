import { angularFrequency, bedrockDepth, layerIndex, type Layers } from '../soil/layers.js';
import { directWaves, type DirectWave } from './direct-wave.js';
import type { Coverage, Part } from './provider.js';
import { CheckedKernel, type Query } from './queries.js';
import { staticImages, type StaticImage } from './static-image.js';
import { waveTypes, type Wave } from './waves.js';

/** Points of one layer, by ascending depth. */
export interface PointGroup {
  readonly layer: number;
  readonly x: Float64Array;
  readonly z: Float64Array;
  /** The pair of source s and receiver r starts at out[sources.place[s] + receivers.place[r]]. */
  readonly place: Int32Array;
}

/** The points `members`, which share a layer; point i has the place i · stride. */
export function pointGroup(layer: number, points: Float64Array, members: number[], stride: number): PointGroup {
  members.sort((a, b) => points[2 * a + 1] - points[2 * b + 1]);
  const group = {
    layer,
    x: new Float64Array(members.length),
    z: new Float64Array(members.length),
    place: new Int32Array(members.length),
  };
  members.forEach((point, i) => {
    group.x[i] = points[2 * point];
    group.z[i] = points[2 * point + 1];
    group.place[i] = point * stride;
  });
  return group;
}

function groupByLayer(layers: Layers, points: Float64Array, stride: number): PointGroup[] {
  const members: number[][] = [];
  for (let i = 0; 2 * i < points.length; i++) (members[layerIndex(layers, points[2 * i + 1])] ??= []).push(i);
  return members.flatMap((inside, layer) => [pointGroup(layer, points, inside, stride)]);
}

export function sliceGroup({ layer, x, z, place }: PointGroup, from: number, to: number): PointGroup {
  return { layer, x: x.subarray(from, to), z: z.subarray(from, to), place: place.subarray(from, to) };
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

/** The static images of one site and wave type, made when first needed. They serve every frequency. */
export class ImageSet {
  private readonly made = new Map<number, StaticImage[]>();

  /** Interfaces below `deepest` have no image. */
  constructor(
    readonly wave: Wave,
    readonly layers: Layers,
    readonly deepest = Infinity,
  ) {}

  between(source: number, receiver: number): readonly StaticImage[] {
    if (Math.abs(source - receiver) > 1) return [];
    const key = 2 * source + receiver;
    if (!this.made.has(key)) this.made.set(key, staticImages(this.wave, this.layers, source, receiver, this.deepest));
    return this.made.get(key)!;
  }
}

/**
 * The Green's function of layered soil as direct wave + static images + a regular part. The first two are closed
 * forms; a subclass supplies the last, which includes the direct wave's constant.
 */
export abstract class LayeredKernel extends CheckedKernel {
  readonly omega: number;
  private readonly directWaves: DirectWave[] = [];

  constructor(
    readonly images: ImageSet,
    frequency: number,
    coverage: Coverage,
  ) {
    super(images.wave, frequency, coverage, bedrockDepth(images.layers));
    this.omega = angularFrequency(images.layers, frequency);
  }

  /** Gives every pair of the query, still zero, its regular part and its closed forms. */
  protected abstract addBlocks(sources: readonly PointGroup[], receivers: readonly PointGroup[], query: Query): void;

  directWave(layer: number): DirectWave {
    return (this.directWaves[layer] ??= directWaves[this.wave](this.images.layers[layer], this.omega));
  }

  /** The query's sources and receivers, by layer. */
  groupsOf(query: Query): [sources: PointGroup[], receivers: PointGroup[]] {
    const { layers } = this.images;
    const { pairLength } = waveTypes[this.wave];
    return [
      groupByLayer(layers, query.sources, (pairLength * query.receivers.length) / 2),
      groupByLayer(layers, query.receivers, pairLength),
    ];
  }

  protected answer(query: Query): void {
    const [sourceGroups, receiverGroups] = this.groupsOf(query);
    if (query.part !== 'singular') return this.addBlocks(sourceGroups, receiverGroups, query);
    for (const sources of sourceGroups)
      for (const receivers of receiverGroups) this.addClosedForms(query.part, sources, receivers, query.out);
  }

  addClosedForms(part: Part, sources: PointGroup, receivers: PointGroup, out: Float64Array): void {
    const direct = sources.layer === receivers.layer ? this.directWave(sources.layer) : undefined;
    const images = part === 'remainder' ? [] : this.images.between(sources.layer, receivers.layer);
    if (!direct && images.length === 0) return;
    for (let s = 0; s < sources.x.length; s++) {
      const sourceZ = sources.z[s];
      for (let r = 0; r < receivers.x.length; r++) {
        const dx = receivers.x[r] - sources.x[s];
        const z = receivers.z[r];
        const at = sources.place[s] + receivers.place[r];
        direct?.add(part, dx, z - sourceZ, out, at);
        for (let i = 0; i < images.length; i++) images[i].add(1, dx, sourceZ, z, out, at);
      }
    }
  }
}
