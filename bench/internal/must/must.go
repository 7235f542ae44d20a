// Package must shortens the benchmark's own tests.
package must

import "testing"

// Succeed ends the test if err is not nil.
func Succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
