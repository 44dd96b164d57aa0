import type { GreensProvider } from '../green/provider.js';
import type { Recipe } from '../green/travel.js';
import type { Profile } from '../soil/profile.js';
import { DirectStiffness } from '../stiffness/direct-stiffness.js';

const makers: Record<string, (recipe: Recipe) => Promise<GreensProvider>> = {
  'direct stiffness': async ({ profile, tolerance }) =>
    new DirectStiffness(profile as Profile, { tolerance: tolerance as number }),
  rom: async ({ file, mu }) => {
    const { decodeRom } = await import('./load.js');
    return (await decodeRom(file as Uint8Array)).withLame({ mu: mu as number | undefined });
  },
};

/** The provider that gave the recipe, on this thread. */
export const providerFrom = (recipe: Recipe): Promise<GreensProvider> => makers[recipe.kind](recipe);
