// The vertical vibration of the ground beside a barrier or above a tunnel.
import type { GreensProvider } from 'soilgreen';
import { response, type Cut, type Point, type Problem, type Response, type ResponseOptions } from 'soilgreen/bem';
import { tunnelOf } from '../bodies.js';
import type { Solved, Velocities, Vibration } from '../protocol.js';
import type { Settings } from '../settings.js';
import { edgesOf, evenly } from './grid.js';
import { sectionProblem } from './problems.js';

const SURFACE_POINTS = 91;

type Options = Pick<ResponseOptions, 'frequencies' | 'mesh' | 'signal' | 'onProgress' | 'onWarning'>;

/** ω |uz| at every point of every response, m/s. */
const velocitiesOf = (results: Response[]): number[] =>
  results.flatMap(({ frequency, inSoil, displacements: u }) =>
    inSoil.map((_, p) => 2 * Math.PI * frequency * Math.hypot(u[4 * p + 2], u[4 * p + 3])),
  );

async function solve(
  soil: GreensProvider,
  settings: Settings,
  x: number[],
  cuts: Cut[],
  options: Options,
): Promise<[Velocities, Response[]]> {
  const problem: Problem = { ...sectionProblem(settings), points: x.map((across): Point => [across, 0]) };
  const results = await response(soil, { ...problem, cuts }, options);
  const bare =
    settings.view === 'barrier'
      ? velocitiesOf(await response(soil, { ...problem, solids: [] }, { ...options, onProgress: undefined }))
      : undefined;
  return [{ velocity: velocitiesOf(results), bare }, results];
}

/** At the receiver, for each frequency. */
export const receiverVelocities = async (
  soil: GreensProvider,
  settings: Settings,
  options: Options,
): Promise<Velocities> => (await solve(soil, settings, [settings.receiver], [], options))[0];

/** Along the surface, at one frequency. */
export async function surfaceVibration(
  soil: GreensProvider,
  settings: Settings,
  options: Options,
): Promise<Omit<Vibration, keyof Solved>> {
  const { x: edges } = edgesOf(settings, soil.coverage);
  const x = evenly(edges[0], edges.at(-1)!, SURFACE_POINTS);
  const { centre, inner, outer } = tunnelOf(settings);
  const invert: Cut = { from: [centre[0], centre[1] + outer], to: [centre[0], centre[1] + inner] };
  const isTunnel = settings.view === 'tunnel';
  const places = [...x, settings.receiver, ...(isTunnel ? [centre[0]] : [])];
  const [{ velocity, bare }, [{ cuts }]] = await solve(soil, settings, places, isTunnel ? [invert] : [], options);
  return {
    x,
    surface: { velocity: velocity.slice(0, x.length), bare: bare?.slice(0, x.length) },
    receiver: { velocity: velocity[x.length], bare: bare?.[x.length] },
    tunnel: cuts && { above: velocity[x.length + 1], moment: Math.hypot(...cuts[0].moment) },
  };
}
