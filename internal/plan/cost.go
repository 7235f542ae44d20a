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
	return path.Strategy.OnlyCounts() || path.StopsEarly && path.Exact && !path.NeedsTrial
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

// inSteps scales a budget down for long values, whose LIKE is one step however long.
func (e Estimate) inSteps(budget int) int {
	const oneRow = 40
	return oneRow + int(int64(budget)*scanCost/int64(e.rowCost()))
}
