import { createHash } from 'node:crypto';

export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #1b2230; --quiet: #5f6b7c; --rule: #dfe3ea; --wire: #a5afbe;
  --flow: #1668dc; --good: #1a9150; --unsure: #c27c0e; --bad: #d1372f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --card: #191f29; --ink: #e4e9f1; --quiet: #93a0b3; --rule: #2b3442; --wire: #556276;
    --flow: #62a8ff; --good: #46c981; --unsure: #e5a93d; --bad: #ff7168;
  }
}
body { max-width: 76rem; margin: 0 auto; padding: 1.75rem 1.25rem 3rem; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: .25rem 1rem; margin-bottom: 1rem; }
h1 { margin: 0; font-size: 1.35rem; }
h1 span, header p { margin: 0; color: var(--quiet); font-weight: 400; }
header nav { margin-left: auto; }
a { color: var(--flow); margin-left: .75rem; text-decoration: none; }
h2 { margin: 1.75rem 0 .5rem; font-size: .95rem; }
section { overflow-x: auto; background: var(--card); border: 1px solid var(--rule); border-radius: 12px; }
svg { display: block; max-width: 100%; min-width: 34rem; height: auto; margin: .75rem auto; }
svg text { fill: var(--ink); font-size: 12px; }
svg .name { font-size: 14px; font-weight: 600; }
svg .quiet { fill: var(--quiet); }
svg .address { font-family: ui-monospace, monospace; }
rect { fill: var(--page); stroke: var(--wire); }
.place rect { fill: none; stroke-dasharray: 3 3; }
.good circle { fill: var(--good); }
.unsure circle { fill: var(--unsure); } .unsure rect { stroke: var(--unsure); }
.bad circle { fill: var(--bad); } .bad rect { stroke: var(--bad); }
.edge { color: var(--wire); } .edge.busy { color: var(--flow); }
.line { fill: none; stroke: currentColor; stroke-width: 1.5; } .head { fill: currentColor; }
.busy .line { stroke-width: 2; stroke-dasharray: 6 4; animation: flow .5s linear infinite; }
@keyframes flow { to { stroke-dashoffset: -10; } }
@media (prefers-reduced-motion) { .busy .line { animation: none; } }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .45rem .7rem; text-align: left; white-space: nowrap; }
th { color: var(--quiet); font-size: .8rem; font-weight: 500; }
td { border-top: 1px solid var(--rule); }
td:last-child:not(.number) { width: 100%; white-space: normal; overflow-wrap: anywhere; min-width: 12rem;
  font: 12px ui-monospace, monospace; }
.number { text-align: right; }
#lost, .problem { margin: 0 0 1rem; padding: .6rem 1rem; border: 1px solid var(--bad); border-radius: 12px; }
#lost { display: none; } .problem { overflow-wrap: anywhere; }
.lost #lost { display: block; } .lost main { opacity: .5; } .lost .line { animation: none; }
`;

/** The server draws the page, and this only fetches it anew. It holds still while text is selected. */
export const SCRIPT = `
async function refresh() {
  try {
    if (document.hidden || !getSelection().isCollapsed) return;
    const response = await fetch(location.pathname, { signal: AbortSignal.timeout(10000) });
    const main = new DOMParser().parseFromString(await response.text(), 'text/html').querySelector('main');
    if (!main) throw new Error(response.statusText);
    const offsets = [...document.querySelectorAll('section')].map((section) => section.scrollLeft);
    document.querySelector('main').replaceWith(main);
    main.querySelectorAll('section').forEach((section, index) => (section.scrollLeft = offsets[index] ?? 0));
    document.body.classList.remove('lost');
  } catch {
    document.body.classList.add('lost');
  } finally {
    setTimeout(refresh, 1000);
  }
}
setTimeout(refresh, 1000);
`;

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  `style-src ${hashOf(STYLE)}`,
  `script-src ${hashOf(SCRIPT)}`,
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');
