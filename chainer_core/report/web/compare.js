// The page of a comparison. See report/comparison.py.

const genomes = data.axes.map((axis) => new GenomeAxis(axis));
const dotplot = new Plot(byId("dotplot"));
const picker = byId("genome");

/** See `target` in report/features.py. */
const featureOf = ([, title, remark, ...spans]) => ({ title, remark, spans });

function showGenome(g, mark = null) {
  const events = data.aligned ? data.features.rows.map((row) => row.at(-1)).filter(([genome]) => genome === g) : [];
  const scene = new DotPlot(genomes[0], genomes[g], data.lines[g - 1], mark, events.map(featureOf));
  picker.value = g;
  if (choices.get("genome")) byId("pair").hidden = false;
  byId("marked").textContent = mark ? `${scene.told(mark).join("; ")}. ${mark.remark}` : "";
  dotplot.show(scene, ...(mark ? scene.aroundMark : []));
}

function chooseGenome(g, mark = null) {
  choices.set("genome", genomes[g].name);
  showGenome(g, mark);
  byId("dotplot").closest("section").scrollIntoView({ block: "nearest" });
}

const jumpTo = (target) => chooseGenome(target[0], featureOf(target));

const others = data.order.filter(Boolean);
for (const g of others) picker.append(new Option(genomes[g].name, g));
picker.parentElement.hidden = others.length === 1;
picker.onchange = () => chooseGenome(Number(picker.value));
new Table(byId("genomes"), data.genomes, { choose: (g) => chooseGenome(g), pageSize: 10 });
if (data.kinship) showKinship(data.kinship);
new Table(byId("features"), data.features, { choose: jumpTo, pageSize: 18 });
choices.follow(() => {
  const g = others.find((each) => genomes[each].name === choices.get("genome")) ?? others[0];
  if (dotplot.scene?.up === genomes[g]) picker.value = g;
  else showGenome(g);
});
if (data.blocks) new Plot(byId("ribbons"), new Ribbons(data.blocks.map((row) => genomes[row.genome]), data.blocks));
if (data.profile) new Plot(byId("identity"), new IdentityTracks(genomes[0], data.profile));
if (data.structural) {
  const { bars, sizes } = data.structural;
  const table = new Table(byId("variants"), data.structural.table, { choose: jumpTo, pageSize: 10 });
  const pick = (name, kind, row) =>
    table.restrict(`${kind}s of ${name}`, ([type, size]) => type === kind && intervalAt([...sizes, Infinity], size) === row);
  new Plot(byId("sizes"), new Bars(bars, pick));
}
for (const name of ["arrays", "genes"]) if (data[name]) new Table(byId(name), data[name], { choose: jumpTo, pageSize: 10, name });
// A link that names a genome is to its plot.
if (choices.get("genome") && others.length > 1) byId("dotplot").closest("section").scrollIntoView({ block: "nearest" });
