import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'slow' ? 'test/slow/*.test.js' : 'test/{unit,validation,browser}/*.test.js'],
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Tests run the built package natively: transformed modules make the hot loops several times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
