// `soilgreen` under Node: the same API, with a loadRom that also takes paths.
export * from '../index.js';
export { loadRom } from './rom-files.js';
