package compat

import (
	"database/sql"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

const clusterScript = "../litefs/cluster"

var replicas = []string{"replica1", "replica2"}

// cluster is a directory in which the script runs LiteFS nodes.
type cluster struct {
	dir string
	env []string
}

func missingFUSE() error {
	if runtime.GOOS != "linux" {
		return errors.New("this is not Linux")
	}
	device, err := os.OpenFile("/dev/fuse", os.O_RDWR, 0)
	if err != nil {
		return err
	}
	_, err = exec.LookPath("fusermount3")
	return errors.Join(err, device.Close())
}

// needFUSE does not let CI skip for want of something that it could install.
func needFUSE(t *testing.T) {
	t.Helper()
	reason := missingFUSE()
	if reason == nil {
		return
	}
	if _, err := os.Stat("/dev/fuse"); err == nil && os.Getenv("CI") == "true" {
		t.Fatalf("LiteFS needs FUSE: %v", reason)
	}
	t.Skipf("LiteFS needs FUSE: %v", reason)
}

func listen(t *testing.T) (listener net.Listener, port string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	return listener, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// newCluster starts no node, but sees to it that all of them stop.
func newCluster(t *testing.T) *cluster {
	needFUSE(t)
	listener, port := listen(t)
	check(t, listener.Close())
	c := &cluster{dir: t.TempDir(), env: append(os.Environ(), "LITEFS_PORT="+port)}
	c.stopAtEnd(t)
	return c
}

// stopAtEnd leaves the stopping to a process that waits for a pipe to close, which
// happens even if the test is killed, times out or is interrupted.
func (c *cluster) stopAtEnd(t *testing.T) {
	guard := exec.Command("sh", "-c", `trap '' INT TERM HUP; read -r _; "$0" stop "$1"`, clusterScript, c.dir)
	pipe, err := guard.StdinPipe()
	check(t, err)
	check(t, guard.Start())
	t.Cleanup(func() {
		check(t, errors.Join(pipe.Close(), guard.Wait()))
		c.wantUnmounted(t)
	})
}

func (c *cluster) wantUnmounted(t *testing.T) {
	t.Helper()
	mounts, err := os.ReadFile("/proc/mounts")
	check(t, err)
	if strings.Contains(string(mounts), c.dir) {
		t.Errorf("something is still mounted in %s", c.dir)
	}
}

func (c *cluster) try(action string, nodes ...string) (output string, err error) {
	cmd := exec.Command(clusterScript, append([]string{action, c.dir}, nodes...)...)
	cmd.Env = c.env
	printed, err := cmd.CombinedOutput()
	return string(printed), err
}

func (c *cluster) run(t *testing.T, action string, nodes ...string) {
	t.Helper()
	if output, err := c.try(action, nodes...); err != nil {
		t.Fatalf("cluster %s: %v\n%s", action, err, output)
	}
}

func (c *cluster) file(node string) string { return filepath.Join(c.dir, node, "mnt", "shop.db") }

func (c *cluster) openReplica(t *testing.T, node string) *sql.DB {
	t.Helper()
	path := c.file(node)
	db, err := sql.Open("biscuit", "file:"+path+"?mode=ro")
	check(t, err)
	closeAtEnd(t, db)
	return db
}

// lastCommit is LiteFS's name for the state of a node's database.
func (c *cluster) lastCommit(t *testing.T, node string) string {
	t.Helper()
	position, err := os.ReadFile(c.file(node) + "-pos")
	check(t, err)
	return string(position)
}

func TestClusterReportsABusyPort(t *testing.T) {
	c := newCluster(t)
	listener, port := listen(t)
	defer func() { check(t, listener.Close()) }()
	c.env = append(c.env, "LITEFS_PORT="+port)
	if output, err := c.try("start"); err == nil || !strings.Contains(output, "address already in use") {
		t.Errorf("got %v, want a failure that gives the cause:\n%s", err, output)
	}
	c.wantUnmounted(t)
}

func TestClusterStopsWithAFileOpen(t *testing.T) {
	c := newCluster(t)
	c.run(t, "start")
	c.run(t, "start") // Nodes that are running are left alone.
	mount, err := os.Open(filepath.Dir(c.file("primary")))
	check(t, err)
	defer func() { _ = mount.Close() }() // Its file system has gone by then.
	c.run(t, "stop")
	c.wantUnmounted(t)
}
