import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { configError, type Environment, type StateFolder } from '@wayleave/daemon';
import type { Plan } from './plan.ts';
import { referencesIn, substitute } from './references.ts';

/** Every reference in a plan, as its dotted parts. */
export function referencesOf({ roles, files, paths }: Plan): string[][] {
  const texts = [
    ...roles.flatMap(({ options }) => [...options.values()].flat()),
    ...Object.values(files),
    ...Object.values(paths),
  ];
  return texts.flatMap(referencesIn);
}

/** The values that belong to no role, by their dotted name. Secrets are made once and kept; files are written anew. */
export async function sharedValues(
  plan: Plan,
  state: StateFolder,
  env: Environment,
  service: string,
): Promise<Map<string, string>> {
  const values = new Map([['service', service]]);
  for (const [kind, name = ''] of referencesOf(plan)) {
    if (kind === 'secrets') {
      const secret = await state.readOrCreate(join('secrets', name), () => randomBytes(16).toString('hex'));
      values.set(`secrets.${name}`, secret.toString().trim());
    } else if (kind === 'env') {
      const value = env[name];
      if (!value)
        throw configError(`the topology "${plan.name}" refers to \${env.${name}}, which is not set`, `set ${name}`);
      values.set(`env.${name}`, value);
    }
  }
  for (const [name, text] of Object.entries(plan.files)) {
    await state.write(
      join('files', name),
      substitute(text, (path) => values.get(path.join('.')) ?? ''),
    );
    values.set(`files.${name}`, join(state.path, 'files', name));
  }
  return values;
}
