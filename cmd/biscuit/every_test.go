package main

import (
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/every"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestCheckDumpAndUninstallCoverEveryMethod(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", every.Table+every.Insert, "--param", "rows=500", "--param", "n=0")
	bare := succeed(t, "query", "a.db", listSchema)
	succeed(t, "query", "a.db", every.Indexes())
	if got := succeed(t, "check", "a.db"); strings.Count(got, ": ok\n") != 1+len(method.All()) {
		t.Errorf("check says\n%s", got)
	}

	dump := invoke(".dump", "shell", "a.db").stdout
	if restored := invoke(dump, "shell", "b.db"); restored != (outcome{}) {
		t.Fatalf("%+v", restored)
	}
	wantShell(t, "b.db", ".dump", dump)
	every.Verify(t, twin.Connect(t, "biscuit", "b.db"))

	succeed(t, "uninstall", "a.db")
	if got := succeed(t, "query", "a.db", listSchema); got != bare {
		t.Errorf("uninstall leaves\n%s", got)
	}
}

func TestCheckFindsAStaleIndexOfEveryMethod(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", every.Table+every.Insert+";"+every.Indexes(), "--param", "rows=500", "--param", "n=0")
	log := strings.Fields(succeed(t, "query", "a.db", "SELECT name FROM sqlite_schema WHERE name GLOB '_biscuit_*_log'", "-f", "csv"))[1]
	execPlain(t, "CREATE TEMP TABLE last AS SELECT max(seq) AS seq FROM "+log+";"+strings.ReplaceAll(every.Update, "$n", "5002")+
		"; DELETE FROM "+log+" WHERE seq > (SELECT seq FROM last)")
	invoke("", "check", "a.db").wantError(t, exitFailure, count(int64(len(method.All())), "check")+" failed")
}
