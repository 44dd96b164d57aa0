import { isPlane, waveTypes, type AnyWave } from '../../green/waves.js';
import { Batch } from '../../numerics/batch.js';
import { filonErrorGain, PANEL_NODES, panelNodes } from '../../numerics/filon.js';
import { GAUSS_REACH } from '../../numerics/hankel.js';
import type { Panel } from '../../numerics/panel-quadrature.js';
import { linspace, range } from '../../numerics/sequences.js';
import { workspace, type Workspace } from '../../numerics/workspace.js';
import { slowestVelocity } from '../../soil/layers.js';
import { LimitError, show } from '../../support/errors.js';
import { BatchedLayers, type Site } from '../response/batched-layers.js';
import { SpectrumCheck } from './spectrum-check.js';

/** The offsets and depths that a rule serves, in m, and its error relative to the field near a source. */
export interface RuleScope {
  readonly offset: number;
  readonly depth: number;
  readonly tolerance: number;
}

export interface SolvedPanel extends Panel {
  /** The `LayerState` at its nodes, of one layer in reach after another, for each plane wave in turn. */
  readonly states: Float64Array;
  /** Its estimated error over the tolerance. */
  readonly excess: number;
}

/** What one rule in a series may take over from those before it. */
export interface Earlier {
  /** The panels of a rule at a frequency close by spare most of the search. */
  readonly like?: WavenumberRule;
  /** The states of rules that are no longer used. Fresh memory would cost a third of the solve. */
  readonly spare?: Float64Array[];
}

/** An interval of k that is yet to be solved, and the relative tail of the panel that it was cut from. */
interface OpenPanel extends Panel {
  readonly parentTail: number;
}

/** A rule may keep 400 MB of states, or with hundreds of layers this many panels. */
const MAX_STORED_DOUBLES = 50e6;
const LEAST_PANEL_LIMIT = 140;
/** Panels × layers in reach that are solved at once: their states then fit the processor's cache. */
const BATCH_PANEL_LAYERS = 128;
const MOST_BATCH_PANELS = 16;
/** A tail that stops shrinking below this share of the values is rounding noise. */
const NOISE = 1e-8;
/** No surface or interface wave has a wavenumber above this many times the largest ω/Cs. */
const SLOWEST_WAVE = 1.3;
/** The first panels, of equal width, over the wavenumbers that can propagate. */
const PROPAGATING_PANELS = 4;
/** A panel this many half-widths from every pole is resolved to rounding. */
const AMPLE_CLEARANCE = 16;
/** Halving a panel seldom gains more than this, so one that misses by more is cut in three. */
const HALVING_GAIN = 1000;
/** Rules are alike within this logarithmic step of frequency. */
const LIKE_FREQUENCY = 0.25;
/** Two panels that err by less than this share of the tolerance are tried as one. */
const SPARE_EXCESS = 0.03;
/** A near path is at most the scope over this, and this many radians of the slowest wave. */
const NEAR_IN_SCOPE = 256;
const NEAR_PHASE = 0.1;
export const FADING = 2;
/** Spectra carry factors up to (k·path)² beside their exponential decay. */
const DECAY_MARGIN = 6;
/** Under a point load the error on an evanescent panel counts this many times more, at the distance where it is worst. */
const EVANESCENT_WEIGHT = 4;
/** And far along an interface, where its near field has cancelled, the decay exp(−k·path) must be followed so much better. */
const POINT_LOAD_MARGIN = 30;

/** Hands `write` the wavenumber at every node of some panels. */
export function writeWavenumbers(panels: readonly Panel[], write: (node: number, k: number) => void): void {
  panels.forEach(({ centre, halfWidth }, p) => {
    for (let j = 0; j < PANEL_NODES; j++) write(p * PANEL_NODES + j, centre + halfWidth * panelNodes[j]);
  });
}

/**
 * Panels along the real wavenumber axis on which polynomials follow the spectrum. The path never leaves the axis, so
 * no pole can be passed on the wrong side, and Filon weights make the same panels serve every offset in scope.
 */
export class WavenumberRule {
  /** Ascending. */
  readonly panels: SolvedPanel[] = [];
  /** The site under each plane wave of its wave type. They share the panels. */
  readonly planes: readonly Site[];
  /** Beyond this wavenumber all waves are evanescent. */
  readonly evanescentFrom: number;
  /** A pair with a shorter path by way of an interface has that static image taken out of its spectrum. */
  readonly nearPath: number;
  /** exp(−k·path) is negligible once k·path passes this. */
  readonly decayExponent: number;
  /** No wavenumber beyond this matters. The spectra of a point load fade out from here to `FADING` times as far. */
  readonly tailEnd: number;
  /** For each panel, the longest vertical path over which its waves matter. */
  private readonly reaches: Float64Array;

  constructor(
    readonly site: Site<AnyWave>,
    readonly scope: RuleScope,
    { like, spare = [] }: Earlier = {},
  ) {
    const { layers, omega, reach } = site;
    this.planes = waveTypes[site.wave].planeWaves.map((wave) => ({ ...site, wave }));
    const thinnest = Math.min(...layers.slice(0, reach + 1).map(({ top, bottom }) => bottom - top));
    this.evanescentFrom = (SLOWEST_WAVE * omega) / slowestVelocity(layers);
    // Short against a layer, so that one image is near at a time, and against the scope and the waves, so that few pairs are.
    this.nearPath = Math.min(
      thinnest / 2,
      Math.max(scope.offset, scope.depth) / NEAR_IN_SCOPE,
      NEAR_PHASE / this.evanescentFrom,
    );
    this.decayExponent = DECAY_MARGIN - Math.log(this.tailTolerance);
    this.tailEnd = this.findTailEnd();
    const space = workspace();
    space.scoped(() => this.refine(space, this.firstPanels(like), spare));
    this.panels.sort((a, b) => a.centre - b.centre);
    this.reaches = Float64Array.from(
      this.panels,
      ({ centre, halfWidth }) => this.decayExponent / Math.max(0, centre - halfWidth - this.evanescentFrom),
    );
  }

  private get tailTolerance(): number {
    return this.scope.tolerance / (isPlane(this.site.wave) ? 1 : POINT_LOAD_MARGIN);
  }

  /** Less its static image, a stress spectrum falls as (ks/k)², and by exp(−k·path) for every further reflection. */
  private findTailEnd(): number {
    const { offset, depth, tolerance } = this.scope;
    const algebraic = this.evanescentFrom * Math.max(0.01 / Math.max(1e-6, tolerance), tolerance ** -0.5);
    if (isPlane(this.site.wave)) return Math.max(algebraic, this.decayExponent / this.nearPath);
    // The end sets the stresses of the remainder at a point load on an interface. So it takes a bound on 1/nearPath that
    // is smooth in frequency, and the same for every scope from 1 m up.
    const thinnest = Math.min(...this.site.layers.map(({ top, bottom }) => bottom - top));
    const overNearPath =
      2 / thinnest + NEAR_IN_SCOPE / Math.min(1, Math.max(offset, depth)) + this.evanescentFrom / NEAR_PHASE;
    return algebraic + this.decayExponent * overNearPath;
  }

  /** Doubles that the rule keeps. */
  get size(): number {
    return this.panels.length * this.panels[0].states.length;
  }

  /** How many panels matter to a wave that travels at least `path` vertically. */
  panelsFor(path: number): number {
    let count = this.reaches.length;
    while (this.reaches[count - 1] <= path) count--;
    return count;
  }

  private firstPanels(like?: WavenumberRule): OpenPanel[] {
    // The widest panels on which 1/k is within the tolerance.
    const rho = this.tailTolerance ** (-1 / PANEL_NODES);
    const growth = Math.min(3, 0.97 * ((rho + 1) / (rho - 1)) ** 2);
    let breaks = like?.breaksFor(this.site.omega) ?? linspace(0, this.evanescentFrom, PROPAGATING_PANELS + 1);
    while (breaks[breaks.length - 1] < this.tailEnd) breaks.push(growth * breaks[breaks.length - 1]);
    if (!isPlane(this.site.wave))
      breaks = [...this.gradedForEnvelopes(breaks.slice(0, -1), growth), this.tailEnd, FADING * this.tailEnd];
    return breaks
      .slice(1)
      .map((to, i) => ({ centre: (breaks[i] + to) / 2, halfWidth: (to - breaks[i]) / 2, parentTail: Infinity }));
  }

  /** Its breaks at the same slownesses, less those between two panels that had accuracy to spare. */
  private breaksFor(omega: number): number[] | undefined {
    const ratio = omega / this.site.omega;
    if (!(Math.abs(Math.log(ratio)) < LIKE_FREQUENCY)) return undefined;
    const breaks = [0];
    const panels = this.panels.filter(({ centre }) => centre < this.evanescentFrom);
    for (let p = 0; p < panels.length; p++) {
      const [one, next] = [panels[p], panels[p + 1]];
      if (
        next &&
        Math.max(one.excess, next.excess) < SPARE_EXCESS &&
        next.centre + next.halfWidth <= 3 * (one.centre - one.halfWidth)
      )
        p++;
      breaks.push(ratio * (panels[p].centre + panels[p].halfWidth));
    }
    return breaks;
  }

  /** The envelopes of Bessel functions are singular at k = 0, so panels too wide for Gauss's rule shrink toward it. */
  private gradedForEnvelopes(breaks: readonly number[], growth: number): number[] {
    const widestGauss = (2 * GAUSS_REACH) / this.scope.offset;
    return breaks.flatMap((end, i) => {
      const ends = [end];
      while (i > 0 && ends[0] - breaks[i - 1] > widestGauss && ends[0] > growth * breaks[i - 1])
        ends.unshift(ends[0] / growth);
      return ends;
    });
  }

  /**
   * How much more an error of the spectrum at k counts than under a line load. A point load has k Jₙ(kr) under its
   * integral, and a near field of 1/distance.
   */
  private errorWeight(k: number): number {
    if (isPlane(this.site.wave)) return 1;
    const { offset, depth } = this.scope;
    const propagating = Math.min(k, this.evanescentFrom);
    return Math.min(
      k * Math.max(offset, depth),
      EVANESCENT_WEIGHT + Math.sqrt(propagating * offset) + propagating * depth,
    );
  }

  /**
   * Damping keeps the poles and branch points beyond k about βk from the axis. The β is that of the layers which carry
   * waves so slow; in much faster ones such waves hold no energy.
   */
  private leastDampingFrom(k: number): number {
    const { layers, omega } = this.site;
    const fastest = (SLOWEST_WAVE * omega * (1 + 1e-9)) / Math.min(Math.abs(k), this.evanescentFrom);
    return layers.reduce((least, { cs, damping }) => (cs <= fastest ? Math.min(least, damping) : least), Infinity);
  }

  /** Solves the open panels in batches, keeps those that are resolved, and cuts the others. */
  private refine(space: Workspace, open: OpenPanel[], spare: Float64Array[]): void {
    const { site, scope } = this;
    const atOnce = Math.min(MOST_BATCH_PANELS, Math.ceil(BATCH_PANEL_LAYERS / site.reach));
    const batch = new Batch(space, atOnce * PANEL_NODES);
    const k = batch.allocate();
    const solvers = this.planes.map((plane) => new BatchedLayers(batch, plane, k));
    const checks = this.planes.map((plane, n) => new SpectrumCheck(batch, solvers[n], plane, scope));
    const layerStates = solvers.flatMap(({ states }) => states.map(({ all }) => all));
    const perPanel = layerStates.reduce((doubles, { stride }) => doubles + PANEL_NODES * stride, 0);
    const mostPanels = Math.max(LEAST_PANEL_LIMIT, MAX_STORED_DOUBLES / perPanel);
    while (open.length > 0) {
      const panels = open.splice(0, atOnce);
      writeWavenumbers(panels, (node, value) => batch.setReal(k, node, value));
      const starts = panels.map(({ centre, halfWidth }) => centre - halfWidth);
      solvers.forEach((solver, n) => {
        solver.solve(starts, PANEL_NODES);
        checks[n].sample();
      });
      const parts = panels.flatMap(({ centre, halfWidth, parentTail }, p): OpenPanel[] => {
        let [tail, largest] = [0, 0];
        for (const check of checks) {
          const sizes = check.measure(p, centre);
          [tail, largest] = [Math.max(tail, sizes.tail), Math.max(largest, sizes.largest)];
        }
        if (!Number.isFinite(tail) || this.panels.length >= mostPanels) this.refuse();
        // The distance of the poles bounds how slowly the coefficients decay.
        const clearance = (this.leastDampingFrom(centre - halfWidth) * centre) / halfWidth;
        const gain = filonErrorGain(1 / (clearance + Math.hypot(1, clearance)), halfWidth * scope.offset);
        const relativeTail = tail / largest;
        const isNoise = relativeTail < NOISE && relativeTail > parentTail / 4;
        const excess = (halfWidth * tail * gain * this.errorWeight(centre + halfWidth)) / scope.tolerance;
        if (excess > 1 && !isNoise && clearance <= AMPLE_CLEARANCE) {
          const count = excess > HALVING_GAIN ? 3 : 2;
          return range(count).map((i) => ({
            centre: centre + ((2 * i + 1 - count) * halfWidth) / count,
            halfWidth: halfWidth / count,
            parentTail: relativeTail,
          }));
        }
        const states = spare.at(-1)?.length === perPanel ? spare.pop()! : new Float64Array(perPanel);
        batch.select(p * PANEL_NODES, (p + 1) * PANEL_NODES);
        for (let i = 0, at = 0; i < layerStates.length; at += PANEL_NODES * layerStates[i++].stride)
          states.set(batch.contents(layerStates[i]), at);
        this.panels.push({ centre, halfWidth, states, excess });
        return [];
      });
      open.unshift(...parts);
    }
  }

  private refuse(): never {
    throw new LimitError(
      `At ${show(this.site.omega / (2 * Math.PI))} Hz the site's wave modes are too many or too sharp to integrate. ` +
        'Add damping, lower the frequency, or end the profile at a shallower halfspace.',
    );
  }
}
