/** The inspector's frame. It holds no data: the script fills it in, always as text. */
export const PAGE: string = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>mockloom inspector</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="inspector.css">
<header>
  <h1>mockloom</h1>
  <span id="connection" role="status">connecting</span>
  <nav role="tablist" aria-label="Views">
    <button role="tab" id="tab-requests" aria-controls="requests" aria-selected="true">Requests <b id="request-count">0</b></button>
    <button role="tab" id="tab-handlers" aria-controls="handlers" aria-selected="false" tabindex="-1">Handlers <b id="handler-count">0</b></button>
    <button role="tab" id="tab-scenarios" aria-controls="scenarios" aria-selected="false" tabindex="-1">Scenarios <b id="scenario-count">0</b></button>
  </nav>
  <label id="preset-field" hidden>Preset <select id="preset"></select></label>
  <a class="button" href="har" download>Export HAR</a>
  <button class="button" id="clear">Clear requests</button>
</header>
<div id="problems" role="alert"></div>
<main>
  <section id="requests" role="tabpanel" aria-labelledby="tab-requests">
    <div class="pane">
      <div class="toolbar">
        <input id="request-filter" type="search" aria-label="Filter requests" placeholder="Filter, such as: post unhandled   ( / )">
        <span id="request-summary"></span>
      </div>
      <ul id="request-list" role="listbox" aria-label="Requests, newest first" tabindex="0"></ul>
    </div>
    <article id="detail" aria-label="Request detail" tabindex="0"></article>
  </section>
  <section id="handlers" role="tabpanel" aria-labelledby="tab-handlers" hidden>
    <div class="pane">
      <div class="toolbar">
        <input id="handler-filter" type="search" aria-label="Filter handlers" placeholder="Filter   ( / )">
        <span id="handler-summary"></span>
      </div>
      <div class="scroll" tabindex="0">
        <table>
          <thead><tr><th class="number">Hits<th>Handler, in the order asked<th>Name<th>Declared at</thead>
          <tbody id="handler-list"></tbody>
        </table>
      </div>
    </div>
  </section>
  <section id="scenarios" role="tabpanel" aria-labelledby="tab-scenarios" hidden>
    <div class="scroll" id="scenario-list"></div>
  </section>
</main>
<script src="inspector.js"></script>
</html>
`
