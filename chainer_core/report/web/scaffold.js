// The page of an ordered draft. See report/scaffolding.py.

const [reference, given, ordered] = data.axes.map((axis) => new GenomeAxis(axis));
const featureOf = (row) => ({ title: `Contig ${row[0]}`, spans: row.at(-1) });
const contigs = data.placed.rows.toSorted((a, b) => b[1] - a[1]).map(featureOf);
const after = new Plot(byId("after"), new DotPlot(reference, ordered, data.lines[1], null, contigs));
new Plot(byId("before"), new DotPlot(reference, given, data.lines[0]));

function choose(_, row) {
  const scene = new DotPlot(reference, ordered, data.lines[1], featureOf(row), contigs);
  after.reveal(scene, ...scene.aroundMark);
}

new Table(byId("contiguity"), data.contiguity);
Table.pair(
  new Table(byId("left-out"), data.leftOut, { choose, pageSize: 10, name: "contigs left out" }),
  new Table(byId("placed"), data.placed, { choose, pageSize: 10, name: "contigs placed" }),
);
