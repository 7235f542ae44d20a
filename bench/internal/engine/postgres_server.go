package engine

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// postgresSettings suit a dedicated server on a solid-state disk.
const postgresSettings = `
listen_addresses = ''
port = 5432                          # only names the socket
shared_buffers = 1GB
work_mem = 64MB
maintenance_work_mem = 512MB
random_page_cost = 1.1
jit = off                            # compiling costs more than these statements take
plan_cache_mode = force_custom_plan  # a generic plan cannot see the pattern
autovacuum = off                     # the benchmark vacuums after loading
max_wal_size = 4GB
`

// A postgresServer serves all the workloads of a run, from a cluster in the
// cache. It listens only on a Unix socket, in a folder that no other user can
// enter, which is what makes trust safe.
type postgresServer struct {
	bin     string
	home    string              // holds the cluster
	socket  string              // the socket's folder, which has the log too
	owner   *syscall.Credential // nil for the current user
	running bool
}

// postgresServer starts the server on first use.
func (w *Workspace) postgresServer() (*postgresServer, error) {
	if w.postgres != nil {
		return w.postgres, nil
	}
	bin, err := findPostgres()
	if err != nil {
		return nil, err
	}
	// Not inside the cache, whose path may be too long for a socket.
	socket, err := os.MkdirTemp("", "biscuit-pg-")
	if err != nil {
		return nil, err
	}
	home := filepath.Join(string(w.cache), "postgres-"+cache.Digest(bin, postgresSettings))
	s := &postgresServer{bin: bin, home: home, socket: socket}
	w.onClose(s.stop)
	if err := s.start(); err != nil {
		return nil, err
	}
	w.postgres = s
	return s, nil
}

// findPostgres returns the folder of the server's programs, which Debian keeps
// off the PATH.
func findPostgres() (string, error) {
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path), nil
	}
	found, err := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if err != nil {
		return "", err
	}
	if len(found) == 0 {
		return "", fmt.Errorf("%w: initdb was not found (on Debian: apt-get install postgresql)", ErrUnavailable)
	}
	return filepath.Dir(found[len(found)-1]), nil
}

func (s *postgresServer) data() string { return filepath.Join(s.home, "data") }

func (s *postgresServer) dsn(schema string) string {
	return fmt.Sprintf("host='%s' port=5432 user=bench dbname=postgres sslmode=disable search_path=%s,public", s.socket, schema)
}

func (s *postgresServer) start() error {
	if err := os.MkdirAll(s.home, 0o700); err != nil {
		return err
	}
	if err := s.dropPrivileges(); err != nil {
		return err
	}
	if err := s.createCluster(); err != nil {
		return err
	}
	logFile := filepath.Join(s.socket, "log")
	if err := s.command("pg_ctl", "start", "--wait", "--log", logFile, "--options", "-k '"+s.socket+"'"); err != nil {
		text, readErr := os.ReadFile(logFile)
		return errors.Join(fmt.Errorf("%w\n%s", err, text), readErr)
	}
	s.running = true
	return s.addExtensions()
}

// createCluster runs initdb, unless an earlier run has.
func (s *postgresServer) createCluster() error {
	if _, err := os.Stat(s.data()); err == nil {
		return nil
	}
	err := s.command("initdb", "--username=bench", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
	if err != nil {
		return fmt.Errorf("%w (its user must be able to enter %s)", err, s.home)
	}
	return s.configure()
}

func (s *postgresServer) addExtensions() (err error) {
	db, err := sql.Open("pgx", s.dsn("public"))
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	return ExecAll(db, "CREATE EXTENSION IF NOT EXISTS pg_trgm", "CREATE EXTENSION IF NOT EXISTS fuzzystrmatch",
		"CREATE EXTENSION IF NOT EXISTS pg_prewarm")
}

// dropPrivileges gives the cluster to "nobody", since PostgreSQL will not run as root.
func (s *postgresServer) dropPrivileges() error {
	if os.Geteuid() != 0 {
		return nil
	}
	account, err := user.Lookup("nobody")
	if err != nil {
		return fmt.Errorf("%w: no unprivileged user to run it: %w", ErrUnavailable, err)
	}
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return err
	}
	s.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return errors.Join(os.Chown(s.home, uid, gid), os.Chown(s.socket, uid, gid))
}

func (s *postgresServer) configure() (err error) {
	file, err := os.OpenFile(filepath.Join(s.data(), "postgresql.conf"), os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer closing.Into(&err, file)
	_, err = file.WriteString(postgresSettings)
	return err
}

// stop leaves alone a server that another run has started on the same cluster.
func (s *postgresServer) stop() error {
	var err error
	if s.running {
		err = s.command("pg_ctl", "stop", "--wait", "--mode=fast")
	}
	return errors.Join(err, os.RemoveAll(s.socket))
}

func (s *postgresServer) command(program string, args ...string) error {
	cmd := exec.Command(filepath.Join(s.bin, program), append(args, "--pgdata", s.data())...)
	cmd.Dir = s.socket
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, strings.TrimSpace(string(output)))
	}
	return nil
}
