// The page of lifted genes. See report/lifting.py.

const genes = new Table(byId("genes"), data.genes, { name: "genes" });

function list(status, genome) {
  // A row that stands for several genomes has no number of copies.
  const isOf = (row) => !genome || row[2] === genome || row[7] === null;
  genes.restrict(genome ? `${status} in ${genome}` : status, (row) => row[3] === status && isOf(row));
  byId("genes").scrollIntoView({ block: "nearest" });
}

new Table(byId("statuses"), data.statuses, { choose: (status) => list(status) });
if (data.bars) new Plot(byId("bars"), new Bars(data.bars, (genome, status) => list(status, genome)));
