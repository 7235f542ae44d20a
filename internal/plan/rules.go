package plan

// steps make a plan, in this order. Each reports whether there is more to do.
var steps = []func(*planner) bool{
	(*planner).findTables,
	(*planner).findTarget,
	(*planner).findPaths,
	(*planner).compareWithSQLite,
}
