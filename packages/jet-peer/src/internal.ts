export { checkJetLink } from './hop.ts';
