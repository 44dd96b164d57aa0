import { angularFrequency, bedrockDepth, slowestVelocity, type Layers } from '../soil/layers.js';
import { directWaves, type DirectWave } from './direct-wave.js';
import { distanceOf } from './orientation.js';
import { groupByLayer, offsetAcross, type PointGroup } from './point-group.js';
import type { Coverage, Part } from './provider.js';
import { CheckedKernel, type Query } from './queries.js';
import { staticImages, type StaticImage } from './static-image.js';
import { isPlane, waveTypes, type AnyWave, type Wave } from './waves.js';

/** In 3D on a halfspace, statics are taken at this ω/Cs, in rad/m: the dynamic terms are of its order times the distance. */
const STATIC_WAVENUMBER = 1e-14;

/** The static images of one site and wave type, made when first needed. They serve every frequency. */
export class ImageSet<W extends AnyWave = Wave> {
  private readonly made = new Map<number, StaticImage[]>();

  /** Interfaces below `deepest` have no image. */
  constructor(
    readonly wave: W,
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
export abstract class LayeredKernel<W extends AnyWave = Wave> extends CheckedKernel<W> {
  readonly omega: number;
  private readonly directWaves: DirectWave[] = [];
  private readonly radial: Float64Array;

  constructor(
    readonly images: ImageSet<W>,
    frequency: number,
    coverage: Coverage,
  ) {
    super(images.wave, frequency, coverage, bedrockDepth(images.layers));
    const least = isPlane(images.wave) ? 0 : STATIC_WAVENUMBER * slowestVelocity(images.layers);
    this.omega = Math.max(least, angularFrequency(images.layers, frequency));
    this.radial = new Float64Array(waveTypes[images.wave].radialLength);
  }

  /** Gives every pair of the query, still zero, its regular part and its closed forms. */
  protected abstract addBlocks(sources: readonly PointGroup[], receivers: readonly PointGroup[], query: Query): void;

  directWave(layer: number): DirectWave {
    return (this.directWaves[layer] ??= directWaves[this.wave](this.images.layers[layer], this.omega));
  }

  /** The query's sources and receivers, by layer. */
  groupsOf(query: Query): [sources: PointGroup[], receivers: PointGroup[]] {
    const { layers } = this.images;
    const { pairLength, coordinates } = waveTypes[this.wave];
    const dimension = coordinates.length;
    return [
      groupByLayer(layers, query.sources, (pairLength * query.receivers.length) / dimension, dimension),
      groupByLayer(layers, query.receivers, pairLength, dimension),
    ];
  }

  protected answer(query: Query): void {
    const [sourceGroups, receiverGroups] = this.groupsOf(query);
    if (query.part !== 'singular') return this.addBlocks(sourceGroups, receiverGroups, query);
    for (const sources of sourceGroups)
      for (const receivers of receiverGroups) this.finishPairs(query.part, sources, receivers, query.out);
  }

  /** Adds the closed forms of a part, as radial fields, for points in the plane y = 0. */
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

  /**
   * Finishes pairs that hold the radial fields of their regular part, signed by `oddPlaces`. In 2D that has oriented
   * them, and the closed forms take a signed offset, which spares a pass.
   */
  finishPairs(part: Part, sources: PointGroup, receivers: PointGroup, out: Float64Array): void {
    if (isPlane(this.wave)) this.addClosedForms(part, sources, receivers, out);
    else this.completePairs(part, sources, receivers, out, true);
  }

  /**
   * Completes pairs that start with the radial fields of their regular part and are otherwise zero: adds the closed
   * forms of a part, and the direct wave's constant unless they have it, and orients them.
   */
  protected completePairs(
    part: Part,
    sources: PointGroup,
    receivers: PointGroup,
    out: Float64Array,
    hasConstant: boolean,
  ): void {
    const direct = sources.layer === receivers.layer ? this.directWave(sources.layer) : undefined;
    const images = part === 'remainder' ? [] : this.images.between(sources.layer, receivers.layer);
    const { radial } = this;
    const { orient } = waveTypes[this.wave];
    for (let s = 0; s < sources.x.length; s++) {
      const sourceZ = sources.z[s];
      for (let r = 0; r < receivers.x.length; r++) {
        const dx = receivers.x[r] - sources.x[s];
        const dy = offsetAcross(sources, s, receivers, r);
        const distance = distanceOf(dx, dy);
        const z = receivers.z[r];
        const at = sources.place[s] + receivers.place[r];
        for (let i = 0; i < radial.length; i++) {
          radial[i] = out[at + i];
          out[at + i] = 0;
        }
        direct?.add(part, distance, z - sourceZ, radial, 0);
        for (let i = 0; i < images.length; i++) images[i].add(1, distance, sourceZ, z, radial, 0);
        if (!hasConstant) direct?.addConstant(radial, 0);
        orient(radial, 0, dx, dy, out, at);
      }
    }
  }
}
