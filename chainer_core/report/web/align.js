// The page of an alignment of many genomes. See report/pangenome.py.

const presence = new Presence(data.presence, showBlock);
const presencePlot = new Plot(byId("presence"), presence);
const lettersPlot = new Plot(byId("letters"));
let alignmentFile = null;

/** What to say of a block whose letters the page has only in part. */
function shortfall(block, stored) {
  if (stored === presence.sizeOf(block)) return "";
  return stored ? `This page holds the first ${count(stored)} columns.` : "This page does not hold its letters.";
}

async function showBlock(block, scrolls = true) {
  const [held, depth] = [data.letters[block], presence.depths[block]];
  presence.chosen = block;
  presencePlot.redraw();
  byId("block").textContent = `Letters of block ${presence.numbers[block]}`;
  // The file has the genomes that are in a block by name, and the page in the tree's order.
  const members = data.order.map((genome, row) => ({ genome, row })).filter(({ row }) => presence.bases[row][block]);
  const inFile = new Map(members.map(({ genome }) => genome).sort((a, b) => a - b).map((genome, i) => [genome, i]));
  let letters = held?.rows && storedBlock(held);
  let remark = depth > 1 ? shortfall(block, letters?.consensus.length ?? 0) : "";
  if (remark && alignmentFile) {
    letters = await readBlock(alignmentFile, held.bytes).catch(() => letters);
    remark = shortfall(block, letters?.consensus.length ?? 0);
  }
  const owners = depth > 1 ? counted(depth, "genome") : `${presence.names[members[0]?.row] ?? "no genome"} alone, so nothing is aligned to it`;
  byId("held").textContent = `${counted(presence.sizeOf(block), "column")}, in ${owners}. ${remark}`;
  byId("opening").hidden = !remark;
  byId("reading").hidden = !letters;
  if (letters) {
    const rows = members.map(({ genome }) => letters.rows[inFile.get(genome)]);
    const scene = new Letters(members.map(({ row }) => presence.names[row]), { ...letters, rows });
    lettersPlot.show(scene, scene.readable(byId("letters").clientWidth), scene.around(0));
  }
  if (scrolls) byId("block").parentElement.scrollIntoView({ block: "nearest" });
}

/** Put the next column in which the rows differ into the middle. */
function goToDifference(step) {
  const { scene, view } = lettersPlot;
  const isInView = scene.at >= view.x[0] && scene.at < view.x[1];
  const column = scene.difference(isInView ? scene.at : Math.floor(step > 0 ? view.x[0] - 1 : view.x[1]), step);
  if (column < 0) return;
  const [, span] = scene.readable(byId("letters").clientWidth);
  scene.at = column;
  lettersPlot.draw([column + 0.5 - span / 2, column + 0.5 + span / 2], view.y);
}

byId("earlier").onclick = () => goToDifference(-1);
byId("later").onclick = () => goToDifference(1);
byId("file").onchange = ({ target }) => {
  const [file] = target.files;
  alignmentFile = file?.size === data.fileSize ? file : null;
  byId("refusal").textContent = alignmentFile || !file ? "" : `${file.name} is not this result's alignment.maf, uncompressed.`;
  showBlock(presence.chosen);
};

if (data.kinship) showKinship(data.kinship);
if (data.growth) new Plot(byId("growth"), new Growth(data.growth));
new Table(byId("genomes"), data.genomes, { pageSize: 10 });
new Table(byId("blocks"), data.blocks, { choose: (block) => showBlock(block), pageSize: 10 });
if (presence.numbers.length) await showBlock(data.blocks.rows[0].at(-1), false);
