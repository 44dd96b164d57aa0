// The spectra of many pairs of depths on the panels of a rule. Each depth's waves or fields are computed once.
import type { StaticImage } from '../../green/static-image.js';
import { Batch, type Matrices } from '../../numerics/batch.js';
import { PANEL_NODES } from '../../numerics/filon.js';
import { chunks, groupBy, range } from '../../numerics/sequences.js';
import { workspace, type Workspace } from '../../numerics/workspace.js';
import { DIRECTIONS, DOWN, UP, type Direction } from '../response/batched-layers.js';
import { LayerResponse, type SourceWaves } from '../response/layer-response.js';
import { transformTypes, type InverseTransform } from './inverse-transform.js';
import { writeWavenumbers, type SolvedPanel, type WavenumberRule } from './wavenumber-rule.js';

/** Depths in one layer, ascending. Blocks that hold the same object share the work on it. */
export interface Depths {
  readonly layer: number;
  readonly z: ArrayLike<number>;
}

/** All pairs of some source depths and some receiver depths. */
export interface DepthBlock {
  readonly sources: Depths;
  readonly receivers: Depths;
  /** A near one of these is taken out of a pair's spectrum, and that pair starts at the first panel. */
  readonly images: readonly StaticImage[];
  /** The panels wanted. */
  readonly from: number;
  readonly to: number;
  /** Told of a part of the spectrum between source depth i and receiver depth j, which `transform` then holds. */
  visit(i: number, j: number, transform: InverseTransform): void;
}

// Panels and source depths are taken in tiles, which bounds scratch space whatever the size of the query.
const TILE_PANELS = 64;
const TILE_SOURCES = 96;

/** The least vertical distance that a wave other than the direct one travels between two depths of a block. */
export function verticalPath(
  rule: WavenumberRule,
  { sources, receivers }: Pick<DepthBlock, 'sources' | 'receivers'>,
  sourceZ: number,
  z: number,
): number {
  if (sources.layer !== receivers.layer) return Math.abs(z - sourceZ);
  const { top, bottom } = rule.site.layers[sources.layer];
  return Math.max(0, Math.min(z + sourceZ - 2 * top, 2 * bottom - z - sourceZ));
}

/** The shortest such path from a depth to any of the ascending `others`. */
export function shortestPath(
  rule: WavenumberRule,
  block: Pick<DepthBlock, 'sources' | 'receivers'>,
  z: number,
  others: ArrayLike<number>,
): number {
  return Math.min(verticalPath(rule, block, z, others[0]), verticalPath(rule, block, z, others[others.length - 1]));
}

export function nearImage(
  rule: WavenumberRule,
  images: readonly StaticImage[],
  sourceZ: number,
  z: number,
): StaticImage | undefined {
  for (const image of images) if (image.path(sourceZ, z) < rule.nearPath) return image;
  return undefined;
}

/** One depth of a tile of sources. */
interface Source {
  readonly depths: Depths;
  readonly index: number;
  /** For each plane wave. */
  readonly waves: readonly SourceWaves[];
  /** Likewise what enters the layer of the current receivers. */
  readonly arriving: readonly Matrices[];
}

/** The response of one plane wave, with room for the fields of the current receiver and the transfer to its layer. */
interface Plane {
  readonly response: LayerResponse;
  readonly fields: readonly Matrices[];
  readonly transfer: Matrices;
}

const directionOf = ({ sources, receivers }: DepthBlock): Direction => (receivers.layer > sources.layer ? DOWN : UP);
const isWithinLayer = ({ sources, receivers }: DepthBlock): boolean => sources.layer === receivers.layer;

/** Some blocks on a run of panels, from `firstPanel` on. */
class PanelTile {
  private readonly batch: Batch;
  private readonly planes: readonly Plane[];
  private readonly transform: InverseTransform;

  constructor(
    space: Workspace,
    private readonly rule: WavenumberRule,
    private readonly firstPanel: number,
    private readonly panels: readonly SolvedPanel[],
    private readonly blocks: readonly DepthBlock[],
    distances: number,
  ) {
    const batch = (this.batch = new Batch(space, panels.length * PANEL_NODES));
    const k = batch.allocate();
    writeWavenumbers(panels, (node, value) => batch.setReal(k, node, value));
    let [first, last] = [Infinity, 0];
    for (const { sources, receivers } of blocks) {
      first = Math.min(first, sources.layer, receivers.layer);
      last = Math.max(last, sources.layer, receivers.layer);
    }
    let start = 0;
    this.planes = rule.planes.map((site) => {
      const response = new LayerResponse(batch, site, k, first, last);
      const perLayer = PANEL_NODES * response.states[first].all.stride;
      panels.forEach(({ states }, p) => {
        batch.select(p * PANEL_NODES, (p + 1) * PANEL_NODES);
        for (let layer = first, at = start + first * perLayer; layer <= last; layer++)
          batch.restore(response.states[layer].all, states.subarray(at, (at += perLayer)));
      });
      start += site.reach * perLayer;
      return { response, fields: DIRECTIONS.map(() => response.allocateFields()), transfer: response.allocateWaves() };
    });
    this.transform = transformTypes[rule.site.wave].create(batch, rule, panels, k, distances);
  }

  /** Selects the tile's panels among the rule's `from` up to `to`. False if there are none. */
  private select(from: number, to: number): boolean {
    const first = Math.max(0, from - this.firstPanel);
    const end = Math.min(this.panels.length, to - this.firstPanel);
    if (end <= first) return false;
    this.batch.select(first * PANEL_NODES, end * PANEL_NODES);
    this.transform.selectPanels(first, end);
    return true;
  }

  /** Selects all panels that a depth needs in some blocks, as a source or as a receiver. */
  private selectFor(z: number, blocks: readonly DepthBlock[], others: 'sources' | 'receivers'): boolean {
    let [from, to] = [Infinity, 0];
    for (const block of blocks) {
      const path = shortestPath(this.rule, block, z, block[others].z);
      const first = path < this.rule.nearPath && block.images.length > 0 ? 0 : block.from;
      const end = Math.min(block.to, this.rule.panelsFor(path));
      if (end > first) [from, to] = [Math.min(from, first), Math.max(to, end)];
    }
    return this.select(from, to);
  }

  run(): void {
    const { planes } = this;
    const bySources = groupBy(this.blocks, ({ sources }) => sources);
    const all = [...bySources.keys()].flatMap((depths) => range(depths.z.length).map((index) => ({ depths, index })));
    const room = all.slice(0, TILE_SOURCES).map(() => ({
      waves: planes.map(({ response }) => ({
        reflected: DIRECTIONS.map(() => response.allocateWaves()),
        leaving: DIRECTIONS.map(() => response.allocateWaves()),
      })),
      arriving: planes.map(({ response }) => response.allocateWaves()),
    }));
    for (const tile of chunks(all, TILE_SOURCES)) {
      const sources = groupBy(
        tile.map((source, i): Source => ({ ...source, ...room[i] })),
        ({ depths }) => depths,
      );
      for (const [depths, members] of sources) {
        const blocks = bySources.get(depths)!;
        const leaving = DIRECTIONS.filter((way) =>
          blocks.some((block) => !isWithinLayer(block) && directionOf(block) === way),
        );
        for (const { index, waves } of members)
          if (this.selectFor(depths.z[index], blocks, 'receivers'))
            for (let n = 0; n < planes.length; n++)
              planes[n].response.writeSource(waves[n], depths.layer, depths.z[index], leaving);
      }
      const inTile = this.blocks.filter((block) => sources.has(block.sources));
      for (const [receivers, blocks] of groupBy(inTile, (block) => block.receivers)) {
        for (let n = 0; n < planes.length; n++) this.carryWaves(n, receivers.layer, blocks, sources);
        this.visitReceivers(receivers, blocks, sources);
      }
    }
  }

  /** Carries plane wave n of sources in other layers to the face of the receivers' layer. */
  private carryWaves(n: number, layer: number, blocks: readonly DepthBlock[], sources: Map<Depths, Source[]>): void {
    const { batch } = this;
    const {
      response: { states },
      transfer,
    } = this.planes[n];
    const gapOf = (block: DepthBlock): number => Math.abs(block.sources.layer - layer) - 1;
    for (const way of DIRECTIONS) {
      const outward = blocks
        .filter((block) => gapOf(block) > 0 && directionOf(block) === way)
        .sort((a, b) => gapOf(a) - gapOf(b));
      let crossed = 0;
      for (const block of outward) {
        batch.select(0, batch.capacity);
        while (crossed < gapOf(block)) {
          const { crossing } = states[way === DOWN ? layer - ++crossed : layer + ++crossed];
          if (crossed === 1) batch.copy(transfer, crossing[way]);
          else batch.product(transfer, transfer, crossing[way]);
        }
        for (const { index, waves, arriving } of sources.get(block.sources)!)
          if (this.selectFor(block.sources.z[index], [block], 'receivers'))
            batch.product(arriving[n], transfer, waves[n].leaving[way]);
      }
    }
  }

  private visitReceivers(receivers: Depths, blocks: readonly DepthBlock[], sources: Map<Depths, Source[]>): void {
    const ways = DIRECTIONS.filter((way) => blocks.some((block) => isWithinLayer(block) || directionOf(block) === way));
    for (let j = 0; j < receivers.z.length; j++) {
      if (!this.selectFor(receivers.z[j], blocks, 'sources')) continue;
      for (const { response, fields } of this.planes)
        response.writeReceiver(fields, receivers.layer, receivers.z[j], ways);
      for (const block of blocks) for (const source of sources.get(block.sources)!) this.visitPair(block, source, j);
    }
  }

  private visitPair(block: DepthBlock, { index, waves, arriving }: Source, j: number): void {
    const { batch, rule, planes, transform } = this;
    const sourceZ = block.sources.z[index];
    const z = block.receivers.z[j];
    const image = nearImage(rule, block.images, sourceZ, z);
    if (!this.select(image ? 0 : block.from, Math.min(block.to, rule.panelsFor(verticalPath(rule, block, sourceZ, z)))))
      return;
    for (let n = 0; n < planes.length; n++) {
      const { fields } = planes[n];
      const spectrum = transform.spectra[n];
      if (isWithinLayer(block)) {
        batch.product(spectrum, fields[DOWN], waves[n].reflected[DOWN]);
        batch.product(spectrum, fields[UP], waves[n].reflected[UP], true);
      } else {
        const way = directionOf(block);
        const isNext = Math.abs(block.sources.layer - block.receivers.layer) === 1;
        batch.product(spectrum, fields[way], isNext ? waves[n].leaving[way] : arriving[n]);
      }
    }
    transform.prepare(rule.site.layers[block.receivers.layer], image, sourceZ, z);
    block.visit(index, j, transform);
  }
}

/** Visits the spectrum of every pair of depths of the blocks, which will be transformed to at most `distances` offsets. */
export function visitSpectra(rule: WavenumberRule, blocks: readonly DepthBlock[], distances: number): void {
  const space = workspace();
  const end = blocks.reduce((most, block) => {
    const { z } = block.sources;
    const path = Math.min(
      ...[z[0], z[z.length - 1]].map((depth) => shortestPath(rule, block, depth, block.receivers.z)),
    );
    const panels = Math.min(block.to, rule.panelsFor(path));
    return panels > block.from || path < rule.nearPath ? Math.max(most, panels) : most;
  }, 0);
  for (let first = 0; first < end; first += TILE_PANELS) {
    const panels = rule.panels.slice(first, Math.min(end, first + TILE_PANELS));
    space.scoped(() => new PanelTile(space, rule, first, panels, blocks, distances).run());
  }
}
