// Package closing keeps the error of a deferred Close.
package closing

import (
	"errors"
	"io"
)

// Into closes c and adds a failure to *err. It is for defer.
func Into(err *error, c io.Closer) {
	if closeErr := c.Close(); closeErr != nil {
		*err = errors.Join(*err, closeErr)
	}
}
