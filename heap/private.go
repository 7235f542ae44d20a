package heap

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"reflect"
	"syscall"
	"time"
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// This file is all that reads go-sqlite3's unexported fields. The alternative
// for the handle, sqlite3_auto_extension, would reach into every connection of
// the process, plain go-sqlite3's included.

var errLayout = errors.New("biscuit: this version of go-sqlite3 is not supported: its connection has changed")

// privateField returns the address of an unexported field, or nil.
func privateField[T any](of *T, name string, kind reflect.Kind) unsafe.Pointer {
	field := reflect.ValueOf(of).Elem().FieldByName(name)
	if field.Kind() != kind {
		return nil
	}
	return field.Addr().UnsafePointer()
}

func (c *Conn) readPrivate() error {
	db := privateField(c.SQLite, "db", reflect.Pointer)
	loc := privateField(c.SQLite, "loc", reflect.Pointer)
	c.authorizer = (*unsafe.Pointer)(privateField(c.SQLite, "authorizerHandle", reflect.UnsafePointer))
	if db == nil || loc == nil || c.authorizer == nil || privateField(&sqlite3.Error{}, "err", reflect.String) == nil {
		return errLayout
	}
	c.db, c.location = *(**C.sqlite3)(db), *(**time.Location)(loc)
	return nil
}

// HasAuthorizer reports whether the application vets each statement's columns.
func (c *Conn) HasAuthorizer() bool { return *c.authorizer != nil }

func withMessage(err sqlite3.Error, message string) sqlite3.Error {
	*(*string)(privateField(&err, "err", reflect.String)) = message
	return err
}

// NewError returns an error of the type and code that SQLite gives a bad statement.
func NewError(format string, args ...any) error {
	code := sqlite3.ErrError
	return withMessage(sqlite3.Error{Code: code, ExtendedCode: sqlite3.ErrNoExtended(code)}, fmt.Sprintf(format, args...))
}

// check returns the connection's last error, as go-sqlite3 would, unless rc is OK.
func (c *Conn) check(rc C.int) error {
	if rc == C.SQLITE_OK {
		return nil
	}
	err := sqlite3.Error{
		Code:         sqlite3.ErrNo(C.sqlite3_errcode(c.db)),
		ExtendedCode: sqlite3.ErrNoExtended(C.sqlite3_extended_errcode(c.db)),
	}
	if err.Code == sqlite3.ErrCantOpen || err.Code == sqlite3.ErrIoErr {
		err.SystemErrno = syscall.Errno(C.sqlite3_system_errno(c.db))
	}
	return withMessage(err, C.GoString(C.sqlite3_errmsg(c.db)))
}

// Code returns the SQLite code of an error, or 0 for another kind of error.
func Code(err error) sqlite3.ErrNo {
	failure, _ := errors.AsType[sqlite3.Error](err)
	return failure.Code
}

// IsBusy reports whether another connection's lock was in the way.
func IsBusy(err error) bool { return err != nil && Code(err) == sqlite3.ErrBusy }

// IsSharedLock reports whether a connection that shares the cache was in the way.
func IsSharedLock(err error) bool {
	failure, ok := errors.AsType[sqlite3.Error](err)
	return ok && failure.ExtendedCode == sqlite3.ErrLockedSharedCache
}
