import { credentialsOf, ExitCode, type Command } from '@wayleave/daemon';
import { quoteWord } from './unit-syntax.ts';

const SANDBOX = `# It may bind a port below 1024, and has no other privilege.
CapabilityBoundingSet=CAP_NET_BIND_SERVICE
AmbientCapabilities=CAP_NET_BIND_SERVICE
NoNewPrivileges=yes
UMask=0077
ProtectSystem=strict
ProtectHome=yes
ProtectProc=invisible
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
PrivateDevices=yes
PrivateTmp=yes
LockPersonality=yes
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
# Node lists the machine's addresses over netlink.
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK
# V8 calls pkey_alloc, and MemoryDenyWriteExecute would break its compiler.
SystemCallArchitectures=native
SystemCallFilter=@system-service @pkey
SystemCallFilter=~@privileged @resources
SystemCallErrorNumber=EPERM`;

/** `name` is what the unit, its config file and its folders are called. `program` is Node and the `wayleave` script. */
export function serviceUnit(command: Command, name: string, program: readonly string[]): string {
  const credentials = [...credentialsOf(command.options).keys()].map(
    (id) => `LoadCredential=${id}:wayleave-${name}.${id}\n`,
  );
  const credentialsNote =
    '# Each is optional: a file of the name after the colon, in /etc/credstore, sets the option before it.\n';
  return `# /etc/systemd/system/wayleave-${name}.service
[Unit]
Description=wayleave ${name}: ${command.summary.replaceAll('%', '%%')}
Wants=network-online.target
After=network-online.target

[Service]
Type=notify
# systemd-notify speaks for the daemon, from a process of its own.
NotifyAccess=all
ExecStart=${[...program, command.name, '--config', `/etc/wayleave/${name}.toml`].map(quoteWord).join(' ')}
ExecReload=kill -HUP $MAINPID
WatchdogSec=60
Restart=on-failure
RestartSec=2
RestartPreventExitStatus=${ExitCode.usage} ${ExitCode.config}
# The daemon drains, and stops its own children.
KillMode=mixed
LimitNOFILE=262144
DynamicUser=yes
StateDirectory=wayleave/${name}
StateDirectoryMode=0700
RuntimeDirectory=wayleave/${name}
RuntimeDirectoryMode=0700
# A link may hold a secret, so it stays out of the journal. It is in /run/wayleave/${name}/link.
StandardOutput=null
StandardError=journal
SyslogIdentifier=wayleave-${name}
${credentials.length > 0 ? credentialsNote : ''}${credentials.join('')}
${SANDBOX}

[Install]
WantedBy=multi-user.target
`;
}
