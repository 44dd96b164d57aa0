import { RomFileError } from '../../support/errors.js';
import { seal, unseal } from '../file/envelope.js';
import { SPACE_FORMAT } from '../file/header.js';

/** Where a build keeps its finished parts, so that it can go on after it was stopped. */
export interface PartStore {
  /** All that earlier builds have kept. Parts of another build, and damaged ones, are passed over. */
  load(): Promise<readonly Uint8Array[]>;
  keep(part: Uint8Array): Promise<void>;
  /** Told that the build goes on from earlier parts. */
  onResume?(): void;
}

/** Rises with any change to what a part holds. */
const BUILDER = 1;

/** The finished parts of one build, by name. */
export class FinishedParts {
  private readonly parts = new Map<string, unknown>();

  private constructor(
    private readonly build: string,
    private readonly store?: PartStore,
  ) {}

  /** With what `store` holds of the build that `request` describes in full. */
  static async open(request: object, store?: PartStore): Promise<FinishedParts> {
    const finished = new FinishedParts(JSON.stringify([BUILDER, request]), store);
    for (const bytes of (await store?.load()) ?? []) {
      try {
        const { model } = await unseal(bytes);
        if (model.build === finished.build) finished.add(model.parts as Record<string, unknown>);
      } catch (error) {
        if (!(error instanceof RomFileError)) throw error;
      }
    }
    if (finished.parts.size > 0) store?.onResume?.();
    return finished;
  }

  has(name: string): boolean {
    return this.parts.has(name);
  }

  get<Part>(name: string): Part {
    return this.parts.get(name) as Part;
  }

  private add(parts: Record<string, unknown>): void {
    for (const [name, part] of Object.entries(parts)) this.parts.set(name, part);
  }

  async keep(parts: Record<string, unknown>): Promise<void> {
    this.add(parts);
    await this.store?.keep(await seal({ domain: 'unfinished', build: this.build, parts }, SPACE_FORMAT));
  }
}
