import { defineConfig } from 'vitest/config';

const shared = {
  // The deadlines only catch a hang: no test asserts on speed.
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ['testkit/src/setup.ts'],
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: ['e2e/src/run-folder.ts'],
    projects: [
      { test: { ...shared, name: 'unit', include: ['{packages/*,testkit,tools}/src/**/*.test.ts'] } },
      { test: { ...shared, name: 'e2e', include: ['e2e/tests/**/*.test.ts'], exclude: ['**/*.netns.test.ts'] } },
      // Run under tools/in-namespace.sh, for peers that would otherwise reach the public network.
      { test: { ...shared, name: 'netns', include: ['e2e/tests/**/*.netns.test.ts'] } },
    ],
  },
});
