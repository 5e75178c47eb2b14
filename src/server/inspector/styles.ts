export const STYLES: string = `
:root {
  --page: #fff; --panel: #f6f7f9; --line: #dfe2e7; --text: #1b1f27; --dim: #5c6470; --accent: #4a44c6; --chosen: #ecebfc;
  --good: #16713a; --warn: #8a5200; --bad: #b42318; --bad-ground: #fdf0ee;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14161b; --panel: #1b1e25; --line: #2f343e; --text: #e4e7ec; --dim: #9aa3b2; --accent: #a9a5ff; --chosen: #282a45;
    --good: #5fcf8a; --warn: #efb351; --bad: #ff8d82; --bad-ground: #33201f;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; height: 100vh; display: flex; flex-direction: column; background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif; }
button, input, select { font: inherit; color: inherit; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; padding: 0 16px; background: var(--panel); border-bottom: 1px solid var(--line); }
h1 { margin: 0; font-size: 16px; letter-spacing: -0.01em; }
#connection { color: var(--bad); font-size: 12px; }
#connection.live { color: var(--good); }
#connection::before { content: ""; display: inline-block; width: 7px; height: 7px; margin-right: 5px; border-radius: 50%; background: currentColor; }
nav { display: flex; flex: 1; margin-left: 12px; white-space: nowrap; }
[role=tab] { padding: 13px 12px 11px; border: 0; border-bottom: 2px solid transparent; background: none; color: var(--dim); cursor: pointer; }
[role=tab][aria-selected=true] { color: var(--text); border-color: var(--accent); }
[role=tab] b { margin-left: 2px; padding: 1px 7px; border-radius: 9px; background: var(--line); color: var(--text); font-size: 12px; font-weight: 500; }
.button, select, input { padding: 4px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--page); color: var(--text); text-decoration: none; }
.button { cursor: pointer; }
.button:hover, .button[aria-pressed=true] { border-color: var(--accent); }
.button[aria-pressed=true] { background: var(--chosen); font-weight: 600; }
label { color: var(--dim); }
#problems p { margin: 0; padding: 8px 16px; background: var(--bad-ground); color: var(--bad); border-bottom: 1px solid var(--line); }

main, section { flex: 1; display: flex; min-height: 0; min-width: 0; }
.pane { flex: 1; display: flex; flex-direction: column; min-width: 0; min-height: 0; }
.toolbar { display: flex; align-items: center; gap: 12px; padding: 8px 16px; border-bottom: 1px solid var(--line); }
.toolbar input { flex: 1; min-width: 0; max-width: 420px; }
.toolbar span, .dim, .empty { color: var(--dim); }
.toolbar span { font-size: 12px; }
.scroll, #request-list, #detail { flex: 1; overflow: auto; }
.empty { padding: 24px 16px; margin: 0; }

#request-list { margin: 0; padding: 0; list-style: none; }
#request-list li { display: grid; grid-template-columns: 4.5em 4.5em 1fr auto 5em 5.5em; gap: 8px; align-items: center; height: 32px; padding: 0 16px;
  border-bottom: 1px solid var(--line); font: 12.5px var(--mono); white-space: nowrap; cursor: pointer; content-visibility: auto; contain-intrinsic-size: 32px; }
#request-list li > * { overflow: hidden; text-overflow: ellipsis; }
#request-list li:hover { background: var(--panel); }
#request-list li[aria-selected=true] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.good { color: var(--good); } .warn { color: var(--warn); } .bad { color: var(--bad); }
.tag { padding: 1px 7px; border-radius: 9px; background: var(--bad-ground); color: var(--bad); font: 11.5px/1.5 system-ui, sans-serif; }

#detail { padding: 0 20px 24px; border-left: 1px solid var(--line); min-width: 0; }
#detail h2 { margin: 16px 0 2px; font: 600 15px/1.4 var(--mono); overflow-wrap: anywhere; }
#detail h3 { margin: 22px 0 6px; color: var(--dim); font-size: 11.5px; letter-spacing: 0.06em; text-transform: uppercase; }
#detail p { margin: 4px 0; }
code, pre, dl, td { font: 12.5px/1.55 var(--mono); overflow-wrap: anywhere; }
pre, .miss { margin: 8px 0; padding: 10px 12px; border: 1px solid var(--line); border-radius: 8px; background: var(--panel); }
pre { white-space: pre-wrap; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 0 16px; margin: 0; }
dt { color: var(--dim); } dd { margin: 0; }
table { width: 100%; border-collapse: collapse; }
th { color: var(--dim); font-size: 12px; font-weight: 500; text-align: left; }
#handlers th, #handlers td { padding: 6px 16px; border-bottom: 1px solid var(--line); }
#handlers th { position: sticky; top: 0; background: var(--panel); }
#handlers .number { width: 7em; white-space: nowrap; }
.miss table { margin-top: 6px; table-layout: fixed; }
.miss th, .miss td { padding: 3px 12px 3px 0; vertical-align: top; }
.scenario { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; padding: 12px 16px; border-bottom: 1px solid var(--line); }
.scenario strong { min-width: 14em; overflow-wrap: anywhere; }

@media (max-width: 900px) {
  #requests { flex-direction: column; }
  #detail { border-left: 0; border-top: 1px solid var(--line); }
  header { padding-block: 6px; }
}
`
