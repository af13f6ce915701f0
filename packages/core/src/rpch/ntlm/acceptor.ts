import { ProtocolError } from '../../errors.ts';
import { secretsEqual } from '../../secrets.ts';
import { NtlmChallenge, type NtlmClaim, type NtlmContext } from './exchange.ts';
import { malformedNtlm, ntlmMessageType } from './messages.ts';
import type { NtlmSession } from './session.ts';
import { decodeSpnego, encodeSpnegoAnswer, isSpnego, NegotiationState } from './spnego.ts';

export interface NtlmLogin {
  /** The name under which the user is listed. */
  user: string;
  claim: NtlmClaim;
  session: NtlmSession | undefined;
}

/** `reply` goes to the client, unless it is empty. The exchange goes on until there is a `login`. */
export interface LoginStep {
  reply: Buffer;
  login?: NtlmLogin;
}

/** The server's side of a login, message by message: bare NTLM, or NTLM inside Negotiate. */
export class NtlmAcceptor {
  readonly #context: NtlmContext;
  readonly #judge: (claim: NtlmClaim) => string;
  #challenge: NtlmChallenge | undefined;
  #mechanisms: Buffer | undefined;

  /** `judge` gives the name of the user whose hash proves the claim, or throws. */
  constructor(context: NtlmContext, judge: (claim: NtlmClaim) => string) {
    this.#context = context;
    this.#judge = judge;
  }

  step(token: Buffer): LoginStep {
    if (!isSpnego(token)) return this.#stepNtlm(token);
    const { mechanisms, ntlm, mic } = decodeSpnego(token);
    const isFirst = mechanisms !== undefined;
    this.#mechanisms = mechanisms ?? this.#mechanisms;
    if (!ntlm && !isFirst) throw malformedNtlm();
    if (!ntlm) return { reply: encodeSpnegoAnswer(NegotiationState.requestMic, { isFirst }) };
    const { reply, login } = this.#stepNtlm(ntlm);
    if (!login) return { reply: encodeSpnegoAnswer(NegotiationState.incomplete, { isFirst, ntlm: reply }) };
    return {
      login,
      reply: encodeSpnegoAnswer(NegotiationState.completed, { mic: mic && this.#answerMic(mic, login) }),
    };
  }

  #stepNtlm(message: Buffer): LoginStep {
    const challenge = this.#challenge;
    this.#challenge = undefined;
    if (ntlmMessageType(message) === 1) {
      this.#challenge = new NtlmChallenge(Buffer.from(message), this.#context);
      return { reply: this.#challenge.message };
    }
    if (!challenge)
      throw new ProtocolError('NTLM_SPLIT', 'an NTLM answer came on another connection than its challenge');
    const claim = challenge.claimOf(Buffer.from(message));
    const user = this.#judge(claim);
    return { reply: Buffer.alloc(0), login: { user, claim, session: challenge.startSession() } };
  }

  #answerMic(mic: Buffer, { session }: NtlmLogin): Buffer {
    const mechanisms = this.#mechanisms;
    if (mechanisms && session && secretsEqual(session.incoming.sign(mechanisms), mic)) {
      return session.outgoing.sign(mechanisms);
    }
    throw new ProtocolError('NTLM_MALFORMED', 'the list of mechanisms was changed on its way');
  }
}
