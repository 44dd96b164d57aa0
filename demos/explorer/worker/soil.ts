// The provider that a study asks for, kept between jobs.
import { cpuBackend, directStiffness, loadRom, type GreensProvider, type Rom, type WarningHandler } from 'soilgreen';
import { accelerate, type AcceleratedRom } from 'soilgreen/gpu';
import type { Ran, Study } from '../protocol.js';
import { waveOf, type Settings } from '../settings.js';

let loaded: { key: string; rom: Rom } | undefined;
let device: { rom: Rom; backend: string; soil: AcceleratedRom } | undefined;

export async function romOf({ rom: file, settings }: Study): Promise<Rom> {
  if (!file) {
    const waves = { sh: 'antiplane (SH)', psv: 'in-plane (P-SV)', '3d': '3D' }[waveOf(settings)];
    throw new Error(`This site has no ROM for ${waves} waves. Build one, or use direct stiffness.`);
  }
  if (loaded?.key !== file.key) {
    const rom = await loadRom(await file.blob.arrayBuffer());
    loaded = { key: file.key, rom: file.lame ? rom.withLame(file.lame) : rom };
  }
  return loaded.rom;
}

async function dropDevice(): Promise<void> {
  await device?.soil.dispose();
  device = undefined;
}

async function deviceOf(
  rom: Rom,
  { backend }: Settings,
  onWarning: WarningHandler,
): Promise<AcceleratedRom | undefined> {
  if (device?.rom !== rom || device.backend !== backend) {
    await dropDevice();
    if (backend !== 'cpu') device = { rom, backend, soil: await accelerate(rom, { backend, onWarning }) };
  }
  return device?.soil;
}

/** The result of `work` on the study's soil, with what really ran and for how long. */
export async function withSoil<Result>(
  study: Study,
  provider: Settings['provider'],
  onWarning: WarningHandler,
  work: (soil: GreensProvider) => Promise<Result>,
): Promise<[Result, Ran]> {
  const rom = provider === 'rom' ? await romOf(study) : undefined;
  const accelerated = rom && (await deviceOf(rom, study.settings, onWarning));
  const before: Record<string, number> = { ...accelerated?.pairs };
  const started = performance.now();
  try {
    const result = await work(accelerated ?? rom ?? directStiffness(study.profile, { onWarning }));
    const seconds = (performance.now() - started) / 1000;
    const backends = accelerated
      ? Object.entries(accelerated.pairs).flatMap(([name, pairs]) => (pairs > (before[name] ?? 0) ? [name] : []))
      : [cpuBackend()];
    return [result, { provider, backends, reason: accelerated?.reason, seconds }];
  } catch (error) {
    // The next job opens a new device in place of a lost one.
    if ((error as Error).name === 'BackendError') await dropDevice();
    throw error;
  }
}
