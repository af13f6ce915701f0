/** Where a role says that it is running but cannot serve. systemd's status line, `/healthz` and `status` show it. */
export interface Health {
  /** `part` is what the role depends on, such as "the relay". `reason` is shown to anyone, so it holds no secret. */
  waitingFor(part: string, reason: string): void;
  recovered(part: string): void;
}

export class HealthRecord implements Health {
  onChange: (() => void) | undefined;
  readonly #reasons = new Map<string, string>();

  /** One line, or `undefined` while all is well. */
  get problem(): string | undefined {
    const parts = [...this.#reasons].map(([part, reason]) => `${part}: ${reason}`);
    return parts.length > 0 ? `waiting for ${parts.join('; and for ')}` : undefined;
  }

  waitingFor(part: string, reason: string): void {
    // A reason may quote a peer, and a line end would start a new assignment in a message to systemd.
    const line = reason.replace(/\p{Cc}+/gu, ' ');
    if (this.#reasons.get(part) === line) return;
    this.#reasons.set(part, line);
    this.onChange?.();
  }

  recovered(part: string): void {
    if (this.#reasons.delete(part)) this.onChange?.();
  }
}
