// What Wayleave's packages need only from each other. It may change in any release.
export { disposable } from './disposable.ts';
export { BodyDecoder, requestFraming, responseFraming, type BodyFraming } from './http/body.ts';
export { bodyParts, readBody } from './http/read-body.ts';
export { readMeekBody } from './pt/meek.ts';
export { copyOf, endLoan, giveBack, lendSafely, takeBlock, viewOf, withJoined, type Lent } from './lending.ts';
