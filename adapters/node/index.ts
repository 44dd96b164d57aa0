export { workerPool, type WorkerPool } from './pool.js';
export { saveRom } from './rom-files.js';
