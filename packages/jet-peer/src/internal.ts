export { checkJetLink } from './signalling.ts';
