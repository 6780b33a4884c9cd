"""What the explorer does in the browser, without asking the server."""

TEMPLATE = """
{% block postamble %}
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
  #hover, #busy { position: fixed; z-index: 1000; padding: .4em .6em; border: 1px solid #888;
    background: white; font: 13px/1.4 system-ui, sans-serif; pointer-events: none }
  #hover { white-space: pre-line; width: max-content; max-width: min(24em, 85vw) }
  #busy { top: 8px; right: 8px; background: #FFF3C4; animation: appear .25s step-end }
  @keyframes appear { from { opacity: 0 } }
</style>
{% endblock %}
{% block contents %}
{{ super() }}<div id="hover" hidden></div><div id="busy" role="status" hidden>Computing…</div>
{% endblock %}
"""
LAYOUT = """
:host { display: grid !important; box-sizing: border-box; padding: 10px; gap: 0 20px;
  grid-template: "controls chart" auto "controls rest" 1fr / 270px minmax(0, 1fr) }
@media (max-width: 720px) {
  :host { grid-template: "chart" "controls" "rest" / minmax(0, 1fr) }
}
"""
# A hover and a click both run this, so they cannot take different points.
NEAREST = """
const tip = document.getElementById("hover"), view = Bokeh.index.find_one(chart);
const {x, y, id, words} = points.data;
let nearest = -1, least = 40 ** 2;  // pixels
for (let i = 0; cb_obj.event_name != "mouseleave" && i < x.length; i++) {
  const squared = (view.frame.x_scale.compute(x[i]) - cb_obj.sx) ** 2
    + (view.frame.y_scale.compute(y[i]) - cb_obj.sy) ** 2;
  if (squared < least) [nearest, least] = [i, squared];
}
tip.hidden = nearest < 0;
ring.data = nearest < 0 ? {x: [], y: []} : {x: [x[nearest]], y: [y[nearest]]};
if (nearest < 0) return;
const [verdict, ...values] = words[nearest].split("\\n");
tip.replaceChildren(Object.assign(document.createElement("b"), {textContent: verdict}));
tip.append("\\n" + values.join("\\n"));
const box = view.el.getBoundingClientRect();
const beside = (at, size, room) => Math.max(at + size + 20 < room ? at + 16 : at - size - 16, 0);
tip.style.left = beside(box.x + cb_obj.sx, tip.offsetWidth, innerWidth) + "px";
tip.style.top = beside(box.y + cb_obj.sy, tip.offsetHeight, innerHeight) + "px";
if (cb_obj.event_name == "tap") {
  document.getElementById("busy").hidden = false;
  clicked.data = {id: [id[nearest]], time: [performance.now()]};
}
"""
BUSY = """
document.getElementById("busy").hidden = false;
document.getElementById("hover").hidden = true;
"""
DONE = """
document.getElementById("busy").hidden = true;
history.replaceState(null, "", "?" + cb_obj.data.query[0]);
"""
SAVE = """
const link = document.createElement("a");
link.download = cb_obj.data.name[0];
const bytes = Uint8Array.from(atob(cb_obj.data.content[0]), letter => letter.charCodeAt(0));
link.href = URL.createObjectURL(new Blob([bytes]));
link.click();
"""
