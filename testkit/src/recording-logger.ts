export type Recorded = Record<string, unknown> & { level: string; msg: string };

/** A `Logger` that keeps its records for a test to read. */
export class RecordingLogger {
  readonly records: Recorded[];
  readonly #fields: object;

  constructor(records: Recorded[] = [], fields: object = {}) {
    this.records = records;
    this.#fields = fields;
  }

  readonly debug = this.#method('debug');
  readonly info = this.#method('info');
  readonly warn = this.#method('warn');
  readonly error = this.#method('error');

  child(fields: object): RecordingLogger {
    return new RecordingLogger(this.records, { ...this.#fields, ...fields });
  }

  #method(level: string): (first: object | string, msg?: string) => void {
    return (first, msg = '') => {
      this.records.push({
        ...this.#fields,
        level,
        ...(typeof first === 'string' ? { msg: first } : { ...first, msg }),
      });
    };
  }
}
