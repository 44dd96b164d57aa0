// Builds a ROM in a worker, with progress and a way out.
import { Lane } from '../lane.js';
import type { Input } from '../protocol.js';
import { romInMemory, type SiteRom } from '../sites.js';
import { byId } from './dom.js';
import { digits, duration, quantity } from './format.js';
import { failure, note, say } from './messages.js';

export class RomBuilder {
  private readonly lane = new Lane('build');
  private readonly progress = byId<HTMLProgressElement>('progress');
  /** The build under way. One that the page has started by itself says nothing unless it fails. */
  running?: Input<'build'> & { readonly unasked: boolean };

  /** `onGivenUp` is called when a build fails, or the user cancels it. */
  constructor(private readonly onGivenUp: () => void) {
    byId('cancel').onclick = () => {
      this.cancel('The build was cancelled.');
      onGivenUp();
    };
  }

  start(input: Input<'build'>, unasked: boolean, onBuilt: (rom: SiteRom) => void): void {
    say('build');
    this.progress.value = 0;
    this.showBuilding({ ...input, unasked });
    this.lane.replace(input, {
      onProgress: (fraction) => (this.progress.value = fraction),
      onOutput: ({ blob, info, seconds }) => {
        this.showBuilding(undefined);
        const facts = `${quantity(info.bytes, 'B', 2)}, with a measured error of ${digits(100 * info.error, 2)}%`;
        if (!unasked) say('build', note(`The ROM took ${duration(seconds)} to build: ${facts}.`));
        onBuilt(romInMemory(blob, input.box));
      },
      onFault: ({ message }) => {
        this.showBuilding(undefined);
        say('build', failure(`The ROM could not be built. ${message}`));
        this.onGivenUp();
      },
    });
  }

  /** Says `why` if a build that the user asked for was under way. */
  cancel(why: string): void {
    say('build', ...(this.running?.unasked === false ? [note(why)] : []));
    this.lane.cancel();
    this.showBuilding(undefined);
  }

  private showBuilding(running: typeof this.running): void {
    this.running = running;
    const building = running !== undefined;
    const hadFocus = document.activeElement === byId(building ? 'build' : 'cancel');
    byId('building').hidden = !building;
    byId('build').hidden = building;
    if (hadFocus) byId(building ? 'cancel' : 'build').focus();
  }
}
