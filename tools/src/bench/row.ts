/** What one contender showed in one round, by the name of each figure. */
export type Sample = Readonly<Record<string, number>>;

export type Trial = () => Promise<Sample>;

export interface Figure {
  /** Its key in a `Sample`, which is also what the table calls it. */
  name: string;
  /** On our median divided by the peer's or, when `absolute`, on our median itself. */
  target?: ({ atLeast: number } | { atMost: number }) & { absolute?: boolean };
}

/** One piece of work, given in turn to Wayleave and to its peer. */
export interface Match {
  /** What sets it apart within its row, such as "32 streams". */
  variant: string;
  figures: readonly Figure[];
  ours: Trial;
  /** Absent where Wayleave alone is measured. */
  peer?: Trial | undefined;
}

export interface Row {
  /** What it is called on the command line. */
  name: string;
  work: string;
  peer: string;
  /** Starts what the matches need. It all ends with the row. */
  prepare(timing: Timing): Promise<Match[]>;
}

export interface Timing {
  warmMs: number;
  ms: number;
}

export const STREAM_COUNTS = [1, 32];

export const streamsLabel = (streams: number): string => (streams === 1 ? '1 stream' : `${streams} streams`);
