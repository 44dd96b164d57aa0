// The explorer's state, which is the settings and the sites, and all that changes it.
import type { AnyWave, Profile, ProfileOptions } from 'soilgreen';
import { Computations } from './computations.js';
import { Lane } from './lane.js';
import { Charts } from './page/charts.js';
import { listenToControls, showControls } from './page/controls.js';
import { byId, download } from './page/dom.js';
import { sweepCsv } from './page/exports.js';
import { listenForFiles, readingOptions } from './page/files.js';
import { digits } from './page/format.js';
import { LayerTable } from './page/layer-table.js';
import { failure, note, say } from './page/messages.js';
import { RomBuilder } from './page/rom-builder.js';
import type { Box, RomFile } from './protocol.js';
import { WaveScene } from './scene/scene.js';
import {
  boxOf,
  DEFAULTS,
  parseSettings,
  rangeFault,
  rangesOf,
  settingsOf,
  waveOf,
  type Settings,
  type Slider,
} from './settings.js';
import { bedrockOf, boxFor, fetchBlob, presetSites, romInMemory, type Site } from './sites.js';

/** The ids of the edited or dropped site, and of the one given to `soilgreen demo`. */
const [OWN, SERVED] = ['own', 'model'];
/** Browsers limit how often a page may change its URL. */
const URL_DELAY_MS = 250;

const sites = presetSites();
let settings = DEFAULTS;
let urlTimer: ReturnType<typeof setTimeout> | undefined;
const site = (): Site => sites.get(settings.site)!;
/** Until a preset's ROM is built, direct stiffness stands in for it. */
const awaitsRom = (): boolean => !!site().preset && settings.provider === 'rom' && !site().roms[waveOf(settings)];

const scene = WaveScene.create(change);
const charts = new Charts(settings, change);
const computations = new Computations(scene, charts, change);
const table = new LayerTable(editSite);
const builder = new RomBuilder(() => change(awaitsRom() ? { provider: 'direct' } : {}));
const reader = new Lane('open');

function writeUrl(): void {
  const { name, profile } = site();
  const own = settings.site === OWN ? { name, profile: JSON.stringify(profile) } : {};
  const entries = Object.entries({ ...settings, ...own }).map(([key, value]) => [key, String(value)]);
  history.replaceState(null, '', `#${new URLSearchParams(entries)}`);
}

function change(changes: Partial<Settings>): void {
  const wanted = { ...settings, ...changes };
  const fault = rangeFault(wanted);
  say('range', ...(fault ? [failure(fault)] : []));
  settings = fault ? { ...wanted, ...settingsOf(boxOf(settings)) } : wanted;
  const { profile, roms } = site();
  if (profile.base === 'rigid') settings = { ...settings, angle: 0 };
  showControls(settings, sites);
  table.show(profile);
  const box = roms[waveOf(settings)]?.box;
  byId('rom-facts').textContent = box
    ? `ROM: ${box.frequency.map((end) => digits(end)).join('–')} Hz, offsets to ${digits(box.maxOffset)} m and depths to ${digits(box.maxDepth)} m, within ${digits(100 * box.tolerance)}%.`
    : awaitsRom()
      ? 'The ROM is being built. Until then, direct stiffness answers.'
      : 'This site has no ROM for these waves yet.';
  byId<HTMLButtonElement>('save-rom').disabled = !box;
  scene?.showSettings(settings);
  charts.showSettings(settings);
  if (!awaitsRom() && builder.running?.unasked && settings.view !== 'strip') builder.cancel('');
  if (awaitsRom() && builder.running?.wave !== waveOf(settings)) buildRom(site().box, true);
  computations.update(awaitsRom() ? { ...settings, provider: 'direct' } : settings, site());
  clearTimeout(urlTimer);
  urlTimer = setTimeout(writeUrl, URL_DELAY_MS);
}

function buildRom(box: Box, unasked: boolean): void {
  const [{ profile, roms }, wave] = [site(), waveOf(settings)];
  builder.start({ profile, wave, box }, unasked, (rom) => {
    roms[wave] = rom;
    change(wave === waveOf(settings) && !unasked ? { provider: 'rom' } : {});
  });
}

/** Settings within their sliders, and with the soil model that suits their view on a site. */
function entered(wanted: Settings, { preset, roms }: Site): Settings {
  const clamped = Object.entries(rangesOf(wanted)).map(([key, [min, max]]) => [
    key,
    Math.min(max, Math.max(min, wanted[key as Slider])),
  ]);
  // A preset's ROM is built unasked for the strip alone, whose long sweep repays it.
  const hasRom = preset ? wanted.view === 'strip' : !!roms[waveOf(wanted)];
  return { ...wanted, ...Object.fromEntries(clamped), provider: hasRom ? 'rom' : 'direct' };
}

/** Moves to a site, with its range and with settings that it can answer; then applies `wanted`. */
function visit(id: string, wanted: Partial<Settings> = {}): void {
  const { profile, box, roms, preset } = sites.get(id)!;
  if (builder.running?.profile !== profile) builder.cancel('The build was cancelled, since the site has changed.');
  const offersRom = (wave: AnyWave): boolean => preset ?? !!roms[wave];
  let next: Settings = { ...settings, ...settingsOf(box), view: wanted.view ?? settings.view };
  // A ROM from a file opens in a view that it can answer.
  if (!preset && !wanted.view && !roms[waveOf(next)] && Object.keys(roms).length > 0)
    next = { ...next, view: roms['3d'] ? 'block' : 'strip', excitation: roms.sh ? 'antiplane' : 'vertical' };
  next = entered(next, sites.get(id)!);
  settings = next;
  next = { ...next, ...wanted, site: id };
  // A link to a user's own site carries its profile, but not its ROM.
  change(offersRom(waveOf(next)) ? next : { ...next, provider: 'direct' });
}

function chooseSite(id: string): void {
  for (const source of ['file', 'link']) say(source);
  visit(id);
}

function editSite(profile: Profile): void {
  builder.cancel('The build was cancelled, since the site has changed.');
  say('file');
  const bedrock = bedrockOf(profile);
  const depth = bedrock > 0 ? Math.min(settings.depth, bedrock) : settings.depth;
  const name = `${site().name.replace(/, edited$/, '')}, edited`;
  sites.set(OWN, { name, profile, box: boxOf({ ...settings, depth }), roms: {} });
  change({ site: OWN, provider: 'direct', depth });
}

/** Reads a profile or a ROM as the site `id`. A file that is refused gets a message, and changes nothing. */
function readSite(id: string, file: File, options: ProfileOptions, lame?: RomFile['lame']): Promise<boolean> {
  return new Promise((resolve) =>
    reader.replace(
      { file, options, lame },
      {
        onOutput({ profile, info }, warnings) {
          const usable = info?.domain === 'space';
          if (info && !usable) warnings.push('A slowness-domain ROM cannot serve a foundation. Its profile is used.');
          const roms = usable ? { [info.wave]: romInMemory(file, info, lame) } : {};
          sites.set(id, { name: file.name, profile, box: usable ? info : boxFor(profile), roms });
          say('file', ...warnings.map(note));
          resolve(true);
        },
        onFault({ message }) {
          if (/--\w/.test(message)) byId<HTMLDetailsElement>('reading').open = true;
          say('file', failure(`${file.name} was not opened. ${message}`));
          resolve(false);
        },
      },
    ),
  );
}

async function openServedModel(): Promise<void> {
  const model = JSON.parse(await (await fetchBlob('model.json')).text()) as { name: string; lame?: object } | null;
  if (model) await readSite(SERVED, new File([await fetchBlob('model')], model.name), {}, model.lame);
}

async function followUrl(): Promise<void> {
  clearTimeout(urlTimer);
  const url = new URLSearchParams(location.hash.slice(1));
  const wanted = parseSettings(url);
  const profile = url.get('profile');
  for (const source of ['file', 'link']) say(source);
  if (profile) await readSite(OWN, new File([profile], url.get('name') || 'The linked site'), {});
  const fallback = sites.has(SERVED) ? SERVED : DEFAULTS.site;
  settings = DEFAULTS;
  if (sites.has(wanted.site ?? fallback)) return visit(wanted.site ?? fallback, wanted);
  say('link', failure('The site of this link is not here. Open its file, or choose another.'));
  visit(fallback);
}

function showPlaying(): void {
  byId('play').textContent = scene?.playing ? 'Pause' : 'Play';
}

listenToControls(
  (changes) => {
    if (changes.site) chooseSite(changes.site);
    else change(changes.view ? entered({ ...settings, ...changes }, site()) : changes);
  },
  () => change({}),
);
listenForFiles(async (file) => (await readSite(OWN, file, readingOptions())) && visit(OWN));
addEventListener('hashchange', followUrl);

byId('build').onclick = () =>
  buildRom({ ...boxOf(settings), maxDepth: Math.min(settings.depth, bedrockOf(site().profile)) }, false);
byId('save-rom').onclick = () => {
  const name = `${site().name.replace(/\.\w+$/, '')}-${waveOf(settings)}.rom`;
  const file = site().roms[waveOf(settings)]?.file;
  if (file) download(name, file.blob);
};
byId('save-csv').onclick = () => {
  const { sweep } = computations;
  say('sweep', ...(sweep ? [] : [note('The curves for these settings are not complete, so there is no CSV yet.')]));
  if (sweep)
    download(
      `${site().name}-${sweep.receiver ? settings.view : 'impedance'}.csv`,
      sweepCsv(sweep, awaitsRom() ? 'direct' : settings.provider),
    );
};

if (scene) {
  byId('save-png').onclick = async () => {
    const picture = await scene.picture();
    if (picture) download(`${site().name}-wavefield.png`, picture);
  };
  byId('reset').onclick = () => scene.resetView();
  byId('play').onclick = () => {
    scene.playing = !scene.playing;
    showPlaying();
  };
  showPlaying();
} else {
  byId('no-webgl').hidden = false;
  for (const id of ['save-png', 'reset', 'play']) byId<HTMLButtonElement>(id).disabled = true;
}

await openServedModel().catch(({ message }: Error) => say('model', failure(message)));
await followUrl();
