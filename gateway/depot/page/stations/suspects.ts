// An alarm names a relay's contact, but the circuit may have several of them. These find which it means.
import type { Moment } from "./recording";
import { contactsOf, key, type Contact, type Network, type Rung, type Suspect } from "./station";

function conducts(network: Network, moment: Moment): boolean {
  if ("variable" in network) {
    return (moment.state(network.variable) === "up") !== network.closed;
  }
  return network.parts[network.element === "series" ? "every" : "some"]((part) => conducts(part, moment));
}

/** The contacts on the paths that conduct; or, if none does, those that break them. */
function deciding(network: Network, moment: Moment): Contact[] {
  if ("variable" in network) {
    return [network, ...network.parts.flatMap((feed) => deciding(feed, moment))];
  }
  const whole = conducts(network, moment);
  return network.parts
    .filter((part) => conducts(part, moment) === whole)
    .flatMap((part) => deciding(part, moment));
}

/**
 * Each suspect contact's place in the order of checking, from 1. `rungs` begin with the relay's own, and
 * `raised` is the station as it stood at the alarm. Without that, all contacts that fit are marked.
 */
export function rankSuspects(
  suspects: Suspect[],
  rungs: Rung[],
  raised: Moment | undefined,
): Map<Contact, number> {
  const reached = new Set(rungs.slice(0, 1).map((rung) => key(rung.variable)));
  const likely: Contact[] = [];
  for (const name of reached) {
    const own = rungs.filter((rung) => key(rung.variable) === name);
    for (const contact of own.flatMap((rung) => (raised ? deciding(rung.network, raised) : []))) {
      likely.push(contact);
      reached.add(key(contact.variable));
    }
  }
  const all = rungs.flatMap((rung) => contactsOf(rung.network));
  return new Map(
    suspects.flatMap(({ variable, closed }, i) => {
      const fits = (contact: Contact): boolean => contact.variable === variable && contact.closed === closed;
      return (likely.some(fits) ? likely : all).filter(fits).map((contact) => [contact, i + 1] as const);
    }),
  );
}
