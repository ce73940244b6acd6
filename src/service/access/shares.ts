// Divides a limit among parties. Half of it is set aside in equal shares, and the rest goes to whoever asks first.

/** What each known party uses, 0 included. */
export type Usage = Map<string, number>;

/** One share more than there are parties is set aside, for the operator or a newcomer. */
function shareOf(limit: number, parties: number): number {
  return Math.max(1, Math.floor(limit / (2 * (parties + 1))));
}

/** The most that the party may use in all: its share, or more as far as that leaves the others theirs. */
export function allowanceOf(party: string, usage: Usage, limit: number): number {
  const others = [...usage].filter(([name]) => name !== party).map(([, used]) => used);
  const share = shareOf(limit, others.length + 1);
  return Math.max(share, limit - others.reduce((sum, used) => sum + Math.max(used, share), share));
}

export function usageOf(parties: string[], uses: [party: string, amount: number][]): Usage {
  const usage: Usage = new Map(parties.map((party) => [party, 0]));
  for (const [party, amount] of uses) usage.set(party, (usage.get(party) ?? 0) + amount);
  return usage;
}
