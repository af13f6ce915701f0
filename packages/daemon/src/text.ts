export { formatExamples } from './options/help.ts';
export { fill, formatTerms, terminalWidth, textWidth, wrap } from './options/wrap.ts';
