import { printable } from '@wayleave/core';

/** HTML that is safe to send. */
export interface Markup {
  readonly html: string;
}

type Part = string | number | Markup | readonly Markup[];

/** A template in which every string is text, wherever it came from. Attribute values must stand in quotes. */
export function markup(template: TemplateStringsArray, ...parts: Part[]): Markup {
  return { html: template.reduce((html, next, index) => html + render(parts[index - 1] ?? '') + next) };
}

function render(part: Part): string {
  if (typeof part !== 'object')
    return printable(String(part)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return 'html' in part ? part.html : part.map(render).join('');
}
