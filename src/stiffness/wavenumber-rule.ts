import { layouts, parities, displacementLength } from '../green/fields.js';
import { modulus } from '../numerics/complex.js';
import { filonErrorGain, legendreAnalysis, PANEL_NODES, panelNodes } from '../numerics/filon.js';
import { workspace, type Workspace } from '../numerics/kernel.js';
import { linspace } from '../numerics/sequences.js';
import { leastDamping, slowestVelocity } from '../soil/strata.js';
import { LimitError, show } from '../support/errors.js';
import { STATE_LENGTH } from './stratum-waves.js';
import type { WaveStack } from './wave-stack.js';

/** The offsets and depths that a rule serves, in m, and its error relative to the field near a source. */
export interface RuleScope {
  readonly offset: number;
  readonly depth: number;
  readonly tolerance: number;
}

export interface Panel {
  readonly centre: number;
  readonly halfWidth: number;
  /** The state of every stratum in reach, at every node. */
  readonly states: Float64Array;
}

/** A rule may keep 400 MB of states, or with hundreds of layers this many panels. */
const MAX_STORED_DOUBLES = 50e6;
const LEAST_PANEL_LIMIT = 140;
/** A tail that stops shrinking below this share of the values is rounding noise. */
const NOISE = 1e-8;

interface Probe {
  readonly source: number;
  readonly sourceZ: number;
  readonly receiver: number;
  readonly depths: readonly number[];
}

/**
 * Panels along the real wavenumber axis on which polynomials follow the spectrum. The path never leaves the axis, so
 * no pole can be passed on the wrong side, and Filon weights make the same panels serve every offset in scope.
 */
export class WavenumberRule {
  readonly panels: Panel[] = [];
  /** Beyond this wavenumber all waves are evanescent. */
  readonly evanescentFrom: number;
  /** A pair with a shorter path by way of an interface has that static image taken out of its spectrum. */
  readonly nearPath: number;
  /** exp(−k·path) is negligible once k·path passes this. */
  private readonly decayExponent: number;
  private readonly probes: Probe[] = [];
  private readonly damping: number;
  private readonly size: number;

  constructor(
    readonly stack: WaveStack,
    readonly scope: RuleScope,
  ) {
    const { strata, omega, reach } = stack;
    const thinnest = Math.min(...strata.slice(0, reach + 1).map(({ top, bottom }) => bottom - top));
    this.size = Math.max(scope.offset, scope.depth);
    this.damping = leastDamping(strata);
    this.evanescentFrom = (1.3 * omega) / slowestVelocity(strata);
    this.nearPath = Math.min(thinnest / 2, this.size / 256, 0.1 / this.evanescentFrom);
    this.decayExponent = 6 - Math.log(scope.tolerance);

    for (let i = 0; i < reach; i++) {
      const depths = [strata[i].top, Math.min(strata[i].bottom, scope.depth)];
      this.probes.push(...depths.map((sourceZ) => ({ source: i, sourceZ, receiver: i, depths })));
      if (i === reach - 1 && i > 0) this.probes.push({ source: 0, sourceZ: 0, receiver: i, depths });
    }

    // Less its static image, a stress spectrum falls as (ks/k)², and by exp(−k·path) for every further reflection.
    const last = Math.max(
      this.evanescentFrom * Math.max(0.01 / Math.max(1e-6, scope.tolerance), scope.tolerance ** -0.5),
      this.decayExponent / this.nearPath,
    );
    const breaks = linspace(0, this.evanescentFrom, 5);
    // The widest panels on which 1/k is within the tolerance.
    const rho = scope.tolerance ** (-1 / PANEL_NODES);
    const growth = Math.min(3, 0.97 * ((rho + 1) / (rho - 1)) ** 2);
    while (breaks[breaks.length - 1] < last) breaks.push(growth * breaks[breaks.length - 1]);
    for (let i = 1; i < breaks.length; i++) this.refine(breaks[i - 1], breaks[i], Infinity);
  }

  /** How many panels matter to a wave that travels at least `path` vertically. */
  panelsFor(path: number): number {
    const cutoff = this.evanescentFrom + this.decayExponent / path;
    let low = 1;
    for (let high = this.panels.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.panels[middle].centre - this.panels[middle].halfWidth < cutoff) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The vertical path beyond which the waves of a panel, and of all later ones, are negligible. */
  reachFrom(panel: number): number {
    const { centre, halfWidth } = this.panels[panel];
    return Math.min(Number.MAX_VALUE, this.decayExponent / Math.max(0, centre - halfWidth - this.evanescentFrom));
  }

  /** Puts the strata from `first` to `last` in the state they had at a node, and returns its wavenumber. */
  restore({ centre, halfWidth, states }: Panel, node: number, first: number, last: number): number {
    for (let i = first; i <= last; i++) {
      const state = this.stack.waves[i].state;
      for (let j = 0, at = (node * this.stack.reach + i) * STATE_LENGTH; j < STATE_LENGTH; j++)
        state[j] = states[at + j];
    }
    return centre + halfWidth * panelNodes[node];
  }

  private refine(from: number, to: number, parentTail: number): void {
    const [centre, halfWidth] = [(from + to) / 2, (to - from) / 2];
    const panel = { centre, halfWidth, states: new Float64Array(PANEL_NODES * this.stack.reach * STATE_LENGTH) };
    const space = workspace();
    const { tail, largest } = space.scoped(() => this.sample(space, panel));
    // Damping keeps poles and branch points about βk from the axis, which bounds how slowly coefficients decay.
    const clearance = (this.damping * centre) / halfWidth;
    const gain = filonErrorGain(1 / (clearance + Math.hypot(1, clearance)), halfWidth * this.scope.offset);
    const relativeTail = tail / largest;
    const resolved =
      halfWidth * tail * gain <= this.scope.tolerance ||
      (relativeTail < NOISE && relativeTail > parentTail / 4) ||
      clearance > 16;
    if (resolved && Number.isFinite(tail)) {
      this.panels.push(panel);
    } else if (
      Number.isFinite(tail) &&
      this.panels.length < Math.max(LEAST_PANEL_LIMIT, MAX_STORED_DOUBLES / panel.states.length)
    ) {
      this.refine(from, centre, relativeTail);
      this.refine(centre, to, relativeTail);
    } else {
      throw new LimitError(
        `At ${show(this.stack.omega / (2 * Math.PI))} Hz the site's wave modes are too many or too sharp to integrate. ` +
          'Add damping, lower the frequency, or end the profile at a shallower halfspace.',
      );
    }
  }

  /** Fills the panel's states. Returns the size of the probes' last Legendre coefficients, and of their first. */
  private sample(space: Workspace, panel: Panel): { tail: number; largest: number } {
    const { stack, probes } = this;
    const { pairLength } = layouts[stack.wave];
    const width = 2 * probes.length * pairLength;
    const values = space.allocate(PANEL_NODES * width);
    const response = space.allocate(4 * pairLength);
    const functions = space.allocate(16);
    const surface = space.allocate(8);
    const coefficients = space.allocate(3 * width);
    const analysis = space.upload(ANALYSIS_ROWS);
    const { heap, kernel } = space;
    for (let node = 0; node < PANEL_NODES; node++) {
      const k = panel.centre + panel.halfWidth * panelNodes[node];
      stack.solve(k);
      for (let i = 0; i < stack.reach; i++)
        panel.states.set(stack.waves[i].state, (node * stack.reach + i) * STATE_LENGTH);
      for (let p = 0; p < probes.length; p++) {
        const { source, sourceZ, receiver, depths } = probes[p];
        if (p === 0 || probes[p - 1].depths !== depths) {
          stack.waves[receiver].writeDepthFunctions(depths[0], heap, functions);
          stack.waves[receiver].writeDepthFunctions(depths[1], heap, functions + 8);
          if (p === 0) heap.copyWithin(surface, functions, functions + 8);
        }
        const from = source !== receiver ? surface : sourceZ === depths[0] ? functions : functions + 8;
        stack.writeResponse(k, source, receiver, heap, from, heap, response);
        kernel.product(
          2,
          pairLength / 2,
          4,
          functions,
          8,
          response,
          pairLength,
          values + node * width + 2 * p * pairLength,
          pairLength,
          true,
          false,
        );
      }
    }
    kernel.product(3, width / 2, PANEL_NODES, analysis, PANEL_NODES, values, width, coefficients, width, false, false);
    return this.measure(heap.subarray(coefficients, coefficients + 3 * width), panel.centre);
  }

  /** Displacements count against 1/μ, and stresses against 1 over the distance at which k matters. */
  private measure(coefficients: Float64Array, k: number): { tail: number; largest: number } {
    const { wave, strata } = this.stack;
    const { even, odd } = parities[wave];
    const isDisplacement = [...even, ...odd].map((field) => 2 * field < displacementLength(wave));
    const stressScale = 1 / Math.max(k, 1 / this.size);
    const width = coefficients.length / 3;
    let [tail, largest, at] = [0, 0, 0];
    for (const { receiver } of this.probes) {
      const mu = modulus(strata[receiver].shearModulus);
      for (let i = 0; i < 4 * isDisplacement.length; i++, at++) {
        const scale = isDisplacement[(i >> 1) % isDisplacement.length] ? mu : stressScale;
        largest = Math.max(largest, scale * Math.abs(coefficients[at]));
        tail = Math.max(
          tail,
          scale * (0.3 * Math.abs(coefficients[width + at]) + Math.abs(coefficients[2 * width + at])),
        );
      }
    }
    return { tail, largest };
  }
}

/** The first Legendre coefficient and the last two. */
const ANALYSIS_ROWS = Float64Array.of(
  ...legendreAnalysis.subarray(0, PANEL_NODES),
  ...legendreAnalysis.subarray(-2 * PANEL_NODES),
);
