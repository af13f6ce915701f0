export interface Parsed<T> {
  value: T;
  /** How many bytes the value took. What follows belongs to the next reader. */
  length: number;
}

/**
 * Reads one value from the front of all the bytes received so far. It returns `undefined` while more are needed, and
 * throws a `ProtocolError` as soon as no more could help.
 */
export type Parser<T> = (bytes: Buffer) => Parsed<T> | undefined;

export function exactly(length: number): Parser<Buffer> {
  return (bytes) => (bytes.length < length ? undefined : { value: bytes.subarray(0, length), length });
}
