import { profileDifference } from '../soil/lame.js';
import { checkProfile, type Profile } from '../soil/profile.js';
import { requireBetween } from '../support/checks.js';
import { describe, InputError, RomFileError } from '../support/errors.js';
import { limits } from '../support/limits.js';
import { checkOptionNames } from '../support/options.js';
import { unseal } from './file/envelope.js';
import { fetchBytes, requireAtMost } from './file/fetch.js';
import { SLOWNESS_FORMAT } from './file/header.js';
import { damaged } from './file/msgpack-shape.js';
import { StoredValue } from './file/stored.js';
import type { Rom } from './rom.js';
import { readSpaceModel } from './space/read.js';
import { SpaceRom } from './space/space-rom.js';

/** A file's bytes, its URL, or under Node its path. */
export type RomSource = Uint8Array | ArrayBuffer | URL | string;

export interface LoadOptions {
  /** Refuses a ROM that was built for another site than this. */
  readonly profile?: Profile;
  readonly signal?: AbortSignal;
  /** Refuses a larger file. Default and most: 512 MiB. */
  readonly maxBytes?: number;
}

/** The ROM in `file`, which it keeps. */
export async function decodeRom(file: Uint8Array): Promise<Rom> {
  const { model: decoded, version } = await unseal(file);
  const model = new StoredValue(decoded);
  if (model.get('domain').oneOf(['space', 'slowness']) === 'space')
    return new SpaceRom(readSpaceModel(model, version), file, version) as Rom;
  if (version !== SLOWNESS_FORMAT) throw damaged(`a slowness model has no format version ${version}`);
  // Loaded only when needed, since start-up counts.
  const [{ readSlownessModel }, { TuckerSlownessRom }] = await Promise.all([
    import('./slowness/read.js'),
    import('./slowness/slowness-rom.js'),
  ]);
  return new TuckerSlownessRom(readSlownessModel(model), file);
}

/** `loadRom`, with `read` for anything but bytes. */
export async function loadRomWith(read: typeof fetchBytes, source: RomSource, options: LoadOptions): Promise<Rom> {
  checkOptionNames('loadRom', options, ['profile', 'signal', 'maxBytes']);
  const { profile, signal } = options;
  const maxBytes = requireBetween('maxBytes', options.maxBytes ?? limits.romFileBytes, 0, limits.romFileBytes);
  signal?.throwIfAborted();
  let file: Uint8Array;
  if (typeof source === 'string' || source instanceof URL) {
    file = await read(source, maxBytes, signal);
  } else if (source instanceof Uint8Array || source instanceof ArrayBuffer) {
    requireAtMost(source.byteLength, maxBytes, 'The ROM file');
    file = new Uint8Array(source instanceof ArrayBuffer ? source.slice(0) : source);
  } else {
    throw new InputError(`A ROM loads from a path, a URL or bytes, not from ${describe(source)}.`);
  }
  const rom = await decodeRom(file);
  const difference = profile && profileDifference(rom.profile, checkProfile(profile));
  if (difference)
    throw new RomFileError(
      `The ROM was built for another site than the given profile: ${difference}. Rebuild it from that profile.`,
    );
  return rom;
}

/** Reads a ROM from bytes, a URL or, under Node, a path. A file that is not whole gives a `RomFileError`. */
export function loadRom(source: RomSource, options: LoadOptions = {}): Promise<Rom> {
  return loadRomWith(fetchBytes, source, options);
}
