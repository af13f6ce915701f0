import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Roster } from './roster.ts';

test('it holds what an array would, whichever items leave', () => {
  const property = fc.property(fc.array(fc.option(fc.nat(), { freq: 2 })), (steps) => {
    const [roster, places] = [new Roster(), []];
    for (const [item, leaving] of steps.entries()) {
      if (leaving === null || places.length === 0) places.push(roster.add(item));
      else roster.remove(places.splice(leaving % places.length, 1)[0]);
      const items = places.map((place) => place.item);
      expect([[...roster], roster.size, roster.oldest]).toEqual([items, items.length, items[0]]);
    }
  });
  fc.assert(property, { seed: 1 });
});
