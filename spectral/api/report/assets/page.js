// Shows one page at a time, and builds its views when they are first needed.

const sections = [...document.querySelectorAll("main > section")];
const chosenViews = new Map();
let player;
let visits = 0;

/** Replace whatever is shown by one of a page's views. `data-ready` marks the page when all is drawn. */
async function showView(section, view, same) {
  const visit = ++visits;
  delete section.dataset.ready;
  for (const plot of document.querySelectorAll(".plot")) window.Plotly?.purge(plot);
  for (const old of document.querySelectorAll("figure, .failed")) old.remove();
  const [above, below] = [section.querySelector(".view"), section.querySelector(".figures")];
  const attempt = async (work) => {
    try {
      if (visit === visits) await work();
    } catch (error) {
      if (visit === visits) add(above, "p", "error failed", error.message);
    }
  };
  if (view?.scene) {
    await attempt(async () => {
      const scene = await Player.unpack(view.scene);
      if (visit === visits) (player ??= new Player()).show(above, scene, same && player.root.isConnected);
    });
  } else player?.root.remove();
  // The main view leads, and the table follows it.
  for (const figure of view?.figures ?? []) await attempt(() => showFigure(view.scene ? below : above, figure));
  if (visit === visits) section.dataset.ready = "";
}

async function showCase(section) {
  if ("ready" in section.dataset) return;
  const text = await stored(DATA.case);
  section.querySelector("pre").textContent = text;
  section.dataset.ready = "";
}

function showPage() {
  const section = sections.find((each) => `#${each.id}` === location.hash) ?? sections[0];
  for (const each of sections) each.hidden = each !== section;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.hash === `#${section.id}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  scrollTo(0, 0);
  const views = DATA.pages[sections.indexOf(section)];
  if (views) showView(section, views[chosenViews.get(section) ?? 0], false);
  else if (section.id === "case") showCase(section);
}

DATA.pages.forEach((views, number) => {
  if (!views.some((view) => view.label)) return;
  const section = sections[number];
  const chooser = add(section.querySelector(".view"), "select", "chooser");
  chooser.setAttribute("aria-label", "Point of the sweep, or load case");
  chooser.append(...views.map((view) => new Option(view.label)));
  chooser.onchange = () => {
    chosenViews.set(section, chooser.selectedIndex);
    showView(section, views[chooser.selectedIndex], true);
  };
});
addEventListener("hashchange", showPage);
showPage();
