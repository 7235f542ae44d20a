package plan

// Estimate is what the indexes expect of one path in one execution.
type Estimate struct {
	Rows, TableRows int
	// RowBytes is about how much of a row a scan reads to test it, and SearchBytes
	// how much the whole search does.
	RowBytes, SearchBytes int
}

// Costs are in nanoseconds, roughly. Only their ratios matter.
const (
	// A scan passes over a short row in this time, and over each further byte in one.
	scanCost  = 100
	shortRow  = 128
	fetchCost = 300 // a seek in the order of rowids
	// listCost is a place in IN's temporary b-tree and a seek, or a seek and a recheck.
	listCost = 800
	stepCost = 25 // one step of SQLite's virtual machine
)

const (
	// Any set this small is worth using.
	trivialSet = 32
	// IN copies its set, so a larger one than this becomes a scan.
	maxListed      = 1 << 20
	bytesPerListed = 16
	// MaxUntried is the largest set that is used where SQLite's plan might be
	// quicker and cannot be tried.
	MaxUntried = 256
)

// IsLarge reports whether finding and fetching all of the set takes long beside its
// first row, so that it costs nothing to search in rounds.
func (e Estimate) IsLarge() bool {
	const rows = 512
	return e.Rows+e.SearchBytes/fetchCost > rows
}

// rowCost is what a scan spends on one row.
func (e Estimate) rowCost() int { return scanCost + max(0, e.RowBytes-shortRow) }

// AlwaysPays reports whether the path is no slower than a scan however many rows match.
func (path *Path) AlwaysPays() bool {
	needsNoRow := path.Strategy.OnlyCounts() || path.Strategy == Covered
	return (needsNoRow || path.StopsEarly && path.Exact) && !path.NeedsTrial
}

// MaxRows returns the number of matches above which a scan is quicker.
func (path *Path) MaxRows(e Estimate, memoryLimit int) int {
	perMatch := listCost
	if path.Strategy == Driving && path.Exact {
		perMatch = fetchCost
	}
	if !path.Exact {
		perMatch += e.rowCost() - scanCost
	}
	rows := int(int64(e.TableRows) * int64(e.rowCost()) / int64(perMatch+e.rowCost()-scanCost))
	if path.Strategy != Driving {
		rows = min(rows, maxListed)
		if memoryLimit > 0 {
			rows = min(rows, memoryLimit/bytesPerListed)
		}
	}
	return max(trivialSet, rows)
}

// TrialBudget is how many steps SQLite's own plan may take before a path is used:
// about what the path would cost. So a plan that needs a little more loses little,
// and one that scans is soon cut off.
func (e Estimate) TrialBudget() int {
	const fixed, rowsPerStep = 200, 256
	return e.inSteps(fixed + 16*e.Rows + e.TableRows/rowsPerStep + e.SearchBytes/stepCost)
}

// PageBudget is enough steps for SQLite to find a page of rows that are easy to find.
func (e Estimate) PageBudget() int { return e.inSteps(1000) }

// QuickBudget is what SQLite's own plan gets at once in the next execution, given the steps
// that it has just needed. It is 0 unless that leaves ample room for other arguments.
func (e Estimate) QuickBudget(spent int) int {
	const pages, room = 8, 4
	if budget := pages * e.PageBudget(); spent*room <= budget {
		return budget
	}
	return 0
}

// inSteps scales a budget down for long values, whose LIKE is one step however long.
func (e Estimate) inSteps(budget int) int {
	const oneRow = 40
	return oneRow + int(int64(budget)*scanCost/int64(e.rowCost()))
}

// ProbingBudget lets a walk that tests the set pass about four rows for each match.
// SQLite's own plan would read those rows, which takes longer than this walk and the
// path together. So the walk is never the reason that a statement is slower.
func (e Estimate) ProbingBudget() int {
	const stepsPerRow, rowsPerMatch = 7, 4
	return e.PageBudget() + stepsPerRow*rowsPerMatch*e.Rows
}

// SearchBudget is what SQLite's own plan may spend before the set is even found.
func (e Estimate) SearchBudget() int {
	const rowsPerStep = 4
	return min(e.TrialBudget(), e.PageBudget()+e.inSteps(e.Rows/rowsPerStep+e.SearchBytes/stepCost))
}

// QueryBudget is what a predicate's own queries may spend to narrow a set further:
// a tenth or so of what it takes to read the set's rows.
func (e Estimate) QueryBudget() int {
	const fixed = 1000
	return fixed + int(int64(e.Rows)*int64(e.rowCost())/(2*scanCost))
}

// IsTrivial reports whether the set is too small to be worth narrowing.
func (e Estimate) IsTrivial() bool { return e.Rows <= trivialSet }

// IsSmallTable reports whether a scan takes less time than planning does.
func (e Estimate) IsSmallTable() bool {
	const stepsPerRow = 6
	return e.TableRows*stepsPerRow < e.PageBudget()
}

// FirstRowBudget is what SQLite's own plan may spend on the first row of a result, in
// case the application wants no more. It is 0 if the path gives that row as soon.
func (path *Path) FirstRowBudget(e Estimate) int {
	const shareOfPath, stepsPerRow = 4, 6
	budget := e.TrialBudget() / shareOfPath
	switch {
	case path.Predicate.runsQueries():
		return budget
	case !e.IsLarge(), path.inSetOrder && !path.NeedsTrial, e.TableRows/max(1, e.Rows)*stepsPerRow > budget:
		return 0
	}
	return budget
}

// IsWorthRanking reports whether picking k of the rows spares more than it costs.
func (r *Ranking) IsWorthRanking(e Estimate, k int) bool {
	const checkedPages = 8 // A page is then read several times.
	return r.PageCheck == "" || e.Rows > checkedPages*k
}

// CountBudget is TrialBudget for a path that only counts, which is so quick that the
// trial gets half of what it would cost. It is 0 where that is too little to matter.
func (path *Path) CountBudget(e Estimate) int {
	const costPerRow, rowsPerCost, leastBudget = 2, 64, 100
	cost := e.SearchBytes
	if path.Groups != nil && path.Groups.readsValues() {
		cost += e.Rows*costPerRow + e.TableRows/rowsPerCost
	}
	if budget := cost / (2 * stepCost); budget >= leastBudget {
		return budget
	}
	return 0
}

// MaxGroups returns how many groups of so many rows are worth computing. SQLite reads
// and sorts a row for each, which is most of what it would do for every row.
func MaxGroups(rows int) int {
	const few, rowsPerGroup = 1024, 4
	return max(few, rows/rowsPerGroup)
}
