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

  constructor() {
    byId('cancel').onclick = () => this.cancel('The build was cancelled.');
  }

  start(input: Input<'build'>, onBuilt: (rom: SiteRom) => void): void {
    say('build');
    this.progress.value = 0;
    this.showBuilding(true);
    this.lane.replace(input, {
      onProgress: (fraction) => (this.progress.value = fraction),
      onOutput: ({ blob, info, seconds }) => {
        this.showBuilding(false);
        const facts = `${quantity(info.bytes, 'B', 2)}, with a measured error of ${digits(100 * info.error, 2)}%`;
        say('build', note(`The ROM took ${duration(seconds)} to build: ${facts}.`));
        onBuilt(romInMemory(blob, input.box));
      },
      onFault: ({ message }) => {
        this.showBuilding(false);
        say('build', failure(`The ROM could not be built. ${message}`));
      },
    });
  }

  /** Says `why` if a build was under way. */
  cancel(why: string): void {
    say('build', ...(byId('building').hidden ? [] : [note(why)]));
    this.lane.cancel();
    this.showBuilding(false);
  }

  private showBuilding(building: boolean): void {
    const hadFocus = document.activeElement === byId(building ? 'build' : 'cancel');
    byId('building').hidden = !building;
    byId('build').hidden = building;
    if (hadFocus) byId(building ? 'cancel' : 'build').focus();
  }
}
