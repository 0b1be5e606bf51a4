// The page of a task whose result is one table. See report/listing.py.

new Table(byId("rows"), data.rows, { pageSize: 20 });
