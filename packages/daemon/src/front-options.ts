import { checkListenOptions } from '@wayleave/net';
import { option } from './options/option.ts';

function checkedFront(text: string): string {
  checkListenOptions({ listen: [], trustFront: [text] });
  return text;
}

/** For a role that speaks HTTP. The value reaches its listeners through `context.server`. */
export const frontOptions = {
  trustFront: option
    .custom('CIDR', 'believe X-Forwarded-For from these web servers; "unix" for Unix sockets', checkedFront)
    .list(),
};
