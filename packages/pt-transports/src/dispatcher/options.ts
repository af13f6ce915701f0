import { parseHostPort, UsageError, type HostPort } from '@wayleave/core';
import { inGroup, option, type Option, type Values } from '@wayleave/daemon';
import { DEFAULT_UDP_IDLE_TIMEOUT_MS } from '@wayleave/net/internal';
import { TRANSPORT_NAMES } from '../transports.ts';
import { MODES, type ModeOptions } from './modes.ts';

/** Any other bare word is a value that lacks its flag. It may be a link, so it is not repeated. */
function parseManaged(text: string): 'managed' {
  if (text.toLowerCase() === 'managed') return 'managed';
  throw new UsageError('BAD_ARGUMENT', 'it belongs to no option', {
    hint: 'give a link after --bridge, an address after --target and a transport after --transport',
  });
}

/** Whatever has a TOR_PT_ variable stays text here: its mistakes must be reported in the IPC protocol's own words. */
export const dispatcherOptions = {
  transports: option
    .text('NAME', `${TRANSPORT_NAMES.join(', ')}, or * for all`)
    .list()
    .alias('transport'),
  options: option.text('OPTIONS', "the transports' arguments, as [NAME:]KEY=VALUE;… or as JSON").secret(),
  mode: option.choice(MODES, 'what is carried, the same on both sides; by default socks5'),
  transparent: option.flag('short for --mode transparent-TCP or, with --udp, transparent-UDP'),
  udp: option.flag('by itself, short for --mode STUN'),
  udpLengthOrder: option
    .choice(['big-endian', 'little-endian'], "of transparent-UDP's prefix; shapeshifter's is little-endian")
    .default('big-endian'),
  udpIdleTimeout: option
    .duration('end a UDP flow after this much silence; 0 never does')
    .default(`${DEFAULT_UDP_IDLE_TIMEOUT_MS / 1000}s`),
  state: option.path('DIR', 'where keys are kept; by default TOR_PT_STATE_LOCATION, or ~/.local/state/wayleave/ROLE'),
  unsafeLogging: option.flag("let clients' addresses into logs and status"),
  obfs4DistBias: option.flag("weight obfs4's sizes and pauses as ScrambleSuit does"),
  ...inGroup('Under tor or another parent', {
    ptVersion: option.text('LIST', 'run under a parent that speaks one of these versions of the IPC protocol'),
    // Without a default, so that an explicit false can win over the variable.
    exitOnStdinClose: option
      .flag('stop when stdin closes; by default if TOR_PT_EXIT_ON_STDIN_CLOSE is 1')
      .default() as Option<boolean | undefined>,
    ipcLogLevel: option.choice(
      ['none', 'error', 'warn', 'info', 'debug'],
      'the least severe records to send the parent as LOG lines; by default warn in version 1, else none',
    ),
  }),
  ...inGroup('As other dispatchers spell it', {
    targetHost: option.text('HOST', 'with --target-port, in place of --target'),
    targetPort: option.text('PORT', 'with --target-host'),
    enableLogging: option.flag('changes nothing: logs always go to stderr'),
    client: option.flag('for "wayleave pt": be the client'),
    server: option.flag('for "wayleave pt": be the server'),
    showVersion: option.flag('print the version and exit').alias('version'),
    managed: option.custom('managed', 'changes nothing: some torrc files still say it', parseManaged),
  }),
  check: option.flag('validate the options and exit'),
};

export type DispatcherValues = Values<typeof dispatcherOptions>;

export function modeOptionsOf(values: DispatcherValues): Required<ModeOptions> {
  const { transparent, udp, udpLengthOrder, udpIdleTimeout } = values;
  const short = udp ? (transparent ? 'transparent-UDP' : 'STUN') : transparent ? 'transparent-TCP' : undefined;
  if (short && values.mode && short !== values.mode) {
    throw new UsageError('BAD_ARGUMENT', `--mode ${values.mode} does not fit --transparent or --udp`, {
      hint: 'give only --mode',
    });
  }
  return { mode: values.mode ?? short ?? 'socks5', udpLengthOrder, udpIdleTimeoutMs: udpIdleTimeout };
}

/** shapeshifter-dispatcher takes each address as two flags too. */
export function joinedAddress(
  prefix: string,
  host: string | undefined,
  port: string | undefined,
): HostPort | undefined {
  if (host === undefined && port === undefined) return undefined;
  if (host !== undefined && port !== undefined)
    return parseHostPort(`${host.replace(/^[^[].*:.*|^:.*/, '[$&]')}:${port}`);
  throw new UsageError('MISSING_OPTION', `--${prefix}-host and --${prefix}-port go together`, { hint: 'give both' });
}
