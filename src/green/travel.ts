import type { GreensProvider } from './provider.js';

/** What another thread needs to make the same provider. It survives structured cloning. */
export interface Recipe {
  readonly kind: string;
  readonly [field: string]: unknown;
}

/** The method by which a provider gives its recipe. */
export const travel = Symbol('travel');

/** A provider without a recipe, such as a user's own, stays on its thread. */
export function recipeOf(provider: GreensProvider & { [travel]?(): Recipe }): Recipe | undefined {
  // A wrapper that inherits the method from one of ours would travel without its own changes.
  const owner = Object.getPrototypeOf(provider);
  return owner && Object.hasOwn(owner, travel) && !Object.hasOwn(provider, 'at') ? provider[travel]!() : undefined;
}
