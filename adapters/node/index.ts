export { workerPool, type WorkerPool } from './pool.js';
export { saveRom } from './rom-files.js';
export { runStudyFile } from './study-file.js';
export { partFolder, type PartFolder } from './part-folder.js';
