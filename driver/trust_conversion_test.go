package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// declaredTypes has the names of SQLite's manual, of go-sqlite3 and of other
// databases, since a later go-sqlite3 may give a meaning to any of them.
var declaredTypes = strings.Split(`,ANY,INT,INTEGER,TINYINT,TINYINT(1),SMALLINT,MEDIUMINT,BIGINT,UNSIGNED BIG INT,INT2,INT8,SERIAL,POINT,`+
	`TEXT,CLOB,STRING,CHAR,CHARACTER(20),VARCHAR,VARCHAR(255),VARYING CHARACTER(255),NCHAR(55),NVARCHAR(100),LONGTEXT,UUID,JSON,JSONB,XML,`+
	`BLOB,BINARY,VARBINARY(16),BYTEA,REAL,FLOAT,FLOAT8,DOUBLE,DOUBLE PRECISION,NUMERIC,NUMERIC(9),DECIMAL,DECIMAL(9),MONEY,`+
	`BOOLEAN,BOOL,BIT,BOOLEAN(1),DATE,DATETIME,DATETIME(3),DATETIME2,SMALLDATETIME,DATETIMEOFFSET,TIME,TIMETZ,TIME WITH TIME ZONE,YEAR,INTERVAL,`+
	`TIMESTAMP,TIMESTAMP(6),TIMESTAMPTZ,TIMESTAMP WITH TIME ZONE,TIMESTAMP WITHOUT TIME ZONE,TIMESTAMP WITH LOCAL TIME ZONE,`+
	"TIMESTAMP  WITH\tTIME\nZONE,TIMESTAMP WITH TIMEZONE,TIMESTAMP_TEXT,\"TIMESTAMP\",[DATE],' DATETIME ',' TIMESTAMP WITH TIME ZONE '", ",")

var storedValues = []string{
	"NULL", "0", "1", "2", "-1", "255", "256", "1700000000", "1000000000000", "1000000000001", "-1000000000001", "1700000000123",
	"9223372036854775807", "-9223372036854775808", "0.0", "1.5", "2460000.5", "1e300", "9e999",
	"''", "'text'", "'true'", "'1'", "'é' || char(0) || 'b'", "CAST(x'ff' AS TEXT)", "x''", "x'00ff'", "CAST('2020-01-02' AS BLOB)",
	"'2020-01-02'", "'2020-01-02Z'", "'2020-01-02 03:04'", "'2020-01-02T03:04'", "'2020-01-02 03:04:05'", "'2020-01-02T03:04:05Z'",
	"'2020-01-02 03:04:05.678+02:00'", "'2020-01-02T03:04:05.123456789-07:30'", "'2020-01-02 03:04:05 +0000 UTC'",
	"'2020-01-02 03:04:05+02'", "'2020-13-45'", "'0000-00-00 00:00:00'", "'03:04:05'",
}

func TestEveryDeclaredTypeConvertsAsUpstream(t *testing.T) {
	var columns []string
	for _, declared := range declaredTypes {
		for _, spelling := range []string{declared, strings.ToLower(declared), strings.Replace(declared, "T", "t", 1)} {
			columns = append(columns, fmt.Sprintf("c%d %s", len(columns), spelling))
		}
	}
	for _, options := range []string{"", "_loc=auto", "_loc=UTC", "_loc=Asia/Kolkata"} {
		db := twin.Open(t, options)
		twin.Exec(t, db.Ours, `CREATE TABLE t (s TEXT, `+strings.Join(columns, ", ")+`);`+trackedIndex)
		for _, v := range storedValues {
			twin.Exec(t, db.Ours, `INSERT INTO t VALUES ('row'`+strings.Repeat(", "+v, len(columns))+`)`)
		}
		got := twin.Ask(db.Ours, `SELECT * FROM t INDEXED BY i WHERE s LIKE 'r%'`)
		want := twin.Ask(db.Plain, `SELECT * FROM t`)
		if got.Err != nil || len(got.Rows) != len(storedValues) {
			t.Fatalf("got %v", got)
		}
		for column := range want.Columns {
			wantSameColumn(t, got, want, column)
		}
	}
}

func wantSameColumn(t *testing.T, got, want twin.Answer, column int) {
	t.Helper()
	if got.Columns[column] != want.Columns[column] {
		t.Errorf("got the column %q, want %q", got.Columns[column], want.Columns[column])
	}
	for row := range want.Rows {
		if ours, plain := got.Rows[row][column], want.Rows[row][column]; !reflect.DeepEqual(ours, plain) {
			t.Errorf("%s in %q: got %#v, want %#v", storedValues[row], want.Columns[column], ours, plain)
			return
		}
	}
}

func TestEveryArgumentBindsAsUpstream(t *testing.T) {
	db := openSearchable(t, "_loc=Asia/Kolkata", "apple")
	for _, arg := range []any{
		nil, true, false, 0, int8(-1), uint32(7), int64(math.MinInt64), uint64(math.MaxUint64), 1.5, float32(0.1), math.Inf(-1), math.NaN(),
		"", "é\x00b", "\xff", []byte(nil), []byte{}, []byte{0}, sql.NullString{}, sql.NullInt64{Int64: 3, Valid: true}, new(int),
		time.Time{}, time.Unix(1e9, 5).UTC(), time.Unix(1e9, 0).In(time.FixedZone("", -3600)), time.Second, struct{}{}, []int{1},
	} {
		db.Same(`SELECT ?1, typeof(?1), hex(?1) FROM t INDEXED BY i WHERE s LIKE 'a%'`, arg)
	}
}

// failures are statements that an index serves, each with SQLite's code for its error.
var failures = []struct {
	before, statement string
	code              sqlite3.ErrNo
}{
	{"", `SELECT missing FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrError},
	{"", `SELECT s FROM t WHERE s LIKE 'todo 1%' AND missing(s)`, sqlite3.ErrError},
	{"", `SELECT s FROM t WHERE s LIKE 'todo 1%' ORDER 1`, sqlite3.ErrError},
	{"", ` SELECT 'é';  SELECT s FROM t WHERE s LIKE 'todo 1%';` + "\n" + `SELECT missing FROM t`, sqlite3.ErrError},
	{"", `SELECT 1; -- next` + "\n" + `DELETE FROM t WHERE s LIKE 'todo 1%' AND missing`, sqlite3.ErrError},
	{"", `SELECT 1; CREATE TABLE broken (a,, b)`, sqlite3.ErrError},
	{"", `SELECT json(s) FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrError},
	{"", `SELECT refuse(id) FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrError},
	{"", `SELECT zeroblob(id << 30) FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrTooBig},
	{"", `SELECT s FROM t WHERE s LIKE 'todo 1%' LIMIT 'many'`, sqlite3.ErrMismatch},
	{"", `UPDATE t SET id = s WHERE s LIKE 'todo 1%'`, sqlite3.ErrMismatch},
	{"", `UPDATE t SET id = 1 WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a UNIQUE)`, `INSERT INTO c SELECT 1 FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a NOT NULL)`, `INSERT INTO c SELECT NULL FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a CHECK (a < 150))`, `INSERT OR FAIL INTO c SELECT id FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a INT) STRICT`, `INSERT INTO c SELECT s FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a REFERENCES t); INSERT INTO c VALUES (100)`, `DELETE FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TABLE c (a REFERENCES t DEFERRABLE INITIALLY DEFERRED); INSERT INTO c VALUES (100)`,
		`DELETE FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`CREATE TRIGGER r BEFORE DELETE ON t BEGIN SELECT raise(ROLLBACK, 'kept'); END`, `DELETE FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrConstraint},
	{`PRAGMA query_only = ON`, `DELETE FROM t WHERE s LIKE 'todo 1%'`, sqlite3.ErrReadonly},
	{`PRAGMA max_page_count = 200`, `UPDATE t SET s = zeroblob(1000000) WHERE s LIKE 'todo 1%'`, sqlite3.ErrFull},
}

func TestEveryErrorIsUpstreams(t *testing.T) {
	hook := func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("refuse", func(int) (int, error) { return 0, errors.New("refused") }, true)
	}
	for _, failure := range failures {
		sameStory(t, setting{options: "_fk=1", hook: hook}, func(s *story) {
			s.must(failure.before)
			err := s.do(failure.statement)
			if got, _ := errors.AsType[sqlite3.Error](err); got.Code != failure.code {
				t.Errorf("%s: got %#v, want %v", failure.statement, err, failure.code)
			}
			s.see(failure.statement, twin.Ask(s.conn, failure.statement).Err)
			s.ask(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
		})
	}
}

func TestBusyFileGivesUpstreamsError(t *testing.T) {
	sameStory(t, setting{options: noWaiting}, func(s *story) {
		locker := holdConn(t, s.pool)
		twin.Exec(t, locker, `BEGIN EXCLUSIVE`)
		s.ask(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
		if s.do(`DELETE FROM t INDEXED BY i WHERE s LIKE 'todo%'`) == nil {
			t.Error("the lock is ignored")
		}
		twin.Exec(t, locker, `COMMIT`)
	})
}

// systemSQLite says that the system's SQLite is linked, with which NOT LIKE, and any
// LIKE after PRAGMA case_sensitive_like, may have to scan.
var systemSQLite bool

// A system's SQLite may be built so that neither LIKE nor GLOB matches a blob.
func TestPatternsUseTheIndexAndTreatBlobsAsTheLinkedSQLite(t *testing.T) {
	for _, options := range []string{"", "_cslike=1", "_cslike=0"} {
		db := openSearchable(t, options, "apple", []byte("apricot"), "banana")
		for _, condition := range []string{`s LIKE 'ap%'`, `s GLOB 'ap*'`, `s NOT LIKE 'ap%'`, `s NOT GLOB 'ap*'`, `s LIKE 'ap%' ESCAPE '!'`} {
			mayScan := strings.Contains(condition, "NOT") || options != "" && strings.Contains(condition, "LIKE")
			for _, query := range []string{`SELECT id FROM t WHERE ` + condition, `SELECT count(*) FROM t WHERE ` + condition} {
				if systemSQLite && mayScan {
					db.Same(query)
				} else {
					sameThroughIndex(db, query)
				}
			}
		}
	}
}
