import { angularFrequency, bedrockDepth, stratumIndex, type Strata } from '../soil/strata.js';
import { DirectWave } from './direct-wave.js';
import { layouts, type Wave } from './fields.js';
import type { Coverage, Part } from './provider.js';
import { CheckedKernel, type Query } from './queries.js';
import { staticImages, type StaticImage } from './static-image.js';

/** Points of one stratum, by ascending depth. */
export interface PointGroup {
  readonly stratum: number;
  readonly x: Float64Array;
  readonly z: Float64Array;
  /** The pair of source s and receiver r starts at out[sources.place[s] + receivers.place[r]]. */
  readonly place: Int32Array;
}

/** The points `members`, which share a stratum; point i has the place i · stride. */
export function pointGroup(stratum: number, points: Float64Array, members: number[], stride: number): PointGroup {
  members.sort((a, b) => points[2 * a + 1] - points[2 * b + 1]);
  const group = {
    stratum,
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

function groupByStratum(strata: Strata, points: Float64Array, stride: number): PointGroup[] {
  const members: number[][] = [];
  for (let i = 0; 2 * i < points.length; i++) (members[stratumIndex(strata, points[2 * i + 1])] ??= []).push(i);
  return members.flatMap((inside, stratum) => [pointGroup(stratum, points, inside, stride)]);
}

export function sliceGroup({ stratum, x, z, place }: PointGroup, from: number, to: number): PointGroup {
  return { stratum, x: x.subarray(from, to), z: z.subarray(from, to), place: place.subarray(from, to) };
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
    readonly strata: Strata,
    readonly deepest = Infinity,
  ) {}

  between(source: number, receiver: number): readonly StaticImage[] {
    if (Math.abs(source - receiver) > 1) return [];
    const key = 2 * source + receiver;
    if (!this.made.has(key)) this.made.set(key, staticImages(this.wave, this.strata, source, receiver, this.deepest));
    return this.made.get(key)!;
  }
}

/**
 * The Green's function of layered soil as direct wave + static images + a smooth rest. The first two are closed
 * forms; a subclass supplies the rest, which includes the direct wave's constant.
 */
export abstract class LayeredKernel extends CheckedKernel {
  readonly omega: number;
  private readonly directWaves: DirectWave[] = [];

  constructor(
    readonly images: ImageSet,
    frequency: number,
    coverage: Coverage,
  ) {
    super(images.wave, frequency, coverage, bedrockDepth(images.strata));
    this.omega = angularFrequency(images.strata, frequency);
  }

  /** Gives every pair of two groups of the query's points, still zero, its smooth rest and its closed forms. */
  protected abstract addBlock(sources: PointGroup, receivers: PointGroup, query: Query): void;

  protected directWave(stratum: number): DirectWave {
    return (this.directWaves[stratum] ??= new DirectWave(this.wave, this.images.strata[stratum], this.omega));
  }

  /** Calls `visit` for every pair of a group of sources and a group of receivers. */
  forEachBlock(query: Query, visit: (sources: PointGroup, receivers: PointGroup) => void): void {
    const { pairLength } = layouts[this.wave];
    const receiverGroups = groupByStratum(this.images.strata, query.receivers, pairLength);
    for (const sources of groupByStratum(
      this.images.strata,
      query.sources,
      (pairLength * query.receivers.length) / 2,
    )) {
      for (const receivers of receiverGroups) visit(sources, receivers);
    }
  }

  protected answer(query: Query): void {
    this.forEachBlock(query, (sources, receivers) => {
      if (query.part === 'singular') this.addClosedForms(query.part, sources, receivers, query.out);
      else this.addBlock(sources, receivers, query);
    });
  }

  addClosedForms(part: Part, sources: PointGroup, receivers: PointGroup, out: Float64Array): void {
    const direct = sources.stratum === receivers.stratum ? this.directWave(sources.stratum) : undefined;
    const images = part === 'remainder' ? [] : this.images.between(sources.stratum, receivers.stratum);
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
