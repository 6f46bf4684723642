export const style = `
:root { color-scheme: light dark; --text: #1f2430; --faint: #5b6472; --line: #d8dde5; --panel: #f5f7fa;
  --page: #fff; --accent: #1f5fbf; --accent-soft: #e4eefc; --good: #17733b; --bad: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e4e8ef; --faint: #9aa4b3; --line: #39414e; --panel: #1e232c; --page: #14181f;
    --accent: #7fb0ff; --accent-soft: #1c2c47; --good: #63cf8b; --bad: #ff8a80; }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--text); background: var(--page);
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.8rem; overflow-wrap: anywhere; }
h2 { margin: 2.2rem 0 .6rem; font-size: 1.2rem; }
h3 { margin: 1.2rem 0 .3rem; font-size: 1rem; }
a { color: var(--accent); }
code { font: .88em ui-monospace, monospace; overflow-wrap: anywhere; }
.faint, dt, th { color: var(--faint); font-weight: normal; }
.failed { color: var(--bad); }
.whole, .whole code { white-space: nowrap; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .15rem 1.2rem; }
dd { margin: 0; }
nav { display: flex; flex-wrap: wrap; gap: .8rem; margin: 1.2rem 0; }
nav a { flex: 1 1 9rem; padding: .7rem 1rem; border-radius: 8px; background: var(--panel); color: var(--faint);
  text-decoration: none; }
nav b { display: block; font-size: 1.5rem; color: var(--text); }
nav .failed b { color: var(--bad); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th { white-space: nowrap; }
th, td { padding: .3rem .9rem .3rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
meter { width: 7rem; margin-left: .6rem; }
svg { display: block; margin: 1rem auto; }
svg text { fill: var(--text); font-size: 14px; font-weight: 600; text-anchor: middle; }
svg .caption { fill: var(--faint); font: 12px ui-monospace, monospace; }
.node rect { fill: var(--panel); stroke: var(--line); }
.node.new rect { fill: var(--accent-soft); stroke: var(--accent); }
.edge { fill: none; stroke: var(--faint); stroke-width: 1.3; marker-end: url(#arrow); }
marker { fill: var(--faint); }
@media (max-width: 40rem) {
  thead { display: none; }
  tr { display: block; padding: .4rem 0; border-bottom: 1px solid var(--line); }
  td, td.number { display: block; padding: 0; border: 0; text-align: left; }
  td:not(:empty)::before { content: attr(data-heading) ' '; color: var(--faint); }
  .whole, .whole code { white-space: normal; }
}
`;
