package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// postgresSettings suit a dedicated server on a solid-state disk.
const postgresSettings = `
listen_addresses = ''
port = 5432                          # only names the socket
unix_socket_directories = '%s'
shared_buffers = 1GB
work_mem = 64MB
maintenance_work_mem = 512MB
random_page_cost = 1.1
jit = off                            # compiling costs more than these statements take
plan_cache_mode = force_custom_plan  # a generic plan cannot see the pattern
autovacuum = off                     # the benchmark vacuums after loading
max_wal_size = 4GB
`

// A postgresServer is a throwaway cluster. It listens only on a Unix socket, in
// a folder that no other user can enter, which is what makes trust safe.
type postgresServer struct {
	bin   string
	dir   string
	owner *syscall.Credential // nil for the current user
}

// postgresServer starts the server on first use.
func (w *workspace) postgresServer() (*postgresServer, error) {
	if w.postgres != nil {
		return w.postgres, nil
	}
	bin, err := findPostgres()
	if err != nil {
		return nil, err
	}
	// Not inside the workspace, which an unprivileged owner could not enter.
	dir, err := os.MkdirTemp("", "biscuit-pg-")
	if err != nil {
		return nil, err
	}
	s := &postgresServer{bin: bin, dir: dir}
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
		return "", fmt.Errorf("%w: initdb was not found (on Debian: apt-get install postgresql)", errUnavailable)
	}
	return filepath.Dir(found[len(found)-1]), nil
}

func (s *postgresServer) data() string { return filepath.Join(s.dir, "data") }

func (s *postgresServer) dsn() string {
	return fmt.Sprintf("host='%s' port=5432 user=bench dbname=postgres sslmode=disable", s.dir)
}

func (s *postgresServer) start() error {
	if err := s.dropPrivileges(); err != nil {
		return err
	}
	err := s.command("initdb", "--username=bench", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
	if err != nil {
		return err
	}
	if err := s.configure(); err != nil {
		return err
	}
	logFile := filepath.Join(s.dir, "log")
	if err := s.command("pg_ctl", "start", "--wait", "--log", logFile); err != nil {
		text, readErr := os.ReadFile(logFile)
		return errors.Join(fmt.Errorf("%w\n%s", err, text), readErr)
	}
	return nil
}

// dropPrivileges gives the cluster to "nobody", since PostgreSQL will not run as root.
func (s *postgresServer) dropPrivileges() error {
	if os.Geteuid() != 0 {
		return nil
	}
	account, err := user.Lookup("nobody")
	if err != nil {
		return fmt.Errorf("%w: no unprivileged user to run it: %w", errUnavailable, err)
	}
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return err
	}
	s.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return os.Chown(s.dir, uid, gid)
}

func (s *postgresServer) configure() (err error) {
	file, err := os.OpenFile(filepath.Join(s.data(), "postgresql.conf"), os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer closeInto(&err, file)
	_, err = fmt.Fprintf(file, postgresSettings, s.dir)
	return err
}

// stop does not wait for a checkpoint, since the data is thrown away.
func (s *postgresServer) stop() error {
	if _, err := os.Stat(filepath.Join(s.data(), "postmaster.pid")); err == nil {
		if err := s.command("pg_ctl", "stop", "--wait", "--mode=immediate"); err != nil {
			return err
		}
	}
	return os.RemoveAll(s.dir)
}

func (s *postgresServer) command(program string, args ...string) error {
	cmd := exec.Command(filepath.Join(s.bin, program), append(args, "--pgdata", s.data())...)
	cmd.Dir = s.dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, strings.TrimSpace(string(output)))
	}
	return nil
}
