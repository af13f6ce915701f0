import type { Monitor } from '@wayleave/net';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { DaemonStatus } from '../control/messages.ts';
import { statusOf } from '../control/report.ts';
import type { Subject } from '../control/subject.ts';

/** Gives a function that renders the role's figures, and Node's own for this process, in Prometheus's text format. */
export function createMetrics(subject: Subject): () => Promise<string> {
  const runtime = new Registry();
  collectDefaultMetrics({ register: runtime });
  return async () => Registry.merge([snapshot(await statusOf(subject, 0), subject.monitor), runtime]).metrics();
}

function snapshot(status: DaemonStatus, monitor: Monitor): Registry {
  const registry = new Registry();
  const named = (name: string, help: string) => ({ name: `wayleave_${name}`, help, registers: [registry] });

  new Gauge(named('connections', 'Connections open now')).set(status.open);
  new Counter(named('connections_total', 'Connections accepted')).inc(status.accepted);
  const { received, sent } = status;
  new Counter(named('received_bytes_total', 'Bytes received from clients')).inc(received);
  new Counter(named('sent_bytes_total', 'Bytes sent to clients')).inc(sent);
  const errors = new Counter({ ...named('errors_total', 'Failures, by error code'), labelNames: ['code'] });
  for (const [code, count] of Object.entries(status.errors)) errors.inc({ code }, count);
  for (const [name, reading] of monitor.readings) {
    const value = status.readings[name];
    if (reading.kind === 'gauge') new Gauge(named(name, reading.help)).set(value ?? NaN);
    else new Counter(named(name, reading.help)).inc(value ?? 0);
  }
  return registry;
}
