import type { Monitor } from '@wayleave/net';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';

/** Gives a function that renders the monitor's figures, and Node's own, in Prometheus's text format. */
export function createMetrics(monitor: Monitor): () => Promise<string> {
  const runtime = new Registry();
  collectDefaultMetrics({ register: runtime });
  return () => Registry.merge([snapshot(monitor), runtime]).metrics();
}

function snapshot(monitor: Monitor): Registry {
  const registry = new Registry();
  const named = (name: string, help: string) => ({ name: `wayleave_${name}`, help, registers: [registry] });

  new Gauge(named('connections', 'Connections open now')).set(monitor.sessions.size);
  new Counter(named('connections_total', 'Connections accepted')).inc(monitor.accepted);
  const { received, sent } = monitor.traffic;
  new Counter(named('received_bytes_total', 'Bytes received from clients')).inc(received);
  new Counter(named('sent_bytes_total', 'Bytes sent to clients')).inc(sent);
  const errors = new Counter({ ...named('errors_total', 'Failures, by error code'), labelNames: ['code'] });
  for (const [code, count] of monitor.errors) errors.inc({ code }, count);
  for (const [name, reading] of monitor.readings) {
    if (reading.kind === 'gauge') new Gauge(named(name, reading.help)).set(reading.read());
    else new Counter(named(name, reading.help)).inc(reading.read());
  }
  return registry;
}
