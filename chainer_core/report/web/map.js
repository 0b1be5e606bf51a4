// The page of mapped cDNAs. See report/mapping.py.

const clusters = new Map(data.clusters.rows.map((row) => [row[0], row.at(-1)]));
const plot = clusters.size && new Plot(byId("isoforms"));

function showCluster() {
  const [number, record, isoforms, total] = clusters.get(Number(choices.get("cluster"))) ?? data.clusters.rows[0].at(-1);
  const rest = total > isoforms.length ? `: the ${isoforms.length} best supported of ${count(total)}` : "";
  byId("cluster").textContent = `Isoforms of cluster ${number}${rest}`;
  byId("shorten").checked = choices.get("introns") === "short";
  plot.show(new Isoforms(record, isoforms, byId("shorten").checked, Number(choices.get("isoform"))));
}

function chooseCluster(cluster, isoform) {
  choices.set("cluster", cluster);
  choices.set("isoform", isoform);
  showCluster();
  byId("cluster").closest("section").scrollIntoView({ block: "nearest" });
}

new Table(byId("clusters"), data.clusters, { choose: ([cluster]) => chooseCluster(cluster, ""), pageSize: 8 });
new Table(byId("cdnas"), data.cdnas, { choose: (target) => chooseCluster(...target), pageSize: 8, name: "cDNAs" });
if (plot) {
  choices.follow(showCluster);
  byId("shorten").onchange = ({ target }) => {
    choices.set("introns", target.checked ? "short" : "whole");
    showCluster();
  };
}
