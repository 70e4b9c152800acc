export const STYLE = `
:root {
  --ink: #17242a; --soft: #55656d; --line: #dbe2e5; --wash: #f4f7f8; --brand: #0b5d6b; --edge: #84949b;
  --good: #17683f; --bad: #b3261e; --doubt: #7a5600;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif;
  color: var(--ink); background: #fff; print-color-adjust: exact;
}
* { box-sizing: border-box }
body { margin: 0 }
main, .site { max-width: 70rem; margin: 0 auto; padding: 0 1.25rem }
main { padding-bottom: 4rem }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 1.75rem 0 .3rem; letter-spacing: -.01em }
h1, .kicker, .lead, .share, .changes p, .read-as, legend, .error, .notes, .notice, .stamp { overflow-wrap: anywhere }
h2 { font-size: 1.15rem; margin: 2rem 0 .6rem; break-after: avoid }
a { color: var(--brand); text-underline-offset: .15em }
:focus-visible { outline: 3px solid #2f81f7; outline-offset: 2px }
small, figcaption, .lead, .kicker, dt, th, .notes { color: var(--soft) }
small { display: block; font-size: .82rem }
figure { margin: 0; break-inside: avoid }
figcaption { font-size: .82rem; margin-top: .4rem }
code, pre { font: .88rem/1.55 ui-monospace, "Liberation Mono", monospace }
pre { background: var(--ink); color: #e8f1f3; padding: 1rem; border-radius: 8px; white-space: pre-wrap; overflow-wrap: anywhere }
.lead { margin: 0 0 1rem }
.kicker { margin: 1.75rem 0 -1.5rem; font-size: .88rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
.narrow { max-width: 32rem; margin: 3rem auto }
.skip { position: absolute; left: -100vw }
.skip:focus { left: 1rem; top: .5rem; background: #fff; padding: .5rem }

.site { display: flex; flex-wrap: wrap; align-items: center; gap: .25rem 1.75rem; min-height: 3.75rem; border-bottom: 1px solid var(--line) }
.site a { text-decoration: none; color: var(--ink); padding: .6rem 0 }
.site nav { display: flex; gap: 1.25rem; flex: 1; white-space: nowrap }
.site nav a:hover, .site [aria-current] { color: var(--brand); box-shadow: 0 2px var(--brand) }
.brand { display: flex; align-items: center; gap: .5rem; font-weight: 700; font-size: 1.15rem }

.hero { max-width: 46rem; margin: 3.5rem 0 2.25rem }
.hero h1 { font-size: clamp(1.9rem, 5vw, 2.7rem) }
.hero p { font-size: 1.15rem; color: var(--soft) }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(16rem, 1fr)); gap: 1rem }
.cards section, .empty, .figures:not(.minor) > div { border: 1px solid var(--line); border-radius: 10px; padding: 1rem 1.1rem }
.cards h2, .empty h2 { margin-top: 0 }

.controls { display: flex; flex-wrap: wrap; align-items: end; gap: .6rem .75rem; margin: 1rem 0 }
.controls label { display: grid; font-size: .82rem; color: var(--soft) }
.controls .wide { flex: 1 }
input, select, textarea, button, .button { font: inherit; font-size: 1rem; height: 2.4rem; padding: 0 .65rem; border: 1px solid var(--edge); border-radius: 6px; background: #fff; color: var(--ink) }
button, .button { background: var(--brand); border-color: var(--brand); color: #fff; padding: 0 1rem; cursor: pointer }
button.quiet { background: none; border: 0; color: var(--soft); padding: 0 }
.steps { display: flex; flex-wrap: wrap; gap: .5rem 1.25rem }
.notice, .stamp { padding: .7rem 1rem; border-left: 4px solid var(--doubt); background: #fdf6df }
.stamp { border-color: var(--brand); background: var(--wash) }
.notes { padding-left: 1.1rem; font-size: .92rem }

.badge { display: inline-block; padding: .1em .65em; border-radius: 1em; font-size: .88em; font-weight: 600; white-space: nowrap; background: #eceff1; color: var(--soft) }
.badge.MET { background: #dff3e6; color: var(--good) }
.badge.MISSED { background: #fde4e1; color: var(--bad) }
.badge.BEHIND { background: #ffe6cc; color: #8a3c00 }
.badge.INCONCLUSIVE { background: #fdf0c8; color: var(--doubt) }
.state { white-space: nowrap }
.state.AVAILABLE > span { color: var(--good) }
.state.UNAVAILABLE { color: var(--bad); font-weight: 600 }
.tally { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem }
.budget { display: block; width: 100%; margin: .25rem 0; fill: var(--brand) }
.budget.over { fill: var(--bad) }
.budget .track { fill: var(--line) }

.figures { display: grid; grid-template-columns: repeat(4, 1fr); gap: .75rem; margin: 1rem 0 }
.figures.pair { grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)) }
.figures dt { font-size: .85rem }
.figures dd { margin: 0 }
.figures strong { font-size: 1.4rem; font-variant-numeric: tabular-nums }
.figures.minor { background: var(--wash); border-radius: 10px; padding: .9rem 1.1rem; gap: .6rem 3rem }
.figures.minor strong { font-size: 1rem }

.table { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .5rem .7rem; border-bottom: 1px solid var(--line); text-align: left }
th:first-child, td:first-child { padding-left: 0 }
th { font-size: .82rem; font-weight: 600 }
tr { break-inside: avoid }
td p { margin: 0 }
.first-rows :is(td, time) { white-space: nowrap }
.effect { margin-bottom: 1.75rem }
.terms td, .changes td { vertical-align: top }
.terms td:first-child { white-space: nowrap }
td.number { white-space: nowrap }
.fleet td:first-child { overflow-wrap: anywhere }
.fleet .budget { width: 9rem; margin-left: auto }
time { white-space: nowrap }
.fleet td a { font-weight: 600; text-decoration: none }
.fleet td a:hover { text-decoration: underline }
.sheet { max-width: 44rem; margin-top: 1.5rem }
.sheet td { padding-block: .2rem }
.sheet :is(td, th):last-child { border-left: 1px solid var(--line); width: 25% }

.chart { padding: 0 12px 0 64px }
.chart svg { overflow: visible }
.chart > svg { width: 100% }
.chart .clipped { overflow: hidden }
.chart text { font-size: 12px; fill: var(--soft) }
.chart .region { font-size: 13px; font-weight: 600; fill: var(--ink) }
.grid { stroke: var(--line) }
.objective { stroke: var(--ink); stroke-width: 1.5; stroke-dasharray: 6 4 }
.above { fill: var(--brand) }
.below { fill: var(--bad) }
.partly { fill: #fff; stroke: var(--brand); stroke-width: 1.5 }
.partly.below { stroke: var(--bad) }
.upper { stroke: var(--bad); stroke-width: 2.5 }
.lower { stroke: var(--good); stroke-width: 2.5; stroke-dasharray: 8 4 }

.patterns { position: absolute; width: 0; height: 0 }
.legend { display: flex; flex-wrap: wrap; gap: .3rem 1.1rem; list-style: none; padding: 0; margin: 0 0 .5rem; font-size: .85rem }
.legend li { display: flex; align-items: center; gap: .4rem }
.row { display: grid; grid-template-columns: 4.6rem minmax(0, 1fr) 4.6rem; align-items: center; font-size: .8rem; line-height: 18px; color: var(--soft) }
.gaps .row { grid-template-columns: 4.6rem minmax(0, 1fr) 4.6rem 11.5rem }
.row .gap { padding-left: .6rem; color: var(--doubt) }
.row svg { width: 100% }
.row .hit { color: var(--ink); font-weight: 700 }
.hours { display: flex; justify-content: space-between }
rect.AVAILABLE { fill: #b9dfc8 }
rect.UNAVAILABLE { fill: var(--bad) }
rect.UNKNOWN { fill: url(#unknown) }
rect.EXCLUDED { fill: url(#excluded) }
rect.UNSCHEDULED { fill: #b4bfc4 }

.diagram { overflow-x: auto; padding: .25rem 0 }
.series, .parallel { display: flex; list-style: none; margin: 0; padding: 0 }
.series > li, .parallel > li { display: flex; align-items: center; flex: 1 1 auto }
.series > li > *, .parallel > li > * { flex: 1 1 auto }
.series > li + li::before, .parallel > li::before, .parallel > li::after { content: ""; flex: none; width: .9rem; border-top: 2px solid var(--edge) }
.parallel { flex-direction: column; gap: .5rem; border-inline: 2px solid var(--edge) }
.choice { padding-bottom: 1.23rem }
.choice > small { text-align: center }
.block { display: grid; min-width: 7.5rem; padding: .5rem .7rem; border: 1px solid var(--edge); border-radius: 8px; font-size: .88rem; overflow-wrap: anywhere }
.block .budget { width: 0; min-width: 100% }
.block:has(.UNAVAILABLE) { border-color: var(--bad); background: #fdf1f0 }

.form { max-width: 50rem }
.form.wide { max-width: none }
.field { display: grid; justify-items: start; align-content: start; gap: .15rem; margin: .75rem 0; min-width: 0; max-width: 100% }
.field label, legend { font-size: .88rem; font-weight: 600 }
.field :is(input, select, textarea) { max-width: 100%; min-width: 0 }
.field > * { max-width: 100% }
.field, .options { grid-template-columns: minmax(0, 1fr) }
.field small { max-width: 38rem }
textarea { height: auto; padding: .45rem .65rem }
input[type=file] { padding: .35rem; border-color: var(--line) }
input.drop { width: 100%; height: auto; padding: 3rem 1.5rem; border: 2px dashed var(--edge); border-radius: 10px; background: var(--wash); cursor: pointer }
input::file-selector-button { font: inherit; margin-right: .75rem; cursor: pointer }
[aria-invalid] { border: 2px solid var(--bad) }
.error { display: block; color: var(--bad); font-size: .88rem; max-width: 38rem }
fieldset { border: 0; margin: 1.25rem 0; padding: 0; min-width: 0 }
legend { padding: 0; font-size: 1rem }
fieldset fieldset > legend { font-size: .88rem }
fieldset fieldset { margin: .5rem 0 }
.unnamed > legend { position: absolute; left: -200vw }
.card { border: 1px solid var(--line); border-radius: 10px; padding: .25rem 1rem .6rem; margin: .75rem 0 }
.card > legend { padding: 0 .4rem; margin-left: -.4rem }
.question { border: 0; border-left: 4px solid var(--edge); border-radius: 0; background: var(--wash); padding-top: .7rem }
.question.needed { border-color: var(--doubt); background: #fdf6df }
.question > legend { float: left; width: 100%; margin: 0 0 .3rem; padding: 0 }
.question > legend + * { clear: both }
.question .tick + .inline { margin-left: 1.6rem }
.inline, .ticks { display: flex; flex-wrap: wrap; align-items: start; gap: 0 1rem }
.inline > .field, .inline > fieldset { margin: .35rem 0 }
.inline > .field small, .inline > .field .error { max-width: 15rem }
.inline > :is(small, .error), .ticks > :is(small, .error), .inline > details[open] { flex-basis: 100%; max-width: none }
.inline > button { margin-top: 1.8rem }
.inline > .tick, .inline > details:not([open]) { margin-top: 2rem }
.tick { display: flex; align-items: start; gap: .5rem; padding: .25rem 0; overflow-wrap: anywhere }
.tick input { flex: none; width: 1.1rem; height: 1.1rem; margin: .2rem 0 0; accent-color: var(--brand) }
.options { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(19rem, 100%), 1fr)); gap: 0 1.5rem }
details { margin: .5rem 0 }
summary { color: var(--brand); cursor: pointer; width: fit-content }
.confirm { margin: 0; max-width: 14rem }
.confirm summary { white-space: nowrap }
.actions { display: flex; flex-wrap: wrap; align-items: center; gap: .6rem 1.25rem; margin: 1rem 0 }
td .actions { margin: 0 }
td button { white-space: nowrap }
.actions .now { margin-left: auto }
.button { display: inline-flex; align-items: center; height: auto; min-height: 2.4rem; text-decoration: none }
button.plain { background: #fff; color: var(--brand) }
button.danger { background: var(--bad); border-color: var(--bad); margin-top: .3rem; white-space: nowrap }
.notice.bad { border-color: var(--bad); background: #fdf1f0 }
.notice ul { margin: .2rem 0 0; padding-left: 1.1rem }
.notice.bad a { color: var(--bad) }
.stamp + .form { margin-top: 1rem }
.secret { user-select: all; font-weight: 700 }
.share { font-size: .88rem; color: var(--soft) }
.period label { font-weight: 400; color: var(--soft) }
.tabs { display: flex; flex-wrap: wrap; gap: .4rem 1.25rem; margin: 1rem 0 .25rem }
.tabs [aria-current] { color: var(--ink); font-weight: 700; text-decoration: none }
.tabs .steps { margin-left: auto }

@media screen and (max-width: 46rem) {
  .site nav { order: 1; flex-basis: 100% }
  .site form { margin-left: auto }
  .figures { grid-template-columns: 1fr 1fr }
  .figures.minor { gap: .6rem }
  .figures strong { font-size: 1.1rem }
  .site nav { flex-wrap: wrap; gap: 0 1.1rem }
  .actions .now { margin-left: 0 }
  .tabs { gap: .4rem .9rem }
  .gaps .row { grid-template-columns: 3.2rem minmax(0, 1fr) 4rem }
  .row .gap { grid-column: 2 / -1; padding: 0 0 .2rem }
  .diagram > .series { flex-direction: column; align-items: stretch }
  .diagram > .series > li { flex-direction: column; align-items: stretch }
  .diagram > .series > li + li::before { align-self: center; width: 0; height: 1rem; border-left: 2px solid var(--edge) }
  .terms thead, .changes thead { position: absolute; left: -200vw }
  .terms tr, .changes tr { display: grid; gap: .2rem; padding: .6rem 0; border-top: 1px solid var(--line) }
  .terms td, .changes td { padding: 0; border: 0 }
  :is(.fleet, .effect) thead { position: absolute; left: -200vw }
  :is(.fleet, .effect) tr { display: grid; grid-template-columns: 1fr 1fr; gap: .3rem .75rem; padding: .75rem 0; border-top: 1px solid var(--line) }
  :is(.fleet, .effect) td { padding: 0; border: 0; text-align: left; white-space: normal }
  :is(.fleet, .effect) td:first-child { grid-column: 1 / -1 }
  :is(.fleet, .effect) td:not(:first-child)::before { content: attr(data-label); display: block; font-size: .75rem; color: var(--soft) }
  .fleet .budget { margin-left: 0 }
  article table { font-size: .85rem }
  article :is(th, td) { padding-inline: .3rem }
  article td:has(time) { min-width: 5.8rem }
  time { white-space: normal }
  td:has(time) { min-width: 6.8rem }
}

@page { margin: 14mm }
@media print {
  :root { font-size: 11.5px }
  .site nav, .site form, .controls, .actions, .steps, .screen, .skip { display: none }
  main, .site { padding: 0 }
  a { color: inherit; text-decoration: none }
  h2 { margin-top: 1.2rem }
  .row { line-height: 16px }
  .table, .diagram { overflow: visible }
  .block { min-width: 0 }
  .figures { break-inside: avoid }
}
`;
