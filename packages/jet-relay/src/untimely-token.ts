import { JetRefusal } from '@wayleave/core/jet';

/** A genuine token, outside its dates. The relay's own clock may be what is wrong, so both ends are told its time. */
export class UntimelyToken extends JetRefusal {
  readonly relayTime: string;

  constructor(problem: string, now: number) {
    const relayTime = new Date(now).toISOString();
    super('JET_UNAUTHORIZED', `the token ${problem} by the relay's clock, which says ${relayTime}`);
    this.relayTime = relayTime;
  }
}
