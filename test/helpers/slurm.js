// A one-node Slurm on 127.0.0.1, with its configuration, state, key and munge socket in one folder.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

const LOOPBACK = '127.0.0.1';
export const hasSlurm =
  ['munged', 'slurmctld', 'slurmd'].every((name) => existsSync(`/usr/sbin/${name}`)) && existsSync('/usr/bin/sbatch');

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Slurm binds to the address of the host's name. If that is not 127.0.0.1, its daemons see another name, which takes root. */
async function loopbackHost() {
  const { address } = await lookup(hostname(), 4).catch(() => ({}));
  if (address === LOOPBACK) return { host: hostname().split('.')[0], wrapper: [] };
  return { host: 'localhost', wrapper: ['unshare', '--uts', 'sh', '-ec', 'hostname localhost; exec "$@"', '-'] };
}

const configuration = (folder, host, [controller, node], user) => `
ClusterName=test
SlurmctldHost=${host}(${LOOPBACK})
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=${LOOPBACK} CPUs=2 RealMemory=8192
PartitionName=all Nodes=node Default=YES State=UP
`;

/** Gives the environment in which Slurm's commands reach this cluster, its ports, and a function that ends it. */
export async function startSlurm(folder) {
  const ports = await freePorts(2);
  const { host, wrapper } = await loopbackHost();
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH|SQUEUE|SINFO)_/.test(name));
  const env = { ...Object.fromEntries(inherited), SLURM_CONF: join(folder, 'slurm.conf') };
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(env.SLURM_CONF, configuration(folder, host, ports, userInfo().username));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });

  const daemons = [];
  let log = '';
  const start = (name, ...words) => {
    const [file, ...rest] = [...wrapper, `/usr/sbin/${name}`, ...words];
    const daemon = spawn(file, rest, { env, cwd: folder });
    for (const stream of [daemon.stdout, daemon.stderr]) stream.on('data', (text) => (log += text));
    daemons.unshift({ daemon, ended: once(daemon, 'exit') });
  };
  const stop = async () => {
    for (const { daemon, ended } of daemons) await (daemon.kill(), ended);
  };
  try {
    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    // --force lets the socket lie in a folder that other users cannot enter.
    start('munged', '--foreground', '--force', `--socket=${folder}/munge.socket`, ...files);
    await vi.waitUntil(() => existsSync(join(folder, 'munge.socket')), { timeout: 30_000 });
    start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'node');
    const state = () => spawnSync('sinfo', ['--noheader', '--format=%T'], { env, encoding: 'utf8' }).stdout.trim();
    await vi.waitUntil(() => state() === 'idle', { timeout: 30_000, interval: 500 });
  } catch (error) {
    await stop();
    throw new Error(`Slurm did not start:\n${log}`, { cause: error });
  }
  return { env, ports, stop };
}
