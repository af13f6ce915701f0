import { defineTool, dialOptions, ExitCode, exitCodeFor, option } from '@wayleave/daemon';
import { dialTcp, proxyFromEnvironment } from '@wayleave/net';
import { describeHops } from '../hop-kinds.ts';
import { probeRoute, type ProbeStep } from '../probe-route.ts';
import { formatColumns } from './columns.ts';
import { routeOption, splitRoute } from './route-argument.ts';

export const probeCommand = defineTool({
  name: 'probe',
  summary: 'Trace a route: the time and identity of each hop, up to the broken one',
  usage: '(LINK | HOP... [HOST:PORT]) [--punch] [--json]',
  examples: [
    ['Find out whether a link works, and where it breaks', 'wayleave probe "$LINK"'],
    ['Test the way to a host through a proxy', 'wayleave probe http://proxy.example.com:3128 example.com:443'],
  ],
  details: describeHops(),
  options: {
    route: routeOption.required(),
    punch: option.flag("also try a direct path through NATs to a link's service, and say how that went"),
    json: option.flag('print the result as JSON'),
    timeout: option.duration('how long each hop gets').default('15s'),
    ca: dialOptions.ca,
  },
  argument: 'route',

  async run({ route, punch, json, timeout, ca }, { env }) {
    const { hops, target } = splitRoute(route);
    const below = proxyFromEnvironment(env, { ca })(dialTcp);
    const { steps, error } = await probeRoute(hops, target, { below, ca, timeoutMs: timeout, punch });
    process.stdout.write(
      json ? `${JSON.stringify({ ok: !error, hops: steps }, undefined, 2)}\n` : formatColumns(steps.map(row)),
    );
    return error ? exitCodeFor(error) : ExitCode.ok;
  },
});

function row({ hop, ms, identity, path, note, error }: ProbeStep, index: number): string[] {
  const outcome = error ? `FAILED: ${error.message}${error.hint ? `; ${error.hint}` : ''}` : (identity ?? note ?? '');
  return [String(index + 1), hop, `${ms.toFixed(1)} ms`.padStart(9), path ? `${outcome} (${path})` : outcome];
}
