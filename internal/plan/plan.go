package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Schema is what the planner may know of a connection's databases.
type Schema interface {
	// Schemas returns the names of main, temp and the attached databases.
	Schemas() []string
	// SearchPath returns those in which SQLite looks for a name with that qualifier.
	SearchPath(qualifier string) []string
	Catalog(schema string) (*catalog.Catalog, error)
	TermSettings() *method.Settings
}

// Plan is what is known of a statement before its arguments are.
type Plan struct {
	// Written is the statement, less any INDEXED BY that names one of our indexes.
	Written string
	Paths   []*Path
	Scorers []*Scorer
	// Refusal is why an INDEXED BY cannot be honoured.
	Refusal error

	// Consulted has the databases whose schemas the plan rests on, and Reads those
	// that its tables are in.
	Consulted, Reads []string
	// Target is the table that the statement writes, if that has indexes, and
	// TargetSchema is the database that it writes.
	Target       *catalog.Table
	TargetSchema string
	// Params has the name of each parameter that has one, by its number.
	Params map[int]string
	// Streams says that SQLite's own plan gives each row as it finds it, with no LIMIT,
	// and that the paths give the same rows.
	Streams bool
	// DependsOnLiterals says that with other literals it might have other paths.
	DependsOnLiterals bool
	// MayDoubt says that it takes some search to be exact that may turn out not to be.
	MayDoubt bool

	text  string // with views inlined
	query *sql.Query
	hints []sql.Edit // they remove INDEXED BY from text

	scoreCalls []scoreCall
}

// IsHinted reports whether the statement names one of our indexes.
func (p *Plan) IsHinted() bool { return len(p.hints) > 0 }

// IsUseful reports whether some execution may use an index, or must fail.
func (p *Plan) IsUseful() bool {
	return p.Refusal != nil || p.NeedsEngine() || slices.ContainsFunc(p.Paths, func(path *Path) bool { return path.Unused == "" })
}

// None returns the plan of a statement that is to run as it is written.
func None(text string) *Plan { return &Plan{Written: text, Consulted: []string{"main"}} }

// Make plans a SELECT, INSERT, UPDATE or DELETE. It fails only if a catalog cannot be read.
func Make(conn *heap.Conn, schema Schema, text string) (*Plan, error) {
	p := &planner{Plan: None(text), conn: conn, schema: schema}
	p.run()
	return p.Plan, p.err
}

// MakeRechecking is Make for an execution in which such a search has doubts.
func MakeRechecking(conn *heap.Conn, schema Schema, text string) (*Plan, error) {
	p := &planner{Plan: None(text), conn: conn, schema: schema, rechecks: true}
	p.run()
	return p.Plan, p.err
}

func (p *planner) run() {
	p.listed, p.described = map[*sql.Block]*sql.Source{}, map[*sql.Source]*heap.Table{}
	for _, step := range steps() {
		if goOn := step(p); !goOn || p.err != nil {
			return
		}
	}
}

// planner makes one plan.
type planner struct {
	*Plan
	conn   *heap.Conn
	schema Schema

	tables     map[*sql.Source]*catalog.Table
	described  map[*sql.Source]*heap.Table // those with no index
	conditions map[sql.Expr]*sql.Condition
	err        error

	// rechecks says that a filter which may have doubts does not count as exact.
	rechecks bool
	// depth is how many plans this one is inside, and subplans how many it has made.
	depth, subplans int
	// listed has, for each block, the source whose rows its subplans list.
	listed map[*sql.Block]*sql.Source
	// restatements counts the uses of rules, which may lead to one another.
	restatements int
}

// isStandard reports whether a function is still SQLite's or the driver's.
func (p *planner) isStandard(function string) bool { return p.trust(function) >= heap.Steady }

func (p *planner) trust(function string) heap.Trust { return p.conn.Trust(function) }

func (p *planner) catalog(schema string) *catalog.Catalog {
	c, err := p.schema.Catalog(schema)
	if err != nil {
		p.err = err
		return &catalog.Catalog{}
	}
	return c
}

// condition parses a clause once.
func (p *planner) condition(clause sql.Expr) *sql.Condition {
	if p.conditions[clause] == nil {
		if p.conditions == nil {
			p.conditions = map[sql.Expr]*sql.Condition{}
		}
		p.conditions[clause] = sql.ParseCondition(clause)
	}
	return p.conditions[clause]
}
