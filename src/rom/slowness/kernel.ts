import { layouts } from '../../green/fields.js';
import type { Coverage, Points } from '../../green/provider.js';
import { CheckedKernel, type Query } from '../../green/queries.js';
import { range } from '../../numerics/sequences.js';
import { bedrockDepth } from '../../soil/layers.js';
import { InputError, OutOfRangeError, show } from '../../support/errors.js';
import { requireCovered, requireReliable } from './coverage.js';
import { FIELD_KINDS, loadIndices, type FieldKind, type SlownessModel } from './model.js';
import type { OffsetRanges } from './offsets.js';
import type { Wavefield } from './wavefield.js';

const REMEDIES = {
  near: 'Larger slownesses reach nearer the source; a space-domain ROM reaches the source itself',
  far: 'A tighter tolerance reaches farther',
  none: 'Build it from 0.01/cs to 10/cs or more, with a tighter tolerance, or use a space-domain ROM',
};

/** A slowness model's fields at one frequency, at the offsets that it resolves. */
export class SlownessKernel extends CheckedKernel {
  constructor(
    private readonly model: SlownessModel,
    private readonly field: Wavefield,
    readonly offsets: OffsetRanges,
    coverage: Coverage,
  ) {
    super(model.wave, field.frequency, { ...coverage, maxOffset: Infinity }, bedrockDepth(field.reduced.layers));
  }

  private resolves(kind: FieldKind, offset: number): boolean {
    const [nearest, farthest] = this.offsets[kind] ?? [Infinity, 0];
    return Math.abs(offset) >= nearest * (1 - 1e-9) && Math.abs(offset) <= farthest * (1 + 1e-9);
  }

  private requireResolved(kind: FieldKind, { sources, receivers }: Query): void {
    for (let s = 0; s < sources.length; s += 2) {
      for (let r = 0; r < receivers.length; r += 2) {
        if (!this.resolves(kind, receivers[r] - sources[s])) this.refuse(kind, Math.abs(receivers[r] - sources[s]));
      }
    }
  }

  private refuse(kind: FieldKind, offset: number): never {
    const resolved = this.offsets[kind];
    const where = resolved ? `from ${resolved[0]} to ${resolved[1]} m` : 'at no offset';
    const remedy = REMEDIES[!resolved ? 'none' : offset < resolved[0] ? 'near' : 'far'];
    throw new OutOfRangeError(
      `At ${show(this.frequency)} Hz this slowness ROM resolves the ${kind} ${where}; the horizontal offset ${show(offset)} m is outside that range. ${remedy}.` +
        (kind === 'stress' ? ' Its wavefield() gives displacements alone.' : ''),
      'offset',
      offset,
      resolved ?? [0, 0],
    );
  }

  private write(query: Query, stresses: boolean): void {
    const { sources, receivers, out } = query;
    const depthsOf = (points: Float64Array): number[] => Array.from(points.filter((_, i) => i % 2));
    requireCovered(this.field.reduced.tensor, { depth: depthsOf(receivers), source: depthsOf(sources) });
    requireReliable(this.model, { source: depthsOf(sources) });
    this.requireResolved('displacement', query);
    this.field.write(sources, receivers, stresses, out);
  }

  protected answer(query: Query): void {
    if (query.part !== 'total') {
      throw new InputError(
        `A slowness ROM does not resolve the field near a source, so it has no ${query.part} part and cannot serve boundary elements. Build a space-domain ROM.`,
      );
    }
    for (const kind of FIELD_KINDS) this.requireResolved(kind, query);
    this.write(query, true);
  }

  /** The model stores none. */
  errorBounds(sources: Points, receivers: Points): Float64Array {
    return new Float64Array((sources.length * receivers.length) / 2).fill(Infinity);
  }

  /** As `matrix`, with NaN for the loads that the model lacks and for stresses that it does not resolve. */
  held(sources: Points, receivers: Points, stresses = this.offsets.stress !== null): Float64Array {
    const query = this.check(sources, receivers);
    this.write(query, stresses);
    const { loads, components, pairLength } = layouts[this.wave];
    const [displacements, all] = [loads, components].map(({ length }) => this.entries(length));
    return query.out.map((value, i) => {
      const pair = 2 * Math.floor(i / pairLength);
      const offset = receivers[pair % receivers.length] - sources[2 * Math.floor(pair / receivers.length)];
      return (stresses && this.resolves('stress', offset) ? all : displacements).includes(i % pairLength) ? value : NaN;
    });
  }

  /** `[source][receiver][component][load][re, im]`, for the displacements under the model's loads. */
  displacements(sources: Points, receivers: Points): Float64Array {
    const query = this.check(sources, receivers);
    this.write(query, false);
    const { loads, pairLength } = layouts[this.wave];
    const kept = this.entries(loads.length);
    return new Float64Array((query.out.length / pairLength) * kept.length).map(
      (_, i) => query.out[Math.floor(i / kept.length) * pairLength + kept[i % kept.length]],
    );
  }

  /** The doubles of a pair that hold its first components under the model's loads. */
  private entries(components: number): number[] {
    const held = loadIndices(this.model);
    const starts = range(components).flatMap((c) =>
      held.map((load) => 2 * (c * layouts[this.wave].loads.length + load)),
    );
    return starts.flatMap((at) => [at, at + 1]);
  }
}
