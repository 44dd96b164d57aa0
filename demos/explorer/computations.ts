// Keeps the numbers, the scene and the charts in step with the settings.
import { Lane, type Handlers } from './lane.js';
import type { Charts } from './page/charts.js';
import { byId, setState } from './page/dom.js';
import { failure, note, say, type Message } from './page/messages.js';
import { showImpedance, showMotion, showVibration } from './page/results.js';
import type { Fault, Output, Study, Sweep } from './protocol.js';
import type { WaveScene } from './scene/scene.js';
import { BODY_SETTINGS, boxOf, modeOf, rangesOf, waveOf, type Settings } from './settings.js';
import type { Site } from './sites.js';

const PARTS = ['numbers', 'field', 'sweep', 'dispersion'] as const;
type Part = (typeof PARTS)[number];

/** Settings without those that a slider or a handle drags. */
function undragged(settings: Settings): object {
  const sliders = rangesOf(settings);
  return Object.entries(settings).filter(([key]) => !(key in sliders) && key !== 'angle' && key !== 'colour');
}

export class Computations {
  private readonly lanes = {
    numbers: new Lane('numbers'),
    field: new Lane('field'),
    sweep: new Lane('sweep'),
    dispersion: new Lane('dispersion'),
  };
  /** A coarse field has its own worker, so that a drag never waits for a fine one. */
  private readonly coarse = new Lane('field');
  /** What each part was last asked for, and what all but the dragged settings were. */
  private keys: Partial<Record<Part | 'setup', string>> = {};
  /** Parts whose settings have changed, and whose job has not been sent. */
  private readonly due = new Set<Part>();
  private study?: Study;
  /** Of the current settings, once it is complete. */
  sweep?: Sweep;

  constructor(
    private readonly scene: WaveScene | undefined,
    private readonly charts: Charts,
    private readonly change: (settings: Partial<Settings>) => void,
  ) {}

  update(settings: Settings, site: Site): void {
    const { profile } = site;
    const [wave, box] = [waveOf(settings), boxOf(settings)];
    const { view, frequency, provider, backend } = settings;
    const body = [view, ...BODY_SETTINGS[view].map((key) => settings[key])];
    const surfaceWave = wave === 'sh' ? wave : 'psv';
    const rom = site.roms[wave]?.file;
    const soil = [profile, wave, rom?.key, provider, backend];
    const inputs = {
      setup: [soil, undragged(settings)],
      numbers: [soil, body, frequency, modeOf(settings), settings.offset],
      field: [soil, site.name, { ...settings, colour: 0, receiver: 0 }],
      sweep: [soil, body, box.frequency],
      dispersion: [profile, surfaceWave, box.frequency],
    };
    const before = this.keys;
    this.keys = Object.fromEntries(Object.entries(inputs).map(([part, input]) => [part, JSON.stringify(input)]));
    // During a drag the job under way is still shown, or nothing would be until the drag ends. Any other is stale.
    const dragging = this.keys.setup === before.setup;
    for (const part of PARTS.filter((part) => this.keys[part] !== before[part])) {
      this.due.add(part);
      setState(part, 'busy');
      if (!dragging || part === 'sweep') this.lanes[part].cancel();
      if (!dragging && part === 'field') this.coarse.cancel();
    }
    if (this.due.has('sweep')) {
      this.sweep = undefined;
      this.showProgress(0);
      byId('sweep').classList.remove('current');
      say('sweep');
      if (!dragging) this.charts.showSweep();
    }

    const study = (this.study = { settings, profile, rom });
    if (this.due.delete('numbers')) {
      const show = (numbers: Output<'numbers'>): void => {
        if ('K' in numbers) return showImpedance(numbers);
        showVibration(numbers);
        this.charts.showSurface(numbers);
      };
      this.lanes.numbers.follow(study, this.handlers('numbers', show));
    }
    if (this.due.delete('field')) this.startField(study, site.name);
    if (this.due.delete('dispersion')) {
      const show = (image?: Output<'dispersion'>): void => this.charts.showDispersion(image);
      show();
      this.lanes.dispersion.follow({ profile, wave: surfaceWave, box }, this.handlers('dispersion', show));
    }
    this.startSweep();
  }

  /** A strip's field is quick. Any other is shown coarse first, and refined once the settings rest. */
  private startField(study: Study, siteName: string): void {
    const show = (field: Output<'field'>): void => {
      showMotion(field);
      this.scene?.show(field, siteName);
    };
    const handlers = this.handlers('field', show);
    const refine = (): void => this.lanes.field.follow({ ...study, coarse: false }, handlers);
    if (study.settings.view === 'strip') return refine();
    this.lanes.field.cancel();
    const onOutput: Handlers<'field'>['onOutput'] = (field, _, final) => {
      show(field);
      if (final) refine();
    };
    // A coarse mesh may fail where a fine one does not.
    this.coarse.follow({ ...study, coarse: true }, { onOutput, onFault: refine });
  }

  /** The sweep is long, so it waits until the numbers and the field have caught up. */
  private startSweep(): void {
    const waiting = ['numbers', 'field'].some((part) => byId(part).dataset.state === 'busy');
    if (waiting || !this.study || !this.due.delete('sweep')) return;
    const show = (sweep: Sweep, final: boolean): void => {
      if (final) this.sweep = sweep;
      byId('sweep').classList.add('current');
      this.charts.showSweep(sweep);
    };
    this.lanes.sweep.follow(this.study, { ...this.handlers('sweep', show), onProgress: this.showProgress });
  }

  private showProgress(fraction: number): void {
    byId('sweep').style.setProperty('--progress', String(fraction));
  }

  private handlers<Name extends Part>(
    part: Name,
    show: (output: Output<Name>, final: boolean) => void,
  ): Handlers<Name> {
    const settle = (state: 'ready' | 'failed', ...messages: Message[]): void => {
      if (this.due.has(part)) return;
      setState(part, state);
      say(part, ...messages);
      this.startSweep();
    };
    return {
      onOutput: (output, warnings, final) => {
        show(output, final);
        if (final) settle('ready', ...warnings.map(note));
      },
      onFault: (fault) => {
        if (part === 'sweep') this.charts.showSweep();
        // Most faults stop every part, and one message says it.
        const repeats = part !== 'numbers' && byId('numbers').dataset.state === 'failed';
        if (part === 'numbers') for (const other of PARTS) say(other);
        settle('failed', ...(repeats ? [] : [this.explain(fault)]));
      },
    };
  }

  private explain({ name, message }: Fault): Message {
    if (name === 'BackendError')
      return failure(message, { label: 'Use SIMD', run: () => this.change({ backend: 'cpu' }) });
    const { settings, rom } = this.study ?? {};
    const romAtFault = settings?.provider === 'rom' && settings.frequency > 0 && (name === 'OutOfRangeError' || !rom);
    const direct = { label: 'Use direct stiffness', run: () => this.change({ provider: 'direct' }) };
    return failure(message, romAtFault ? direct : undefined);
  }
}
