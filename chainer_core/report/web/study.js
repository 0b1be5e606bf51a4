// The page of a study. See report/study.py.

new Table(byId("tasks"), data.tasks, { pageSize: 10 });
document.onmousemove = (event) => {
  const tip = event.target.closest?.("[data-tip]")?.dataset.tip;
  showTooltip(event, tip && [tip]);
};
