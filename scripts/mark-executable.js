// tsc writes the command without its executable bit, which `npx soilgreen` needs in a checkout.
import { chmodSync } from 'node:fs';

chmodSync('dist/adapters/cli/main.js', 0o755);
