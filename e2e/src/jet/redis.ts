import { Program, tempDir } from '@wayleave/testkit';

export const REDIS_PASSWORD = 'store-password';

/** Real Redis on loopback that saves nothing, until the test ends. */
export async function startRedis(port: number, more: Record<string, string> = {}): Promise<Program> {
  const settings = { port: String(port), bind: '127.0.0.1', save: '', dir: tempDir(), requirepass: REDIS_PASSWORD };
  const redis = new Program(
    'redis-server',
    Object.entries({ ...settings, ...more }).flatMap(([name, value]) => [`--${name}`, value]),
  );
  await redis.waitFor(/Ready to accept connections/);
  return redis;
}
