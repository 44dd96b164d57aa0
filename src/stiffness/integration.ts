import { layouts, parities } from '../green/fields.js';
import { depthRuns, splitGroup, type PointGroup } from '../green/layered-kernel.js';
import type { StaticImage } from '../green/static-image.js';
import { filonWeights, PANEL_NODES } from '../numerics/filon.js';
import { workspace, type Workspace } from '../numerics/kernel.js';
import type { WavenumberRule } from './wavenumber-rule.js';

// Points and panels are taken in tiles, which bounds scratch space whatever the size of the query.
const TILE_SOURCES = 128;
const TILE_RECEIVERS = 1024;
const TILE_PANELS = 6;
const TILE_NODES = TILE_PANELS * PANEL_NODES;
/** Weights are kept for up to this many distinct offsets. */
const KEPT_OFFSETS = 4096;
const [FROM_TOP, FROM_BOTTOM, FROM_BOTH] = [
  [0, 2],
  [2, 2],
  [0, 4],
] as const;
const UNIT_FUNCTIONS = Float64Array.from({ length: 32 }, (_, i) => (i % 10 === 0 ? 1 : 0));

/** The offsets of a tile. Pairs with equal |x| share a slot; without `slots`, all share slot 0 in turn. */
function distinctOffsets(sources: PointGroup, receivers: PointGroup): { slots?: Uint16Array; count: number } {
  const slots = new Uint16Array(sources.x.length * receivers.x.length);
  const seen = new Map<number, number>();
  const rows = new Map<number, number>();
  for (let s = 0, at = 0; s < sources.x.length; s++) {
    const twin = rows.get(sources.x[s]);
    if (twin !== undefined) {
      slots.copyWithin(at, twin, twin + receivers.x.length);
      at += receivers.x.length;
      continue;
    }
    rows.set(sources.x[s], at);
    for (let r = 0; r < receivers.x.length; r++) {
      const offset = Math.abs(receivers.x[r] - sources.x[s]);
      let slot = seen.get(offset);
      if (slot === undefined) seen.set(offset, (slot = seen.size));
      slots[at++] = slot;
    }
    if (seen.size > KEPT_OFFSETS) return { count: 1 };
  }
  return { slots, count: seen.size };
}

/** The wavenumber integrals of one tile of pairs. Equal depths share spectra, and equal offsets share weights. */
class Tile {
  private readonly sourceRuns: number[];
  private readonly receiverRuns: number[];
  private readonly slots: Uint16Array | undefined;
  /** How many panels of the current batch each slot has weights for. */
  private readonly weighted: Uint8Array;
  private readonly pairLength: number;
  /** Where the even and the odd fields stand in a pair. */
  private readonly places: { even: Int32Array; odd: Int32Array };
  private readonly wavenumbers = new Float64Array(TILE_NODES);
  private readonly moments = new Float64Array(8);
  /** With many source depths it pays to tabulate the response to each depth function. */
  private readonly tabulated: boolean;
  private readonly address: Record<
    'sources' | 'receivers' | 'table' | 'response' | 'spectrum' | 'decay' | 'weights' | 'sums',
    number
  >;
  private firstPanel = 0;
  /** How far waves of the current batch of panels travel vertically, m. */
  private reach = 0;

  constructor(
    private readonly space: Workspace,
    private readonly rule: WavenumberRule,
    private readonly images: readonly StaticImage[],
    private readonly sources: PointGroup,
    private readonly receivers: PointGroup,
    private readonly out: Float64Array,
  ) {
    const { wave } = rule.stack;
    const { slots, count } = distinctOffsets(sources, receivers);
    this.sourceRuns = depthRuns(sources);
    this.receiverRuns = depthRuns(receivers);
    this.slots = slots;
    this.weighted = new Uint8Array(count);
    this.pairLength = layouts[wave].pairLength;
    this.places = {
      even: Int32Array.from(parities[wave].even, (f) => 2 * f),
      odd: Int32Array.from(parities[wave].odd, (f) => 2 * f),
    };
    this.tabulated = this.sourceRuns.length > 6;
    const perNode = (doubles: number): number => space.allocate(TILE_NODES * doubles);
    this.address = {
      sources: perNode(8 * this.sourceRuns.length),
      receivers: perNode(8 * this.receiverRuns.length),
      table: perNode(16 * this.pairLength),
      response: perNode(4 * this.pairLength),
      spectrum: perNode(this.pairLength),
      decay: perNode(4),
      weights: perNode(2 * count),
      sums: space.allocate(this.pairLength),
    };
  }

  /** The least vertical distance that a wave other than the direct one travels between two depths. */
  private path(sourceZ: number, z: number): number {
    if (this.sources.stratum !== this.receivers.stratum) return Math.abs(z - sourceZ);
    const { top, bottom } = this.rule.stack.strata[this.sources.stratum];
    return Math.min(z + sourceZ - 2 * top, 2 * bottom - z - sourceZ);
  }

  /** The panels that a depth needs against the whole `other` group, whose extreme depths give the shortest path. */
  private panelsAt(z: number, other: PointGroup): number {
    return this.rule.panelsFor(
      Math.max(0, Math.min(this.path(z, other.z[0]), this.path(z, other.z[other.z.length - 1]))),
    );
  }

  run(): void {
    const { sources, receivers, sourceRuns, receiverRuns, rule } = this;
    const sourcePanels = sourceRuns.slice(0, -1).map((s) => this.panelsAt(sources.z[s], receivers));
    const receiverPanels = receiverRuns.slice(0, -1).map((r) => this.panelsAt(receivers.z[r], sources));
    const total = Math.max(...sourcePanels);
    for (this.firstPanel = 0; this.firstPanel < total; this.firstPanel += TILE_PANELS) {
      const inBatch = (panels: number): number => Math.min(TILE_PANELS, panels - this.firstPanel);
      this.prepareBatch(inBatch(total), sourcePanels, receiverPanels);
      for (let i = 0; i < sourcePanels.length; i++) {
        if (inBatch(sourcePanels[i]) <= 0) continue;
        if (this.tabulated) this.responseFromTable(i, inBatch(sourcePanels[i]));
        else this.responseDirectly(i, inBatch(sourcePanels[i]));
        for (let j = 0; j < receiverPanels.length; j++) {
          const panels = inBatch(
            rule.panelsFor(Math.max(0, this.path(sources.z[sourceRuns[i]], receivers.z[receiverRuns[j]]))),
          );
          if (panels > 0) this.integrateDepths(i, j, panels);
        }
      }
    }
    this.removeImages();
  }

  private restore(node: number): number {
    const [a, b] = [this.sources.stratum, this.receivers.stratum];
    const panel = this.rule.panels[this.firstPanel + Math.floor(node / PANEL_NODES)];
    return this.rule.restore(panel, node % PANEL_NODES, Math.min(a, b), Math.max(a, b));
  }

  private prepareBatch(panels: number, sourcePanels: number[], receiverPanels: number[]): void {
    const { sources, receivers, address, pairLength } = this;
    const { stack } = this.rule;
    const heap = this.space.heap;
    const writeFunctions = (group: PointGroup, runs: number[], needs: number[], at: number, node: number): void => {
      const panel = this.firstPanel + Math.floor(node / PANEL_NODES);
      for (let i = 0; i < needs.length; i++) {
        if (needs[i] > panel)
          stack.waves[group.stratum].writeDepthFunctions(group.z[runs[i]], heap, at + 8 * (i * TILE_NODES + node));
      }
    };
    this.weighted.fill(0);
    this.reach = this.rule.reachFrom(this.firstPanel);
    for (let node = 0; node < panels * PANEL_NODES; node++) {
      const k = (this.wavenumbers[node] = this.restore(node));
      writeFunctions(sources, this.sourceRuns, sourcePanels, address.sources, node);
      writeFunctions(receivers, this.receiverRuns, receiverPanels, address.receivers, node);
      for (let f = 0; this.tabulated && f < 4; f++) {
        stack.writeResponse(
          k,
          sources.stratum,
          receivers.stratum,
          UNIT_FUNCTIONS,
          8 * f,
          heap,
          address.table + 4 * pairLength * (4 * node + f),
        );
      }
    }
  }

  /** The first and the number of the depth functions at z that have not died out at the batch's wavenumbers. */
  private activeTerms(stratum: number, z: number): readonly [number, number] {
    const { top, bottom } = this.rule.stack.strata[stratum];
    return bottom - z > this.reach ? FROM_TOP : z - top > this.reach ? FROM_BOTTOM : FROM_BOTH;
  }

  private responseFromTable(run: number, panels: number): void {
    const { sources, table, response } = this.address;
    const [first, terms] = this.activeTerms(this.sources.stratum, this.sources.z[this.sourceRuns[run]]);
    const row = 4 * this.pairLength;
    this.space.kernel.combine(
      panels * PANEL_NODES,
      terms,
      row / 2,
      sources + 8 * run * TILE_NODES + 2 * first,
      8,
      table + first * row,
      4 * row,
      response,
    );
  }

  private responseDirectly(run: number, panels: number): void {
    const { sources, response } = this.address;
    const heap = this.space.heap;
    for (let node = 0; node < panels * PANEL_NODES; node++) {
      const from = sources + 8 * (run * TILE_NODES + node);
      this.rule.stack.writeResponse(
        this.restore(node),
        this.sources.stratum,
        this.receivers.stratum,
        heap,
        from,
        heap,
        response + 4 * this.pairLength * node,
      );
    }
  }

  private nearImage(sourceZ: number, z: number): StaticImage | undefined {
    for (const image of this.images) if (image.path(sourceZ, z) < this.rule.nearPath) return image;
    return undefined;
  }

  /** The address of the cosine weights of a pair; the sine weights follow TILE_NODES later. */
  private weightsFor(pair: number, offset: number, panels: number): number {
    const slot = this.slots ? this.slots[pair] : 0;
    const at = this.address.weights + 2 * TILE_NODES * slot;
    for (let p = this.slots ? this.weighted[slot] : 0; p < panels; p++) {
      const { centre, halfWidth } = this.rule.panels[this.firstPanel + p];
      filonWeights(centre, halfWidth, offset, this.space.heap, at + p * PANEL_NODES, at + TILE_NODES + p * PANEL_NODES);
      this.weighted[slot] = p + 1;
    }
    return at;
  }

  /** Adds the batch's share for every pair between one run of sources and one run of receivers. */
  private integrateDepths(i: number, j: number, panels: number): void {
    const { sources, receivers, sourceRuns, receiverRuns, address, pairLength, out } = this;
    const { heap, kernel } = this.space;
    const { even, odd } = this.places;
    const { spectrum, sums } = address;
    const nodes = panels * PANEL_NODES;
    const sourceZ = sources.z[sourceRuns[i]];
    const z = receivers.z[receiverRuns[j]];
    const [first, terms] = this.activeTerms(receivers.stratum, z);
    kernel.combine(
      nodes,
      terms,
      pairLength / 2,
      address.receivers + 8 * j * TILE_NODES + 2 * first,
      8,
      address.response + first * pairLength,
      4 * pairLength,
      spectrum,
    );
    const image = this.nearImage(sourceZ, z);
    if (image) this.writeDecay(image.path(sourceZ, z), nodes);
    for (let s = sourceRuns[i]; s < sourceRuns[i + 1]; s++) {
      for (let r = receiverRuns[j]; r < receiverRuns[j + 1]; r++) {
        const dx = receivers.x[r] - sources.x[s];
        const sign = Math.sign(dx);
        const weights = this.weightsFor(s * receivers.x.length + r, Math.abs(dx), panels);
        const at = sources.place[s] + receivers.place[r];
        kernel.combineReal(nodes, even.length, weights, spectrum, pairLength, sums);
        kernel.combineReal(
          nodes,
          odd.length,
          weights + TILE_NODES,
          spectrum + 2 * even.length,
          pairLength,
          sums + 2 * even.length,
        );
        let from = sums;
        for (let f = 0; f < even.length; f++) {
          out[at + even[f]] += heap[from++] * (1 / Math.PI);
          out[at + even[f] + 1] += heap[from++] * (1 / Math.PI);
        }
        for (let f = 0; f < odd.length; f++) {
          out[at + odd[f]] += heap[from++] * sign * (1 / Math.PI);
          out[at + odd[f] + 1] += heap[from++] * sign * (1 / Math.PI);
        }
        if (!image) continue;
        kernel.combineReal(nodes, 2, weights, address.decay, 4, sums);
        kernel.combineReal(nodes, 2, weights + TILE_NODES, address.decay, 4, sums + 4);
        for (let m = 0; m < 8; m++) this.moments[m] = -heap[sums + m] * (m < 4 ? 1 : sign);
        image.addMoments(this.moments, sourceZ, z, out, at);
      }
    }
  }

  /**
   * The spectra kⁿ exp(−k·path) of a near image. Taking them out under the same weights leaves an integral that
   * converges even on the interface. 1/k is made integrable by a factor 1 − exp(−kL), with L the rule's near path.
   */
  private writeDecay(path: number, nodes: number): void {
    const heap = this.space.heap;
    for (let node = 0, at = this.address.decay; node < nodes; node++, at += 4) {
      const k = this.wavenumbers[node];
      const decay = Math.exp(-k * path);
      heap[at] = (-Math.expm1(-k * this.rule.nearPath) * decay) / k;
      heap[at + 1] = decay;
      heap[at + 2] = decay * k;
      heap[at + 3] = decay * k * k;
    }
  }

  /** Takes out the other images in closed form, and of a near one the −ln(c + L) that its factor left in. */
  private removeImages(): void {
    const { sources, receivers, moments, out } = this;
    moments.fill(0);
    for (const image of this.images) {
      for (let s = 0; s < sources.x.length; s++) {
        for (let r = 0; r < receivers.x.length; r++) {
          const dx = receivers.x[r] - sources.x[s];
          const at = sources.place[s] + receivers.place[r];
          const path = image.path(sources.z[s], receivers.z[r]);
          if (path >= this.rule.nearPath) {
            image.add(-1, dx, sources.z[s], receivers.z[r], out, at);
          } else {
            moments[0] = 0.5 * Math.log((path + this.rule.nearPath) ** 2 + dx * dx);
            moments[4] = -Math.atan2(dx, path + this.rule.nearPath);
            image.addMoments(moments, sources.z[s], receivers.z[r], out, at);
          }
        }
      }
    }
  }
}

/** Adds to `out` all reflected and transmitted waves between two groups of points, less their static `images`. */
export function addLayeredWaves(
  rule: WavenumberRule,
  images: readonly StaticImage[],
  sources: PointGroup,
  receivers: PointGroup,
  out: Float64Array,
): void {
  const space = workspace();
  for (const someSources of splitGroup(sources, TILE_SOURCES)) {
    for (const someReceivers of splitGroup(receivers, TILE_RECEIVERS)) {
      space.scoped(() => new Tile(space, rule, images, someSources, someReceivers, out).run());
    }
  }
}
