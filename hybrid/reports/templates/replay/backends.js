// Where the time of the whole solve went.

const BACKEND_NAMES = { cpsat: "CP-SAT", native: "contractor", "native-filters": "filters", highs: "HiGHS", local: "local search" };

function backendsPanel(trace) {
  const longest = trace.backends.reduce((most, { seconds }) => Math.max(most, seconds), 1e-9);
  const time = (seconds) => (seconds < 1 ? `${numberText(1000 * seconds, 0, 3)} ms` : `${numberText(seconds, 0, 3)} s`);
  const row = ({ name, role, seconds, calls, narrowings, refutations }) =>
    html(
      "tr",
      { class: role },
      html("td", { class: "mark" }, Object.hasOwn(BACKEND_NAMES, name) ? BACKEND_NAMES[name] : name),
      html("td", { class: "share" }, html("div", { style: `width:${(100 * seconds) / longest}%` })),
      ...[time(seconds), ...[calls, narrowings, refutations].map(counted)].map((text) => html("td", {}, text)),
    );
  const head = html("tr", {}, ...["", "", "time", "calls", "narrowings", "refutations"].map((text) => html("th", {}, text)));
  find("#backends table").replaceChildren(head, ...trace.backends.map(row));
  find("#backends small").textContent = `the whole solve took ${time(trace.seconds)}`;
  return () => {};
}

