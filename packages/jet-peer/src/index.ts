export { expose, type ExposeOptions } from './expose.ts';
export { exposePlain, type PlainExposeOptions } from './expose-plain.ts';
export { jetHop, jetHopKind, type JetHopOptions } from './hop.ts';
export { createIdentity } from './identity.ts';
export { plainJetHop, plainJetHopKind } from './plain-hop.ts';
export type { Exposed } from './service.ts';
