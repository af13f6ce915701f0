import { codeOf, WayleaveError, type Fault } from '@wayleave/core';

/** From sysexits.h. */
export const ExitCode = {
  ok: 0,
  usage: 64,
  unavailable: 69,
  software: 70,
  system: 71,
  cannotCreate: 73,
  protocol: 76,
  noPermission: 77,
  config: 78,
} as const;

const BY_FAULT: Record<Fault, number> = {
  user: ExitCode.usage,
  network: ExitCode.unavailable,
  peer: ExitCode.protocol,
  local: ExitCode.system,
};

const BY_CODE: Record<string, number> = {
  BAD_CONFIG: ExitCode.config,
  BAD_FILE: ExitCode.config,
  OPEN_LISTENER: ExitCode.config,
  TLS_BAD_CREDENTIALS: ExitCode.config,
  TLS_NO_CERTIFICATE: ExitCode.config,
  STATE_UNWRITABLE: ExitCode.cannotCreate,
  EACCES: ExitCode.noPermission,
};

/** An error may name its own `exitCode`. */
export function exitCodeFor(error: unknown): number {
  const code = codeOf(error);
  if (code === undefined) return ExitCode.software;
  const { exitCode } = error as { exitCode?: number };
  return exitCode ?? BY_CODE[code] ?? (error instanceof WayleaveError ? BY_FAULT[error.fault] : ExitCode.unavailable);
}
