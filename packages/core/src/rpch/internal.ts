// What Wayleave's packages need only from each other. It may change in any release.
export { BAD_STUB_DATA } from './dcerpc/calls.ts';
export { ContextHandles } from './dcerpc/context-handles.ts';
export { NtlmAcceptor, type LoginStep, type NtlmLogin } from './ntlm/acceptor.ts';
