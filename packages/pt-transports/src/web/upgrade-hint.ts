const HINT = "check the bridge's url, and that the web server in front passes on the Upgrade and Connection fields";

/** A bridge gives one answer to a wrong path and to a request that lost its upgrade, so the client names both. */
export function withUpgradeHint(refusal: Error, status: number): Error {
  return status === 404 ? Object.assign(refusal, { hint: HINT }) : refusal;
}
