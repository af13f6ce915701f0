import { modern, type Dialect } from './circuit/dialect.ts';

/** The one way into `legacy/`, which is not even loaded unless it is asked for. */
export async function chooseDialect(withLegacy: boolean): Promise<Dialect> {
  return withLegacy ? (await import('./legacy/dialect.ts')).legacy : modern;
}
