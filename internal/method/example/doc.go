// Package example is a whole index method in one test file, method_test.go. It is the
// model for a new method, and proves that one needs no change outside its package.
package example
